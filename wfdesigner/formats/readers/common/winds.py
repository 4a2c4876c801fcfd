"""What every reader of wind shares: scaling frequencies, and sorting records into a rose."""

import math
from collections.abc import Iterable, Mapping
from statistics import fmean

import numpy as np
from numpy.typing import ArrayLike

from wfdesigner.editing.wind import mean_speed
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common.bins import are_numbered
from wfdesigner.formats.readers.common.record_bins import (
    binned,
    is_speed,
    own_sectors,
    usable_records,
)
from wfdesigner.formats.readers.common.seasons import record_weights
from wfdesigner.model import InputError, WindTable, WindWeibull
from wfdesigner.model.base import Floats
from wfdesigner.model.wind import evenly_spaced

_AT_HUB_M = 5.0


def set_table(
    reading: Reading,
    directions: ArrayLike,
    speeds: ArrayLike,
    frequency: Floats,
    height: float | None = None,
) -> None:
    """`frequency` has the shape (direction, speed), in any unit. Equal directions are added."""
    directions, row = np.unique(np.mod(directions, 360.0).round(9), return_inverse=True)
    speeds, column = np.unique(np.asarray(speeds, dtype=float), return_inverse=True)
    summed = np.zeros((len(directions), len(speeds)))
    np.add.at(summed, np.ix_(row, column), _scaled(frequency))
    values = {"speeds": speeds.tolist(), "frequency": summed.tolist()}
    reading.found.wind = WindTable.parse(_rose(directions, height) | values)
    _describe(reading, reading.found.wind)


def set_rose(
    reading: Reading,
    directions: Floats,
    speeds: Floats,
    frequency: Floats,
    height: float | None,
    calm: float,
) -> None:
    """As `set_table`. The frequency of calms is shared among the sectors as the rest is."""
    if calm > 0:
        reading.note(f"Calms are {calm / (calm + frequency.sum()):.1%} of the time.")
        calms = calm * _scaled(frequency).sum(axis=1)
        speeds, frequency = np.append(speeds, 0), np.column_stack([frequency, calms])
    set_table(reading, directions, speeds, frequency, height)


def numbered_sectors(reading: Reading, directions: Floats) -> Floats:
    """Degrees in place of the numbers 0 or 1 to n. Other directions stay as they are."""
    if not are_numbered(directions):
        return directions
    reading.warn("The sectors are only numbered; the first is taken as centred on north.")
    first, last = np.nanmin(directions), np.nanmax(directions)
    return (directions - first) * 360 / (last - first + 1)


def set_weibull(
    reading: Reading,
    directions: Floats,
    frequency: Floats,
    scale: Floats,
    shape: Floats,
    height: float | None = None,
) -> None:
    frequency = _scaled(frequency)
    unused = (frequency == 0) & ~((scale > 0) & (shape > 0))  # such a sector may have no fit
    scale, shape = np.where(unused, 1.0, scale), np.where(unused, 2.0, shape)
    values = {"frequency": frequency.tolist(), "scale": scale.tolist(), "shape": shape.tolist()}
    reading.found.wind = WindWeibull.parse(_rose(np.mod(directions, 360.0), height) | values)
    _describe(reading, reading.found.wind)


def weibull_mean(scale: Floats, shape: Floats, power: int = 1) -> Floats:
    """The mean of a power of the speed."""
    from scipy.special import gamma

    return scale**power * gamma(1 + power / np.maximum(shape, 0.1))


def set_mean_weibull(
    reading: Reading,
    directions: Floats,
    frequency: Floats,
    scale: Floats,
    shape: Floats,
    height: float | None,
) -> None:
    """From arrays of (place, sector): the Weibulls with the places' mean speed and energy."""
    if len(frequency) == 1:
        set_weibull(reading, directions, frequency[0], scale[0], shape[0], height)
        return
    weights = frequency / frequency.sum(axis=1, keepdims=True)
    total = np.maximum(weights.sum(axis=0), 1e-300)
    mean, cube = ((weights * weibull_mean(scale, shape, n)).sum(axis=0) / total for n in (1, 3))
    shapes = np.geomspace(20, 0.5, 4000)
    ratios = weibull_mean(np.ones(1), shapes, 3) / weibull_mean(np.ones(1), shapes) ** 3
    fitted = np.interp(cube / np.maximum(mean, 1e-9) ** 3, ratios, shapes).round(4)
    scales = (mean / weibull_mean(np.ones(1), fitted)).round(4)
    set_weibull(reading, directions, weights.sum(axis=0), scales, fitted, height)
    if not reading.found.resource:
        reading.warn(
            f"The wind is the mean of the file's {len(frequency):,} places: "
            "differences across the site are not used."
        )


