"""Where the sun stands in each minute of one year, and how a place on the map sees the sky.

Directions are unit vectors that turn with the Earth: x towards the equator at Greenwich, and z
towards the north pole.
"""

from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wfdesigner.model import InputError
from wfdesigner.model.base import Floats, Integers

if TYPE_CHECKING:
    from pyproj import Transformer

DAYS, MINUTES_PER_DAY = 365, 1440
_DAYS_SINCE_J2000 = 9496.5  # at the start of 2026


class Horizons(NamedTuple):
    axes: Floats  # [place, 3, 3]: the map's east, the map's north and the zenith, as directions
    zone_minutes: Integers  # [place]: how far its day is ahead of UTC's


@cache
def sun_directions() -> Floats:
    """In the middle of each minute, with shape (minute, 3). From the Astronomical Almanac."""
    days = _DAYS_SINCE_J2000 + (np.arange(DAYS * MINUTES_PER_DAY) + 0.5) / MINUTES_PER_DAY
    anomaly = np.radians(357.528 + 0.9856003 * days)
    longitude = 280.460 + 0.9856474 * days + 1.915 * np.sin(anomaly) + 0.020 * np.sin(2 * anomaly)
    longitude, obliquity = np.radians(longitude), np.radians(23.439 - 4e-7 * days)
    sidereal = np.radians((280.46061837 + 360.98564736629 * days) % 360)
    x, y = np.cos(longitude), np.cos(obliquity) * np.sin(longitude)
    sin, cos = np.sin(sidereal), np.cos(sidereal)
    north = np.sin(obliquity) * np.sin(longitude)
    return np.column_stack([x * cos + y * sin, y * cos - x * sin, north])


def horizons(crs: str, xy: Floats) -> Horizons:
    """Raises InputError if the system does not say where on Earth these points are."""
    to_degrees = _transformer(crs)
    lon, lat = map(np.array, to_degrees.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))
    if not np.isfinite(lon + lat).all():
        raise InputError(f"a receptor lies outside the coordinate system {crs:.60}")
    ahead, behind = (
        to_degrees.transform(lon.tolist(), (lat + step).clip(-90, 90).tolist(), direction="INVERSE")
        for step in (1e-4, -1e-4)
    )
    meridian = np.subtract(ahead, behind)
    sin, cos = (meridian / np.hypot(*meridian))[:, :, None]  # of true north's bearing on the map
    phi, lam = np.radians(lat), np.radians(lon)
    east = np.column_stack([-np.sin(lam), np.cos(lam), 0 * lam])
    up = np.column_stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    north = np.cross(up, east)
    axes = np.stack([east * cos + north * sin, north * cos - east * sin, up], axis=1)
    return Horizons(axes, 60 * np.rint(lon / 15).astype(np.int64))


@lru_cache(maxsize=8)
def _transformer(crs: str) -> "Transformer":
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    try:
        if CRS.from_user_input(crs).is_projected:
            return Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except ProjError:
        pass
    raise InputError(f'flicker needs a projected coordinate system, and "{crs:.60}" is none')
