"""Wind roses in tables: a row for each state, or a Weibull or a mean speed for each sector."""

import re

import numpy as np

from wfdesigner.editing.wind import mean_speed
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common import bins, units, winds
from wfdesigner.formats.readers.common.columns import (
    DIRECTION,
    DIRECTION_LETTER,
    FREQUENCY,
    SCALE,
    SHAPE,
    SPEED,
    SPEED_LETTER,
    missing_column,
    named_wholly,
    pick,
    report,
)
from wfdesigner.formats.readers.common.directions import degrees_from
from wfdesigner.formats.readers.common.evidence import Evidence, height_in
from wfdesigner.formats.readers.common.heights import height_column, rows_by_height
from wfdesigner.formats.readers.common.time_columns import TimeColumns
from wfdesigner.formats.readers.rose_matrix import matrix_in, read_matrix
from wfdesigner.formats.tables import Table
from wfdesigner.formats.tables.words import words_of
from wfdesigner.model import InputError
from wfdesigner.model.base import Floats
from wfdesigner.model.limits import MAX_DIRECTIONS, MAX_WIND_STATES
from wfdesigner.model.wind import evenly_spaced

_SECTOR = r"se[ck]t(or|eur)|settore|angle|\bdeg\w*|°|theta|azimuth"


def is_rose(table: Table) -> bool:
    time = TimeColumns(table)
    if "year" in time.parts or any(not bins.edges(table.sample(c)[-1]) for c in time.stamps):
        return False
    return has_sectors(table) or matrix_in(table) is not None


def has_sectors(table: Table) -> bool:
    if table.matching(SCALE) and table.matching(SHAPE):
        return True
    return bool(_frequencies(table) and _directions(table) and not matrix_in(table))


def _frequencies(table: Table) -> list[int]:
    """A bare p may be a pressure, and f a speed: those must sum to a whole."""

    def sums_to_whole(column: int) -> bool:
        total = np.nansum(table.numbers([column])) / max(1, len(_stacked_levels(table)))
        return any(abs(total / whole - 1) < 0.05 for whole in (1, 100, 1000))

    found = table.matching(FREQUENCY, r"\bhz\b|sample|cumul|kumul")
    found.sort(key=lambda column: bool(re.search("energ|power|prod", table.words[column])))
    bare = named_wholly(table, r"[fp%]( \d+ m)?")
    return [column for column in found if column not in bare or sums_to_whole(column)]


def _directions(table: Table) -> list[int]:
    """The first two columns are known by their cells too. A sector's number is the last resort."""

    def centres(column: int) -> Floats:
        return bins.sector_centres(["".join(row.cells[column : column + 1]) for row in table.head])

    found = [
        column
        for pattern in (f"{DIRECTION}|{DIRECTION_LETTER}", _SECTOR)
        for column, words in enumerate(table.words)
        if re.search(pattern, words) and not re.search(FREQUENCY, words)
    ]
    if not found:
        first = [np.unique(centres(column)) for column in range(2)]
        return [c for c, own in enumerate(first) if evenly_spaced(tuple(own[np.isfinite(own)]))]
    return sorted(found, key=lambda column: bins.are_numbered(centres(column)))


def _speeds(table: Table, others: list[int | None]) -> list[int]:
    named = [
        column
        for column, words in enumerate(table.words)
        if column not in others
        and re.search(f"{SPEED}|{SPEED_LETTER}", words)
        and not re.search(rf"{DIRECTION}|\b(std|sd|deviation|gust)\b", words)
    ]
    return sorted(named, key=lambda c: not re.search(bins.MIDDLE, table.words[c]))


def read_table(reading: Reading, evidence: Evidence) -> None:
    table = evidence.table
    if not reading.options.frequency_column and (matrix := matrix_in(table)):
        read_matrix(reading, evidence, matrix)
        return
    levels = _levels(table)
    if not levels:
        _read_level(reading, evidence, reading.options.height or evidence.height_m(), slice(None))
        return
    height = winds.best_height(reading, levels)
    _read_level(reading, evidence, height, levels[height])
    assert reading.found.wind
    ratios = {}
    for other in winds.heights_for_shear(reading, levels, height):
        aside = reading.aside()
        _read_level(aside, evidence, other, levels[other])
        assert aside.found.wind
        ratios[other] = mean_speed(aside.found.wind) / mean_speed(reading.found.wind)
    winds.set_shear(reading, ratios)


