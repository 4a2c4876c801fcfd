"""What every reader of turbines shares: tidy curves, and stated estimates for what is missing."""

import math
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common.names import telling_name
from wfdesigner.model import InputError, TurbineType
from wfdesigner.model.base import Floats
from wfdesigner.model.site import STANDARD_DENSITY
from wfdesigner.physics.curves import power_curve

JUMP = 1e-6  # m/s between the two points of a step in a curve

_ROTOR_TO_GRID = 0.78  # electrical power over that of an ideal disc with the same thrust


def curve(speeds: ArrayLike, values: ArrayLike, what: str) -> tuple[list[float], list[float]]:
    """Rising speeds without gaps. A speed that is listed twice in a row is a step."""
    if np.shape(speeds) != np.shape(values) or np.ndim(speeds) != 1:
        raise InputError(f"the {what} has {np.size(values)} values for {np.size(speeds)} speeds")
    points = np.column_stack([speeds, values]).astype(float)
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) < 2:
        raise InputError(f"the {what} has fewer than two points")
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    if len(np.unique(points[:, 0])) < 1 + np.count_nonzero(np.diff(points[:, 0])):
        raise InputError(f"the {what} lists its speeds more than once; keep one curve in the file")
    points = points[np.argsort(points[:, 0], kind="stable")]
    for index in np.flatnonzero(np.diff(points[:, 0]) == 0):
        if points[index, 1] < points[index + 1, 1] and points[index, 0] > 0:
            points[index, 0] -= JUMP
        else:
            points[index + 1, 0] = points[index, 0] + JUMP
    return points[:, 0].tolist(), points[:, 1].tolist()


def power_table(speeds: ArrayLike, kw: ArrayLike, air_density: float | None) -> dict[str, Any]:
    speeds, kw = curve(speeds, kw, "power curve")
    return {"kind": "table", "speeds": speeds, "kw": kw, "air_density": air_density}


def power_from_cp(speeds: ArrayLike, cp: ArrayLike) -> dict[str, Any]:
    speeds, cp = curve(speeds, cp, "Cp curve")
    return {"kind": "cp", "speeds": speeds, "cp": cp}


def cubic_power(cut_in: float, rated_speed: float, cut_out: float, kw: float) -> dict[str, Any]:
    """The curve of IEA Task 37: the cube of the way from cut-in to rated speed."""
    if not cut_in < rated_speed:
        raise InputError("the rated speed is not above the cut-in speed")
    rising = kw * Polynomial([-cut_in, 1]) ** 3 / (rated_speed - cut_in) ** 3
    limits = {"cut_in": cut_in, "rated_speed": rated_speed, "rated_kw": kw, "cut_out": cut_out}
    return {"kind": "polynomial", "coefficients": rising.coef.tolist(), **limits}


def thrust_curve(speeds: ArrayLike, ct: ArrayLike) -> dict[str, Any]:
    speeds, ct = curve(speeds, np.clip(np.asarray(ct, dtype=float), 0, None), "thrust curve")
    return {"speeds": speeds, "ct": ct}


def wind_force_kn(speeds: Floats, diameter: float, air_density: float) -> Floats:
    """The dynamic pressure on the rotor. Times Ct it is thrust; times Cp and speed, power."""
    return 0.5 * air_density * math.pi * diameter**2 / 4 * speeds**2 / 1000


def rotor_diameter(reading: Reading, stated: float | None) -> float:
    diameter = reading.options.rotor_diameter or stated
    if not diameter:
        raise NeedsValue("gives no rotor diameter, which the wakes need", "rotor_diameter")
    return diameter


def add_turbine(
    reading: Reading,
    name: str,
    diameter: float | None,
    hub_height: float | None,
    power: dict[str, Any],
    thrust: dict[str, Any] | float | None,
) -> TurbineType:
    """The user's size overrules the file's."""
    diameter = rotor_diameter(reading, diameter)
    hub_height = reading.options.hub_height or hub_height
    if not hub_height:
        hub_height = float(round(max(diameter / 2 + 25, 0.75 * diameter)))
        reading.warn(f"The file gives no hub height; {hub_height:g} m is assumed from the rotor.")
    if power["kind"] == "table" and not power.get("air_density"):
        power = power | {"air_density": STANDARD_DENSITY}
        reading.note(
            f"The power curve names no air density, and is given {STANDARD_DENSITY} kg/m³."
        )
    size = {"rotor_diameter": diameter, "hub_height": hub_height}
    turbine_type = TurbineType.parse(
        {"name": reading.stem, **size, "power": power, "thrust": thrust or 0.0}
    )
    speeds = np.array(power.get("speeds", np.arange(0.5, 30, 0.5)))
    density = power.get("air_density") or STANDARD_DENSITY
    kw = power_curve(turbine_type, density)(speeds)
    cp = kw / np.maximum(wind_force_kn(speeds, diameter, density) * speeds, 1e-12)
    rating = f"{kw.max() / 1000:.3g} MW" if kw.max() >= 1000 else f"{kw.max():.3g} kW"
    turbine_type = turbine_type.replace(
        name=telling_name(name, reading.stem) or f"{rating}, {diameter:.0f} m rotor"
    )
    if thrust is None:
        turbine_type = turbine_type.replace(thrust=thrust_curve(speeds, _disc_thrust(cp)))
        reading.warn(
            "The file gives no thrust coefficient. It is estimated from the power by momentum "
            f"theory, with a rotor {_ROTOR_TO_GRID:.0%} as efficient as an ideal disc. "
            "Wakes depend on it: enter the maker's curve if you have one."
        )
    if speeds[-1] < 20 and kw[-1] > 0:
        reading.warn(f"The curve ends at {speeds[-1]:g} m/s, so the turbine is stopped above that.")
    reading.found.turbine_types.append(turbine_type)
    reading.found.chosen |= size
    reading.note(
        f"Turbine {turbine_type.name}: up to {kw.max():,.0f} kW, "
        f"rotor {diameter:g} m, hub {hub_height:g} m."
    )
    return turbine_type


def _disc_thrust(cp: Floats) -> Floats:
    """Cp = 4a(1 - a)² and Ct = 4a(1 - a), for an induction a up to a third."""
    induction = np.linspace(0, 1 / 3, 500)
    ct = 4 * induction * (1 - induction)
    return np.interp(cp / _ROTOR_TO_GRID, ct * (1 - induction), ct).round(4)
