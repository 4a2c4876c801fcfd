"""Which columns of a time series are anemometers and vanes, and at which heights."""

import re
from functools import cached_property

from wfdesigner.formats.readers.common.columns import (
    DIRECTION,
    DIRECTION_LETTER,
    SPEED,
    SPEED_LETTER,
)
from wfdesigner.formats.readers.common.evidence import FOOT_M, Evidence, height_in
from wfdesigner.formats.readers.common.status_flags import FLAG
from wfdesigner.formats.readers.common.time_columns import TimeColumns

_EXTREME = (
    r"\b(sd|stdv?|stdev|stddev|deviation|sigma|min|max|minim\w+|maxim\w+|highest|lowest|peak|"
    r"gst|hoogste|laagste|hoe?chste\w*|rafales?|racha|raffica|rajada|boe?e?n?|kast|puuska\w*|poryw\w*)\b|"
    r"gust|spitze|windboe|stoot|vindkast|byvind|standardabw|ecart type|desviacion"
)
_NOT_THE_WIND = (
    r"\b(dev|disp\w*|var|variance|ti|turb\w*ce|vert\w*|qn|count|samples?|shear|veer|rpm|"
    r"rotor|generator|currents?|waves?|swell|sound|friction|temp\w*|solar|sun|azimuth|zenith|"
    r"offset|hi|[xyz] wind|units?|rel|relative(?! to (true )?north)|nacelle dir\w*|yaw|ship|"
    r"radiation|irradiance)\b|(std|max|min)\b"
)
_AVAILABILITY = r"\b(avail\w*|recovery|disponib\w+)\b|verfue?gbarkeit"
_PERIOD = r"\b(1|2|5|10|15|30|60) min\b"  # not a minimum
_COMPONENT = r"^(wind )?{0}\b(?! (mean|avg)\b)|\b{0} ?(comp\w*|wind|wnd|grd)\b|\b({1})\b"
_NUMBER_OF_NO_HEIGHT = (  # of a channel, a turbine or a mast; a factor; a period
    r"^ch(annel)? \d+|\b(wtg|wea|turbine|station|stn) \d+|^(t|mm?|mast) \d+(?= [^m]\D*\d)|"
    r"\b10 m (avg|mean)(?=.* \d+ m\b)|(?<=m s) 10+$|\b\d+ (min|minutes?|s|sec|hz)\b"
)
_SCALED_UNIT = r"(\b(0[.,]0?1|1 10|10 1|10 ths) )?\b(m ?s( 1)?|km h|kn\w*)( x 10+)?$"
_GENERIC = r"wind|mean|avg|average|ch|m|horizontal|hub"
_SAME_HEIGHT_M = 1.0


class Sensors:
    def __init__(self, evidence: Evidence) -> None:
        self.evidence, self.table = evidence, evidence.table
        self.time = TimeColumns(self.table)
        names, legends = self.table.words, evidence.legends
        self._usable = [
            column
            for column, (name, legend) in enumerate(zip(names, legends, strict=True))
            if column not in self.time.columns
            and not re.search(f"{_EXTREME}|{_NOT_THE_WIND}|{FLAG}", re.sub(_PERIOD, "", name))
            and not re.search(_AVAILABILITY, name)
            and not re.search(_EXTREME, " ".join(re.sub(_PERIOD, "", legend).split()[:5]))
        ]
        in_degrees = r"^(?!.*\b(lat|lon|pitch|angle)).*\b(deg|degrees?|deg t)$|°$"
        self.directions = self._first_of(DIRECTION, DIRECTION_LETTER, in_degrees)
        self.eastward = self._named(_COMPONENT.format("u", "eastward|zonal"))
        self.northward = self._named(_COMPONENT.format("v", "northward|meridional"))
        others = [*self.directions, *(self.eastward + self.northward) * self.has_components]
        self._usable = [c for c in self._usable if c not in others and not self.table.holds_text(c)]
        self.speeds = self._first_of(SPEED, SPEED_LETTER)
        self.speeds.sort(key=lambda column: "vector" in legends[column] + names[column])

    @property
    def has_components(self) -> bool:
        return bool(self.eastward and self.northward)

    def _named(self, pattern: str) -> list[int]:
        return [column for column in self._usable if re.search(pattern, self.table.words[column])]

    def _first_of(self, words: str, *letters: str) -> list[int]:
        """Columns that a word names, in the header or the legend; or else those with a letter."""
        legends = self.evidence.legends
        named = self._named(words)
        explained = [c for c in self._usable if re.search(words, legends[c][:120])]
        return sorted({*named, *explained}) or next(filter(None, map(self._named, letters)), [])

    @cached_property
    def heights(self) -> dict[int, float | None]:
        columns = range(len(self.table.columns))
        return {column: self._height(column) for column in columns}

    def _height(self, column: int) -> float | None:
        name = re.sub(_SCALED_UNIT, "", re.sub(_NUMBER_OF_NO_HEIGHT, "", self.table.words[column]))
        if height := height_in(name):
            return height
        role = DIRECTION if column in self.directions else SPEED
        if column in (*self.speeds, *self.directions):
            for text in list(self.evidence.about(column, role))[2:]:
                if height := height_in(re.sub(r"\b\d\S* m s\b", "", text)):
                    return height
        bare = [float(text.replace(",", ".")) for text in re.findall(r"\d+(?:[.,]\d+)?", name)]
        metres = FOOT_M if re.search(r"\b(ft|feet)\b(?! s)", name) else 1
        # A lesser number is the sensor's own.
        return next((round(value * metres, 2) for value in bare if 10 <= value <= 500), None)

    def may_be_period(self, speed: int, step_minutes: float) -> bool:
        """Whether the 10M of `Speed.10M.Avg` may be the records' ten minutes, and no height."""
        heights = {self.heights[column] for column in (*self.speeds, *self.directions)}
        tag = re.search(
            r"(\d+) ?(m)[\W_]*(avg|mean|ave)", self.table.descriptions[speed], re.IGNORECASE
        )
        if not tag or not int(tag[1]) == step_minutes == self.heights[speed]:
            return False
        return heights <= {step_minutes, None} and (tag[2] == "M" or None in heights)

    def ranked(self, columns: list[int], height: float | None) -> list[int]:
        """The nearest to the height first, or the highest; at one height, in the file's order."""

        def distance(column: int) -> float:
            own = self.heights[column]
            return 1e6 if own is None else abs(own - (height or 1e4))

        least = min(map(distance, columns), default=0)
        return sorted(columns, key=lambda c: max(distance(c), least + _SAME_HEIGHT_M))

    def availability(self, speed: int) -> list[int]:
        """The column, if any, in which a lidar or sodar says how much of each period it measured
        at this sensor's height."""
        named = [c for c, name in enumerate(self.table.words) if re.search(_AVAILABILITY, name)]
        own = [c for c in named if self.heights[c] in (self.heights[speed], None)]
        return self.ranked([c for c in own if self.table.holds_numbers(c)], self.heights[speed])[:1]

    def beside(self, speeds: list[int], direction: int) -> list[int]:
        """Where columns name their instrument, the speeds of the one that has the direction."""
        instrument = self.table.words[direction].split(" ")[0]
        if re.fullmatch(_GENERIC, instrument) or instrument[:1].isdigit():
            return speeds
        return [c for c in speeds if self.table.words[c].split(" ")[0] == instrument] or speeds
