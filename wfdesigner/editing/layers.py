"""Changing a whole layer of the site, whatever kind of object it holds."""

from typing import Any

from wfdesigner.editing.frames import box_around
from wfdesigner.editing.sources import with_source_renamed, without_source
from wfdesigner.editing.substations import with_substations
from wfdesigner.model import Project
from wfdesigner.model.base import Floats
from wfdesigner.model.layers import GRID_NAMES, SHAPE_ROLES, SiteLayer, grids_of
from wfdesigner.model.site_objects import extent_points, stacked


def member_count(project: Project, layer: SiteLayer) -> int:
    """A neighbouring farm counts its turbines."""
    if layer.role == "neighbours":
        return sum(len(farm.turbines) for farm in layer.shapes(project.site))
    return len(layer.indices)


def layer_points(project: Project, layer: SiteLayer) -> Floats:
    """Positions whose bounding box holds the layer, with its setback."""
    site = project.site
    if layer.role in GRID_NAMES:
        return stacked(grid.corners() for grid in grids_of(project, layer.role))
    if layer.role not in SHAPE_ROLES:
        return stacked(map(layer.kind.points, layer.shapes(site)))
    reach_m = max(layer.setbacks_m) if layer.role == "exclusions" else 0
    return box_around(extent_points(layer.shapes(site)), reach_m)


def with_setback(project: Project, layer: SiteLayer, setback_m: float) -> Project:
    return _with_value(project, layer, "setback", setback_m)


def renamed(project: Project, layer: SiteLayer, name: str) -> Project:
    """Under the name of another layer of its kind, it joins that one."""
    field = "layer" if hasattr(layer.shapes(project.site)[0], "layer") else "name"
    changed = _with_value(project, layer, field, name)
    return with_source_renamed(changed, layer.kind.part, layer.key, name)


def without_layer(project: Project, layer: SiteLayer) -> Project:
    if layer.role == "resource":
        return without_source(project.replace(wind=project.wind.replace(resource=())), "resource")
    if layer.role == "terrain":
        site = project.site.replace(terrain=None, max_depth=None)
        return without_source(project.replace(site=site), "terrain")
    if layer.role == "substations":
        return without_source(with_substations(project, ()), layer.kind.part)
    removed = set(layer.indices)
    kept = [item for i, item in enumerate(layer.kind.held_by(project.site)) if i not in removed]
    return without_source(_with_objects(project, layer, kept), layer.kind.part, layer.key)


def _with_value(project: Project, layer: SiteLayer, field: str, value: object) -> Project:
    objects = layer.kind.held_by(project.site)
    # Validated once: a layer can hold tens of thousands.
    change = {field: getattr(objects[layer.indices[0]].replace(**{field: value}), field)}
    for index in layer.indices:
        objects[index] = objects[index].model_copy(update=change)
    return _with_objects(project, layer, objects)


def _with_objects(project: Project, layer: SiteLayer, objects: list[Any]) -> Project:
    return project.replace(site=project.site.replace(**{layer.role: layer.kind.as_value(objects)}))
