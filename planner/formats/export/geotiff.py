"""Maps of merit as a GeoTIFF, with a named band for each."""

import math
from typing import Any, BinaryIO

import numpy as np
import tifffile

from planner.earth.time import iso_text
from planner.formats.export.product import Product
from planner.support.task import Task

_PIXEL_SCALE, _TIE_POINT, _GEO_KEYS, _GDAL_METADATA, _GDAL_NO_DATA = 33550, 33922, 34735, 42112, 42113
# Version 1.1.0 with three keys: geographic, a pixel is an area, EPSG:4326.
_LON_LAT_KEYS = 1, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326


def write_geotiff(product: Product, stream: BinaryIO, task: Task) -> None:
    assert product.coverage
    grid, start_utc_s = product.coverage.grid, product.coverage.scenario.span_utc_s[0]
    bands = {
        key.replace("_utc_s", "_after_start_s"): values - start_utc_s * key.endswith("_utc_s")
        for key, values in product.coverage.merits.items()
    }
    items = [f'<Item name="start">{iso_text(start_utc_s)}</Item>']
    items += [f'<Item name="DESCRIPTION" sample="{n}" role="description">{key}</Item>' for n, key in enumerate(bands)]
    tags: list[Any] = [
        (_PIXEL_SCALE, "d", 3, (grid.step_deg, grid.step_deg, 0), True),
        (_TIE_POINT, "d", 6, (0, 0, 0, grid.west_deg, grid.north_deg, 0), True),
        (_GEO_KEYS, "H", len(_LON_LAT_KEYS), _LON_LAT_KEYS, True),
        (_GDAL_METADATA, "s", 0, f"<GDALMetadata>{''.join(items)}</GDALMetadata>", True),
        (_GDAL_NO_DATA, "s", 0, str(math.nan), True),
    ]
    task.report("Writing")
    tifffile.imwrite(
        stream,
        np.array(list(bands.values()), dtype=np.float32),
        photometric="minisblack",
        planarconfig="separate",
        compression="zlib",
        metadata=None,
        software="Swath Planner",
        extratags=tags,
    )
