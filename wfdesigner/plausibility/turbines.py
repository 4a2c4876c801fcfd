"""Doubts about a turbine type by itself: its size, its power and its thrust."""

import math
from collections.abc import Iterator

import numpy as np

from wfdesigner.model import PowerCp, PowerPolynomial, PowerTable, ThrustCurve, TurbineType
from wfdesigner.model.base import Floats
from wfdesigner.model.site import STANDARD_DENSITY
from wfdesigner.physics.curves import power_curve, thrust_curve
from wfdesigner.plausibility.common import (
    HIGHEST_DENSITY,
    LOWEST_DENSITY,
    InputWarning,
    figure,
    remember_last,
)

_BETZ_LIMIT = 16 / 27
_STEP = 0.1  # m/s
_SPEEDS = np.arange(1, 401) * _STEP
# Nearer the cut-in, a coarse table's straight lines overshoot, with little effect on the energy.
_CP_JUDGED = _SPEEDS >= 6


@remember_last
def check_turbine_types(types: tuple[TurbineType, ...]) -> Iterator[InputWarning]:
    """Those that no layout uses too: the study of turbines compares them all."""
    for index, turbine in enumerate(types):
        density = _curve_density(turbine)
        kw = power_curve(turbine, density)(_SPEEDS)
        for doubt in *_size(turbine), *_power(turbine, kw, density), *_thrust(turbine, kw):
            field = ("turbine_types", index, *doubt.field)
            yield InputWarning(f"{turbine.name}: {doubt.message}", field)


def _curve_density(turbine: TurbineType) -> float:
    own = turbine.power.air_density if isinstance(turbine.power, PowerTable) else None
    return own or STANDARD_DENSITY


def _size(turbine: TurbineType) -> Iterator[InputWarning]:
    diameter, hub = turbine.rotor_diameter, turbine.hub_height
    if not 1 <= diameter <= 350:
        yield InputWarning(
            f"no turbine has a rotor of {figure(diameter)} m. Is the diameter in metres?",
            ("rotor_diameter",),
        )
    elif hub <= diameter / 2:
        yield InputWarning(
            f"the blades reach the ground: the hub is {figure(hub)} m high, and the rotor's "
            f"radius is {figure(diameter / 2)} m.",
            ("hub_height",),
        )
    elif hub > 300 or hub > max(100, 2.5 * diameter):
        yield InputWarning(
            f"a hub height of {figure(hub)} m is very high for a rotor of {figure(diameter)} m. "
            "Is it in metres above the ground?",
            ("hub_height",),
        )


def _power(turbine: TurbineType, kw: Floats, density: float) -> Iterator[InputWarning]:
    """The first doubt only, since one slip raises several."""
    if not LOWEST_DENSITY <= density <= HIGHEST_DENSITY:
        yield InputWarning(
            f"the power table is for an air density of {figure(density)} kg/m³, which no site has.",
            ("power", "air_density"),
        )
    elif doubt := (
        _running_speeds(kw) or _rating(turbine, kw) or _power_coefficient(turbine, kw, density)
    ):
        yield InputWarning(doubt, ("power",))


def _running_speeds(kw: Floats) -> str | None:
    running = _SPEEDS[kw > 0]
    if not len(running):
        return f"the power curve gives no power at any speed up to {_SPEEDS[-1]:g} m/s."
    if running[0] > 7:
        return f"the power starts only at {running[0]:.0f} m/s. Are the curve's speeds in m/s?"
    if running[-1] < 17:
        return (
            f"the power curve ends at {figure(running[-1])} m/s, so the turbine stands still in "
            "any stronger wind. Continue it to the cut-out speed."
        )
    return None


def _rating(turbine: TurbineType, kw: Floats) -> str | None:
    power = turbine.power
    if isinstance(power, PowerTable):
        # The rating is the table's peak, so one mistyped cell would become the rating.
        *_, second, peak = sorted((0.0, *power.kw))
        if len(power.kw) >= 10 and peak > 1.5 * second > 0:
            return (
                f"the power table has {figure(peak)} kW at "
                f"{figure(power.speeds[power.kw.index(peak)])} m/s, "
                f"and at most {figure(second)} kW elsewhere."
            )
    if isinstance(power, PowerPolynomial) and power.rated_kw and power.rated_speed:
        if kw.max() > 1.05 * power.rated_kw:
            return (
                f"the power curve rises to {figure(kw.max())} kW at "
                f"{figure(_SPEEDS[kw.argmax()])} m/s, above its rated {figure(power.rated_kw)} kW."
            )
        below_kw = kw[power.rated_speed > _SPEEDS].max(initial=0)
        if below_kw < 0.7 * power.rated_kw:
            return (
                f"the power curve jumps from {figure(below_kw)} kW to its rated "
                f"{figure(power.rated_kw)} kW at {figure(power.rated_speed)} m/s."
            )
    return None


def _power_coefficient(turbine: TurbineType, kw: Floats, density: float) -> str | None:
    speeds = _SPEEDS[_CP_JUDGED]
    wind_kw = 0.5 * density * math.pi * turbine.rotor_diameter**2 / 4 * speeds**3 / 1000
    cp = kw[_CP_JUDGED] / np.maximum(wind_kw, 1e-100)
    question = (
        "Is Cp given as a fraction?"
        if isinstance(turbine.power, PowerCp)
        else "Is the power in kW, and the rotor's diameter right?"
    )
    if cp.max() > _BETZ_LIMIT:
        return (
            f"the power coefficient comes to {figure(cp.max())} at {figure(speeds[cp.argmax()])} "
            f"m/s, above the Betz limit of {_BETZ_LIMIT:.3f}. {question}"
        )
    if cp.max() < 0.15:
        return (
            f"the power coefficient is at most {figure(cp.max())}, where real turbines reach "
            f"about 0.45. {question}"
        )
    return None


def _thrust(turbine: TurbineType, kw: Floats) -> Iterator[InputWarning]:
    thrust = turbine.thrust
    # Makers' curves pass 1 near the cut-in.
    peak, highest = (max(thrust.ct), 2) if isinstance(thrust, ThrustCurve) else (thrust, 1)
    without_thrust = (kw > 0) & (thrust_curve(turbine)(_SPEEDS) == 0) & (_SPEEDS <= 20)
    if peak > highest:
        doubt = (
            f"the thrust coefficient reaches {figure(peak)}, and counts as 1. "
            "Is it in percent, or a force?"
        )
    elif peak < 0.4:
        doubt = (
            f"the thrust coefficient is at most {figure(peak)}, where real turbines reach about "
            "0.8, so the wake losses come out too small."
        )
    elif without_thrust[_SPEEDS >= 4].sum() * _STEP > 2:
        doubt = (
            f"the thrust curve covers only a part of the power curve: at "
            f"{np.percentile(_SPEEDS[without_thrust], 75):.0f} m/s the turbine runs with no wake."
        )
    else:
        return
    yield InputWarning(doubt, ("thrust",))
