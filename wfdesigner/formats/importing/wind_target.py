"""Where wind and ground are wanted, when the turbine or the site comes in the same import."""

from collections.abc import Sequence

from wfdesigner.editing.frames import box_around
from wfdesigner.formats import coordinates
from wfdesigner.formats.importing.imported import Imported, SiteArea, WindTarget
from wfdesigner.formats.importing.merge_types import imported_types
from wfdesigner.model import Project
from wfdesigner.model.map_scale import parsed_crs
from wfdesigner.model.site_objects import extent_points, shape_points, stacked


def wind_target(project: Project, imports: Sequence[Imported] = ()) -> WindTarget:
    turbine_type = next(iter(imported_types(imports)), project.main_type)
    lon_lat, area = _lon_lat(project, imports), _area(project, imports)
    return WindTarget(turbine_type.hub_height, lon_lat, project.site.roughness, area)


def is_outdated(found: Imported, target: WindTarget) -> bool:
    """Whether the file would give another wind or terrain if it were read for this target."""
    if found.parts not in (["wind"], ["terrain"]):
        return False
    return any(getattr(target, key) != value for key, value in found.read_for.items())


def _area(project: Project, imports: Sequence[Imported]) -> SiteArea | None:
    site, bounded = project.site, [found for found in imports if found.boundary]
    if bounded:
        crs = bounded[0].crs or site.crs
        xy = stacked(
            coordinates.mover(found.crs, bounded[0].crs)(extent_points(found.boundary))
            for found in bounded
        )
    elif site.boundary:
        crs, xy = site.crs, stacked([extent_points(site.boundary), project.layout.positions()])
    else:
        return None
    if crs and parsed_crs(crs) is None:  # a name that nobody knows
        crs = None
    if crs and coordinates.is_geographic(crs):
        in_metres = coordinates.utm_zone(*coordinates.middle(xy, crs))
        crs, xy = in_metres, coordinates.transform(xy, crs, in_metres)
    return SiteArea(crs, box_around(xy).tolist())


def _lon_lat(project: Project, imports: Sequence[Imported]) -> tuple[float, float] | None:
    for found in imports:
        places = [*map(shape_points, found.boundary[:1]), *(f.positions() for f in found.layouts)]
        if places and len(places[0]):
            crs = found.crs or project.site.crs
            return coordinates.lon_lat(crs, *places[0].mean(axis=0).tolist())
    return coordinates.site_lon_lat(project)
