"""The .lib of WAsP and the Global Wind Atlas: Weibull roses by roughness and height.

After a title come the counts of roughness classes, heights and sectors, the roughness lengths and
the heights. Each class then has its sectors' frequencies, and for each height their A and their k.
"""

import re

import numpy as np

from wfdesigner.formats import coordinates
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common import winds
from wfdesigner.formats.tables.cells import to_number
from wfdesigner.model import InputError
from wfdesigner.model.base import Floats

_WATER_M = 0.0002  # the roughness length that a 0 stands for
_FARMLAND_M = 0.03
_SAME_CLIMATE_M = 100_000


def read(reading: Reading) -> None:
    title, roughnesses, heights, classes = _parse(reading.text)
    roughness = reading.found.chosen["roughness"] = _roughness(reading, title)
    # Between two classes, each value is linear in the logarithm of the roughness length.
    logs = np.log(np.maximum(roughnesses, _WATER_M))
    order = np.argsort(logs)
    weights = [np.interp(np.log(roughness), logs[order], row[order]) for row in np.eye(len(logs))]
    rows = np.tensordot(weights, classes, axes=1).round(4)
    frequency, scales, shapes = rows[0], rows[1::2], rows[2::2]
    height = winds.best_height(reading, heights.tolist())
    level = heights.tolist().index(height)
    directions = np.arange(len(frequency)) * 360 / len(frequency)
    winds.set_weibull(reading, directions, frequency, scales[level], shapes[level], height)
    means = winds.weibull_mean(scales, shapes) @ frequency
    winds.set_shear(reading, dict(zip(heights.tolist(), means / means[level], strict=True)))
    used = np.exp(np.dot(weights, logs))
    reading.warn(
        f"An atlas holds the wind over flat, even land. It is taken for a roughness length of "
        f"{used:.3g} m (--roughness gives another), without the site's hills or shelter."
    )


def _parse(text: str) -> tuple[str, Floats, Floats, Floats]:
    """The classes have the shape (class, row, sector)."""
    lines = text.split("\n")
    counts = (
        re.match(r'[\s"]*(\d+)[\s,;"]+(\d+)[\s,;"]+(\d+)(?![\d.])', line) for line in lines[:9]
    )
    start, match = next(((at, m) for at, m in enumerate(counts) if m), (0, None))
    if not match or not all(0 < float(count) <= 360 for count in match.groups()):
        raise InputError(
            "is not a wind atlas: it lacks the line that counts roughnesses, heights and sectors"
        )
    class_count, height_count, sector_count = map(int, match.groups())
    needed = class_count + height_count + class_count * (1 + 2 * height_count) * sector_count
    values: list[float] = []
    for number, line in enumerate(lines[start + 1 :], start + 2):
        if len(values) < needed:  # some programs add their own figures below
            values += _numbers(line.partition("|")[0], number)
    if len(values) != needed:
        raise InputError(f"has {len(values):,} numbers, where its counts call for {needed:,}")
    roughnesses, heights, rest = np.split(values, [class_count, class_count + height_count])
    if not heights.all():
        raise InputError("has a height of 0 m")
    return (
        " ".join(lines[:start]),
        roughnesses,
        heights,
        rest.reshape(class_count, -1, sector_count),
    )


def _numbers(line: str, number: int) -> list[float]:
    has_decimal_commas = "." not in line and re.search(r"\d[\s;\"]+\d", line)
    words = re.findall(r'[^\s,;"]+', line.replace(",", ".") if has_decimal_commas else line)
    for word in words:
        if not 0 <= to_number(word) < 1e5:
            raise InputError(f'line {number}: "{word:.20}" is no figure of a wind atlas')
    return [to_number(word) for word in words]


def _roughness(reading: Reading, title: str) -> float:
    """The site's, unless the atlas is of another place."""
    site, roughness = reading.target_value("lon_lat"), reading.target_value("roughness")
    place = re.search(r"<coordinates>\s*(-?\d+\.?\d*)\s*,\s*(-?\d+\.?\d*)", title, re.IGNORECASE)
    if place and site:
        distance_m = coordinates.great_circle_m(site, float(place[1]), float(place[2]))
        if distance_m > _SAME_CLIMATE_M:
            reading.warn(f"The atlas is of a place {distance_m / 1000:,.0f} km from the site.")
            roughness = None
    return reading.options.roughness or roughness or _FARMLAND_M
