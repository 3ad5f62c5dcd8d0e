"""An area's outline, as a GeoJSON Polygon or MultiPolygon."""

import json
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import Annotated, Any, Literal, Self

import numpy as np
import shapely
from pydantic import Field, model_validator

from planner.earth.lonlat import outlines_to_area
from planner.earth.regions import united
from planner.scenario.base import Number, Part
from planner.support.limits import VERTICES

_Position = Annotated[tuple[Number, ...], Field(min_length=2, max_length=3)]
_Ring = Annotated[tuple[_Position, ...], Field(min_length=3)]
_Rings = Annotated[tuple[_Ring, ...], Field(min_length=1)]


class _Outline(Part):
    """Edges are straight in longitude and latitude. The first ring of a polygon bounds it; the rest are holes."""

    bbox: tuple[Number, ...] | None = None

    def polygons(self) -> tuple[_Rings, ...]:
        raise NotImplementedError

    @cached_property
    def region(self) -> shapely.MultiPolygon:
        """Valid, and within ±180°."""
        parts = []
        for rings in self.polygons():
            points = [np.array([position[:2] for position in (*ring, ring[0])]) for ring in rings]
            if (np.abs(np.vstack(points)) > [540, 90]).any():
                raise ValueError("a position is not [longitude, latitude] in degrees")
            parts.append(outlines_to_area(points[:1]).difference(outlines_to_area(points[1:])))
        return united(parts)

    @model_validator(mode="before")
    @classmethod
    def _require_limit(cls, values: Any) -> Any:
        with suppress(TypeError, KeyError):  # What is malformed is named later.
            rings = values["coordinates"] if cls is Polygon else chain.from_iterable(values["coordinates"])
            VERTICES.require(sum(map(len, rings)), "the outline has")
        return values

    @model_validator(mode="after")
    def _require_area(self) -> Self:
        if self.region.is_empty:
            raise ValueError("the outline encloses no area")
        return self


class Polygon(_Outline):
    type: Literal["Polygon"] = "Polygon"
    coordinates: _Rings

    def polygons(self) -> tuple[_Rings, ...]:
        return (self.coordinates,)


class MultiPolygon(_Outline):
    type: Literal["MultiPolygon"] = "MultiPolygon"
    coordinates: tuple[_Rings, ...]

    def polygons(self) -> tuple[_Rings, ...]:
        return self.coordinates


def geojson_of(region: shapely.MultiPolygon) -> dict[str, Any]:
    """Wound as RFC 7946 asks, and a Polygon if there is only one."""
    oriented = shapely.orient_polygons(region.geoms[0] if len(region.geoms) == 1 else region)
    return json.loads(shapely.to_geojson(oriented))
