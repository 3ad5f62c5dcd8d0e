"""A stand-in for CelesTrak on loopback."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlsplit


def omm_record(number=90001, name="SENTINEL-2B", epoch="2026-03-01T06:00:00.000000", **more):
    """Made-up elements, in CelesTrak's style."""
    return {
        "OBJECT_NAME": name,
        "OBJECT_ID": "2026-001A",
        "EPOCH": epoch,
        "MEAN_MOTION": 14.3,
        "ECCENTRICITY": 0.0001,
        "INCLINATION": 98.5,
        "RA_OF_ASC_NODE": 30.0,
        "ARG_OF_PERICENTER": 90.0,
        "MEAN_ANOMALY": 200.0,
        "NORAD_CAT_ID": number,
        "BSTAR": 1e-5,
    } | more


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.queries.append(dict(parse_qsl(urlsplit(self.path).query)))
        status, body = self.server.replies.pop(0)
        self.send_response(status)
        self.send_header("Location", self.server.address + "?moved")
        self.end_headers()
        self.wfile.write((body if isinstance(body, str) else json.dumps(body)).encode())

    def log_message(self, *_):
        pass


@contextmanager
def serving():
    """Append (status, body) to `replies`; `queries` lists what was asked."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.replies, server.queries, server.address = [], [], f"http://127.0.0.1:{server.server_port}/gp.php"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
