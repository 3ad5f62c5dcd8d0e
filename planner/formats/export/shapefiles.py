"""Zipped shapefiles: one for each layer and kind of geometry, since a shapefile holds only one kind."""

import re
import tempfile
import zipfile
from collections import Counter
from collections.abc import Iterable
from itertools import chain, count
from pathlib import Path
from typing import Any, BinaryIO

from planner.formats.export.gdal_layers import field_of, in_blocks, write_block
from planner.formats.export.product import MapFeature, Product
from planner.support.errors import InputError
from planner.support.task import Task
from planner.support.words import counted

_NAME_BYTES, _TEXT_BYTES, _MOST_FIELDS = 10, 254, 255
_KINDS = {"Point": "points", "MultiLineString": "lines", "MultiPolygon": "polygons"}


def write_shapefiles(product: Product, stream: BinaryIO, task: Task) -> None:
    names: dict[str, dict[str, str]] = {}  # By shapefile, the field's name for each key.
    cut = Counter[str]()
    with tempfile.TemporaryDirectory() as folder:
        for layer in product.layers:
            for block in in_blocks(layer.features(task)):
                for geometry_type in dict.fromkeys(feature.geometry.geom_type for feature in block):
                    stem = f"{layer.name}_{_KINDS[geometry_type]}"
                    if is_new := stem not in names:
                        names[stem] = _field_names(block[0].properties)
                    own = [feature for feature in block if feature.geometry.geom_type == geometry_type]
                    _write_block(Path(folder, f"{stem}.shp"), own, names[stem], cut, append=not is_new)
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in sorted(Path(folder).iterdir()):
                task.check()
                archive.write(path, path.name)
            archive.writestr("fields.txt", "".join(_legend(stem, own) for stem, own in names.items()))
    if cut:
        product.notes.append(
            f"a shapefile holds {_TEXT_BYTES} bytes of text in a field, which cut {counted(cut.total(), 'value')} "
            f"of {', '.join(map(repr, cut))} short; a GeoPackage keeps them whole"
        )
    if not names:
        product.notes.append("the layers are empty, so the archive has no shapefile")


def _write_block(
    path: Path, features: list[MapFeature], names: dict[str, str], cut: Counter[str], *, append: bool
) -> None:
    def fitted(key: str, value: Any) -> Any:
        if isinstance(value, str) and (short := _cut(value, _TEXT_BYTES)) != value:
            cut[key] += 1
            return short
        return value

    write_block(
        path,
        features,
        {name: field_of([fitted(key, each.properties[key]) for each in features]) for key, name in names.items()},
        driver="ESRI Shapefile",
        geometry_type=features[0].geometry.geom_type,
        encoding="UTF-8",
        append=append,
        layer_options={"2GB_LIMIT": "YES"},  # An error, and not a file that few programs can read.
    )


def _field_names(keys: Iterable[str]) -> dict[str, str]:
    """Letters, digits and underscores, different in more than case. A name that fits goes before one that is cut."""
    plain = {key: re.sub(r"\W+", "_", key).strip("_") or "field" for key in keys}
    if len(plain) > _MOST_FIELDS:
        raise InputError(f"a shapefile holds {_MOST_FIELDS} fields, and there are {len(plain):,}; export a GeoPackage")
    names, used = dict.fromkeys(plain, ""), set[str]()
    for key in sorted(plain, key=lambda key: _cut(plain[key], _NAME_BYTES) != key):
        endings = chain([""], (f"_{number}" for number in count(2)))
        choices = (_cut(plain[key], _NAME_BYTES - len(ending)).rstrip("_") + ending for ending in endings)
        names[key] = next(name for name in choices if name.casefold() not in used)
        used.add(names[key].casefold())
    return names


def _cut(text: str, most_bytes: int) -> str:
    return text.encode()[:most_bytes].decode(errors="ignore")


def _legend(stem: str, names: dict[str, str]) -> str:
    return f"{stem}.shp\n" + "".join(f"  {name:{_NAME_BYTES}}  {key}\n" for key, name in names.items()) + "\n"
