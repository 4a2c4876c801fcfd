"""windIO's plant files: a whole system, or a site, farm, resource or turbine alone."""

import numpy as np

from wfdesigner.formats import coordinates
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.progress import reported
from wfdesigner.formats.readers import project
from wfdesigner.formats.readers.common import features, turbines
from wfdesigner.formats.readers.common.choices import chosen_turbine
from wfdesigner.formats.readers.common.curves import table_from_cp
from wfdesigner.formats.readers.common.power_units import in_kw
from wfdesigner.formats.readers.windio_resource import read_resource
from wfdesigner.formats.readers.windio_wake import read_wake, wake_of
from wfdesigner.formats.writers.windio import CURVE_DENSITY_KEY, OWN_KEY, plant
from wfdesigner.formats.yaml_files import Node
from wfdesigner.model import Circle, InputError, Project, SpacingEllipse, Substation
from wfdesigner.model.base import Floats
from wfdesigner.model.geometry import Shape
from wfdesigner.model.project import unused_name
from wfdesigner.model.site import STANDARD_DENSITY

_SUBSTATIONS = "electrical_substations"
_RESOURCE_KEYS = ("weibull_a", "probability", "wind_speed")
_FARM_KEYS = ("layouts", "turbines", "turbine", "turbine_types", _SUBSTATIONS, OWN_KEY)
_SITE_KEYS = ("boundaries", "exclusions", "energy_resource", "wind_resource")
_PLANT_KEYS = ("site", "wind_farm", "attributes", "optimisation")
_DESCRIPTIVE_KEYS = ("name", "description", "comments", "windIO_version")


def recognizes(root: Node) -> bool:
    keys = ("site", "wind_farm", "performance", *_FARM_KEYS, *_SITE_KEYS, *_RESOURCE_KEYS)
    return any(key in node for node in root.as_list()[:1] for key in keys)


def read_node(reading: Reading, root: Node) -> None:
    first = root.as_list()[0]
    if "performance" in first:
        _turbine_alone(reading, root.as_list())
        return
    if any(key in root for key in _RESOURCE_KEYS):
        read_resource(reading, root)
        return
    site = _only(reading, root.get("site") or first, "sites")
    farm, *other_farms = (root.get("wind_farm") or root).as_list() or [first]
    if "layouts" not in farm and (library := _type_nodes(farm)):
        _turbine_alone(reading, list(library.values()))
    elif "layouts" in farm and reading.wants("turbine", "neighbour", "layout"):
        _farm(reading, farm)
    if reading.wants("substation") and (stations := farm.get(_SUBSTATIONS)):
        _substations(reading, stations)
    if reading.wants("boundary", "exclusion"):
        _areas(reading, site, root.get("optimisation", "constraints", "area_constraints"))
    resource = _only(reading, site.get("energy_resource") or site, "wind resources")
    if reading.wants("wind") and (resource is not site or "wind_resource" in site):
        read_resource(reading, resource.get("wind_resource") or resource)
    known = (*_PLANT_KEYS, *_FARM_KEYS, *_SITE_KEYS, *_DESCRIPTIVE_KEYS)
    if unused := {
        key: None for node in (root, site, farm) for key in node.key_names() if key not in known
    }:
        reading.note(f"Not used, and not read: {', '.join(unused)}.")
    if reading.options.part is None and "site" in root and not reading.found.layouts:
        reading.warn("The plant has no wind_farm with layouts, so the project keeps its own.")
    if reading.options.part is None and reading.found.layouts:
        _rest_of_plant(reading, root, farm, other_farms)
    elif other_farms:
        reading.warn(f"Of the file's {len(other_farms) + 1} farms, only the first is taken.")


def _only(reading: Reading, node: Node, what: str) -> Node:
    first, *others = node.as_list() or [node]
    if others and "layouts" not in first:
        reading.warn(f"Of the file's {len(others) + 1} {what}, only the first is taken.")
    return first


def _rest_of_plant(reading: Reading, root: Node, farm: Node, other_farms: list[Node]) -> None:
    found = reading.found
    found.name = root.text("name") or None
    if not found.turbine_types:
        reading.warn("The plant defines no turbine, so the project keeps its own.")
    if "site" in root and not found.wind:
        reading.warn("The plant has no wind resource, so the project keeps its own wind.")
    _spacing(reading, root.get("optimisation", "constraints", "minimum_spacing"))
    has_own_wake = OWN_KEY in farm and _restore_own(reading, root, farm[OWN_KEY])
    if not has_own_wake and "wind_farm" in root:
        read_wake(reading, _analysis(root), _turbulence(reading))
    if (count := len(found.layouts)) > 1:
        reading.note(f"The farm's {count} layouts are taken as alternatives; the first is active.")
    for number, other in enumerate(other_farms, 2):
        _farm(reading, other)
        name = unused_name(
            other.text("name") or f"Farm {number}", (f.name for f in found.neighbours)
        )
        found.neighbours += [layout.replace(name=name) for layout in found.layouts[count:][:1]]
        del found.layouts[count:]
        reading.warn(f'The farm "{name}" is a neighbour: it casts wakes, and is not counted.')


