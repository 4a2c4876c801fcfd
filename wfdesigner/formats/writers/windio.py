"""The whole plant as one windIO file.

windIO has no words for much that decides the energy, such as a wake model's options. So the
project's own description rides along under `wind_farm.wfdesigner`, which windIO's schema allows.
"""

import math
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from wfdesigner.economics.routing.network import Cable, cables_of
from wfdesigner.formats.atomic import write_bytes
from wfdesigner.formats.progress import Progress, StopByProgress, no_progress, reported
from wfdesigner.formats.project_file import plain
from wfdesigner.formats.readers.common.turbines import JUMP
from wfdesigner.formats.writers.results import site_rules
from wfdesigner.formats.writers.yaml_text import yaml_text
from wfdesigner.model import (
    Circle,
    Layout,
    Polygon,
    PowerCp,
    PowerPolynomial,
    PowerTable,
    Project,
    ThrustCurve,
    TurbineType,
    WindWeibull,
)
from wfdesigner.model.geometry import Shape, grown
from wfdesigner.model.site import STANDARD_DENSITY
from wfdesigner.physics.climate import shear_factor
from wfdesigner.physics.curves import power_curve, rated_kw
from wfdesigner.physics.local_wind import resource_of

OWN_KEY = "wfdesigner"
CURVE_DENSITY_KEY = "curves_written_for_density"
WAKE_NAMES = {
    "jensen": "Jensen",
    "gaussian": "Bastankhah2014",
    "niayifar": "Bastankhah2014",
    "turbopark": "TurbOPark",
}
BLOCKAGE_NAME = "RankineHalfBody"
COMBINATIONS = {"squares": "Squared", "linear": "Linear", "max": "Max"}

_FASTEST_SPEED = 50.0  # where a curve without an end is cut off
_ARC_ERROR_M = 0.05  # of a setback's rounded corners; half of what the rules tolerate

_ORDER_OF_K = (
    "The wake's expansion is k_a TI + k_b, as foxes reads it. windIO's schema has k_a and k_b "
    "the other way round, and WIFA gives PyWake k_b alone, which makes the wakes far too deep."
)

Data = dict[str, Any]


def write(project: Project, path: Path, progress: Progress) -> list[str]:
    data, own = plant(project, progress), plain(project)
    for key in "background", "terrain", "max_depth":
        own["site"].pop(key, None)
    own["wind"].pop("resource", None)
    if cables := cables_of(project, StopByProgress(progress)):
        data["wind_farm"]["electrical_collection_array"] = _collection_array(project, cables)
    data["wind_farm"][OWN_KEY] = {
        key: own[key] for key in ("turbine_types", "site", "wind", "wake")
    } | {CURVE_DENSITY_KEY: STANDARD_DENSITY}
    notice = f"# {_ORDER_OF_K}\n" if project.wake.model == "niayifar" else ""
    write_bytes(path, (notice + yaml_text(data, progress)).encode())
    return _what_others_miss(project)


def plant(project: Project, progress: Progress = no_progress) -> Data:
    """What any reader of windIO sees."""
    site, types = project.site, project.turbine_types
    # Some readers would add a second layout's turbines to the farm.
    farm: Data = {"name": project.name, "layouts": [_layout(project, project.layout)]}
    turbines = [_turbine(turbine_type, site.air_density) for turbine_type in types]
    farm |= {"turbine_types": dict(enumerate(turbines))} if types[1:] else {"turbines": turbines[0]}
    if site.substations:
        farm["electrical_substations"] = [
            {"electrical_substation": {"coordinates": _coordinates(xy, site.crs)}}
            for xy in site.substation_positions()
        ]
    holes = [Polygon(points=h) for p in site.boundary if isinstance(p, Polygon) for h in p.holes]
    areas = {
        "boundaries": _areas(
            list(site.boundary) or [_around(project.layout)], -1, site.crs, progress
        ),
        "exclusions": _areas([*site.exclusions, *holes], 1, site.crs, progress),
    }
    return {
        "name": project.name,
        "site": {
            "name": project.name,
            **{key: area for key, area in areas.items() if area},
            "energy_resource": {"name": project.name, "wind_resource": _resource(project)},
        },
        "wind_farm": farm,
        "attributes": {"analysis": _analysis(project)},
    }


def _coordinates(xy: Any, crs: str | None) -> Data:
    x, y = np.reshape(xy, (-1, 2)).T.tolist()
    return {"x": x, "y": y} | ({"crs": crs} if crs else {})


def _layout(project: Project, layout: Layout) -> Data:
    data: Data = {"coordinates": _coordinates(layout.positions(), project.site.crs)}
    if len(project.turbine_types) > 1:
        data["turbine_types"] = project.type_indices(layout.turbines).tolist()
    if any(turbine.label for turbine in layout.turbines):
        data["turbine_identifiers"] = [turbine.label or "" for turbine in layout.turbines]
    return data


