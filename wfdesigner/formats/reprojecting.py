"""Converting a project, or the objects of an import, to another coordinate system."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from wfdesigner.formats import coordinates
from wfdesigner.formats.progress import Progress, no_progress, reported
from wfdesigner.formats.regridding import regridded
from wfdesigner.model import Grid, InputError, Project
from wfdesigner.model.base import Floats
from wfdesigner.model.site_objects import (
    LAYOUTS,
    SITE_OBJECTS,
    SiteObjectKind,
    points_of,
    stacked,
)
from wfdesigner.physics.local_wind import resource_of

_ON_GRID_M = 0.1
_NOTICEABLE_TURN_DEGREES = 0.1


class ConvertedProject(NamedTuple):
    project: Project
    warnings: list[str]


def convert_project(project: Project, crs: str) -> ConvertedProject:
    """The project in another system, with everything at the same place on the earth.

    Raises InputError if it has no system yet, or if the new one does not suit the site.
    """
    source, target = project.site.crs, coordinates.crs_text(crs)
    if not source:
        raise InputError("the project has no coordinate system to convert from")
    xy = _positions(project)
    coordinates.check_on_earth(xy, source)
    coordinates.check_in_metres(target, coordinates.transform(xy, source, target))
    site = project.site.replace(
        crs=target, **reprojected(project.site, SITE_OBJECTS, source, target)
    )
    warnings = []
    if site.grid:
        grid, misfit_m = _moved_grid(site.grid, source, target)
        site = site.replace(grid=grid)
        if misfit_m > _ON_GRID_M:
            warnings.append(
                "The grid's rows run east and north in the new system too, so its points have "
                f"moved by up to {misfit_m:,.1f} m on the ground. The turbines have not."
            )
    if len(xy) and (turn := _turn_degrees(xy[0], source, target)) > _NOTICEABLE_TURN_DEGREES:
        warnings.append(
            f"The two systems' north differs by {turn:.1f}° here. The wind's directions count "
            "from the map's north and stay as they are, so the wakes change a little."
        )
    layouts = reprojected(project, [LAYOUTS], source, target)
    wind, grids = project.wind, resource_of(project.wind)
    if site.terrain:
        site = site.replace(terrain=regridded([(site.terrain, source)], target))
    if grids:
        wind = wind.replace(resource=[regridded([(grid, source)], target) for grid in grids])
    if (site.terrain or grids) and source != target:
        warnings.append(
            "The terrain and any resource grid are read off at new nodes, which smooths them a "
            "little. Importing their files again avoids that."
        )
    return ConvertedProject(project.replace(site=site, wind=wind, **layouts), warnings)


def relabel_project(project: Project, crs: str | None) -> Project:
    """The project with its numbers as they are, said to be in this system.

    Raises InputError for a system that is not in true metres where the site then lies.
    """
    if crs:
        crs = coordinates.crs_text(crs)
        coordinates.check_in_metres(crs, _positions(project))
    return project.replace(site=project.site.replace(crs=crs or None))


def reprojected(
    holder: object,
    kinds: Iterable[SiteObjectKind[Any]],
    source: str | None,
    target: str | None,
    progress: Progress = no_progress,
) -> dict[str, Any]:
    """The new values of the holder's attributes. Where a system is unknown, nothing moves."""
    values: dict[str, Any] = {}
    for kind in kinds if source and target and source != target else ():
        if objects := kind.held_by(holder):
            points = [kind.points(item) for item in objects]
            xy = coordinates.mover(source, target)(stacked(points))  # PROJ is slow to call
            pairs = zip(objects, np.split(xy, np.cumsum([len(p) for p in points])), strict=False)
            values[kind.key] = kind.as_value(
                [kind.with_points(*pair) for pair in reported(list(pairs), progress)]
            )
    return values


def _positions(project: Project) -> Floats:
    return stacked([project.layout.positions(), points_of(project.site)])


def _moved_grid(grid: Grid, source: str, target: str) -> tuple[Grid, float]:
    """The grid about the same centre, and how far its points then are from their old places."""
    before = grid.points()[[0, grid.columns - 1, -grid.columns, -1]]
    shifts = coordinates.transform(before, source, target) - before
    shift = shifts.mean(axis=0)
    return grid.replace(origin=(before[0] + shift).tolist()), np.hypot(*(shifts - shift).T).max()


def _turn_degrees(position: Floats, source: str, target: str) -> float:
    start, end = coordinates.transform(position + np.array([[0, 0], [0, 1]]), source, target)
    return abs(float(np.degrees(np.arctan2(*(end - start)))))
