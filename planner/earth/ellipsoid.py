"""Models of the Earth's figure, and its constants."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal

import erfa
import numpy as np

from planner.support.arrays import Floats

if TYPE_CHECKING:
    from pyproj import Geod

MU_KM3_S2 = 398600.4418
J2 = 1082.62575e-6
J3 = -2.53241e-6
J2_RADIUS_KM = 6378.136
ROTATION_RAD_S = 7.292115146706979e-5
# The normal leans from the radius by 0.193° at most.
MAX_NORMAL_TILT_RAD = float(np.radians(0.2))

EarthName = Literal["wgs84", "sphere", "pz90"]


@dataclass(frozen=True)
class Ellipsoid:
    label: str
    equatorial_radius_km: float
    flattening: float

    @property
    def polar_radius_km(self) -> float:
        return self.equatorial_radius_km * (1 - self.flattening)

    @property
    def radii_km(self) -> Floats:
        """Along x, y and z."""
        return np.array([self.equatorial_radius_km, self.equatorial_radius_km, self.polar_radius_km])

    def raised(self, height_m: float) -> "Ellipsoid":
        """The surface at a height above this one. A place has the same latitude on both."""
        radius_km = self.equatorial_radius_km + height_m / 1e3
        flattening = self.flattening * (self.equatorial_radius_km / radius_km)
        return replace(self, equatorial_radius_km=radius_km, flattening=flattening)

    def position_itrf_km(self, lat_deg: Floats, lon_deg: Floats, height_km: Floats) -> Floats:
        lon_rad, lat_rad = np.radians(lon_deg), np.radians(lat_deg)
        return erfa.gd2gce(self.equatorial_radius_km, self.flattening, lon_rad, lat_rad, height_km)

    def geodetic(self, position_itrf_km: Floats) -> tuple[Floats, Floats, Floats]:
        """Latitude and longitude in degrees, and height in km."""
        lon_rad, lat_rad, height_km = erfa.gc2gde(self.equatorial_radius_km, self.flattening, position_itrf_km)
        return np.degrees(lat_rad), np.degrees(lon_rad), height_km

    def area_element_km2(self, lat_rad: Floats) -> Floats:
        """The ground in a square radian of longitude and latitude."""
        e2 = self.flattening * (2 - self.flattening)
        return self.equatorial_radius_km**2 * (1 - e2) * np.cos(lat_rad) / (1 - e2 * np.sin(lat_rad) ** 2) ** 2

    def geod(self) -> "Geod":
        """For geodesics, in metres."""
        from pyproj import Geod  # Slow to import, and seldom needed.

        return Geod(a=self.equatorial_radius_km * 1e3, f=self.flattening)

    def normal_through(self, position_itrf_km: Floats) -> Floats:
        lat_deg, lon_deg, _ = self.geodetic(position_itrf_km)
        return normal_at(lat_deg, lon_deg)


ELLIPSOIDS: dict[EarthName, Ellipsoid] = {
    "wgs84": Ellipsoid("WGS 84", 6378.137, 1 / 298.257223563),
    "sphere": Ellipsoid("Sphere, 6371 km", 6371.0, 0.0),
    "pz90": Ellipsoid("PZ-90", 6378.136, 1 / 298.25784),
}


def normal_at(lat_deg: Floats, lon_deg: Floats) -> Floats:
    """The upward unit normal at geodetic coordinates, on any model."""
    return erfa.s2c(np.radians(lon_deg), np.radians(lat_deg))


def lat_lon_deg(normal: Floats) -> tuple[Floats, Floats]:
    """The inverse of `normal_at`."""
    x, y, z = normal[..., 0], normal[..., 1], normal[..., 2]
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def wrapped_lon_deg(lon_deg: float) -> float:
    """Within ±180°; unchanged if it already is."""
    return lon_deg if abs(lon_deg) <= 180 else round((lon_deg + 180) % 360 - 180, 12)
