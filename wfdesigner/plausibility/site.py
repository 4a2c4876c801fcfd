"""Doubts about the site: its air, its spacing, and where its shapes lie."""

from collections.abc import Iterator

import numpy as np

from wfdesigner.constraints.spacing import narrowest_spacing_m
from wfdesigner.editing.frames import box_around, gap_m
from wfdesigner.model import PowerPolynomial, PowerTable, Project, Site
from wfdesigner.model.layers import site_layers
from wfdesigner.model.map_scale import not_metres
from wfdesigner.model.site import STANDARD_DENSITY
from wfdesigner.model.site_objects import extent_points
from wfdesigner.plausibility.common import (
    HIGHEST_DENSITY,
    LOWEST_DENSITY,
    InputWarning,
    TypesInUse,
    figure,
    remember_last,
)

FAR_AWAY_M = 200_000  # too far to be meant: another zone, or x and y swapped
TOO_SMALL_M = 10  # for a whole site or farm: its coordinates are degrees or kilometres


def check_site(site: Site, types: TypesInUse) -> Iterator[InputWarning]:
    if not 1e-5 <= site.roughness <= 2:
        yield InputWarning(
            f"The roughness length is {figure(site.roughness)} m, where the sea has 0.0002 m and "
            "a forest about 1 m. Is it a length in metres, and not a roughness class?",
            ("site", "roughness"),
        )
    if not 0.02 <= site.turbulence <= 0.35:
        yield InputWarning(
            f"The turbulence is {figure(100 * site.turbulence)}%, where real sites have about 5% "
            "to 20%.",
            ("site", "turbulence"),
        )
    yield from _air_density(site.air_density, types)


def check_crs(project: Project) -> Iterator[InputWarning]:
    site = project.site
    if not site.crs:
        return
    xy = extent_points(site.boundary[:1]) if site.boundary else project.layout.positions()
    # To the nearest 10 km, so that the answer is remembered while a turbine moves.
    position = tuple(xy[0].round(-4).tolist()) if len(xy) else None
    if cause := not_metres(site.crs, position):
        yield InputWarning(
            f"The coordinate system {site.crs:.40} {cause}, but its numbers are taken as metres, "
            "so spacings and wakes are wrong. Convert the project to the site's UTM zone.",
            ("site", "crs"),
        )


def _air_density(density: float, types: TypesInUse) -> Iterator[InputWarning]:
    if not LOWEST_DENSITY <= density <= HIGHEST_DENSITY:
        yield InputWarning(
            f"The air density is {figure(density)} kg/m³, where real sites have about 0.9 to 1.3.",
            ("site", "air_density"),
        )
        return
    if abs(density - STANDARD_DENSITY) < 0.006:  # half a percent of the power, at most
        return
    for index, turbine in types.items():
        unused = f"The air density of {density:g} kg/m³ has no effect on {turbine.name}"
        if isinstance(turbine.power, PowerPolynomial):
            yield InputWarning(
                f"{unused}, whose power curve is a polynomial. A table can follow the density.",
                ("site", "air_density"),
            )
        elif isinstance(turbine.power, PowerTable) and turbine.power.air_density is None:
            yield InputWarning(
                f"{unused}, whose power table does not say which density it was made for. "
                f"That is usually {STANDARD_DENSITY}.",
                ("turbine_types", index, "power", "air_density"),
            )


def check_spacing(project: Project, types: TypesInUse) -> Iterator[InputWarning]:
    site, largest = project.site, max(types.values(), key=lambda turbine: turbine.rotor_diameter)
    diameter = largest.rotor_diameter
    smallest_m = min(turbine.rotor_diameter for turbine in project.turbine_types)
    spacings = {"min_spacing": ("The minimum spacing", site.min_spacing)}
    if site.spacing_ellipse:
        spacings["spacing_ellipse"] = "The ellipse's short axis", site.spacing_ellipse.short_axis
    for key, (title, metres) in spacings.items():
        # Papers go down to 1.6 diameters. But 2 of a smaller type were probably meant for that.
        least = 1.9 if metres >= 2 * smallest_m else 1.5
        if 0 < metres < diameter:
            yield InputWarning(
                f"{title} of {figure(metres)} m is less than the rotor's diameter of "
                f"{figure(diameter)} m. It is in metres, not in diameters.",
                ("site", key),
            )
        elif metres > 25 * diameter or 0 < metres == narrowest_spacing_m(site) < least * diameter:
            yield InputWarning(
                f"{title} of {figure(metres)} m is {figure(metres / diameter)} rotor diameters "
                f"of {largest.name}, where 2 to 8 are usual.",
                ("site", key),
            )


@remember_last
def check_shapes(site: Site) -> Iterator[InputWarning]:
    if not site.boundary:
        return
    boundary = extent_points(site.boundary)
    width_m = np.ptp(boundary, axis=0).max()
    if width_m < TOO_SMALL_M:
        yield InputWarning(
            f"The whole boundary is {figure(width_m)} m across. "
            "Are its coordinates in degrees or kilometres?",
            ("site", "boundary"),
        )
        return
    if width_m > 5 * FAR_AWAY_M:
        yield InputWarning(
            f"The boundary is {figure(width_m / 1000)} km across. "
            "Are all its points in metres, and in one coordinate system?",
            ("site", "boundary"),
        )
    box = box_around(boundary)
    for layer in site_layers(site):
        if all(gap_m(extent_points([shape]), box) > FAR_AWAY_M for shape in layer.shapes(site)):
            yield InputWarning(
                f'The layer "{layer.name}" excludes nothing: it lies more than '
                f"{FAR_AWAY_M // 1000} km from the boundary. Is it in another coordinate system?",
                ("site", layer.role, layer.indices[0]),
            )