def _levels(table: Table) -> dict[float, np.ndarray | slice]:
    """The rows of each height. They are all the rows if each height has its own columns."""
    if stacked := _stacked_levels(table):
        return dict(stacked)
    columns = table.matching(f"{SCALE}|{SPEED}")
    return {height: slice(None) for c in columns if (height := height_in(table.words[c]))}


def _stacked_levels(table: Table) -> dict[float, np.ndarray]:
    """By a column of heights, or by a title above each height's rows."""
    if table.most_rows > MAX_WIND_STATES:
        return {}
    for column in height_column(table):
        return rows_by_height(table, column, table.row_numbers([column])[:, 0])
    titles = {
        line: height
        for line, cells in table.all_rows
        if len(cells) <= 2 and (height := height_in(words_of(" ".join(cells))))
    }
    above = np.searchsorted(list(titles), [row.line for row in table.head], side="right")
    heights = np.array([0, *titles.values()])[above]
    levels = {float(height): np.flatnonzero(heights == height) for height in np.unique(heights)}
    return levels if len(levels) > 1 and 0 not in levels else {}


def _read_level(
    reading: Reading, evidence: Evidence, height: float | None, rows: np.ndarray | slice
) -> None:
    table = evidence.table

    def here(columns: list[int]) -> list[int]:
        return sorted(columns, key=lambda c: height_in(table.words[c]) not in (height, None))

    scale, shape = (next(iter(here(table.matching(p, FREQUENCY))), None) for p in (SCALE, SHAPE))
    frequency = pick(reading, table, "frequency_column", here(_frequencies(table)))
    if frequency is None:
        raise NeedsValue("has no column that is plainly the frequency", "frequency_column")
    direction = pick(reading, table, "direction_column", _directions(table))
    if scale is not None and shape is not None:
        report(reading, table, direction=direction, frequency=frequency, A=scale, k=shape)
        speed, speeds = scale, table.checked_numbers([scale])[:, 0]
    else:
        candidates = here(_speeds(table, [frequency, direction, shape]))
        picked = pick(reading, table, "speed_column", candidates)
        if picked is None or direction is None:
            missing = "speed" if picked is None else "direction"
            raise missing_column(table, missing, [picked, direction, frequency])
        report(reading, table, speed=picked, direction=direction, frequency=frequency, k=shape)
        speed, scale = picked, None
        speeds = bins.speeds_in(table, speed, evidence.lines)
    shares, *shapes = table.checked_numbers([c for c in (frequency, shape) if c is not None]).T
    speeds = speeds * units.speed_factor(reading, evidence, speed)
    values = np.column_stack([shares, speeds, *shapes])
    directions, values, calm = _states(reading, evidence, direction, values, rows)
    calm = calm or _stated_calm(reading, evidence, frequency, values[:, 0].sum())

    is_by_sector = len(directions) >= 4 and len(np.unique(directions)) == len(directions)
    is_mean = np.ptp(values[:, 1]) > 0 or re.search(
        "mean|av(g|erage)|mitt|moy|med", table.words[speed]
    )
    if shapes or (is_by_sector and is_mean):
        _set_weibull(reading, directions, values, calm, height, has_scale=scale is not None)
    else:
        _set_states(reading, directions, values, calm, height)
    assert reading.found.wind
    units.check_mean_speed(reading, evidence, speed, mean_speed(reading.found.wind))


