"""Past a limit the refusal is quick and names it; and no file can make the product open anything else."""

import io
import json
import os
import socket
import sqlite3
import struct
import subprocess
import sys
import zipfile
from contextlib import closing

import cases
import numpy as np
import pyproj
import pytest
from target_files import by_gdal, ods, xlsx, zipped

from planner.formats.archive import unpack

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
CAPPED = """
import resource, sys
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from planner.cli.main import main
for file in sys.argv[2:]:
    status = main([*sys.argv[1].split(), file])
sys.exit(status)
"""


def capped(words, *paths):
    """Under 2 GB and 30 s of processor time."""
    done = subprocess.run([sys.executable, "-c", CAPPED, words, *paths], capture_output=True, text=True, timeout=120)
    assert "Traceback" not in done.stderr
    return done.returncode, done.stderr


def scenario_with(key, text):
    return json.dumps(cases.scenario() | {key: "HERE"}).replace('"HERE"', text).encode()


def repeated(item, count):
    return "[" + f"{item}," * count + item + "]"


def zip_that_claims(size):
    content = bytearray(zipped({"a.csv": b"name,lat,lon\n"}))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, size)
    return bytes(content)


def edited_member(workbook, ending, old, new):
    members = unpack(workbook)
    name = next(name for name in members if name.endswith(ending))
    assert old in members[name]
    return zipped(members | {name: members[name].replace(old, new, 1)})


def altered_geopackage(folder, script):
    path = folder / "altered.gpkg"
    path.write_bytes(next(iter(by_gdal(".gpkg").values())))
    with closing(sqlite3.connect(path)) as database:
        (layer,) = database.execute("SELECT table_name FROM gpkg_geometry_columns").fetchone()
        database.executescript(script.format(layer=layer))
    return path.read_bytes()


def crowded_sky():
    values = cases.scenario(
        sensor=cases.cone(60), targets=cases.scattered(np.random.default_rng(0), 2000), hours=24 * 365
    )
    return json.dumps(values | {"satellites": values["satellites"] * 100}).encode()


