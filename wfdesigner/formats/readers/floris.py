"""FLORIS's input and turbine files, of versions 3 and 4."""

import re

import numpy as np

from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common import features, turbines
from wfdesigner.formats.readers.common.curves import table_from_cp
from wfdesigner.formats.readers.common.power_units import in_kw
from wfdesigner.formats.turbine_library import bundled_types
from wfdesigner.formats.yaml_files import Node
from wfdesigner.model import TurbineType, Wake
from wfdesigner.model.site import STANDARD_DENSITY
from wfdesigner.model.wake import WAKE_MODELS

_WAKES = {
    "jensen": "jensen",
    "gauss": "niayifar",
    "turbopark": "turbopark",
    "turboparkgauss": "turbopark",
}
_COMBINATIONS = {"sosfs": "squares", "fls": "linear", "max": "max"}


def recognizes(root: Node) -> bool:
    return "farm" in root or ("turbine_type" in root and "rotor_diameter" in root)


def read_node(reading: Reading, root: Node) -> None:
    if root.get("farm", "properties"):
        raise root.error("is an input of FLORIS 2; versions 3 and 4 can be read")
    if "farm" not in root:
        _turbine(reading, root)
        return
    farm = root["farm"]
    x, y = farm["layout_x"].numbers(), farm["layout_y"].numbers()
    listed = farm["turbine_type"].as_list()
    if len(x) != len(y) or len(listed) not in (1, len(x)):
        raise farm.error("layout_x, layout_y and turbine_type differ in length")
    features.check_turbine_count(len(x))
    names = None
    if reading.wants("turbine", "neighbour"):
        known: dict[str, str] = {}
        for node in listed:
            if (key := repr(node.value)) not in known:
                name = _listed_turbine(reading, node, farm).name
                known[key] = features.plant_type_name(reading, name)
        names = [known[repr(node.value)] for node in listed] * (len(x) // max(1, len(listed)))
    features.add_layout(reading, np.column_stack([x, y]), [None] * len(x), names)
    if reading.options.part is None:
        reading.found.name = root.text("name") or None
        _air(reading, root)
        _wake(reading, root)


def _listed_turbine(reading: Reading, node: Node, farm: Node) -> TurbineType:
    """A definition, or the name of one: beside the file, or in FLORIS's own library."""
    if not isinstance(node.value, str):
        return _turbine(reading, node)
    folders = [farm.text("turbine_library_path"), ".", "turbine_library", "turbine_files"]
    for folder in filter(None, folders):
        name = f"{folder}/{node.value.removesuffix('.yaml')}.yaml"
        if node.can_include(name):
            return _turbine(reading, node.include(name))
    for entry in bundled_types():
        if (
            re.sub(r"\W|_", "", entry.turbine.name).lower()
            == re.sub(r"\W|_", "", node.value).lower()
        ):
            reading.note(f"{node.value} is the library's {entry.turbine.name}.")
            reading.found.turbine_types.append(entry.turbine)
            return entry.turbine
    raise node.error(
        f'the turbine "{node.value}" is unknown; put {node.value}.yaml beside the file'
    )


def _turbine(reading: Reading, node: Node) -> TurbineType:
    table = node["power_thrust_table"]
    if "power_thrust_data_file" in table and "wind_speed" not in table:
        raise table.error("has curves for several conditions; import one of them as a table")
    speeds, power = table["wind_speed"].numbers(), table["power"].numbers()
    diameter = turbines.rotor_diameter(reading, node.number_or_none("rotor_diameter"))
    if "thrust" in table:  # version 3, whose "power" is Cp
        efficiency = node.number_or_none("generator_efficiency") or 1.0
        density = node.number_or_none("ref_density_cp_ct") or STANDARD_DENSITY
        curve, ct = table_from_cp(speeds, power * efficiency, diameter, density), table["thrust"]
    else:
        density = table.number_or_none("ref_air_density") or STANDARD_DENSITY
        kw = in_kw(reading, speeds, power, diameter, "kW")
        curve, ct = turbines.power_table(speeds, kw, density), table["thrust_coefficient"]
    return turbines.add_turbine(
        reading,
        node.text("turbine_type"),
        diameter,
        node.number_or_none("hub_height"),
        curve,
        turbines.thrust_curve(speeds, ct.numbers()),
    )


def _air(reading: Reading, root: Node) -> None:
    for name, keys in {
        "air_density": ["air_density"],
        "turbulence": ["turbulence_intensities", "turbulence_intensity"],
    }.items():
        for key in keys:
            if (node := root.get("flow_field", key)) and len(values := node.numbers()):
                reading.found.site_values[name] = float(values.mean())
    reading.warn(
        "FLORIS lists conditions without frequencies, so the project keeps its own wind and shear."
    )


def _wake(reading: Reading, root: Node) -> None:
    name = root.text("wake", "model_strings", "velocity_model")
    if (model := _WAKES.get(name)) not in WAKE_MODELS:
        reading.warn(f'FLORIS\'s wake model "{name}" has no match, so the project keeps its own.')
        return
    values: dict[str, object] = {"model": model}
    if model == "jensen":
        values["expansion"] = root.number_or_none(
            "wake", "wake_velocity_parameters", "jensen", "we"
        )
        values["combination"] = _COMBINATIONS.get(
            root.text("wake", "model_strings", "combination_model")
        )
    reading.found.wake = Wake.parse(values)
    reading.warn(
        f'FLORIS\'s wake model "{name}" becomes the nearest here, {model}; results will differ.'
    )