def _states(
    reading: Reading,
    evidence: Evidence,
    column: int | None,
    values: Floats,
    rows: np.ndarray | slice,
) -> tuple[Floats, Floats, float]:
    """The directions and values of the rows that are no totals or notes; and the calms' share."""
    table, numbers = evidence.table, np.arange(len(values))[rows]
    labels = [""] * len(values) if column is None else table.texts(column)
    calms = {label for label in set(labels) if bins.is_calm(label)}
    is_calm = np.array([labels[row] in calms for row in numbers], dtype=bool)
    calm, numbers = float(np.nansum(values[numbers[is_calm], 0])), numbers[~is_calm]
    is_whole = np.isfinite(values[numbers]).all(axis=1)
    is_empty = np.isnan(values[numbers]).all(axis=1)
    if len(gaps := numbers[~is_whole & ~is_empty]):
        first = table.row_name(table.rows[gaps[0]].line)
        reading.warn(f"Rows with a gap are left out: {len(gaps)}, from {first}.")
    if not len(numbers := numbers[is_whole]):
        raise InputError("has no row with both a frequency and a speed")
    if column is None:
        reading.warn("The table gives no directions; its rows are taken clockwise from north.")
        return np.arange(len(numbers)) * 360 / len(numbers), values[numbers], calm
    directions = bins.sector_centres([labels[row] for row in numbers])
    if pair := bins.edge_columns(table, column):
        directions = bins.sector_between(*table.row_numbers(pair)[numbers].T)
        column = pair[0]  # the other one's "to" does not mean towards
    else:
        directions = bins.centres_from_edges(directions, table.words[column], is_circle=True)
    for row in numbers[np.isnan(directions)][:1]:
        raise InputError(f'{table.place(row, column)}: "{labels[row]:.40}" is not a direction')
    directions = degrees_from(
        reading, evidence, column, winds.numbered_sectors(reading, directions)
    )
    return directions, values[numbers], calm


def _stated_calm(reading: Reading, evidence: Evidence, column: int, total: float) -> float:
    """What percentages lack of 100 is calm if the file says so, and otherwise missing."""
    whole = 1 if total < 1.5 else 100
    is_percent = "%" in evidence.table.words[column] or total % 1 > 1e-6
    if not is_percent or not 0.5 < total / whole < 0.995:
        return 0.0
    if evidence.number(r"calms?( winds?)?( freq\w*)?|windstille|calm[ae]s?", 1e-3, 50):
        return whole - total
    if total / whole < 0.97:
        reading.warn(
            f"The frequencies sum to {total / whole:.1%}, and are scaled to 100%. If the rest is "
            "calm, the energy comes out too high."
        )
    return 0.0


def _set_weibull(
    reading: Reading,
    directions: Floats,
    values: Floats,
    calm: float,
    height: float | None,
    *,
    has_scale: bool,
) -> None:
    if len(directions) > 4 and (directions[-1] - directions[0]) % 360 == 0:
        values, directions = values[:-1], directions[:-1]
        reading.note("The last row repeats the first sector to close the circle, and is left out.")
    if len(np.unique(directions % 360)) < len(directions):
        raise InputError("lists its sectors more than once; keep one rose in the file")
    shares, speeds, *stated = values.T
    shapes = stated[0] if stated else np.full(len(shares), 2.0)
    if not stated:
        reading.warn(
            "The table gives only a mean speed for each sector. A Rayleigh distribution (Weibull "
            "k = 2) is assumed around it."
        )
    if calm:
        reading.warn(
            f"Weibull sectors cannot hold the calms, {calm / (calm + shares.sum()):.1%} of the "
            "time. They are left out, so the energy comes out that much too high."
        )
    means = speeds.clip(min=0.01)  # a sector may have been calm throughout
    scales = speeds if has_scale else means / winds.weibull_mean(np.ones(1), shapes)
    winds.set_weibull(reading, directions, shares, scales, shapes, height)


def _set_states(
    reading: Reading, directions: Floats, values: Floats, calm: float, height: float | None
) -> None:
    directions, row = np.unique(directions, return_inverse=True)
    speeds, column = np.unique(values[:, 1], return_inverse=True)
    if len(directions) > MAX_DIRECTIONS or len(directions) * len(speeds) > MAX_WIND_STATES:
        raise InputError(f"has more than the limit of {MAX_WIND_STATES:,} wind states")
    if len(speeds) == 1:
        reading.note(f"The speed is taken as a constant {speeds[0]:g} m/s.")
    frequency = np.zeros((len(directions), len(speeds)))
    np.add.at(frequency, (row, column), values[:, 0])
    winds.set_rose(reading, directions, speeds, frequency, height, calm)
