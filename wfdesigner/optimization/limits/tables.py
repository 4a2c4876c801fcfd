"""What the search needs to know of the receptors, worked out once.

Noise is a table by distance. Flicker is the time that the sun takes to cross a rotor, on days of
each declination. That counts two shadows at once twice, and whole minutes as fractions, so the
search corrects it by each exact score.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from wfdesigner.editing.frames import box_around
from wfdesigner.model.base import Floats, Integers
from wfdesigner.optimization.problem import Problem
from wfdesigner.optimization.surrogate.raster import NO_RASTER, SiteRaster, frame_between, raster_of
from wfdesigner.physics.flicker import LOWEST_SUN, RECEPTOR_HEIGHT_M
from wfdesigner.physics.ground import surface_m
from wfdesigner.physics.impacts import FLICKER_HOURS, NOISE_DB, receptor_arrays
from wfdesigner.physics.noise import octaves_db, sound_energy
from wfdesigner.physics.sun import horizons, sun_directions

SEASONS = 96  # runs of days with about one declination, from solstice to solstice
SIN, COS, DAYS, SUNSET = (row * SEASONS for row in range(4))  # in `LimitTables.seasons`
HUB, RADIUS, REACH, COST = range(4)  # in `LimitTables.types`

_DISTANCES = 512
_MOST_HEIGHTS = 32


class LimitTables(NamedTuple):
    """Of the receptors that can matter, in metres from the site's centre."""

    xy: Floats
    ear_m: Floats  # above the sea, as is `eye_m`
    eye_m: Floats
    height_class: Integers
    sky: Floats  # [receptor, 3, 3]: towards the pole, the noon sun at an equinox, and 90° from both
    allowed: Floats  # as `ReceptorArrays.limits`, but noise as energy without the offset
    sound: Floats  # [operating type, height class, distance]: its energy, times distance squared
    per_metre: float  # steps of that table
    seasons: NDArray[np.float32]  # of the declination; SUNSET is the hour angle of the lowest sun
    types: Floats  # [operating type, 4]; COST is the kW that its mode gives up
    modes: Integers  # [operating type, mode]: those of the same type, from the most energy; then -1
    ground: SiteRaster


def limit_tables(problem: Problem) -> tuple[LimitTables, Integers]:
    """With the indices of the receptors that they hold."""
    project, centre, terrain = problem.project, problem.centre, problem.project.site.terrain
    receptors, noise, types = (
        receptor_arrays(project.site),
        project.site.noise,
        project.operating_types,
    )
    gap_m = np.nan_to_num(
        shapely.distance(shapely.envelope(problem.feasible.area), shapely.points(receptors.xy))
    )
    allowed = receptors.limits.copy()
    allowed[NOISE_DB] = 10 ** ((allowed[NOISE_DB] - noise.offset_db) / 10)
    allowed[FLICKER_HOURS:, gap_m > max(each.flicker_distance for each in types)] = np.inf
    kept = np.flatnonzero(np.isfinite(allowed).any(axis=0))
    xy, ground_m, height_m = (values[kept] for values in receptors[:3])

    corners = np.reshape(problem.feasible.area.bounds, (2, 2))
    others_xy = np.concatenate([corners, problem.held_xy, problem.solver.neighbour_xy])
    farthest_m = min(np.hypot(*np.ptp(np.concatenate([xy, others_xy]), axis=0)), 20_000) + 500
    heights_m, height_class = _classes(height_m)
    distance_m = np.linspace(0, farthest_m, _DISTANCES).clip(min=1)
    sound = np.zeros((len(types), len(heights_m), _DISTANCES))
    for by_height, each in zip(sound, types, strict=True):
        for row, receptor_m in zip(by_height, heights_m if each.sound else (), strict=False):
            assert each.sound is not None
            up_m = np.minimum(abs(each.hub_height - receptor_m), distance_m)
            way = np.sqrt(distance_m**2 - up_m**2), up_m, each.hub_height, receptor_m
            row[:] = sound_energy(noise, octaves_db(each.sound), *way) * distance_m**2

    sky, latitude = np.zeros((len(xy), 3, 3)), 0.0
    if project.site.crs is not None and np.isfinite(allowed[FLICKER_HOURS:]).any():
        pole = horizons(project.site.crs, xy).axes[:, :, 2]
        noon = [0, 0, 1] - pole[:, 2:] * pole
        noon /= np.linalg.norm(noon, axis=1, keepdims=True)
        sky, latitude = np.stack([pole, noon, np.cross(pole, noon)], axis=1), math.asin(pole[0, 2])
    ground = NO_RASTER
    if terrain is not None:
        frame = frame_between(terrain, box_around(others_xy), 1)
        ground = raster_of(frame, centre, surface_m(terrain, frame.points()))
    return LimitTables(
        xy - centre,
        ground_m + height_m,
        ground_m + RECEPTOR_HEIGHT_M,
        height_class,
        sky,
        np.ascontiguousarray(allowed[:, kept]),
        sound,
        float((_DISTANCES - 1) / farthest_m),
        _seasons(latitude),
        *_types_and_modes(problem),
        ground,
    ), kept


def _classes(height_m: Floats) -> tuple[Floats, Integers]:
    heights_m = np.unique(height_m)
    if len(heights_m) > _MOST_HEIGHTS:
        heights_m = np.quantile(height_m, np.linspace(0, 1, _MOST_HEIGHTS))
    return heights_m, np.abs(height_m[:, None] - np.append(heights_m, np.inf)).argmin(axis=1)


def _seasons(latitude: float) -> NDArray[np.float32]:
    """Each holds the same share of the year."""
    sin = np.quantile(sun_directions()[::60, 2], (np.arange(SEASONS) + 0.5) / SEASONS)
    cos = np.sqrt(1 - sin**2)
    cos_sunset = (math.sin(LOWEST_SUN) - math.sin(latitude) * sin) / (math.cos(latitude) * cos)
    sunset = np.where(cos_sunset < -1, math.tau, np.arccos(cos_sunset.clip(-1, 1)))
    return np.concatenate([sin, cos, np.full(SEASONS, 365 / SEASONS), sunset]).astype(np.float32)


def _types_and_modes(problem: Problem) -> tuple[Floats, Integers]:
    types, bases = problem.project.operating_types, problem.base_types
    at_centre = np.tile(problem.centre, (len(types), 1))
    gross_kw = problem.solver.gross_power_kw(at_centre, np.arange(len(types)))
    sizes = [(each.hub_height, each.rotor_diameter / 2, each.flicker_distance) for each in types]
    can_run = np.array([problem.may_run(each) for each in types])
    modes = np.full((len(types), np.bincount(bases).max() + 1), -1)
    for row, base in zip(modes, bases, strict=True):
        same = np.flatnonzero((bases == base) & can_run)
        row[: len(same)] = same[np.argsort(-gross_kw[same], kind="stable")]
    return np.column_stack([sizes, gross_kw[bases] - gross_kw]), modes