def _collection_array(project: Project, cables: list[Cable]) -> Data:
    """Turbines count from 0 and substations from -1 down. A capacity is in turbines."""
    types = project.economics.cable_types
    kw, count = rated_kw(project.main_type, project.site.air_density), len(cables)
    return {
        "edges": [[cable.turbine, cable.to, cable.cable] for cable in cables],
        "cables": {
            "cable_type": list(range(len(types))),
            "cross_section": [None] * len(types),
            "capacity": [
                int(min(each.max_turbines or count, each.most_kw / (kw or 1))) for each in types
            ],
            "cost": [each.cost_per_m for each in types],
        },
    }


def _around(layout: Layout) -> Circle:
    xy = layout.positions() if layout.turbines else np.zeros((1, 2))
    center = xy.mean(axis=0).round()
    return Circle(center=center.tolist(), radius=math.ceil(np.hypot(*(xy - center).T).max()) + 100)


def _areas(shapes: list[Shape], outward: int, crs: str | None, progress: Progress) -> Data | None:
    """windIO has one circle, or polygons without holes, and no setbacks."""
    if len(shapes) == 1 and isinstance(circle := shapes[0], Circle):
        center = dict(zip("xy", circle.center, strict=True)) | ({"crs": crs} if crs else {})
        return {"circle": {"center": center, "radius": circle.radius + outward * circle.setback}}
    outlines: list[Any] = []
    for shape in reported(shapes, progress, 0.0, 0.5):
        if isinstance(shape, Polygon) and not shape.setback:
            outlines.append(shape.points)
            continue
        area = grown(shape, outward * shape.setback)
        area = area if area.area or outward > 0 else grown(shape)
        parts = [part for part in shapely.get_parts(area.simplify(_ARC_ERROR_M)) if part.area]
        outlines += [shapely.get_coordinates(part.exterior)[:-1].round(3) for part in parts]
    return {"polygons": [_coordinates(points, crs) for points in outlines]} if outlines else None


def _turbine(turbine_type: TurbineType, site_density: float) -> Data:
    thrust = turbine_type.thrust
    if not isinstance(thrust, ThrustCurve):
        thrust = ThrustCurve(speeds=(0, 2 * _FASTEST_SPEED), ct=(thrust, thrust))
    ct = {"Ct_values": list(thrust.ct), "Ct_wind_speeds": list(thrust.speeds)}
    return {
        "name": turbine_type.name,
        "performance": _power(turbine_type, site_density) | {"Ct_curve": ct},
        "hub_height": turbine_type.hub_height,
        "rotor_diameter": turbine_type.rotor_diameter,
    }


def _power(turbine_type: TurbineType, site_density: float) -> Data:
    """At the standard density, from which a reader corrects it to the site's."""
    power = turbine_type.power
    if isinstance(power, PowerCp):
        return {"Cp_curve": {"Cp_values": list(power.cp), "Cp_wind_speeds": list(power.speeds)}}
    if isinstance(power, PowerPolynomial):
        curve = power_curve(turbine_type, site_density)
        steps = curve.starts[curve.starts > JUMP]
        speeds = np.concatenate([np.arange(0, _FASTEST_SPEED, 0.1), steps, steps - JUMP])
        speeds = np.unique(speeds.round(6))
        power = PowerTable(speeds=speeds.tolist(), kw=curve(speeds).tolist())
    # A curve that names no density holds at the site.
    table = power.replace(air_density=power.air_density or site_density)
    curve = power_curve(turbine_type.replace(power=table), STANDARD_DENSITY)
    speeds = np.unique(np.concatenate([table.speeds, curve.starts[1:-1]]))
    speeds = speeds[np.append(True, np.diff(speeds) > 1e-9)]
    watts = (1000 * curve(speeds)).round(3)
    return {"power_curve": {"power_values": watts.tolist(), "power_wind_speeds": speeds.tolist()}}


def _only_hub_height(project: Project) -> float | None:
    """The wind is written as it is there, since foxes and WIFA refuse a shear."""
    indices = project.type_indices(project.layout.turbines).tolist() or [0]
    heights = {project.turbine_types[index].hub_height for index in indices}
    return heights.pop() if len(heights) == 1 else None


