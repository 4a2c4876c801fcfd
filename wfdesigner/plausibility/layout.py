"""Doubts about where the active layout's turbines stand. Breaches of rules are in constraints/."""

from collections.abc import Iterator

import numpy as np

from wfdesigner.constraints.boundary import outside_m
from wfdesigner.editing.frames import gap_m
from wfdesigner.model import Project
from wfdesigner.model.base import Floats, Integers
from wfdesigner.plausibility.common import InputWarning, figure
from wfdesigner.plausibility.site import FAR_AWAY_M, TOO_SMALL_M

_COMPACT_M = 30_000
_FEW_PAIRS = 150**2  # comparing them all is then quick, and spares the slow import of a tree


def check_layout(project: Project, type_indices: Integers) -> Iterator[InputWarning]:
    xy = project.layout.positions()
    if not len(xy):
        return
    width_m = np.ptp(xy, axis=0).max()
    if len(xy) > 2 and 0 < width_m < TOO_SMALL_M:
        yield InputWarning(
            f"The whole layout is {figure(width_m)} m across. "
            "Are its coordinates in degrees or kilometres?",
            ("layouts", project.active_layout),
        )
        return
    radii = np.array([turbine.rotor_diameter / 2 for turbine in project.turbine_types])
    if len(xy) > 1:
        nearest_m, nearest = _nearest_others(xy)
        yield from _touching(project, radii[type_indices], nearest_m, nearest)
        yield from _far_from_the_rest(project, xy, radii[type_indices], nearest_m)
    yield from _neighbours(project, xy, radii[type_indices])


def _two_nearest(points: Floats, among: Floats) -> tuple[Floats, Integers]:
    """The distances to, and the indices of, each point's two nearest in `among`."""
    if len(points) * len(among) <= _FEW_PAIRS:
        squared = (points[:, :1] - among[:, 0]) ** 2 + (points[:, 1:] - among[:, 1]) ** 2
        rows, first = np.arange(len(points)), squared.argmin(axis=1)
        least, squared[rows, first] = squared[rows, first], np.inf
        second = squared.argmin(axis=1)
        return np.sqrt([least, squared[rows, second]]).T, np.array([first, second]).T
    from scipy.spatial import KDTree

    return KDTree(among).query(points, k=2)


def _nearest_others(xy: Floats) -> tuple[Floats, Integers]:
    metres, indices = _two_nearest(xy, xy)
    # Of two turbines on one spot, either may come first.
    is_itself = indices[:, 1] == np.arange(len(xy))
    return metres[:, 1], np.where(is_itself, indices[:, 0], indices[:, 1])


def _touching(
    project: Project, radii: Floats, nearest_m: Floats, nearest: Integers
) -> Iterator[InputWarning]:
    if project.site.min_spacing >= 2 * radii.max():
        return  # they are shown as breaches of the spacing
    touching = np.flatnonzero(nearest_m < radii + radii[nearest] - 0.1)
    if len(touching):
        first, label = int(touching[0]), project.layout.label
        in_all = f" So it is with {len(touching):,} turbines in all." if len(touching) > 2 else ""
        yield InputWarning(
            f"Turbines {label(first)} and {label(int(nearest[first]))} are "
            f"{figure(nearest_m[first])} m apart, so their rotors can touch.{in_all}",
            ("layouts", project.active_layout, "turbines", first),
        )


def _far_from_the_rest(
    project: Project, xy: Floats, radii: Floats, nearest_m: Floats
) -> Iterator[InputWarning]:
    if np.ptp(xy, axis=0).sum() < _COMPACT_M and (nearest_m <= 100 * radii).all():
        return  # as it nearly always is, and medians are slow
    from_centre_m = np.hypot(*(xy - np.median(xy, axis=0)).T)
    alone = nearest_m > np.maximum(100 * radii, 8 * np.median(nearest_m))
    in_a_far_group = from_centre_m > max(_COMPACT_M, 10 * np.median(from_centre_m))
    far = np.flatnonzero(alone | in_a_far_group | (nearest_m > FAR_AWAY_M))
    if project.site.boundary and len(far):  # in a parcel of its own it is meant
        far = far[outside_m(project.site, xy[far]) > 1]
    if len(far):
        farthest = int(far[from_centre_m[far].argmax()])
        others = f", and {len(far) - 1:,} more are far from it" if len(far) > 1 else ""
        yield InputWarning(
            f"Turbine {project.layout.label(farthest)} is "
            f"{figure(from_centre_m[farthest] / 1000)} km from the middle of the farm{others}. "
            "Is a coordinate mistyped?",
            ("layouts", project.active_layout, "turbines", farthest),
        )


def _neighbours(project: Project, xy: Floats, radii: Floats) -> Iterator[InputWarning]:
    for index, farm in enumerate(project.site.neighbours):
        theirs, field = farm.positions(), ("site", "neighbours", index)
        if not len(theirs):
            continue
        apart_m = gap_m(xy, theirs)
        if apart_m > FAR_AWAY_M:
            yield InputWarning(
                f'The neighbour "{farm.name}" is {figure(apart_m / 1000)} km away. '
                "Is it in another coordinate system?",
                field,
            )
        elif apart_m < radii.max():
            shared = np.flatnonzero(_two_nearest(xy, theirs)[0][:, 0] < radii / 5)
            if len(shared):
                yield InputWarning(
                    f"Turbine {project.layout.label(int(shared[0]))} stands on a turbine of the "
                    f'neighbour "{farm.name}". If both are the same, its wake counts twice.',
                    field,
                )
