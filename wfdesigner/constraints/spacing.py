"""Turbines keep their distance from each other and, if the site says so, from the neighbours."""

from typing import NamedTuple

import numpy as np
import shapely

from wfdesigner.constraints.violation import KEPT_TOLERANCE_M, Placement, Violation
from wfdesigner.model import Site
from wfdesigner.model.base import Floats, Integers
from wfdesigner.numerics.jit import inline

_FEW = 200  # turbines; comparing all pairs is then faster than a tree


def spacing_shortfall_m(site: Site, offsets: Floats) -> Floats:
    """For offsets between two turbines, how much further apart they must be; negative if fine."""
    distance = np.hypot(offsets[..., 0], offsets[..., 1])
    needed = np.full(distance.shape, site.min_spacing)
    if ellipse := site.spacing_ellipse:
        scaled = np.linalg.norm(offsets @ ellipse.to_unit_circle().T, axis=-1)
        in_one_place = np.full(distance.shape, ellipse.short_axis)
        needed = np.maximum(needed, np.divide(distance, scaled, out=in_one_place, where=scaled > 0))
    return needed - distance


def narrowest_spacing_m(site: Site) -> float:
    """Within this distance any two turbines are too close."""
    return max(site.min_spacing, site.spacing_ellipse.short_axis if site.spacing_ellipse else 0)


def widest_spacing_m(site: Site) -> float:
    """Beyond this distance no two turbines are too close."""
    return max(site.min_spacing, site.spacing_ellipse.long_axis if site.spacing_ellipse else 0)


def spaced_neighbours(site: Site) -> Floats:
    """The positions of the neighbours' turbines that the spacing holds towards."""
    farms = site.neighbours if site.spacing_to_neighbours else ()
    return np.concatenate([np.zeros((0, 2)), *(farm.positions() for farm in farms)])


def close_pairs(
    site: Site, xy: Floats, tolerance_m: float = KEPT_TOLERANCE_M
) -> tuple[Integers, Floats]:
    """The pairs of positions that are too close, with shape (pair, 2), and by how much."""
    reach_m = widest_spacing_m(site)
    if reach_m <= tolerance_m or len(xy) < 2:
        return np.zeros((0, 2), dtype=np.int64), np.zeros(0)
    if len(xy) <= _FEW:
        east, north = xy.T
        near_enough = (east[:, None] - east) ** 2 + (north[:, None] - north) ** 2 < reach_m**2
        pairs = np.column_stack(np.divmod(np.flatnonzero(near_enough), len(xy)))
    else:
        boxes = shapely.box(*(xy - reach_m).T, *(xy + reach_m).T)
        pairs = shapely.STRtree(shapely.points(xy)).query(boxes).T
    pairs = pairs[pairs[:, 0] < pairs[:, 1]]
    shortfall = spacing_shortfall_m(site, xy[pairs[:, 1]] - xy[pairs[:, 0]])
    return pairs[shortfall > tolerance_m], shortfall[shortfall > tolerance_m]


def violations(placement: Placement, tolerance_m: float) -> list[Violation]:
    site, own, found = placement.project.site, len(placement.xy), []
    xy = np.concatenate([placement.xy, spaced_neighbours(site)])
    pairs, shortfall = close_pairs(site, xy, tolerance_m)
    pairs, shortfall = pairs[pairs[:, 0] < own], shortfall[pairs[:, 0] < own]
    for pair in _pairs_to_report(pairs, shortfall, len(xy)):
        (i, j), metres = pairs[pair].tolist(), float(shortfall[pair])
        turbines: tuple[int, ...] = (i, j) if j < own else (i,)
        if j < own:
            both = f"Turbines {placement.label(i)} and {placement.label(j)}"
            message = f"{both} are {metres:,.1f} m too close together"
        else:
            other = _neighbour_name(site, j - own)
            message = f"Turbine {placement.label(i)} is {metres:,.1f} m too close to {other}"
        found.append(Violation("spacing", turbines, metres, message, tuple(xy[j].tolist())))
    return found


def _neighbour_name(site: Site, index: int) -> str:
    for farm in site.neighbours:
        if index < len(farm.turbines):
            break
        index -= len(farm.turbines)
    return f"turbine {farm.label(index)} of {farm.name}"


def _pairs_to_report(pairs: Integers, shortfall: Floats, turbine_count: int) -> Integers:
    """All of them, unless a mistyped spacing makes millions: then each turbine's worst."""
    if len(pairs) <= max(1000, 10 * turbine_count):
        return np.lexsort(pairs.T[::-1])
    worst_first = np.argsort(-shortfall, kind="stable")
    _, first_mention = np.unique(pairs[worst_first].ravel(), return_index=True)
    return np.unique(worst_first[first_mention // 2])


class CompiledSpacing(NamedTuple):
    """The rule as two quadratic forms of an offset, each of which is 1 at the spacing."""

    circle: float  # 1 / spacing^2
    ellipse: tuple[float, float, float]  # of a x^2 + b x y + c y^2


def compile_spacing(site: Site, at_least_m: float = 0.0) -> CompiledSpacing:
    ellipse = site.spacing_ellipse
    # Grids and published layouts sit exactly at the spacing, give or take a rounding error.
    slack = 1 + KEPT_TOLERANCE_M / 2 / max(widest_spacing_m(site), 1)
    circle = (slack / max(narrowest_spacing_m(site), at_least_m)) ** 2
    if ellipse is None:
        return CompiledSpacing(circle, (circle, 0.0, circle))
    form = ellipse.to_unit_circle().T @ ellipse.to_unit_circle() * slack**2
    return CompiledSpacing(circle, (float(form[0, 0]), float(2 * form[0, 1]), float(form[1, 1])))


@inline
def spacing_ratio_squared(spacing: CompiledSpacing, east: float, north: float) -> float:
    """The square of the distance between two turbines over the spacing in that direction."""
    a, b, c = spacing.ellipse
    in_ellipse = a * east * east + b * east * north + c * north * north
    return min((east * east + north * north) * spacing.circle, in_ellipse)


@inline
def spacing_normal(spacing: CompiledSpacing, east: float, north: float) -> tuple[float, float]:
    """Half the gradient of `spacing_ratio_squared`."""
    a, b, c = spacing.ellipse
    along_x, along_y = a * east + 0.5 * b * north, c * north + 0.5 * b * east
    if along_x * east + along_y * north < (east * east + north * north) * spacing.circle:
        return along_x, along_y
    return east * spacing.circle, north * spacing.circle