def _resource(project: Project) -> Data:
    wind, site = project.wind, project.site

    def over(values: Any, *dims: str) -> Data:
        return {"data": np.asarray(values).tolist(), "dims": list(dims)}

    data: Data = {"wind_direction": list(wind.directions)}
    hub = _only_hub_height(project)
    factor = shear_factor(wind, hub) if hub else 1.0
    if isinstance(wind, WindWeibull):
        columns = {
            "sector_probability": wind.frequency,
            "weibull_a": np.multiply(wind.scale, factor),
            "weibull_k": wind.shape,
        }
        data |= {key: over(values, "wind_direction") for key, values in columns.items()}
    else:
        data["wind_speed"] = np.multiply(wind.speeds, factor).tolist()
        data["probability"] = over(wind.frequency, "wind_direction", "wind_speed")
    if wind.height:
        data["reference_height"] = hub or wind.height
    if wind.height and not hub:
        data["shear"] = {"alpha": wind.shear_exponent, "h_ref": wind.height}
    air = {
        "turbulence_intensity": site.turbulence,
        "z0": site.roughness,
        "density": site.air_density,
    }
    return data | {key: over(value) for key, value in air.items()}


def _analysis(project: Project) -> Data:
    wake, hub_height = project.wake, project.turbine_types[0].hub_height
    if wake.model not in WAKE_NAMES:
        return {}
    deficit: Data = {"name": WAKE_NAMES[wake.model]}
    combination = {"niayifar": "linear", "turbopark": "squares"}.get(wake.model, wake.combination)
    analysis: Data = {
        "wind_deficit_model": deficit,
        "superposition_model": {"ws_superposition": COMBINATIONS[combination]},
    }
    if wake.blockage:
        analysis["blockage_model"] = {"name": BLOCKAGE_NAME}
    default = 0.5 / math.log(hub_height / project.site.roughness)
    expansion = default if wake.expansion is None else wake.expansion
    if wake.model == "niayifar":
        deficit["wake_expansion_coefficient"] = {"k_a": 0.3837, "k_b": 0.003678}
        analysis["turbulence_model"] = {"name": "CrespoHernandez"}
        analysis["superposition_model"]["ti_superposition"] = "Squared"  # foxes refuses "Max"
    elif wake.model == "turbopark":  # foxes needs the model's one constant
        deficit["wake_expansion_coefficient"] = {"k_a": 0.04, "k_b": 0.0}
    else:
        # The schema has k = k_a + k_b TI, and foxes and WIFA the reverse. Equal, they suit both.
        both = expansion / (1 + project.site.turbulence)
        deficit["wake_expansion_coefficient"] = {"k_a": both, "k_b": both, "free_stream_ti": True}
    deficit["use_effective_ws"] = wake.model == "niayifar"
    return analysis


def _what_others_miss(project: Project) -> list[str]:
    site, wake = project.site, project.wake
    shapes = [*site.boundary, *site.exclusions]
    own_only = {
        f"the wake model {wake.model}": wake.model not in WAKE_NAMES,
        "the wake model's finer options": wake.model in WAKE_NAMES,
        "the shear (the wind is written as it is at the hubs)": project.wind.height
        and project.wind.shear_exponent
        and _only_hub_height(project),
        "blockage": wake.blockage and wake.model not in WAKE_NAMES,
        "the receptors": site.receptors,
        "sound power and the types' modes": any(t.sound or t.modes for t in project.turbine_types),
        "the direction step": project.wind.direction_step,
        "the neighbouring farms": site.neighbours,
        "the spacing": site.min_spacing or site.spacing_ellipse,
        "the grid": site.grid,
        "the shapes' layers": any(shape.layer for shape in shapes),
        "lines and setbacks (written as the areas that they cover)": any(s.setback for s in shapes),
        "holes": any(isinstance(shape, Polygon) and shape.holes for shape in shapes),
        "polynomial power curves (written as tables)": any(
            isinstance(turbine_type.power, PowerPolynomial)
            for turbine_type in project.turbine_types
        ),
    } | {f"the {rule}": True for rule in site_rules(site)}
    lacking = ", ".join(what for what, applies in own_only.items() if applies)
    warnings = [
        f"The windIO plant lacks {lacking}. "
        f'These are kept under the key "{OWN_KEY}", which other programs ignore.',
        "Only the active layout is written, without its name and locks, the goal or the economics.",
    ]
    lost = {
        "The resource grid is not written, but one wind for the whole site, so the energy will "
        "differ.": resource_of(project.wind),
        "The turbines' modes are not written, so the energy will differ.": any(
            turbine.mode for turbine in project.layout.turbines
        ),
        "The terrain is not written, nor any greatest depth.": site.terrain,
        "Cables are written by their ends, without their bends or cross-sections.": site.substations
        and project.layout.turbines,
        _ORDER_OF_K: wake.model == "niayifar",
    }
    warnings += [warning for warning, applies in lost.items() if applies]
    if not site.boundary:
        warnings.append("windIO needs a boundary, so a circle around the turbines is written.")
    return warnings
