"""Reading targets in whatever format they come, told by the content."""

from collections.abc import Mapping
from pathlib import Path, PurePosixPath

from planner.formats.archive import is_zip, unpack
from planner.formats.cells import read_delimited
from planner.formats.markup import decode_markup
from planner.formats.targets import geopackage, shapefiles
from planner.formats.targets.features import Layer, read_layers
from planner.formats.targets.geojson import geojson_layer
from planner.formats.targets.kml import kml_layer
from planner.formats.targets.options import TargetOptions
from planner.formats.targets.result import TargetImport
from planner.formats.targets.rows import read_rows
from planner.formats.targets.sheet import Sheet, find_layout, header_index
from planner.formats.targets.workbook import read_workbook
from planner.support.errors import InputError, naming
from planner.support.files import read_bytes
from planner.support.json_input import parse_json
from planner.support.task import Task

_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
# What is looked for in a zip, best first. The rest of a zip is styles, pictures and read-me files.
_ZIPPED_KINDS = ((".shp", ".kml", ".gpkg", ".geojson"), (".xlsx", ".xls", ".ods", ".csv", ".tsv", ".json"), (".txt",))


def files_of(path: Path) -> dict[str, bytes]:
    """A file by its name, followed by its companions if it is a shapefile."""
    files = {path.name: read_bytes(path)}
    if files[path.name].startswith(shapefiles.SIGNATURE):
        if path.suffix.lower() == ".shx":
            raise InputError(f"{path} is only a shapefile's index; open the .shp")
        for suffix in (*shapefiles.COMPANIONS, *map(str.upper, shapefiles.COMPANIONS)):
            if (companion := path.with_suffix(suffix)).is_file():
                files[companion.name] = read_bytes(companion)
    return files


def read_targets(path: Path, options: TargetOptions, task: Task) -> TargetImport:
    """Raises `InputError` if the file is in doubt or holds no target."""
    files = files_of(path)
    with naming(path):
        result = examine_targets(files, options, task)
        if result.doubt:
            raise InputError(f"{result.doubt}; head the columns name, latitude and longitude, or use --column")
        if not result.targets:
            raise result.nothing_read("target")
    return result


def examine_targets(files: Mapping[str, bytes], options: TargetOptions, task: Task) -> TargetImport:
    """Read the first of `files` as far as possible, leaving any doubt for the user to settle."""
    result = TargetImport()
    (name, content), *_ = files.items()
    if is_zip(content) and not _is_workbook(files := unpack(content)):
        kinds = ([member for member in files if member.lower().endswith(endings)] for endings in _ZIPPED_KINDS)
        if not (members := next(filter(None, kinds), None)):
            raise InputError("the zip holds no shapefile, KML, GeoPackage, GeoJSON or table")
        for member in members:
            with naming(member):
                _read_member(member, files, name if member == "doc.kml" else member, options, result, task)
    else:
        _read_member(name, {**files, name: content}, name, options, result, task)
    result.make_names_unique(set())
    return result


def _is_workbook(members: Mapping[str, bytes]) -> bool:
    return "[Content_Types].xml" in members or "content.xml" in members


def _read_member(
    name: str, files: Mapping[str, bytes], title: str, options: TargetOptions, result: TargetImport, task: Task
) -> None:
    content, title = files[name], PurePosixPath(title).stem or title
    found: Sheet | list[Layer]
    if content.startswith(shapefiles.SIGNATURE):
        found = [shapefiles.shapefile_layer(name, files, options.encoding, result.notes)]
    elif content.startswith(geopackage.SIGNATURE):
        found = geopackage.geopackage_layers(content)
    elif is_zip(content) or content.startswith(_XLS_SIGNATURE):
        found = read_workbook(content, options.sheet)
    else:
        text, result.encoding, notes = decode_markup(content, options.encoding)
        result.notes += notes
        found = _read_text(text, title, options)
    if isinstance(found, Sheet):
        result.sheet, result.layout = found, find_layout(found, options)
        read_rows(found, result.layout, options, result, task)
    else:
        read_layers(found, options, result, task)


def _read_text(text: str, title: str, options: TargetOptions) -> Sheet | list[Layer]:
    start = "".join(text[:200].split())
    if not text.strip():
        raise InputError("the file is empty")
    if start.startswith(("{", "[{", "[]")):
        return [geojson_layer(parse_json(text), title, options.crs)]
    if start.startswith(("<?xml", "<kml", "<!", "<Document", "<Folder", "<Placemark")):
        return [kml_layer(text, title)]
    return Sheet(read_delimited(text, header_index))
