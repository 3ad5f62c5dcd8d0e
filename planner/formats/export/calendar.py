"""iCalendar: an event for each window."""

import math
import uuid
from collections import Counter
from datetime import UTC, datetime
from typing import BinaryIO

from icalendar import Calendar, Event

from planner import __version__
from planner.earth.ellipsoid import wrapped_lon_deg
from planner.earth.time import iso_text, to_datetime
from planner.formats.export.product import Product
from planner.formats.wording import duration_text
from planner.support.task import Task

_NAMESPACE = uuid.UUID("5d1c1b0e-6a53-4f0c-9b0a-7c2f8e4a91d3")
# Coarse, so that fresher elements move an event and do not add a second one.
_ID_PERIOD_S = 1800
_END = b"END:VCALENDAR\r\n"


def write_ics(product: Product, stream: BinaryIO, task: Task) -> None:
    assert product.windows is not None
    windows, now, repeats = product.windows, datetime.now(UTC), Counter[str]()
    targets = {target.name: target for target in windows.scenario.targets}
    calendar = Calendar(version="2.0", prodid=f"-//Swath Planner//{__version__}//EN")
    stream.write(calendar.to_ical().removesuffix(_END))
    for done, window in enumerate(windows.subset(windows.raw("start").argsort(kind="stable"))):
        task.report("Writing", done / len(windows))
        start_utc_s, stop_utc_s, best_utc_s = (t.timestamp() for t in (window.start, window.stop, window.best_time))
        key = repr((window.satellite, window.sensor, window.target, int(start_utc_s // _ID_PERIOD_S)))
        repeats[key] += 1
        event = Event()
        event.add("uid", str(uuid.uuid5(_NAMESPACE, f"{key} {repeats[key]}")))
        event.add("dtstamp", now)
        # A calendar counts whole seconds, so the event is widened to hold the window.
        event.add("dtstart", to_datetime(math.floor(start_utc_s)))
        event.add("dtend", to_datetime(max(math.ceil(stop_utc_s), math.floor(start_utc_s) + 1)))
        event.add("summary", f"{window.target}: {window.satellite} {window.sensor}")
        event.add("geo", (targets[window.target].lat_deg, wrapped_lon_deg(targets[window.target].lon_deg)))
        event.add("transp", "TRANSPARENT")
        event.add(
            "description",
            f"{iso_text(start_utc_s)} for {duration_text(window.duration_s)}; best at {iso_text(best_utc_s)}\n"
            f"Off nadir {window.off_nadir_deg:.1f}°, incidence {window.incidence_deg:.1f}°, "
            f"Sun {window.sun_elevation_deg:.1f}°, {window.direction}, to the {window.side}",
        )
        stream.write(event.to_ical())
    stream.write(_END)
