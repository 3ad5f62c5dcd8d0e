"""The same targets written in every format, by libraries that the product does not read them with."""

import io
import json
import tempfile
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pyogrio
import pyproj
import shapely
import xlwt
from odf import opendocument, table, text

ROWS = [("Київ", 50.45, 30.524, 170.0, 3.0), ("Кіто, центр", -0.18, -78.467, 2850.5, 1.0)]
HEADER = ("Назва", "Широта", "Довгота", "Висота, м", "Пріоритет")
GRID = [("Цілі на серпень",), (), HEADER, ROWS[0], (), ROWS[1]]


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()


def _saved(workbook):
    buffer = io.BytesIO()
    workbook.save(buffer)
    return buffer.getvalue()


def xlsx():
    workbook = openpyxl.Workbook()
    workbook.active.append(["Read me first"])
    sheet = workbook.create_sheet("Цілі")
    for row in GRID:
        sheet.append(row)
    return _saved(workbook)


def xls():
    workbook = xlwt.Workbook()
    sheet = workbook.add_sheet("Цілі")
    for line, row in enumerate(GRID):
        for column, value in enumerate(row):
            sheet.write(line, column + 1, value)
    return _saved(workbook)


def ods():
    document, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Цілі")
    for row in GRID:
        sheet.addElement(cells := table.TableRow())
        for value in row or [""]:
            cell = (
                table.TableCell(valuetype="float", value=value)
                if isinstance(value, float)
                else table.TableCell(valuetype="string")
            )
            cell.addElement(text.P(text=str(value)))
            cells.addElement(cell)
    document.spreadsheet.addElement(sheet)
    return _saved(document)


def by_gdal(ending, crs="EPSG:4326", shapes=None, **options):
    """The files that GDAL writes, the main one first."""
    shapes = shapes or [shapely.Point(lon, lat) for _, lat, lon, *_ in ROWS]
    forward = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    projected = shapely.transform(shapes, forward, interleaved=False)
    names, _, _, heights, priorities = zip(*ROWS[: len(shapes)], strict=True)
    columns = [np.array(names, dtype=object), np.array(heights), np.array(priorities)]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"sites{ending}")
        kind = {"geometry_type": shapes[0].geom_type, "crs": crs}
        pyogrio.raw.write(
            str(path), shapely.to_wkb(projected), columns, ["name", "height_m", "priority"], **kind, **options
        )
        return {each.name: each.read_bytes() for each in [path, *sorted(set(Path(folder).iterdir()) - {path})]}


def delimited(separator, encoding, decimal="."):
    def cell(value):
        written = str(value).replace(".", decimal)
        return f'"{written}"' if separator in written else written

    return "\r\n".join(separator.join(map(cell, row)) for row in GRID).encode(encoding)


def geojson(*geometries, **properties):
    features = [{"type": "Feature", "properties": properties, "geometry": geometry} for geometry in geometries]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def every_format():
    kml = by_gdal(".kml", driver="KML")["sites.kml"]
    single = {
        "csv": delimited(",", "utf-8-sig"),
        "csv with quoted decimal commas": delimited(",", "utf-8", ","),
        "csv in windows-1251": delimited(";", "cp1251", ","),
        "csv in koi8-u": delimited(";", "koi8-u"),
        "tsv in utf-16": delimited("\t", "utf-16"),
        "xlsx": xlsx(),
        "xls": xls(),
        "ods": ods(),
        "kml": kml,
        "kmz": zipped({"doc.kml": kml, "files/icon.png": b"\x89PNG"}),
        "zipped shapefile": zipped({f"a/{name}": content for name, content in by_gdal(".shp", "EPSG:3857").items()}),
    }
    return {style: {"no ending": content} for style, content in single.items()} | {
        "geojson": by_gdal(".geojson"),
        "projected geojson": by_gdal(".geojson", "EPSG:3857"),
        "geopackage": by_gdal(".gpkg", "EPSG:3395"),
        "shapefile": by_gdal(".shp", encoding="cp1251"),
    }
