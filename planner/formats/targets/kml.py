"""KML, as Google Earth and GIS programs write it."""

import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from planner.formats.markup import parse_xml
from planner.formats.targets.features import Feature, Layer
from planner.support.errors import InputError
from planner.support.limits import TARGETS

_NOT_TARGETS = {"NetworkLink": "a link to another file, which is not followed", "GroundOverlay": "an image overlay"}


def kml_layer(text: str, name: str) -> Layer:
    TARGETS.require(text.count("Placemark>") // 2, "the file has")
    root = parse_xml(text)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(f"this XML is <{root.tag}>, not KML")
    features = [_feature(number, placemark) for number, placemark in enumerate(root.iter("Placemark"), start=1)]
    for tag, what in _NOT_TARGETS.items():
        features += [
            Feature(f"{tag} {each.findtext('name', '')!r}", ValueError(f"it is {what}"), {}) for each in root.iter(tag)
        ]
    return Layer(name, features)


def _feature(number: int, placemark: Element) -> Feature:
    properties = {data.get("name", ""): data.findtext("value", "") for data in placemark.iter("Data")}
    properties |= {data.get("name", ""): data.text or "" for data in placemark.iter("SimpleData")}
    if name := placemark.findtext("name", "").strip():
        properties = {"name": name} | {key: value for key, value in properties.items() if key != "name"}
    try:
        geometry: Any = {"type": "GeometryCollection", "geometries": list(_geometries(placemark))}
    except ValueError as fault:
        geometry = fault
    return Feature(f"placemark {number}", geometry, properties)


def _geometries(placemark: Element) -> Iterator[dict[str, Any]]:
    bounding = set()
    for element in placemark.iter():
        if element.tag == "Polygon":
            rings = [*element.iterfind("outerBoundaryIs/LinearRing"), *element.iterfind("innerBoundaryIs/LinearRing")]
            bounding.update(rings)
            yield {"type": "Polygon", "coordinates": [_coordinates(ring) for ring in rings]}
        elif element.tag == "LinearRing" and element not in bounding:
            yield {"type": "Polygon", "coordinates": [_coordinates(element)]}
        elif element.tag == "LineString":
            yield {"type": "LineString", "coordinates": _coordinates(element)}
        elif element.tag == "Track":
            positions = [[float(text) for text in (coord.text or "").split()] for coord in element.iter("coord")]
            yield {"type": "LineString", "coordinates": positions}
        elif element.tag == "Point":
            # An altitude above the ground says nothing of the ground's own height.
            size = 2 if element.findtext("altitudeMode", "").strip().startswith("relative") else 3
            yield {"type": "MultiPoint", "coordinates": [position[:size] for position in _coordinates(element)]}


def _coordinates(element: Element) -> list[list[float]]:
    positions, listed = [], " ".join(element.findtext("coordinates", "").split())
    for text in re.sub(" ?, ?", ",", listed).split():
        try:
            positions.append([float(number) for number in text.rstrip(",").split(",")])
        except ValueError:
            raise ValueError(f"{text[:40]!r} is not a longitude and latitude") from None
        if len(positions[-1]) not in (2, 3):
            raise ValueError(f"{text[:40]!r} is not longitude,latitude or longitude,latitude,altitude")
    return positions
