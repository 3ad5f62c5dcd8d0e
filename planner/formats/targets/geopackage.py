"""GeoPackage."""

import tempfile
import warnings
from pathlib import Path

import shapely

from planner.formats.targets.features import Feature, Layer
from planner.support.errors import InputError

SIGNATURE = b"SQLite format 3\0"


def geopackage_layers(content: bytes) -> list[Layer]:
    import pyogrio  # GDAL is slow to load.

    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        # Alone in a folder, so that GDAL finds nothing else to open.
        path = Path(folder, "targets.gpkg")
        path.write_bytes(content)
        try:
            layers = []
            for name in [name for name, kind in pyogrio.list_layers(path) if kind]:
                meta, _, geometries, columns = pyogrio.raw.read(path, layer=name, datetime_as_string=True)
                values = [column.tolist() for column in columns]
                features = [
                    Feature(
                        f"layer {name}, feature {index + 1}",
                        shape and shapely.geometry.mapping(shape),
                        {key: column[index] for key, column in zip(meta["fields"], values, strict=True)},
                    )
                    for index, shape in enumerate(shapely.from_wkb(geometries, on_invalid="fix"))
                ]
                is_defined = meta["crs"] and "Undefined" not in meta["crs"]
                layers.append(Layer(name, features, meta["crs"] if is_defined else None))
        except (RuntimeError, ValueError, shapely.errors.ShapelyError) as fault:
            cause = str(fault).replace(str(path), "the file")
            raise InputError(f"this is not a sound GeoPackage ({cause})") from None
    return layers
