"""GeoJSON."""

from typing import Any

from planner.formats.targets.features import Feature, Layer
from planner.support.errors import InputError
from planner.support.limits import TARGETS


def geojson_layer(values: Any, name: str, crs: str | None) -> Layer:
    """`crs` is for a file that names none; the standard's own is then assumed without remark."""
    if isinstance(values, list):
        values = {"type": "FeatureCollection", "features": values}
    if not isinstance(values, dict) or "type" not in values:
        raise InputError('this JSON is not GeoJSON: it has no "type"')
    members = values.get("features") if values["type"] == "FeatureCollection" else [values]
    if not isinstance(members, list):
        raise InputError('the FeatureCollection has no list of "features"')
    TARGETS.require(len(members), "the file has")
    if named := values.get("crs"):
        properties = named.get("properties") if isinstance(named, dict) else None
        if not isinstance(properties, dict):
            raise InputError('its "crs" names no coordinate system')
        crs = str(properties.get("name") or f"EPSG:{properties.get('code')}")
    return Layer(
        name, [_feature(f"feature {n}", member) for n, member in enumerate(members, start=1)], crs or "EPSG:4326"
    )


def _feature(place: str, member: Any) -> Feature:
    if not isinstance(member, dict) or "type" not in member:
        return Feature(place, ValueError("this is not a GeoJSON feature"), {})
    if member["type"] != "Feature":
        return Feature(place, member, {})
    properties = member.get("properties")
    own_id = {"id": member["id"]} if "id" in member else {}
    return Feature(place, member.get("geometry"), own_id | (properties if isinstance(properties, dict) else {}))
