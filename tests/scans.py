"""Strips replayed plainly from the contract, point by point, sharing no code with the product."""

import erfa
import numpy as np
import oracle
import shapely

WGS84 = oracle.EARTHS["wgs84"]
RADII_KM = WGS84[0] * np.array([1, 1, 1 - WGS84[1]])


def unit(v):
    return v / np.linalg.norm(v, axis=-1, keepdims=True)


def angle_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(-1)))


def place_km(lat_deg, lon_deg):
    return erfa.gd2gce(*WGS84, np.radians(lon_deg), np.radians(lat_deg), 0.0)


class Strip:
    def __init__(self, values, activity, steps=60):
        index = [each["name"] for each in values["satellites"]].index(activity.satellite)
        self.flight = flight = oracle.Flight(values, np.linspace(*activity.span_utc_s, steps + 1), index)
        (self.sensor,) = (each for each in flight.satellite["sensors"] if each["name"] == activity.sensor)
        if activity.scan:
            first, last = unit(place_km(*activity.scan[:2])), unit(place_km(*activity.scan[2:]))
            arc, share = np.radians(angle_deg(first, last)), np.linspace(0, 1, steps + 1)[:, None]
            way = first * np.sin((1 - share) * arc) + last * np.sin(share * arc)
            self.ground = way / np.linalg.norm(way / RADII_KM, axis=1, keepdims=True)
            self.sight = unit(self.ground - flight.r)
            self.line = unit(np.cross(self.sight, np.gradient(self.ground, axis=0, edge_order=2)))
            self.length_km = np.linalg.norm(np.diff(self.ground, axis=0), axis=1).sum()
        else:
            sine, cosine = np.sin(np.radians(activity.roll_deg)), np.cos(np.radians(activity.roll_deg))
            self.sight, self.line = sine * flight.y + cosine * flight.z, cosine * flight.y - sine * flight.z

    def in_axes(self, vectors):
        return np.column_stack([(vectors * axis).sum(1) for axis in (self.flight.x, self.flight.y, self.flight.z)])

    def sees(self, places_km):
        """Whether the plane of the detector line passes over each, within the field of view."""
        ahead, aside, depth = (
            axis @ places_km.T - (axis * self.flight.r).sum(1)[:, None]
            for axis in (np.cross(self.line, self.sight), self.line, self.sight)
        )
        share = ahead[:-1] / (ahead[:-1] - ahead[1:])
        aside_deg = np.degrees(np.arctan2(aside, depth))
        aside_deg = aside_deg[:-1] + share * np.diff(aside_deg, axis=0)
        view = self.sensor["field_of_view"]
        half_deg = view.get("cross_half_angle_deg") or view["half_angle_deg"]
        return ((share >= 0) & (share <= 1) & (np.abs(aside_deg) <= half_deg)).any(axis=0)


def points_in(region, count=20_000):
    """Evenly by area."""
    west, south, east, north = region.bounds
    steps = np.arange(int(count * shapely.box(*region.bounds).area / region.area))
    sines = np.interp(steps / len(steps), [0, 1], np.sin(np.radians([south, north])))
    lon_deg, lat_deg = west + (east - west) * (steps * (2**0.5 - 1) % 1), np.degrees(np.arcsin(sines))
    inside = shapely.contains_xy(region, lon_deg, lat_deg)
    return place_km(lat_deg[inside], lon_deg[inside])


def times_seen(values, strips, region):
    places_km = points_in(region)
    return sum((Strip(values, each).sees(places_km) for each in strips), np.zeros(len(places_km), int))


def slew_s(values, earlier, later):
    """Between two strips, in the satellite's axes and with no acceleration."""
    a, b = Strip(values, earlier), Strip(values, later)
    twist_deg = angle_deg(a.in_axes(a.line)[-1], b.in_axes(b.line)[0])
    turn_deg = max(angle_deg(a.in_axes(a.sight)[-1], b.in_axes(b.sight)[0]), min(twist_deg, 180 - twist_deg))
    return a.flight.satellite["slew"]["settle_s"] + turn_deg / a.flight.satellite["slew"]["rate_deg_s"]