ENDLESS = (
    "DROP TABLE {layer}; CREATE VIEW {layer} AS WITH RECURSIVE n(fid) AS (SELECT 1 UNION ALL SELECT fid + 1 FROM n)"
)
REPEATS = (
    b'<table:table-row table:number-rows-repeated="90000"><table:table-cell table:number-columns-repeated="1000" '
    b'office:value-type="float" office:value="1"/></table:table-row><table:table-row>'
)
OUTLINE = '{"type": "Polygon", "coordinates": [%s]}'
PAST_A_LIMIT = {
    "zip": ("targets", "1,024 MB", lambda _: zip_that_claims(3 << 30)),
    "JSON depth": ("windows", "100 levels", lambda _: b'{"a":' * 200 + b"1" + b"}" * 200),
    "XML depth": ("targets", "100 levels", lambda _: b"<kml>" + b"<Folder>" * 10**6),
    "WKT depth": ("targets", "100 levels", lambda _: b"name;wkt\nA;" + b"GEOMETRYCOLLECTION(" * 10**5),
    "JSON size": ("targets", "30,000,000 lists", lambda _: b"[{}," + b"[]," * 30_000_001),
    "lines": ("targets", "1,100,000 lines", lambda _: b"name,lat,lon\n" + b"a,1,2\n" * 5_000_000),
    "cells": ("targets", "30,000,000 cells", lambda _: b"name,lat,lon\n" + b"," * 40_000_000),
    "sheet": (
        "targets",
        "30,000,000 cells",
        lambda _: edited_member(xlsx(), "sheet2.xml", b'r="A4"', b'r="XFD1048576"'),
    ),
    "repeats": (
        "targets",
        "30,000,000 cells",
        lambda _: edited_member(ods(), "content.xml", b"<table:table-row>", REPEATS),
    ),
    "features": ("targets", "1,000,000 targets", lambda _: repeated('{"type": "Point"}', 10**6).encode()),
    "view": ("targets", "1,000,000 targets", lambda folder: altered_geopackage(folder, ENDLESS + " SELECT fid FROM n")),
    "targets": ("windows", "1,000,000 targets", lambda _: scenario_with("targets", repeated("{}", 10**6))),
    "satellites": ("windows", "100,000 satellites", lambda _: scenario_with("satellites", repeated("{}", 10**5))),
    "imported vertices": ("targets", "2,000,000 vertices", lambda _: (OUTLINE % repeated("[1,2]", 2 * 10**6)).encode()),
    "vertices": (
        "windows",
        "2,000,000 vertices",
        lambda _: scenario_with("targets", f'[{{"name": "a", "geometry": {OUTLINE % repeated("[1,2]", 2 * 10**6)}}}]'),
    ),
    "span": ("windows", "3,660 days", lambda _: scenario_with("stop", '"2040-01-01T00:00Z"')),
    "windows": ("windows", "50,000,000 windows", lambda _: crowded_sky()),
    "rows": ("track --step 0.001", "1,000,000,000 rows", lambda _: scenario_with("stop", '"2027-01-01T00:00Z"')),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_past_a_limit(tmp_path, case):
    words, limit, make = PAST_A_LIMIT[case]
    if case == "windows":
        cases.windows_of(cases.scenario(targets=[cases.target(0, 0)]))  # Compiling is not under the cap.
    (tmp_path / "file").write_bytes(make(tmp_path))
    status, said = capped(words, tmp_path / "file")
    (tmp_path / "file").unlink()
    assert status == 2
    assert f"the limit of {limit}" in said


def test_formats_far_from_the_data_do_not_count(command, tmp_path):
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    (tmp_path / "file").write_bytes(edited_member(xlsx(), "sheet2.xml", b"</sheetData>", far))
    assert command("targets", tmp_path / "file")[1].count("point") == 2


def test_a_huge_file_is_not_read(tmp_path):
    with (tmp_path / "file").open("wb") as sparse:
        sparse.truncate(50 << 30)
    for words in "windows", "targets", "orbits", "study":
        status, said = capped(words, tmp_path / "file")
        assert (status, "the limit of 1,024 MB" in said) == (2, True)


def test_files_that_grow_as_they_are_read(tmp_path):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a.csv", b"name,lat,lon\n")
    endless = altered_geopackage(tmp_path, ENDLESS + " SELECT fid FROM n WHERE fid < 0")
    for content, cause in (buffer.getvalue(), "bzip2"), (endless, "does not end"):
        (tmp_path / "file").write_bytes(content)
        status, said = capped("targets", tmp_path / "file")
        assert (status, cause in said) == (2, True)


def test_no_file_reaches_another_path_or_address(tmp_path):
    """Opening the pipe would block for ever, and a connection would be left waiting at the socket."""
    os.mkfifo(pipe := tmp_path / "pipe")
    with socket.create_server(("127.0.0.1", 0)) as server:
        contents = []
        for place in str(pipe), f"http://127.0.0.1:{server.getsockname()[1]}/x":
            mark = "<Placemark><name>%s</name><Point><coordinates>1,2</coordinates></Point></Placemark></kml>"
            grid = pyproj.CRS(32636).to_wkt("WKT1_GDAL")[:-1] + f',EXTENSION["PROJ4","+init={place}:1"]]'
            texts = [
                f'<!DOCTYPE kml [<!ENTITY e SYSTEM "{place}">]><kml>' + mark % "&e;",
                f'<!DOCTYPE kml SYSTEM "{place}"><kml>' + mark % "&e;",
                f"<kml><NetworkLink><Link><href>{place}</href></Link></NetworkLink>" + mark % "a",
                f"<OGRVRTDataSource><OGRVRTLayer name='a'><SrcDataSource>{place}</SrcDataSource></OGRVRTLayer>"
                "</OGRVRTDataSource>",
                *(
                    json.dumps({"type": "Point", "coordinates": [1, 2], "crs": {"properties": {key: name}}})
                    for key, name in [("href", place), ("name", f"+proj=longlat +nadgrids={place}"), ("name", grid)]
                ),
            ]
            virtual = (
                "PRAGMA writable_schema = 1; DROP TABLE {layer}; INSERT INTO sqlite_master VALUES ('table', '{layer}', "
            )
            virtual += f"'{{layer}}', 0, 'CREATE VIRTUAL TABLE {{layer}} USING VirtualOGR(\"{place}\")')"
            contents += [text.encode() for text in texts]
            contents += [
                altered_geopackage(tmp_path, virtual),
                altered_geopackage(
                    tmp_path, f"UPDATE gpkg_spatial_ref_sys SET organization = 'x', definition = '+init={place}:1'"
                ),
                zipped({f"../../..{pipe}.csv": b"name,lat,lon\na,1,2", str(pipe): b""}),
            ]
        paths = [tmp_path / str(number) for number in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content)
        _, said = capped("targets", *paths)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
    assert said.count("uses entities") == 4
    assert said.count("refers to other files") == 6
    assert not (tmp_path / "pipe.csv").exists()
