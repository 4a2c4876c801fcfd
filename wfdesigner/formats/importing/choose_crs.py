"""Choosing the coordinate system that a project has after an import."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from wfdesigner.editing.frames import gap_m
from wfdesigner.formats.coordinates import (
    WGS84,
    crs_title,
    lon_lat,
    middle,
    mover,
    transform,
    true_to_scale,
    utm_zone,
)
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing.imported import Imported
from wfdesigner.model import Project
from wfdesigner.model.base import Floats
from wfdesigner.model.map_scale import not_metres
from wfdesigner.model.site_objects import LAYOUTS, SITE_OBJECTS, points_of, site_points, stacked

SAME_SITE_M = 50_000


@dataclass
class CrsChoice:
    crs: str | None
    unnamed_crs: str | None = None  # taken for the files that name no system
    is_elsewhere: bool = False  # the files describe another site than the project did
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    new_site: Floats | None = None  # its positions, if the project's own can be compared with them

    def still_holds(self, xy: Floats) -> bool:
        """Whether something that the project has at these positions belongs to the new site."""
        return self.new_site is not None and not are_apart(xy, self.new_site)


def imported_points(found: Imported) -> Floats:
    grids = [*found.resource, *filter(None, [found.terrain])]
    return stacked([points_of(found, (LAYOUTS, *SITE_OBJECTS)), *(g.corners() for g in grids)])


def are_apart(first: Floats, second: Floats) -> bool:
    """Whether the boxes around two sets of positions are too far apart for one site."""
    return bool(len(first) and len(second)) and not gap_m(first, second) <= SAME_SITE_M


def choose_crs(project: Project, imports: Sequence[Imported]) -> CrsChoice:
    # A boundary or a layout says where the site is. Other parts only join it.
    located = sorted(
        (found for found in imports if len(imported_points(found))),
        key=lambda found: (not found.boundary, not found.layouts, found.path.name),
    )
    if not located:
        return CrsChoice(project.site.crs)
    site, leading = project.site, [f for f in located if f.boundary or f.layouts]
    old = site_points(project)
    known = next((found for found in located if found.crs), None)
    choice = CrsChoice(site.crs)
    if known and known.crs and (leading or not site.crs):
        kept = None if known.is_plant else site.crs  # a whole plant brings its own
        choice.crs = _system_for(imported_points(known), known.crs, kept, old)
    if known and known.crs:
        choice.unnamed_crs = _system_of_unnamed(located, known, choice.crs)
    if leading:
        lead = leading[0]
        new = mover(lead.crs or choice.unnamed_crs, choice.crs)(imported_points(lead))
        choice.is_elsewhere = are_apart(new, old) or (bool(site.crs) and choice.crs != site.crs)
        was_placed = site.crs and are_apart(old, np.zeros((1, 2)))  # not just named a system
        if known is None and choice.is_elsewhere and was_placed:
            choice.crs = None
            choice.warnings.append(
                f"{lead.path.name} names no coordinate system, and in {site.crs:.40} it would lie "
                "far from the project's site. The project now has no system; import the file "
                "with one to place it on the earth."
            )
        choice.new_site = new if site.crs in (None, choice.crs) else None
    if choice.crs and choice.crs != site.crs:
        choice.notes.append(f"The project's coordinate system is now {crs_title(choice.crs)}.")
    if (assumed := choice.unnamed_crs or choice.crs) and (
        unnamed := [found.path.name for found in located if not found.crs]
    ):
        choice.notes.append(
            f"{', '.join(unnamed)}: names no system, and is taken as {assumed:.40}."
        )
    return choice


def _system_for(xy: Floats, file_crs: str, project_crs: str | None, old: Floats) -> str:
    """The project's system where that serves, else the file's, else the local UTM zone."""
    lon, lat = middle(xy, file_crs)
    if project_crs:
        try:
            is_near = len(old) and not are_apart(transform(xy, file_crs, project_crs), old)
            is_near = is_near and not not_metres(project_crs, tuple(old.mean(axis=0).tolist()))
            if is_near or true_to_scale(project_crs, lon, lat):
                return project_crs
        except NeedsValue:  # the project names a system that nobody knows
            pass
    return file_crs if true_to_scale(file_crs, lon, lat) else utm_zone(lon, lat)


def _system_of_unnamed(located: list[Imported], known: Imported, crs: str | None) -> str | None:
    """The first likely system that puts the unnamed coordinates beside the named ones."""
    unnamed = next((imported_points(found) for found in located if not found.crs), None)
    if unnamed is None or not crs or not known.crs:
        return None
    lon, lat = middle(imported_points(known), known.crs)
    named = transform(imported_points(known), known.crs, WGS84)
    for candidate in crs, known.crs, *(utm_zone(lon + shift, lat) for shift in (0, -6, 6)):
        if lon_lat(candidate, *unnamed[0].tolist()) and not are_apart(
            unnamed, transform(named, WGS84, candidate)
        ):
            return candidate
    return None
