"""GeoPackage: a table for each layer."""

import shutil
import tempfile
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyogrio
import shapely

from planner.formats.export.product import MapFeature, Product
from planner.formats.export.table import BLOCK_ROWS
from planner.support.task import Task

_TIME_KEYS = ("start", "stop", "best_time", "delivered")
_GDAL_UTC = 100
_GEOMETRY_TYPES = {"footprints": "MultiPolygon", "swaths": "MultiPolygon", "tracks": "MultiLineString"}


def write_gpkg(product: Product, stream: BinaryIO, task: Task) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.gpkg")
        try:
            for layer in product.layers:
                features = iter(layer.features(task))
                _write_block(path, layer.name, list(islice(features, BLOCK_ROWS)), append=False)
                while block := list(islice(features, BLOCK_ROWS)):
                    _write_block(path, layer.name, block, append=True)
        except (pyogrio.errors.DataSourceError, pyogrio.errors.DataLayerError) as fault:
            raise OSError(str(fault)) from None
        with path.open("rb") as finished:
            shutil.copyfileobj(finished, stream)


def _write_block(path: Path, layer: str, features: list[MapFeature], *, append: bool) -> None:
    keys = list(features[0].properties) if features else ["name"]
    pyogrio.raw.write(
        str(path),
        shapely.to_wkb(np.array([feature.geometry for feature in features], dtype=object)),
        [_field(key, [feature.properties[key] for feature in features]) for key in keys],
        keys,
        layer=layer,
        driver="GPKG",
        geometry_type=_GEOMETRY_TYPES.get(layer, "Unknown"),
        crs="EPSG:4326",
        append=append,
        gdal_tz_offsets={key: np.full(len(features), _GDAL_UTC) for key in keys if key in _TIME_KEYS},
    )


def _field(key: str, values: list[Any]) -> Any:
    if key in _TIME_KEYS:
        return np.array([(text or "NaT").removesuffix("Z") for text in values], dtype="datetime64[ms]")
    if None in values:
        return np.array(values, dtype=np.float64)
    return np.array(values, dtype=object if not values or isinstance(values[0], str) else None)
