"""Changing the site's parcels and exclusions."""

from typing import Any, Literal, NamedTuple

import numpy as np

from wfdesigner.editing.frames import box_around
from wfdesigner.model import Circle, Line, Polygon, Project, Site
from wfdesigner.model.base import Floats
from wfdesigner.model.geometry import Shape
from wfdesigner.model.layers import GRID_NAMES, grids_of
from wfdesigner.model.site_objects import extent_points

_NEAR_RECEPTORS_M = 1500

SitePart = Literal["boundary", "exclusions"]
Ring = list[tuple[float, float]]


class ShapeKey(NamedTuple):
    """One of the site's parcels or exclusions."""

    part: SitePart
    number: int


def shape_at(project: Project, key: ShapeKey) -> Shape:
    return getattr(project.site, key.part)[key.number]


def with_shape(project: Project, key: ShapeKey, shape: Shape | None) -> Project:
    """None removes it."""
    shapes = list(getattr(project.site, key.part))
    shapes[key.number : key.number + 1] = [shape] if shape else []
    return project.replace(site=project.site.replace(**{key.part: shapes}))


def rings_of(shape: Shape) -> list[Ring]:
    """The outline, then the holes. For a circle: its centre."""
    if isinstance(shape, Circle):
        return [[shape.center]]
    return [list(ring) for ring in (shape.points, *getattr(shape, "holes", ()))]


def with_rings(shape: Shape, rings: list[Any]) -> Shape:
    if isinstance(shape, Circle):
        return shape.replace(center=rings[0][0])
    if isinstance(shape, Line):
        return shape.replace(points=rings[0])
    return shape.replace(points=rings[0], holes=[hole for hole in rings[1:] if len(hole) >= 3])


def boundary_bounds(site: Site) -> Floats:
    """The south-west and north-east corners."""
    return box_around(extent_points(site.boundary))


def is_resizable(site: Site) -> bool:
    """Only a plain rectangle or circle is. Any other boundary is real land, and so is one that
    came in as a layer."""
    if len(site.boundary) != 1:
        return not site.boundary
    (parcel,) = site.boundary
    if parcel.layer or isinstance(parcel, Circle):
        return not parcel.layer
    xs, ys = zip(*parcel.points, strict=True)
    return not parcel.holes and len(set(parcel.points)) == 4 and len(set(xs)) == len(set(ys)) == 2


def resized(project: Project, axis: int, metres: float) -> Project:
    """A rectangle keeps its south-west corner, and a circle its centre."""
    site = project.site
    parcel = site.boundary[0] if site.boundary else None
    if isinstance(parcel, Circle):
        parcel = parcel.replace(radius=metres / 2)
    else:
        corners = boundary_bounds(site) if parcel else np.round(extent(project))
        corners[1, axis] = corners[0, axis] + metres
        (west, south), (east, north) = corners.tolist()
        points = (west, south), (east, south), (east, north), (west, north)
        parcel = parcel.replace(points=points) if parcel else Polygon.parse({"points": points})
    return project.replace(site=site.replace(boundary=[parcel]))


def extent(project: Project) -> tuple[Floats, Floats]:
    """The south-west and north-east corners of the boundary, the grid, the turbines, the
    substations and nearby receptors. With none of these, of the terrain and wind grids."""
    site = project.site
    parts = [project.layout.positions(), project.neighbour_turbines.positions()]
    parts.append(site.substation_positions())
    parts.append(extent_points(site.boundary or (() if len(parts[0]) else site.exclusions)))
    if grid := site.grid:
        cells = np.array([[-0.5, -0.5], [grid.columns - 0.5, grid.rows - 0.5]])
        parts.append(cells * grid.pitch + np.array(grid.origin))
    xy, houses = np.concatenate(parts), np.reshape([(r.x, r.y) for r in site.receptors], (-1, 2))
    if len(xy):
        is_near = np.abs(houses - houses.clip(*box_around(xy))) < _NEAR_RECEPTORS_M
        xy = np.concatenate([xy, houses[is_near.all(axis=1)]])
    else:
        grids = (grid for role in GRID_NAMES for grid in grids_of(project, role))
        xy = np.concatenate([houses, *(grid.corners() for grid in grids)])
    low, high = box_around(xy if len(xy) else np.zeros((1, 2)))
    least_m = 12 * project.main_type.rotor_diameter
    padding = np.maximum(least_m - (high - low), 0) / 2
    return low - padding, high + padding