def _analysis(root: Node) -> Node | None:
    return root.get("attributes", "analysis") or root.get("attributes", "analyses")


def _turbulence(reading: Reading) -> float:
    site = reading.project.site.turbulence if reading.project else 0.1
    return reading.found.site_values.get("turbulence", site)


def _type_nodes(farm: Node) -> dict[str, Node]:
    """Each turbine type, by the key that layouts use."""
    listed = farm.get("turbine_types") or farm.get("turbines") or farm.get("turbine")
    if listed is None:
        return {}
    entries = [(0, listed)] if "performance" in listed else listed.items()
    return {str(key): node for key, node in entries}


def _turbine_alone(reading: Reading, library: list[Node]) -> None:
    names = [node.text("name") or str(number) for number, node in enumerate(library, 1)]
    _turbine(reading, library[chosen_turbine(reading, names)])


def _farm(reading: Reading, farm: Node) -> None:
    density = _curve_density(reading, farm)
    names = {}
    for key, node in _type_nodes(farm).items():
        _turbine(reading, node, density)
        names[key] = features.plant_type_name(reading, node.text("name"))
    _layouts(reading, farm["layouts"], names)


def _curve_density(reading: Reading, farm: Node) -> float | None:
    """Our first release wrote the curves as they are at the site, and did not say so."""
    if OWN_KEY in farm and CURVE_DENSITY_KEY not in farm[OWN_KEY]:
        return farm.number_or_none(OWN_KEY, "site", "air_density")
    return None


def _substations(reading: Reading, node: Node) -> None:
    for entry in node.as_list():
        place = (entry.get("electrical_substation") or entry)["coordinates"]
        east, north = (place[axis].array().ravel().tolist() for axis in "xy")
        if len(east) != len(north):
            raise place.error(f"has {len(east)} x and {len(north)} y")
        points = zip(east, north, strict=True)
        reading.found.substations += [Substation.parse({"x": x, "y": y}) for x, y in points]
    reading.note(f"Substations: {len(reading.found.substations):,}.")


def _areas(reading: Reading, site: Node, constraints: Node | None) -> None:
    """An optimisation may narrow the site's boundary, and add to its exclusions."""
    parcels, zones = (constraints and constraints.get(k) for k in ("parcels", "exclusion_zones"))
    exclusions = [*_shapes(reading, site.get("exclusions")), *_shapes(reading, zones)]
    boundary = _shapes(reading, parcels) or _shapes(reading, site.get("boundaries"))
    features.add_shapes(reading, boundary, list(dict.fromkeys(exclusions)))


def _turbine(reading: Reading, node: Node, air_density: float | None = None) -> None:
    air_density = reading.options.air_density or air_density or STANDARD_DENSITY
    performance = node["performance"]
    diameter = turbines.rotor_diameter(reading, node.number_or_none("rotor_diameter"))

    def curve(name: str) -> tuple[Floats, Floats]:
        table = performance[f"{name}_curve"]
        return table[f"{name}_wind_speeds"].numbers(), table[f"{name}_values"].numbers()

    if "power_curve" in performance:
        speeds, values = curve("power")
        kw = in_kw(reading, speeds, values, diameter, "W")
        power = turbines.power_table(speeds, kw, air_density)
    elif "Cp_curve" in performance:
        speeds, cp = curve("Cp")
        cp = cp * (performance.number_or_none("generator_efficiency") or 1)
        if not (rated_kw := (performance.number_or_none("rated_power") or 0) / 1000):
            reading.note("The power follows from Cp, with no cap, so it may pass the nameplate.")
        power = table_from_cp(speeds, cp, diameter, STANDARD_DENSITY, rated_kw)
    else:
        cut_in, rated, cut_out = (
            performance.number(f"{key}_wind_speed") for key in ("cutin", "rated", "cutout")
        )
        power = turbines.cubic_power(
            cut_in, rated, cut_out, performance.number("rated_power") / 1000
        )
        reading.note("The turbine has no power curve: power rises with a cube up to rated speed.")
    thrust = turbines.thrust_curve(*curve("Ct")) if "Ct_curve" in performance else None
    hub_height = node.number_or_none("hub_height")
    turbines.add_turbine(reading, node.text("name"), diameter, hub_height, power, thrust)


