"""The unit of power in a format that prescribes one, to which not every file keeps."""

import numpy as np

from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common.turbines import wind_force_kn
from wfdesigner.model.base import Floats
from wfdesigner.model.site import STANDARD_DENSITY

_KW_PER_UNIT = {"W": 1e-3, "kW": 1.0, "MW": 1e3}
_LIKELY_CP = 0.1, 1.0  # the units are a thousand apart, so at most one fits


def in_kw(reading: Reading, speeds: Floats, power: Floats, diameter: float, *units: str) -> Floats:
    """`units` are those that the format has. Another is taken only if the rotor rules them out."""
    if speeds.shape != power.shape:
        return power  # refused by whoever makes a curve of them
    wind_kw = wind_force_kn(speeds, diameter, STANDARD_DENSITY) * speeds
    cp = np.nanmax(power[speeds >= 5] / wind_kw[speeds >= 5], initial=0)
    fitting = (u for u, kw in _KW_PER_UNIT.items() if _LIKELY_CP[0] < cp * kw < _LIKELY_CP[1])
    unit = next(fitting, units[0])
    if unit not in units:
        if not reading.options.power_unit:
            reading.warn(
                f"The format has its power in {units[0]}, but only {unit} fits the rotor, and is "
                "assumed; see --power-unit."
            )
        unit = reading.found.chosen["power_unit"] = reading.options.power_unit or unit
    return power * _KW_PER_UNIT[unit] if unit != "W" else power / 1000
