"""The values of a time series: read in one pass, with flagged records and codes for gaps out."""

import re

import numpy as np

from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common import status_flags
from wfdesigner.formats.readers.common.choices import listed
from wfdesigner.formats.readers.common.columns import CALM
from wfdesigner.formats.readers.common.evidence import Evidence
from wfdesigner.formats.readers.common.record_bins import is_speed
from wfdesigner.formats.readers.common.seasons import NOTABLE_CHANGE
from wfdesigner.formats.readers.common.sensors import Sensors
from wfdesigner.formats.tables.angles import compass_bearings
from wfdesigner.formats.tables.cells import to_number
from wfdesigner.formats.tables.times import times_of
from wfdesigner.formats.tables.words import words_of
from wfdesigner.model.base import Floats

_USUAL_AVAILABILITY = 80  # percent of a period's samples, below which a mean is in doubt


class Records:
    def __init__(self, reading: Reading, sensors: Sensors, columns: list[int]) -> None:
        self._reading, self.evidence = reading, sensors.evidence
        table, time = sensors.table, sensors.time
        self._flags = {column: status_flags.flags_of(self.evidence, column) for column in columns}
        in_words = [c for c in columns if table.holds_text(c) or _has_calms(table.sample(c))]
        numeric = [column for column in self._flags if column not in in_words]
        self.flags = {flag for flags in self._flags.values() for flag in flags}
        coded = list({*in_words, *self.flags})
        # A column of text is kept as its distinct cells, and each record's index among them.
        self._cells: dict[int, dict[str, int]] = {column: {} for column in coded}
        numbers, fields, indices = [], [], []
        for block in table.blocks([*time.parts.values(), *numeric], [*time.stamps, *coded]):
            numbers.append(block.numbers[:, len(time.parts) :])
            fields += [time.fields(block)] if time.columns else []
            index = np.empty((len(block.numbers), len(coded)), dtype=np.int32)
            for place, known in enumerate(self._cells.values()):
                texts = block.texts[len(time.stamps) + place]
                index[:, place] = [known.setdefault(text, len(known)) for text in texts]
            indices.append(index)
        self.times = times_of(np.concatenate(fields)) if fields else None
        self._index = dict(zip(coded, np.concatenate(indices).T, strict=True))
        self.raw: dict[int, Floats] = dict(zip(numeric, np.concatenate(numbers).T, strict=True))
        for column in in_words:
            cells = list(self._cells[column])
            bearings = compass_bearings(cells)
            values = [bearings.get(c, 0 if _has_calms([c]) else to_number(c)) for c in cells]
            self.raw[column] = np.array(values, dtype=float)[self._index[column]]

    def sound(self, column: int) -> Floats:
        """With NaN where a flag marks a fault."""
        values = self.raw[column]
        for flag in self._flags[column]:
            if (is_faulty := self._faults(flag)) is not None:
                values = np.where(is_faulty, np.nan, values)
        return values

    def _faults(self, flag: int) -> np.ndarray | None:
        cells, index = list(self._cells[flag]), self._index[flag]
        meaning = status_flags.faulty(self.evidence, flag, cells, np.bincount(index))
        return None if meaning is None else np.array(meaning, dtype=bool)[index]

    def report_flags(self, column: int, speeds: Floats) -> None:
        """`speeds` are those of all records, in m/s. A flag that moves their mean is warned of."""
        has_speed = is_speed(speeds)
        for flag in self._flags[column]:
            name, index = self.evidence.table.columns[flag], self._index[flag]
            faults = self._faults(flag)
            doubtful = (
                index != np.bincount(index).argmax() if faults is None else faults
            ) & has_speed
            if not doubtful.any() or np.array_equal(doubtful, has_speed):
                continue
            overall, without = speeds[has_speed].mean(), speeds[has_speed & ~doubtful].mean()
            is_notable = abs(overall - without) > NOTABLE_CHANGE * overall
            if faults is not None:
                (self._reading.warn if is_notable else self._reading.note)(
                    f'{doubtful.sum():,} values that "{name}" flags are left out. The mean speed '
                    f"is {without:.2f} m/s without their records, and {overall:.2f} with them."
                )
            elif is_notable:
                self._reading.warn(
                    f'The file does not say what the flags in "{name}" mean '
                    f"({listed(list(self._cells[flag]))}), so all records are used. Those with the "
                    f"commonest flag have a mean speed of {without:.2f} m/s, not {overall:.2f}."
                )

    def report_availability(self, column: int, speeds: Floats) -> None:
        """How low is too low is the engineer's choice, so no record is dropped for it."""
        percent, has_speed = self.raw[column], is_speed(speeds)
        if not np.any(percent > 1):
            percent = 100 * percent
        is_low = (percent < _USUAL_AVAILABILITY) & has_speed
        name = self.evidence.table.columns[column]
        text, is_notable = f'No record is left out for its "{name}".', False
        if is_low.any():
            text += f" It is below {_USUAL_AVAILABILITY}% in {is_low.sum():,} of them."
            is_notable = np.array_equal(is_low, has_speed)
        if is_low.any() and not is_notable:
            overall, without = speeds[has_speed].mean(), speeds[has_speed & ~is_low].mean()
            text += f" The mean speed is {overall:.2f} m/s, and without those {without:.2f}."
            is_notable = abs(overall - without) > NOTABLE_CHANGE * overall
        if is_notable:
            self._reading.warn(f"{text} To leave them out, remove them from the file.")
        else:
            self._reading.note(text)


def without_gap_code(speeds: Floats, evidence: Evidence) -> Floats:
    """99.9 knots would pass for a storm. A code is stated, or all nines and far above the rest."""
    if stated := evidence.number(r"(missing|no ?data|fill)( values?| data)?|fehlwerte?", 30, 1e6):
        speeds = np.where(speeds == stated, np.inf, speeds)
    for code in 9999, 999.9, 999, 99.99, 99.9, 99:
        if np.any(speeds == code) and not np.any((speeds > 0.8 * code) & (speeds < code)):
            speeds = np.where(speeds == code, np.inf, speeds)
    return speeds


def _has_calms(cells: list[str]) -> bool:
    return any(cell[:1].isalpha() and re.fullmatch(CALM, words_of(cell)) for cell in cells)
