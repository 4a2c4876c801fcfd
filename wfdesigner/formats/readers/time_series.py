"""Records from masts, lidars, buoys, weather services and models."""

import numpy as np

from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common import units, winds
from wfdesigner.formats.readers.common.choices import listed
from wfdesigner.formats.readers.common.columns import (
    missing_column,
    named_wholly,
    numeric_columns,
    report,
)
from wfdesigner.formats.readers.common.directions import degrees_from
from wfdesigner.formats.readers.common.evidence import Evidence
from wfdesigner.formats.readers.common.heights import height_column, rows_by_height
from wfdesigner.formats.readers.common.record_bins import is_speed
from wfdesigner.formats.readers.common.records import Records, without_gap_code
from wfdesigner.formats.readers.common.sensors import Sensors
from wfdesigner.formats.tables import Table
from wfdesigner.formats.tables.cells import SPREADSHEET_ERROR, to_number
from wfdesigner.model import InputError
from wfdesigner.model.base import Floats

_MOST_SPARE_SENSORS = 8
_PLACE = r"(stn|stations?|site|mast|location|standort|estacion)( (id|nr|no|name))?"
_OF_WEATHER_STATIONS = r"^(stn|stations? (id|nr|no)|wvht|gdr|dewp|dwpt|dew point|vis(ibility)?)\b"


def is_series(table: Table) -> bool:
    sensors = Sensors(Evidence(table))
    if not table.has_header:
        return bool(sensors.time.stamps) and len(_bare_columns(sensors)) >= 2
    return sensors.has_components or bool(
        sensors.speeds and (sensors.directions or sensors.time.columns)
    )


def read_table(reading: Reading, evidence: Evidence) -> None:
    table, sensors = evidence.table, Sensors(evidence)
    if line := table.changed_header():
        raise InputError(
            f"{table.row_name(line)}: another header begins, with other columns or units. Bring "
            "the records into one form, or keep one part in the file."
        )
    speeds, directions, are_components = _candidates(reading, sensors)
    levels = height_column(table)
    shear = _columns_for_shear(reading, sensors, speeds)
    availability = sensors.availability(speeds[0])
    columns = [speeds[0], directions[0], *shear.values(), *levels, *availability]
    if are_components:
        columns += [sensors.ranked(directions, height)[0] for height in shear]
    records = Records(reading, sensors, columns)
    speed, direction = speeds[0], directions[0]
    if not are_components and not (
        _works(records, speed, 1000) and _works(records, direction, 360)
    ):
        spares = [*speeds[:_MOST_SPARE_SENSORS], *directions[:_MOST_SPARE_SENSORS]]
        records = Records(reading, sensors, [*columns, *spares])
        speed = _first_working(reading, table, records, speeds, 1000)
        direction = _first_working(reading, table, records, directions, 360)
    factor = units.speed_factor(reading, evidence, speed)

    def in_m_s(column: int, values: Floats) -> Floats:
        if are_components:
            northward = sensors.ranked(directions, sensors.heights[column])[0]
            values = np.hypot(values, records.sound(northward))
        own = reading.options.speed_unit or column == speed
        return without_gap_code(values, evidence) * (
            factor if own else units.own_speed_factor(evidence, column, factor)
        )

    values = in_m_s(speed, records.sound(speed))
    if are_components:
        report(reading, table, eastward=speed, northward=direction)
        _, bearings = winds.speed_and_direction(records.sound(speed), records.sound(direction))
    else:
        report(reading, table, speed=speed, direction=direction)
        bearings = degrees_from(reading, evidence, direction, records.sound(direction))
        reading.found.chosen |= {
            "speed_column": table.columns[speed],
            "direction_column": table.columns[direction],
        }
    _warn_of_doubts(reading, sensors, [speed, *(c for c in speeds if c != speed)], direction)
    for column in speed, direction:
        records.report_flags(column, in_m_s(speed, records.raw[speed]))
    for column in availability:
        records.report_availability(column, values)
    taken = {speed, direction, *columns, *sensors.time.columns, *records.flags}
    if unused := [name for column, name in enumerate(table.columns) if column not in taken]:
        reading.note(f"Columns that are not used: {listed(unused, 6)}.")
    if levels and (rows := rows_by_height(table, levels[0], records.raw[levels[0]])):
        _set_from_rows(reading, rows, values, bearings, records.times)
    else:
        height = _height(reading, sensors, speed, records.times)
        others = {own: in_m_s(column, records.sound(column)) for own, column in shear.items()}
        winds.set_records(reading, values, bearings, height, records.times, others)
    units.check_mean_speed(reading, evidence, speed, values[is_speed(values)].mean())


def _warn_of_doubts(reading: Reading, sensors: Sensors, speeds: list[int], direction: int) -> None:
    """`speeds` begin with the one that is taken."""
    table = sensors.table
    if len(speeds) > 1 and not (reading.options.speed_column or sensors.heights[speeds[0]]):
        reading.warn(
            "The columns of speeds name no height, so the first is taken, and not "
            f"{listed([table.columns[c] for c in speeds[1:]])}. --speed-column takes another."
        )
    for column in named_wholly(table, _PLACE):
        if 1 < len(places := set(table.sample(column))) < len(table.sample(column)) / 2:
            reading.warn(
                f'The records of several places are pooled: "{table.columns[column]}" has '
                f"{listed(sorted(places))}. Keep one in the file."
            )
    for line, cells in table.head:
        for cell in cells[speeds[0] :][:1] + cells[direction:][:1]:
            if SPREADSHEET_ERROR.fullmatch(cell):
                place = table.row_name(line)
                reading.warn(f'Error cells count as gaps; the first is "{cell}" in {place}.')
                return


