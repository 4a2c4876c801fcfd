"""Putting imported parts into a project, so that the result works whatever the files' order."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from wfdesigner import plausibility
from wfdesigner.constraints.boundary import outside_m
from wfdesigner.formats.importing import merge_grids, merge_limits, merge_types, sources
from wfdesigner.formats.importing.choose_crs import (
    CrsChoice,
    are_apart,
    choose_crs,
)
from wfdesigner.formats.importing.imported import Imported
from wfdesigner.formats.importing.merge_types import Retype, with_known_types
from wfdesigner.formats.progress import Progress, no_progress
from wfdesigner.formats.reprojecting import reprojected
from wfdesigner.model import InputError, Layout, Project, Site
from wfdesigner.model.project import unused_name
from wfdesigner.model.site_objects import (
    LAYOUTS,
    SITE_OBJECTS,
    extent_points,
    points_of,
    site_points,
)

_ON_GRID_M = 0.1


class Merged(NamedTuple):
    project: Project
    notes: list[str]  # of the merging; each file's own are in its `Imported`
    warnings: list[str]


def apply(
    project: Project,
    imports: Sequence[Imported],
    *,
    retype: Retype = "all",
    clear_new_site: bool = False,
    progress: Progress = no_progress,
) -> Merged:
    """The project with the files' parts in it. Neither the project nor the imports change.

    `retype` says which of the project's layouts take an imported turbine type. With
    `clear_new_site`, a boundary far from the active layout gets an empty one to start from.
    """
    choice = choose_crs(project, imports)
    notes, warnings = choice.notes, choice.warnings
    try:
        # A file with one part is meant to overrule that part of a whole plant.
        placed = [
            _placed(found, choice, progress)
            for found in sorted(imports, key=lambda found: not found.is_plant)
        ]
        placed = [merge_limits.with_sound_kept(found, project, notes) for found in placed]
        if clear_new_site and choice.is_elsewhere and _is_left_behind(project.layout, placed):
            old, empty = project.layout.name, Layout(name="Layout", turbines=())
            notes.append(f'"{old}" belongs to the site before, so a new layout starts.')
            project = project.replace(goal=project.goal_or_default()).with_layout_added(empty)
            retype = "active" if retype == "none" else retype
        merged = _merged(*merge_types.guarded(project, placed, retype), choice, retype, warnings)
        merged = merge_grids.with_grids(merged, project, placed, choice, progress)
        merged = merged.replace(sources=sources.with_grid_sources(merged, placed))
    except InputError as error:
        names = ", ".join(str(found.path) for found in imports)
        raise InputError(f"{names}: does not fit the project: {error}") from None
    if not merge_types.replace_layouts(imports):
        notes += merge_types.type_changes(project, merged)
    if merged.name == sources.UNTITLED and (name := sources.name_from_files(imports)):
        merged = merged.replace(name=name)
        notes.append(f'The project is named "{name}".')
    progress(1.0)
    known = plausibility.check(project)
    warnings += _misplaced(merged, placed)
    warnings += [warning.message for warning in plausibility.check(merged) if warning not in known]
    return Merged(merged, notes, warnings)


def _placed(found: Imported, choice: CrsChoice, progress: Progress) -> Imported:
    source = found.crs or choice.unnamed_crs
    found = replace(
        found, **reprojected(found, (LAYOUTS, *SITE_OBJECTS), source, choice.crs, progress)
    )
    return merge_limits.with_possible_flicker_limits(found, choice)


def _is_left_behind(layout: Layout, placed: Sequence[Imported]) -> bool:
    boundary = extent_points(shape for found in placed for shape in found.boundary)
    return are_apart(boundary, layout.positions()) and not any(f.layouts for f in placed)


def _merged(
    project: Project,
    imports: list[Imported],
    choice: CrsChoice,
    retype: Retype,
    warnings: list[str],
) -> Project:
    site = _site(project.site, imports, choice, warnings)
    layouts = [] if merge_types.replace_layouts(imports) else list(project.layouts)
    kept, active = len(layouts), project.active_layout
    for index, found in enumerate(imports):
        start = len(layouts)
        for layout in found.layouts:
            name = unused_name(layout.name, (other.name for other in layouts))
            layouts.append(layout.replace(name=name))
        imports[index] = replace(found, layouts=layouts[start:])  # sources need the final names
        active = start if found.layouts else active
    types = merge_types.merged_types(project, imports, [*layouts, *site.neighbours], retype)
    layouts[kept:] = [with_known_types(layout, types, warnings) for layout in layouts[kept:]]
    farms = [with_known_types(farm, types, warnings, keep_names=True) for farm in site.neighbours]
    layouts = [merge_limits.with_known_modes(layout, types, warnings) for layout in layouts]
    farms = [merge_limits.with_known_modes(farm, types, warnings) for farm in farms]
    site = merge_limits.with_possible_noise_limits(
        site, project.site.receptors, [*layouts, *farms], types, warnings
    )
    has_layout = len(layouts) > kept
    site = _without_stale_grid(site, layouts[active] if has_layout else None, warnings)
    goal = project.goal
    if goal and has_layout:
        goal = goal.replace(count=(len(layouts[active].turbines),) * 2)
    if goal and goal.placement == "grid" and site.grid is None:
        goal = goal.replace(placement="free")
    economics = project.economics
    if economics.cables and not site.substations:
        warnings.append("The cable types are removed with the last substation.")
        economics = economics.replace(cables=None)
    merged = project.replace(
        economics=economics,
        site=site.replace(neighbours=farms),
        turbine_types=types,
        layouts=layouts,
        active_layout=active,
        goal=goal,
        **_single_parts(imports, warnings),
    )
    return merged.replace(sources=sources.updated_sources(merged, imports))


def _single_parts(imports: list[Imported], warnings: list[str]) -> dict[str, Any]:
    """The parts that a project has one of. The last file's counts."""
    changes: dict[str, Any] = {}
    for found in imports:
        offered = {"wind": found.wind, "wake": found.wake, "name": found.name}
        changes |= {key: value for key, value in offered.items() if value}
    winds = sorted(
        (f for f in imports if f.wind), key=lambda f: bool(f.resource) and not f.is_plant
    )
    if len(winds) > 1 and not all(found.is_node_list for found in winds):
        warnings.append(
            f"Several files hold a wind climate; that of {winds[-1].path.name} is used."
        )
    if "name" in changes:
        changes["notes"] = None  # they described the plant that is gone
    return changes


