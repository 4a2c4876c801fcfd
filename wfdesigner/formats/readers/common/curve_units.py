"""The units of a table's power and thrust."""

import re

import numpy as np

from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common.columns import POWER
from wfdesigner.formats.readers.common.evidence import Evidence
from wfdesigner.formats.readers.common.turbines import wind_force_kn
from wfdesigner.formats.tables import Table
from wfdesigner.model.base import Floats
from wfdesigner.model.site import STANDARD_DENSITY

_POWER_UNITS = {  # the unit: its size in kW, and its words
    "kW": (1.0, r"\bkwe?\b|kilowatt"),
    "MW": (1e3, r"\bm ?we?\b|megawatt"),
    "W": (1e-3, r"\bw\b|watt"),
}
_KN_PER_UNIT = {r"\bm ?n\b": 1e3, r"\bk ?n\b": 1.0, r"\b(n|newtons?)\b": 1e-3, r"\blbf\b": 4.448e-3}
_RELATIVE = (
    r"%|percent|normali[sz]|normiert|relativ|fraction|per unit|\bp ?u\b|\bp (p ?)?(n|rated|nom|max)"
)
_RATING = (
    r"(rated|nominal|nameplate|installed) (power|capacity|output)|(power |kw )?rating|nennleistung|"
    r"p (rated|nom|n)|(puissance|potencia|potenza) nominale?|nominaal vermogen|capacity|"
    r"pn|of(?<=% of)"
)
_USUAL_CP = 0.45


def power_in_kw(
    reading: Reading,
    evidence: Evidence,
    column: int,
    speeds: Floats,
    power: Floats,
    diameter: float,
) -> Floats:
    # A unit after a number, as in `2 MW`, is that of a rating.
    own = [
        re.sub(r"\d (kw|mw)\b(?!$)|(?<=% of ).*", "", text)
        for text in evidence.about(column, POWER)
    ]
    unit = reading.options.power_unit or _unit_in(own)
    peak = float(np.nanmax(power, initial=0))
    wind_kw = wind_force_kn(speeds, diameter, STANDARD_DENSITY) * speeds
    cp = np.nanmax(np.where(speeds >= 4, power / np.maximum(wind_kw, 1e-9), 0), initial=1e-12)
    # The units are a thousand apart, so only one gives a likely power coefficient.
    misfits = {name: abs(np.log(cp * kw / _USUAL_CP)) for name, (kw, _) in _POWER_UNITS.items()}
    fitting = min(misfits, key=misfits.__getitem__)
    whole = next((whole for whole in (1, 100) if abs(peak / whole - 1) < 0.06), None)
    rated_kw = reading.options.rated_power or evidence.power_kw(_RATING)
    is_marked = re.search(_RELATIVE, own[0]) or re.search(
        r"[\[(]-[\])]", evidence.table.descriptions[column]
    )
    if not unit and whole and (is_marked or rated_kw or misfits[fitting] > 0.35):
        reading.found.chosen["rated_power"] = rated_kw
        if not rated_kw:
            raise NeedsValue(
                "gives the power as a share of the rated power, but not that", "rated_power"
            )
        reading.note(f"The power is given as a share of the rated {rated_kw:,g} kW.")
        return power / whole * rated_kw
    titles = [re.sub(r"\d (kw|mw|w)\b", "", line) for line in evidence.remarks]
    unit = unit or _unit_in(
        [t for t in titles if not re.search(_RATING, t) and re.search(f"{POWER}|unit", t)]
    )
    if not unit and rated_kw:
        unit = next(
            (u for u, (kw, _) in _POWER_UNITS.items() if 0.8 < peak * kw / rated_kw < 1.2), None
        )
    if not unit:
        unit = fitting
        reading.warn(
            f"The file names no unit of power; {unit} fits the rotor best, and is assumed."
        )
    reading.found.chosen["power_unit"] = unit
    return power * _POWER_UNITS[unit][0]


def _unit_in(texts: list[str]) -> str | None:
    named = (
        u for text in texts for u, (_, words) in _POWER_UNITS.items() if re.search(words, text)
    )
    return next(named, None)


def thrust_coefficients(
    reading: Reading,
    table: Table,
    column: int,
    speeds: Floats,
    values: Floats,
    diameter: float,
    density: float | None,
) -> Floats:
    words = table.words[column]
    if kn := next((kn for unit, kn in _KN_PER_UNIT.items() if re.search(unit, words)), None):
        force = wind_force_kn(speeds, diameter, density or STANDARD_DENSITY)
        values = np.divide(values * kn, force, out=np.zeros_like(values), where=force > 0)
        reading.note("The thrust coefficient is worked out from the thrust force.")
    elif "%" in words:
        values = values / 100
    if np.sum(values > 2) > np.sum(values <= 2):
        raise NeedsValue(
            f'column "{table.columns[column]}" is too large for a thrust coefficient. If it is a '
            "force, put its unit (N or kN) in its header.",
            "thrust_column",
        )
    return values