def _bare_columns(sensors: Sensors) -> list[int]:
    return [c for c in numeric_columns(sensors.table) if c not in sensors.time.columns]


def _candidates(reading: Reading, sensors: Sensors) -> tuple[list[int], list[int], bool]:
    """Speeds and directions, the best first; or else eastward and northward components."""
    options, table = reading.options, sensors.table
    reading.found.choices |= dict.fromkeys(["speed_column", "direction_column"], table.columns)
    speeds, directions = sensors.speeds, sensors.directions
    if not table.has_header and len(bare := _bare_columns(sensors)) == 2:
        bare.sort(key=lambda column: float(np.median([to_number(c) for c in table.sample(column)])))
        speeds, directions = bare[:1], bare[1:]
    if options.speed_column:
        speeds = table.named(options.speed_column, "speed_column")
    if options.direction_column:
        directions = table.named(options.direction_column, "direction_column")
    are_components = sensors.has_components and not (speeds and directions)
    if are_components:
        speeds, directions = sensors.eastward, sensors.northward
    elif not speeds or not directions:
        taken = [*speeds, *directions, *sensors.time.columns]
        raise missing_column(table, "direction" if speeds else "speed", taken)
    elif options.height is None:
        highest = sensors.ranked(speeds, None)[0]
        speeds = sensors.beside(speeds, sensors.ranked(directions, None)[0])
        if highest not in speeds:
            name = table.columns[highest]
            reading.note(f'"{name}" is higher, but its instrument has no direction.')
    heights = [height for column in speeds if (height := sensors.heights[column])]
    speeds = sensors.ranked(speeds, winds.best_height(reading, heights) if heights else None)
    return speeds, sensors.ranked(directions, sensors.heights[speeds[0]]), are_components


def _columns_for_shear(reading: Reading, sensors: Sensors, speeds: list[int]) -> dict[float, int]:
    """By height. They are of the same instrument, if that has several heights."""
    height = sensors.heights[speeds[0]]
    for columns in speeds, sensors.speeds:
        by_height = {own: c for c in reversed(columns) if (own := sensors.heights[c])}
        if height and (wanted := winds.heights_for_shear(reading, by_height, height)):
            return {own: by_height[own] for own in wanted}
    return {}


def _works(records: Records, column: int, most: float) -> bool:
    values = records.sound(column)
    values = without_gap_code(values, records.evidence) if most > 360 else values
    valid = values[(values >= (0 if most > 360 else -180)) & (values <= most)]
    is_stuck = len(valid) > 100 and np.mean(np.diff(valid) == 0) > 0.9
    return len(valid) * 4 > len(values) and not is_stuck


def _first_working(
    reading: Reading, table: Table, records: Records, columns: list[int], most: float
) -> int:
    working = next((c for c in columns[:_MOST_SPARE_SENSORS] if _works(records, c, most)), None)
    if working != columns[0]:
        outcome = "" if working is None else ", and is not used"
        reading.warn(f'"{table.columns[columns[0]]}" is mostly empty or stuck{outcome}.')
    return columns[0] if working is None else working


def _height(
    reading: Reading, sensors: Sensors, speed: int, times: np.ndarray | None
) -> float | None:
    options, height = reading.options, sensors.heights[speed]
    if (
        options.height
        and options.speed_column
        and len(sensors.table.find(options.speed_column)) == 1
    ):
        return options.height  # the user knows better than the column's name
    minutes = np.empty(0) if times is None else times[:500].astype("datetime64[m]").astype(float)
    steps = np.abs(np.diff(minutes))
    if len(steps) and sensors.may_be_period(speed, float(np.median(steps))):
        if not options.height:
            reading.warn(
                f'The {height:g} in "{sensors.table.columns[speed]}" is taken as the minutes of '
                "each mean, and the speeds as those at the hub. Give their height with --height."
            )
        return options.height
    height = height or options.height or sensors.evidence.height_m()
    unknown = "The file gives no height, so the speeds are taken as those at the hub."
    if height is None and sensors.table.matching(_OF_WEATHER_STATIONS):
        reading.warn(
            f"{unknown} Weather stations and buoys mostly measure at 10 m or lower: give the "
            "height with --height, and a --shear-exponent."
        )
    elif height is None:
        reading.note(unknown)
    return height


def _set_from_rows(
    reading: Reading,
    rows: dict[float, np.ndarray],
    speeds: Floats,
    directions: Floats,
    times: np.ndarray | None,
) -> None:
    """From a table with a row for each time and height."""
    height = winds.best_height(reading, rows)
    own, others = rows[height], {}
    for other in winds.heights_for_shear(reading, rows, height):
        if times is not None:
            _, here, there = np.intersect1d(times[own], times[rows[other]], return_indices=True)
            others[other] = np.full(len(own), np.nan)
            others[other][here] = speeds[rows[other]][there]
        elif len(rows[other]) == len(own):
            others[other] = speeds[rows[other]]
    own_times = None if times is None else times[own]
    winds.set_records(reading, speeds[own], directions[own], height, own_times, others)
