"""ESRI shapefiles."""

import io
import re
import warnings
from collections.abc import Mapping
from pathlib import PurePosixPath

import shapefile

from planner.formats.targets.features import Feature, Layer
from planner.formats.text import decode
from planner.support.errors import InputError
from planner.support.limits import TARGETS

SIGNATURE = b"\x00\x00\x27\x0a"
COMPANIONS = (".dbf", ".shx", ".prj", ".cpg")
_HEADER_BYTES, _INDEX_ENTRY_BYTES = 100, 8


def shapefile_layer(name: str, files: Mapping[str, bytes], encoding: str | None, notes: list[str]) -> Layer:
    """`files` holds the .shp called `name`, and whatever came with it."""
    stem = name.rpartition(".")[0] or name
    by_lower_name = {key.lower(): content for key, content in files.items()}
    dbf, shx, prj, cpg = (by_lower_name.get(stem.lower() + suffix) for suffix in COMPANIONS)
    if not dbf:
        notes.append(f"{name} came without its .dbf, so its shapes have no names")
    TARGETS.require((len(shx or b"") - _HEADER_BYTES) // _INDEX_ENTRY_BYTES, f"{name} has")
    parts = {
        key: io.BytesIO(content) for key, content in {"shp": files[name], "shx": shx, "dbf": dbf}.items() if content
    }
    try:
        # Latin-1 keeps every byte, so that the true encoding can be told from all the text at once.
        with warnings.catch_warnings(action="ignore"), shapefile.Reader(encoding="latin-1", **parts) as reader:
            shapes = [shape.__geo_interface__ if shape.points else None for shape in reader.iterShapes()]
            records = list(reader.iterRecords(deleted_as_None=True)) if dbf else []
            rows = [None if record is None else record.as_dict() for record in records] if dbf else [{}] * len(shapes)
    except Exception as fault:  # The library reports damage as whatever its arithmetic raises.
        raise InputError(f"the shapefile {name} is damaged ({fault})") from None
    if len(rows) != len(shapes):
        raise InputError(f"{name} has {len(shapes)} shapes, but its .dbf has {len(rows)} records")
    texts = {text for row in rows for pair in (row or {}).items() for text in pair if isinstance(text, str)}
    decoded = decode("\n".join(sorted(texts)).replace("\0", "").encode("latin-1"), encoding or _code_page(cpg))
    notes += decoded.notes

    def text(value: object) -> object:
        return value.encode("latin-1").decode(decoded.encoding, "replace") if isinstance(value, str) else value

    features = [
        Feature(f"shape {number}", shape, {str(text(key)): text(value) for key, value in row.items()})
        for number, (shape, row) in enumerate(zip(shapes, rows, strict=True), start=1)
        if row is not None
    ]
    return Layer(PurePosixPath(stem).name, features, decode(prj).text.strip() or None if prj else None)


def _code_page(cpg: bytes | None) -> str | None:
    """UTF-8 is left to be found, since a field's width often cuts a character in half."""
    name = (cpg or b"").decode("ascii", "ignore").strip().upper()
    if number := re.fullmatch(r"(?:ANSI|OEM|CP|WINDOWS)?[ -]?(\d{3,4})", name):
        return f"cp{number[1]}"
    if part := re.fullmatch(r"(?:ISO)?[ -]?8859[ -]?(\d+)", name):
        return f"iso8859-{part[1]}"
    return name if name in ("KOI8-R", "KOI8-U", "GBK", "BIG5", "SJIS", "SHIFT_JIS") else None
