import math

import numpy as np
import pytest

from tests.formats.roses import shares
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing.files import read_file
from wfdesigner.model.errors import Cancelled


def series(header, *records):
    stamped = (f"2020-01-01 {i // 6 % 24:02}:{i % 6}0,{record}" for i, record in enumerate(records))
    return "\n".join([f"Time,{header}", *stamped])


def mean_speed(wind):
    return np.sum(wind.frequency, axis=0) @ wind.speeds


def test_either_side_of_north_is_north(read):
    wind = read("m.csv", series("Speed,Dir", "8,350", "8,10", "8,360", "8,0"), sectors=12).wind
    assert shares(wind) == {0: 1} and wind.direction_step == 1


def test_calms_count_as_time_but_not_as_north_wind(read):
    wind = read("m.csv", series("Speed,Dir", "8,90", "8,270", "0,0", "0,")).wind
    assert shares(wind) == {90: 0.5, 270: 0.5}
    assert mean_speed(wind) == 4


def test_dropped_records_are_counted_by_cause(read):
    found = read(
        "m.csv", series("Speed,Dir", "8,90", "6,90", ",90", "-999,90", "9999,90", "7,NAN", "7,999")
    )
    assert mean_speed(found.wind) == 7
    assert (
        "2 of 7 records are used. Dropped: 1 with no speed, 2 with an impossible speed, "
        "1 with no direction, 1 with an impossible direction."
    ) in found.notes
    assert "71% of the records are dropped" in found.warnings[0]
    assert "far shorter than a year" in found.warnings[1]


def test_a_year_of_hours_gets_no_warning(read):
    hours = np.arange("2020-01-01", "2021-01-01", dtype="datetime64[h]")
    records = (f"{hour}:00,{i % 9},{i % 360}\n" for i, hour in enumerate(hours))
    assert read("m.csv", "Time,Speed,Dir\n" + "".join(records)).warnings == []


@pytest.mark.parametrize(
    ("options", "speed", "direction", "height"),
    [({}, 9, 100, 80), ({"height": 45}, 5, 200, 40), ({"speed_column": "ws_40m"}, 5, 200, 40)],
)
def test_the_mean_at_the_greatest_height_unless_told_otherwise(
    read, options, speed, direction, height
):
    header = "WS_40m,WS_80m_Max,WS_80m_SD,WS_80m,WD_38m,WD_78m_SD,WD_78m"
    wind = read("m.csv", series(header, *["5,20,1,9,200,5,100"] * 3), **options).wind
    assert (mean_speed(wind), shares(wind), wind.height) == (speed, {direction: 1}, height)


def test_a_dead_anemometer_gives_way(read):
    found = read("m.csv", series("Spd80m,Spd60m,Dir", *["-999,7,90"] * 5))
    assert found.wind.height == 60 and "Spd80m" in found.warnings[0]


@pytest.mark.parametrize(
    ("header", "record"),
    [
        ("Speed (km/h),Dir", "36,270"),
        ("u100,v100", "10,0"),
        ("Speed 10 min mean,Dir", "10,W"),
        ("ws,wd,p", "10,-90,990"),
    ],
)
def test_other_ways_to_say_ten_metres_a_second_from_the_west(read, header, record):
    wind = read("m.csv", series(header, record, record)).wind
    assert (mean_speed(wind), shares(wind)) == (pytest.approx(10), {270: 1})


def test_an_unknown_column_names_the_nearest(read):
    with pytest.raises(NeedsValue, match='no column "Sped"; the nearest: Speed'):
        read("m.csv", series("Speed,Dir", "8,90"), speed_column="Sped")


def test_reading_reports_progress_and_can_be_cancelled(write):
    path, seen = write("m.csv", series("Speed,Dir", *["8.25,90"] * 100_000)), []

    def progress(fraction):
        seen.append(fraction)
        if fraction > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_file(path, progress=progress)
    assert seen == sorted(seen) and seen[-1] < 1


@pytest.mark.parametrize(
    "text",
    [
        "Freq [%],Direction,Speed\n10,0,5\n20,90,5\n30,180,5\n20,270,5\n20,270,10\n",
        "Speed,0,90,180,270\n5,1,2,3,2\n10,0,0,0,2\n",
        "Speed,N,E,S,W,Total\n2.5-7.5,1,2,3,2,8\n7.5-12.5,0,0,0,2,2\n",
        "Direction,5,10,15\n0,1,0,0\n90,2,0,0\n180,3,0,0\n270,2,2,0\n",
    ],
)
def test_roses_as_rows_or_as_a_matrix(read, text):
    wind = read("rose.csv", text).wind
    assert shares(wind) == {0: 0.1, 90: 0.2, 180: 0.3, 270: 0.4}
    assert mean_speed(wind) == pytest.approx(6)


@pytest.mark.parametrize(
    "sectors", ["N E S W", "1 2 3 4", "0 90 180 270", "315-45 45-135 135-225 225-315"]
)
def test_weibull_sectors_by_any_name(read, sectors):
    rows = [f"{name};8,5;2,1;{10 * (i + 1)}" for i, name in enumerate(sectors.split())]
    wind = read("w.csv", "\n".join(["Sector;A [m/s];k;f [%]", *rows, "All;8,5;2,1;100"])).wind
    assert shares(wind) == {0: 0.1, 90: 0.2, 180: 0.3, 270: 0.4}
    assert (wind.scale[0], wind.shape[0]) == (8.5, 2.1)


def test_tab_applies_its_factor_and_offset_to_upper_edges(read):
    text = "Mast\n55 8 70\n4 2.0 10\n10 20 30 40\n1 500 500 500 500\n2 500 500 500 500\n"
    wind = read("m.tab", text).wind
    assert shares(wind) == {10: 0.1, 100: 0.2, 190: 0.3, 280: 0.4}
    assert (wind.speeds, wind.height) == ((1, 3), 70)


def test_resource_grids_with_touching_fields_give_the_mean_of_their_nodes(read):
    node = "Mast 1    4000000.006000000.00    12.0 80.0 8.00 2.000          400.0  1"
    found = read("g.rsf", f"{node}1000  60  200\n{node}1000 100  200\n")
    [scale], [shape] = found.wind.scale, found.wind.shape
    assert scale * math.gamma(1 + 1 / shape) == pytest.approx(8 * math.gamma(1.5), rel=1e-4)
    assert found.wind.height == 80 and "mean of the file's 2 places" in found.warnings[0]


def test_a_logger_that_describes_its_channels_only_above_the_table(read):
    channels = [
        (1, "#40 Anem.", 50, "m/s"),
        (2, "#40 Anem.", 60, "m/s"),
        (7, "200M Vane", 58, "deg"),
    ]
    above = "".join(
        "Channel #\t{}\nDescription\t{}\nHeight\t{} m\nUnits\t{}\n".format(*c) for c in channels
    )
    table = "Time\tCH1Avg\tCH1SD\tCH2Avg\tCH2SD\tCH7Avg\n" + "1/1/2020 00:00\t5\t1\t8\t1\t200\n" * 2
    wind = read("m.txt", above + table).wind
    assert (mean_speed(wind), shares(wind), wind.height) == (8, {200: 1}, 60)


def test_a_long_rose_with_empty_rows(read):
    rows = [f"{speed},{direction},1" for speed in range(1, 6) for direction in range(360)]
    wind = read("rose.csv", "\n,,\n".join(["ws,wd,freq", *rows])).wind
    assert (len(wind.directions), mean_speed(wind)) == (360, pytest.approx(3))
