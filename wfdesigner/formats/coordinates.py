"""Coordinate systems, through pyproj. A system is passed about as text, such as EPSG:25832."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from wfdesigner.formats.errors import NeedsValue
from wfdesigner.model import Project
from wfdesigner.model.base import Floats
from wfdesigner.model.map_scale import distortion, ground_steps, not_metres, parsed_crs
from wfdesigner.model.site_objects import site_points

if TYPE_CHECKING:
    from pyproj import CRS, Transformer

WGS84 = "EPSG:4326"
SCALE_TOLERANCE = 0.002  # UTM and national grids stay within 0.1%
_EARTH_RADIUS_M = 6_371_000
_MOST_TURN_DEGREES = 6  # between the grid's north and true north

Mover = Callable[[Floats], Floats]


def _crs(text: str) -> "CRS":
    if (crs := parsed_crs(text)) is None:
        raise NeedsValue(f'"{text:.60}" is not a known system of map coordinates', "crs")
    return crs


@lru_cache(maxsize=64)
def crs_text(text: str) -> str:
    """The system's EPSG code if it has one, and otherwise its definition."""
    code = _crs(text).to_epsg(min_confidence=70)
    return f"EPSG:{code}" if code else text.strip()


def crs_title(text: str) -> str:
    name = _crs(text).name
    return f"{text} ({name})" if len(text) < 20 else text[:60] if name == "unknown" else name


def is_geographic(text: str) -> bool:
    return _crs(text).is_geographic


@lru_cache(maxsize=64)
def _transformer(source: str, target: str) -> "Transformer":
    import pyproj

    try:
        return pyproj.Transformer.from_crs(_crs(source), _crs(target), always_xy=True)
    except pyproj.exceptions.ProjError:
        raise NeedsValue(f"{source:.60} cannot be converted to {target:.60}", "crs") from None


def transform(xy: Floats, source: str, target: str) -> Floats:
    """East or longitude comes first. A position outside a system's reach becomes infinite."""
    if source == target or not len(xy):
        return xy
    return np.column_stack(_transformer(source, target).transform(*xy.T.tolist()))


def lon_lat(crs: str | None, x: float, y: float) -> tuple[float, float] | None:
    """None with no system, an unknown one, or a position off the earth."""
    try:
        lon, lat = _transformer(crs, WGS84).transform(x, y) if crs else (math.nan, math.nan)
    except NeedsValue:
        return None
    return (lon, lat) if math.isfinite(lon) and abs(lat) <= 90 else None


def lon_lat_text(crs: str | None, x: float, y: float) -> str:
    """`55.48751° N, 7.83912° E`, or nothing."""
    if (position := lon_lat(crs, x, y)) is None:
        return ""
    lon, lat = position
    return f"{abs(lat):.5f}° {'NS'[lat < 0]}, {abs(lon):.5f}° {'EW'[lon < 0]}"


def look_like_degrees(xy: Floats) -> bool:
    """In metres, these would all be within one rotor."""
    fits = len(xy) > 1 and np.all(np.abs(xy) <= 180) and np.any(np.abs(xy).max(axis=0) <= 90)
    return bool(fits and np.ptp(xy, axis=0).max() < 5 and np.any(xy % 1))


def check_on_earth(xy: Floats, crs: str) -> None:
    fitting = np.all(np.abs(transform(xy, crs, WGS84)) <= (360, 90), axis=1)
    if not fitting.all():
        x, y = xy[~fitting][0]
        raise NeedsValue(
            f"({x:.10g}, {y:.10g}) is no position in {crs_title(crs)}. "
            "Are the system and the order of the coordinates right?",
            "crs",
        )


def middle(xy: Floats, crs: str) -> tuple[float, float]:
    """The longitude and latitude of the middle, also across the date line."""
    lon, lat = transform(xy[:: max(1, len(xy) // 1000)], crs, WGS84).T
    return float(np.angle(np.exp(1j * np.radians(lon)).mean(), deg=True)), float(lat.mean())


def utm_zone(lon: float, lat: float) -> str:
    return f"EPSG:{(32601 if lat >= 0 else 32701) + int((lon + 180) % 360 // 6)}"


def true_to_scale(crs: str, lon: float, lat: float) -> bool:
    """Whether a metre east and a metre north on the ground are the same on this map."""
    if is_geographic(crs):
        return False
    steps = ground_steps(_crs(crs), *transform(np.array([[lon, lat]]), WGS84, crs)[0].tolist())
    upright = steps.diagonal().min() > math.cos(math.radians(_MOST_TURN_DEGREES))
    return bool(upright and distortion(steps) <= SCALE_TOLERANCE)


def check_in_metres(crs: str, xy: Floats) -> None:
    """Refuses a system in degrees or feet, and one that distorts at these positions in it."""
    position = tuple(xy.mean(axis=0).tolist()) if len(xy) else None
    if cause := not_metres(crs_text(crs), position):
        raise NeedsValue(
            f"{crs_title(crs)} {cause}; a project needs true metres, as in the site's UTM zone",
            "crs",
        )
    check_on_earth(xy, crs)


def metres_per_unit(crs: str) -> float:
    if is_geographic(crs):
        return 1.0
    return _crs(crs).axis_info[0].unit_conversion_factor


def site_lon_lat(project: Project) -> tuple[float, float] | None:
    xy = site_points(project)
    return lon_lat(project.site.crs, *xy.mean(axis=0).tolist()) if len(xy) else None


def great_circle_m(start: tuple[float, float], lon: ArrayLike, lat: ArrayLike) -> Floats:
    """From a longitude and latitude to others."""
    east, here, there = (
        np.radians(np.subtract(lon, start[0])),
        math.radians(start[1]),
        np.radians(lat),
    )
    cosine = math.sin(here) * np.sin(there) + math.cos(here) * np.cos(there) * np.cos(east)
    return _EARTH_RADIUS_M * np.arccos(np.clip(cosine, -1, 1))


def mover(source: str | None, target: str | None) -> Mover:
    """From one system to another. Where either is unknown, the numbers stay as they are."""
    return lambda xy: transform(xy, source, target) if source and target else xy