def _site(site: Site, imports: list[Imported], choice: CrsChoice, warnings: list[str]) -> Site:
    plants = [found for found in imports if found.is_plant]
    stale = []
    if choice.is_elsewhere:
        places = {kind.key: points_of(site, [kind]) for kind in SITE_OBJECTS}
        places |= {"terrain": site.terrain.corners()} if site.terrain else {}
        stale = [*(key for key, xy in places.items() if not choice.still_holds(xy)), "grid"]
    elif any(np.any(outside_m(site, p.layouts[0].positions()) > 1) for p in plants if p.layouts):
        stale = ["boundary"]
    stale += ["max_depth"] * ("terrain" in stale)
    replaced = ["boundary"] if any(found.boundary for found in imports) else []
    if gone := [key for key in stale if getattr(site, key) and key not in replaced]:
        names = ", the ".join(gone).replace("max_", "maximum ")
        warnings.append(f"Removed, as belonging to the site before: the {names}.")
    if any(plant.exclusions for plant in plants):
        stale.append("exclusions")
    site = site.replace(crs=choice.crs, **dict.fromkeys(stale))
    for found in imports:
        site = site.replace(**found.site_values)
    joined = {}
    for kind in SITE_OBJECTS:
        if new := [item for found in imports for item in kind.held_by(found)]:
            joined[kind.key] = kind.as_value(kind.joined(kind.held_by(site), new))
    return site.replace(**joined)


def _without_stale_grid(site: Site, new_layout: Layout | None, warnings: list[str]) -> Site:
    if site.grid is None:
        return site
    xy, points = new_layout.positions() if new_layout else np.zeros((0, 2)), site.grid.points()
    if np.any(np.abs(site.grid.nearest(xy) - xy) > _ON_GRID_M):
        reason = "the imported turbines do not stand on it"
    elif np.all(outside_m(site, points[:: max(1, len(points) // 5000)]) > _ON_GRID_M):
        reason = "it lies outside the boundary"
    else:
        return site
    warnings.append(f"The grid is removed, since {reason}.")
    return site.replace(grid=None)


def _misplaced(project: Project, imports: list[Imported]) -> list[str]:
    home = site_points(project)
    warnings = [
        f"{found.path.name} lies far from the site. Is its coordinate system right?"
        for found in imports
        if are_apart(points_of(found, (LAYOUTS, *SITE_OBJECTS)), home)
    ]
    if any(found.boundary or found.layouts for found in imports) and (
        outside := int(np.sum(outside_m(project.site, project.layout.positions()) > 0.1))
    ):
        warnings.append(f'{outside} turbines of "{project.layout.name}" are outside the boundary.')
    return warnings
