"""Rebuild resources/map from Natural Earth's shapefiles: python packaging/build_map_data.py FOLDER"""

import sys
from pathlib import Path

import numpy as np
import shapefile

TARGET = Path(__file__).resolve().parents[1] / "resources" / "map"
LAYERS = {"land": "land", "lakes": "lakes", "borders": "admin_0_boundary_lines_land"}
UNITS_PER_DEGREE = 10_000


def read_parts(folder: Path, scale: str, layer: str) -> list[np.ndarray]:
    with shapefile.Reader(next(folder.rglob(f"ne_{scale}_{layer}.shp"))) as reader:
        shapes = [shape for shape in reader.iterShapes() if shape and shape.points]
    parts = [part for shape in shapes for part in np.split(np.array(shape.points), shape.parts[1:])]
    # Natural Earth marks 0° N 0° E with an island that does not exist.
    return [part for part in parts if np.abs(part).max() > 0.1]


def is_hole(ring: np.ndarray) -> bool:
    """A shapefile's holes run anticlockwise."""
    x, y = (ring - ring[0]).T
    return bool(x[:-1] @ y[1:] > x[1:] @ y[:-1])


def main(folder: Path) -> None:
    for scale in "110m", "50m", "10m":
        land, lakes, borders = (read_parts(folder, scale, layer) for layer in LAYERS.values())
        # In the order they are painted.
        layers = {
            "land": [ring for ring in land if not is_hole(ring)],
            "water": [ring for ring in land if is_hole(ring)] + [ring for ring in lakes if not is_hole(ring)],
            "islands": [ring for ring in lakes if is_hole(ring)] or [np.zeros((0, 2))],
            "borders": borders,
        }
        arrays = {}
        for name, parts in layers.items():
            units = np.rint(np.concatenate(parts) * UNITS_PER_DEGREE).astype(np.int32)
            # Steps between points compress to a third of the points themselves.
            arrays[f"{name}_steps"] = np.diff(units, axis=0, prepend=0).astype(np.int32).T.copy()
            arrays[f"{name}_counts"] = np.array([len(part) for part in parts if len(part)], dtype=np.int32)
        np.savez_compressed(TARGET / f"{scale}.npz", allow_pickle=False, **arrays)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