def best_height(reading: Reading, heights: Iterable[float]) -> float:
    """Of a file's heights: the nearest to the one asked for, or the hub's own, or the greatest."""
    heights, wanted = sorted(heights, reverse=True), reading.options.height
    nearest = min(heights, key=lambda height: abs(height - (wanted or reading.hub_height or 0)))
    is_hubs = reading.hub_height and abs(nearest - reading.hub_height) <= _AT_HUB_M
    return nearest if wanted or is_hubs else heights[0]


def speed_and_direction(eastward: Floats, northward: Floats) -> tuple[Floats, Floats]:
    """From the components of the air's motion: its speed, and where it comes from."""
    return np.hypot(eastward, northward), np.degrees(np.arctan2(-eastward, -northward)) % 360


def set_records(
    reading: Reading,
    speeds: Floats,
    directions: Floats,
    height: float | None,
    times: np.ndarray | None = None,
    speeds_by_height: Mapping[float, Floats] | None = None,
) -> None:
    """Sorts records into a rose. Speeds are in m/s, times are datetime64, and a gap is NaN.

    `height` comes from `best_height`. The same records' `speeds_by_height` give the shear.
    """
    if np.mean((directions < 0) & (directions >= -180)) > 0.1 and not np.any(directions > 180):
        directions = np.where(directions >= -180, directions % 360, directions)
        reading.note("The directions run from -180° to 180°.")
    used = usable_records(reading, speeds, directions)
    reading.progress(1.0)
    weights = record_weights(reading, speeds[used], None if times is None else times[used])
    reading.progress(1.0)
    count = reading.options.sectors or own_sectors(directions[used])
    reading.found.chosen["sectors"] = count
    centres, frequency = binned(speeds[used], directions[used], weights, count)
    set_table(reading, np.arange(count) * 360 / count, centres, frequency, height)
    if height and speeds_by_height:
        ratios = {}
        for other_height, other in speeds_by_height.items():
            both = used & is_speed(other)
            if both.sum() * 4 > used.sum() and speeds[both].any():
                ratios[other_height] = other[both].sum() / speeds[both].sum()
        set_shear(reading, ratios)


def set_shear(reading: Reading, speed_ratios: Mapping[float, float]) -> None:
    """Gives the wind that was set the exponent that carries it to the hub.

    `speed_ratios` has, for each of the file's heights, the mean speed over that of the wind.
    """
    wind = reading.found.wind
    if not wind or not wind.height or reading.options.shear_exponent is not None:
        return
    heights = heights_for_shear(reading, [h for h, r in speed_ratios.items() if r > 0], wind.height)
    if not heights:
        return
    hub, known = reading.hub_height or wind.height, sorted([*heights, wind.height])
    logs = {height: math.log(speed_ratios[height]) for height in heights}
    if known[0] < hub < known[-1] and hub != wind.height:
        at_hub = np.interp(math.log(hub), np.log(known), [logs.get(h, 0) for h in known])
        logs = {hub: float(at_hub)}
    exponent = round(fmean(log / math.log(h / wind.height) for h, log in logs.items()), 3)
    levels = ", ".join(f"{height:g}" for height in known)
    if -0.2 <= exponent <= 0.7:
        reading.found.wind = wind.replace(shear_exponent=exponent)
        reading.note(f"The shear exponent, {exponent:g}, is derived from the speeds at {levels} m.")
    else:
        reading.warn(
            f"The speeds at {levels} m give a shear exponent of {exponent:g}, which is not "
            "plausible and is not used. Give one with --shear-exponent."
        )


def heights_for_shear(reading: Reading, heights: Iterable[float], height: float) -> list[float]:
    """The next below and above the hub, of those far enough from `height` to show a shear."""
    hub = reading.hub_height or height
    apart = sorted({h for h in heights if h > 0 and abs(math.log(h / height)) > 0.1})
    return [h for h in apart if h <= hub][-1:] + [h for h in apart if h > hub][:1]


def _scaled(frequency: Floats) -> Floats:
    if np.any(frequency < 0) or not 0 < frequency.sum() < math.inf:
        raise InputError("the frequencies must be numbers, none negative and not all zero")
    return frequency / frequency.sum()


def _rose(directions: Floats, height: float | None) -> dict[str, object]:
    step = 1.0 if evenly_spaced(tuple(directions)) else None
    return {"directions": directions.tolist(), "direction_step": step, "height": height or None}


def _describe(reading: Reading, wind: WindTable | WindWeibull) -> None:
    where = f" at {wind.height:g} m" if wind.height else ""
    reading.note(
        f"Wind: {len(wind.directions)} directions, with a mean speed of "
        f"{mean_speed(wind):.2f} m/s{where}."
    )
