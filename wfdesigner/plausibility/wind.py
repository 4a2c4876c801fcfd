"""Doubts about the wind, how it reaches the hubs, and the wake model."""

import math
from collections.abc import Iterator

import numpy as np

from wfdesigner.model import Wake, WindTable, WindWeibull
from wfdesigner.model.site import STANDARD_DENSITY
from wfdesigner.model.wake import WAKE_MODELS
from wfdesigner.physics.climate import sector_states, shear_factor
from wfdesigner.physics.curves import power_curve
from wfdesigner.physics.local_wind import resource_of
from wfdesigner.plausibility.common import (
    SAME_HEIGHT,
    InputWarning,
    TypesInUse,
    figure,
    remember_last,
)

_FEW_SPEEDS = 5  # a table with no more is a test case, such as a steady 20 m/s, and not a climate


@remember_last
def check_wind(wind: WindTable | WindWeibull, types: TypesInUse) -> Iterator[InputWarning]:
    if len(wind.directions) >= 4 and 3 < np.ptp(wind.directions) <= 2 * math.pi:
        yield InputWarning(
            f"The wind's directions span only {figure(np.ptp(wind.directions))}°. "
            "Are they in radians?",
            ("wind", "directions"),
        )
    if resource_of(wind):  # the listed speeds and their height then play no part
        return
    yield from _speeds(wind, types)
    yield from _shear(wind, types)


def _speeds(wind: WindTable | WindWeibull, types: TypesInUse) -> Iterator[InputWarning]:
    states = sector_states(wind)
    share = states.frequency.sum(axis=0)
    if isinstance(wind, WindWeibull):
        for direction, frequency, k in zip(
            wind.directions, wind.frequency, wind.shape, strict=True
        ):
            if frequency > 0.02 and not 0.8 <= k <= 6:
                yield InputWarning(
                    f"The Weibull k of the wind from {direction:g}° is {figure(k)}, where real "
                    "sites have about 1.5 to 3.5. Are A and k swapped?",
                    ("wind", "shape"),
                )
                return
        # Not from the states, which end at 40 m/s.
        gamma = [math.gamma(1 + 1 / max(k, 0.8)) for k in wind.shape]
        mean, field = float(np.multiply(wind.scale, gamma) @ wind.frequency), ("wind", "scale")
    else:
        mean, field = float(states.speeds @ share), ("wind", "speeds")

    if len(states.speeds) > _FEW_SPEEDS and not 3 <= mean <= 13:
        yield InputWarning(
            f"The mean wind speed is {figure(mean)} m/s, where wind farms have about 5 to 11. "
            "Are the speeds in m/s?",
            field,
        )
        return
    for turbine in types.values():
        at_hub = states.speeds * shear_factor(wind, turbine.hub_height)
        if power_curve(turbine, STANDARD_DENSITY)(at_hub) @ share <= 0:
            yield InputWarning(f"{turbine.name} gives no power at any of the wind's speeds.", field)


def _shear(wind: WindTable | WindWeibull, types: TypesInUse) -> Iterator[InputWarning]:
    hubs = sorted(turbine.hub_height for turbine in types.values())
    height, exponent = wind.height, wind.shear_exponent
    if height is None:
        if exponent:
            yield InputWarning(
                f"The shear exponent of {figure(exponent)} has no effect, because the wind has no "
                "height. Give the height at which it was measured.",
                ("wind", "height"),
            )
        elif hubs[-1] > SAME_HEIGHT * hubs[0]:
            yield InputWarning(
                f"The hubs at {figure(hubs[0])} m and {figure(hubs[-1])} m get the same wind. "
                "Give the height at which it was measured, and a shear exponent.",
                ("wind", "height"),
            )
        return
    farthest = max(hubs, key=lambda hub: abs(math.log(hub) - math.log(height)))
    if not 2 <= height <= 300:
        yield InputWarning(
            f"The wind is given for a height of {figure(height)} m. "
            "Is that in metres above the ground?",
            ("wind", "height"),
        )
    elif not 0 <= exponent <= 0.6:
        yield InputWarning(
            f"The shear exponent is {figure(exponent)}, where real sites have about 0.1 at sea "
            "and up to 0.4 over forest.",
            ("wind", "shear_exponent"),
        )
    elif exponent == 0 and not 1 / SAME_HEIGHT <= farthest / height <= SAME_HEIGHT:
        yield InputWarning(
            f"The wind is given at {figure(height)} m and used unchanged at a hub of "
            f"{figure(farthest)} m, because the shear exponent is 0. "
            "About 0.1 suits the sea, and 0.2 farmland.",
            ("wind", "shear_exponent"),
        )


def check_wake(wake: Wake) -> Iterator[InputWarning]:
    is_read = "expansion" in WAKE_MODELS[wake.model].parameters
    if is_read and wake.expansion is not None and not 0.005 <= wake.expansion <= 0.3:
        yield InputWarning(
            f"The wake's expansion is {figure(wake.expansion)}, where measured wakes have about "
            "0.02 to 0.1.",
            ("wake", "expansion"),
        )
