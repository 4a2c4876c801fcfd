"""WAsP's .wtg and WindFarmer's .trbx: XML with a table of power and thrust for each air density.

The two have the same names. WAsP gives them to attributes, and WindFarmer to elements.
"""

from collections import Counter
from xml.etree.ElementTree import Element

import numpy as np

from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common import sound, turbines
from wfdesigner.formats.readers.common.choices import (
    chosen_hub_height,
    chosen_index,
    chosen_turbine,
)
from wfdesigner.formats.readers.common.curves import running_curve
from wfdesigner.formats.readers.common.power_units import in_kw
from wfdesigner.formats.readers.common.safe_xml import parse_xml
from wfdesigner.formats.tables.cells import to_number
from wfdesigner.formats.text import read_bytes
from wfdesigner.model import InputError
from wfdesigner.model.project import unused_name
from wfdesigner.model.site import STANDARD_DENSITY

_STORM_SPEED = 100.0  # a stopped rotor's thrust holds up to here


def read(reading: Reading) -> None:
    root = parse_xml(read_bytes(reading.path), reading.progress)
    library = list(root.iter("windturbinegenerator")) or [root]
    root = library[chosen_turbine(reading, [_name(turbine) for turbine in library])]
    modes = _modes(root)
    mode = list(modes)[chosen_index(reading, list(modes), "mode") or 0]
    if len(modes) > 1:
        reading.found.chosen["sheet"] = mode
        reading.note(f'Of {len(modes)} modes, "{mode:.60}" is taken; see --sheet.')
    _add_type(reading, root, modes.pop(mode))
    sound.set_modes(reading, modes, lambda aside, name: _add_type(aside, root, modes[name]))


def _add_type(reading: Reading, root: Element, tables: list[Element]) -> None:
    table, density = _table(reading, tables)
    diameter = turbines.rotor_diameter(reading, _number(root, "RotorDiameter"))
    names = "WindSpeed", "PowerOutput", "ThrustCoEfficient"
    points = np.array(
        [[_number(p, name) for name in names] for p in table.iter("datapoint")], float
    )
    if gaps := int(np.isnan(points[:, :2]).any(axis=1).sum()):
        reading.warn(f"Left out, for want of a speed or a power: {gaps} of the curve's points.")
    strategy = next(table.iter("startstopstrategy"), table)
    cuts = _number(strategy, "LowSpeedCutIn"), _number(strategy, "HighSpeedCutOut")
    power = in_kw(reading, points[:, 0], points[:, 1], diameter, "W")
    speeds, kw = running_curve(points[:, 0], power, *cuts, "power curve")
    thrust = None
    if np.nan_to_num(points[:, 2]).any():
        at, ct = running_curve(points[:, 0], points[:, 2], *cuts, "thrust curve")
        if stopped := _number(table, "StationaryThrustCoEfficient"):
            before = [0.0, at[0]] if at[0] > 0 else []
            after = [at[-1] + turbines.JUMP, _STORM_SPEED] if at[-1] < _STORM_SPEED - 1 else []
            before[1:] = [speed - turbines.JUMP for speed in before[1:]]
            at, ct = before + at + after, [stopped] * len(before) + ct + [stopped] * len(after)
        thrust = turbines.thrust_curve(at, ct)
    heights = _heights(root, "selectedheight") or _heights(root, "suggestedheights/*")
    turbines.add_turbine(
        reading,
        _name(root),
        diameter,
        chosen_hub_height(reading, heights),
        turbines.power_table(speeds, kw, density),
        thrust,
    )
    sound.set_sound(
        reading, sound.total_sound(to_number(_text(table, "MaximumNoiseLevel").replace(",", ".")))
    )


def _modes(turbine: Element) -> dict[str, list[Element]]:
    """The default comes first."""
    tables = [t for t in turbine.iter("performancetable") if t.find(".//datapoint") is not None]
    if not tables:
        raise InputError("is not a turbine of WAsP or WindFarmer: it has no PerformanceTable")
    tables.sort(key=lambda table: _text(table, "IsDefault").lower() != "true")
    return _by_mode(tables)


def _table(reading: Reading, tables: list[Element]) -> tuple[Element, float]:
    """The one nearest the site's air density, and its density."""
    wanted = reading.options.air_density or reading.site_air_density
    densities = [_density(table) for table in tables]
    density = reading.found.chosen["air_density"] = min(densities, key=lambda d: abs(d - wanted))
    if len(tables) > 1:
        reading.note(
            f"Of {len(tables)} tables, that for {density:g} kg/m³ is the nearest to {wanted:g}."
        )
    return tables[densities.index(density)], density


def _by_mode(tables: list[Element]) -> dict[str, list[Element]]:
    """WAsP has no word for a mode: a density that comes again belongs to the next one."""
    groups: dict[tuple[str, int], list[Element]] = {}
    seen = Counter[tuple[str, float]]()
    for table in tables:
        key = _text(table, "NoiseMode"), _density(table)
        groups.setdefault((key[0], seen[key]), []).append(table)
        seen[key] += 1
    modes: dict[str, list[Element]] = {}
    for (mode, _), group in groups.items():
        name = mode or _text(group[0], "Comments")[:60] or "Mode"
        modes[unused_name(name, modes)] = group
    return modes


def _density(table: Element) -> float:
    return _number(table, "AirDensity") or STANDARD_DENSITY


def _heights(turbine: Element, path: str) -> list[float]:
    texts = ((element.text or "").strip().replace(",", ".") for element in turbine.iterfind(path))
    return [height for height in map(to_number, texts) if height > 0]


def _name(turbine: Element) -> str:
    return _text(turbine, "Name") or _text(turbine, "Description")


def _text(element: Element, name: str) -> str:
    key = name.lower()
    texts = element.get(key), element.findtext(key), element.findtext(f"powercurveinfo/{key}")
    return next(filter(None, texts), "").strip()


def _number(element: Element, name: str) -> float | None:
    if not (text := _text(element, name)):
        return None
    if not abs(value := to_number(text.replace(",", "."))) < 1e12:
        raise InputError(f'{name} is "{text:.40}", not a likely number')
    return value