def _positions(reading: Reading, node: Node) -> Floats:
    x, y, found = node["x"].numbers(), node["y"].numbers(), reading.found
    if len(x) != len(y):
        raise node.error(f"x has {len(x)} values, but y has {len(y)}")
    if "z" in node and node["z"].array().any():
        reading.note("Ground heights are not used.")
    crs = coordinates.crs_text(node.text("crs")) if node.text("crs") else None
    found.crs = found.crs or crs
    return coordinates.mover(crs, found.crs)(np.column_stack([x, y]))


def _layouts(reading: Reading, layouts: Node, names: dict[str, str]) -> None:
    for _, node in [(0, layouts)] if "coordinates" in layouts else layouts.items():
        xy = _positions(reading, node["coordinates"])
        features.check_turbine_count(len(xy))
        labels, keys = (
            [item.text() for item in node[key].as_list()] if key in node else [""] * len(xy)
            for key in ("turbine_identifiers", "turbine_types")
        )
        if not len(labels) == len(keys) == len(xy):
            raise node.error("needs one identifier and one type for each position")
        if names and (unknown := set(keys) - {"", *names}):
            raise node.error(f"turbine_types names {min(unknown)}, which the farm does not define")
        first = next(iter(names.values()), None)
        if len(names) > 1 and not any(keys):
            reading.warn(f"The layout names none of the {len(names)} types, so all are {first}.")
        features.add_layout(reading, xy, labels, [names.get(key, first) for key in keys])


def _shapes(reading: Reading, node: Node | None) -> list[Shape]:
    shapes: list[Shape] = []
    if node and not ("polygons" in node or "circle" in node):
        reading.warn(f"{node.place} has neither polygons nor a circle, and is not read.")
    if node and "polygons" in node:
        polygons = reported(node["polygons"].as_list(), reading.progress)
        shapes += [features.polygon(_positions(reading, item)) for item in polygons]
    if node and "circle" in node:
        center = _positions(reading, node["circle"]["center"]).ravel().tolist()
        shapes.append(Circle.parse({"center": center, "radius": node.number("circle", "radius")}))
    return shapes


def _spacing(reading: Reading, node: Node | None) -> None:
    if node and "radius" in node:
        reading.found.site_values["min_spacing"] = node.number("radius")
    elif node and "major_axis" in node:
        axes = {"long_axis": node.number("major_axis"), "short_axis": node.number("minor_axis")}
        ellipse = SpacingEllipse.parse(axes | {"bearing": node.number_or_none("orientation")})
        reading.found.site_values["spacing_ellipse"] = ellipse


def _restore_own(reading: Reading, root: Node, own: Node) -> bool:
    """Takes each part of our own description whose windIO twin nobody has edited since.

    Returns whether the wake model is among them.
    """
    found = reading.found
    try:
        parts = {key: own.value[key] for key in own.key_names() if key != CURVE_DENSITY_KEY}
        exact = Project.parse({**parts, "name": found.name or "", "layouts": found.layouts})
    except (InputError, TypeError) as error:
        reading.warn(f'The key "{OWN_KEY}" does not fit the plant, and is not used: {error}')
        return False
    written = Node(plant(exact, reading.progress), root.files)

    def unchanged(*paths: str) -> bool:
        pairs = [[node.get(*path.split(".")) for node in (root, written)] for path in paths]
        return all((a and a.value) == (b and b.value) for a, b in pairs)

    from_file, turbulence = dict(found.site_values), exact.site.turbulence
    project.take_site_values(found, exact.site)
    if not unchanged(f"wind_farm.{_SUBSTATIONS}"):
        del found.site_values["substations"]
    if not unchanged("optimisation"):
        found.site_values |= {key: from_file.get(key) for key in ("min_spacing", "spacing_ellipse")}
    if unchanged("wind_farm.turbines", "wind_farm.turbine_types"):
        found.turbine_types = list(exact.turbine_types)
    if unchanged("site.energy_resource.wind_resource"):
        found.wind = exact.wind
    else:
        found.site_values |= from_file
        if found.wind and found.wind.directions == exact.wind.directions:
            found.wind = found.wind.replace(direction_step=exact.wind.direction_step)
    if unchanged("site.boundaries", "site.exclusions"):
        project.take_shapes(found, exact)
    if wake_of(_analysis(root), turbulence) == wake_of(_analysis(written), turbulence):
        found.wake = exact.wake
    return found.wake is not None
