"""What a time series says of its units, heights, times and flags, however it says it."""

import bz2
import gzip
from datetime import datetime, timedelta

import numpy as np
import pytest

import wfdesigner
from tests.formats.roses import shares
from wfdesigner import InputError
from wfdesigner.editing.wind import mean_speed
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.tables.angles import compass_bearings
from wfdesigner.formats.tables.times import parse_times

KNOT, MPH, FOOT = 1852 / 3600, 0.44704, 0.3048
START = datetime(2021, 1, 1)


def series(header, *records, hours=1, stamp="%Y-%m-%d %H:%M"):
    """The records in turn, 48 in all unless there are more."""
    times = (START + timedelta(hours=hours * i) for i in range(max(48, len(records))))
    rows = (f"{time:{stamp}},{records[i % len(records)]}" for i, time in enumerate(times))
    return "\n".join([header, *rows]) + "\n"


def year(days=365):
    """A mean of 8 m/s from January to June, and 6 m/s after that."""
    times = (START + timedelta(hours=6 * i) for i in range(4 * days))
    return [
        f"{(7.5 if time.month <= 6 else 5.5) + i % 2},{i * 10 % 360}"
        for i, time in enumerate(times)
    ]


def doubts(found):
    return [warning for warning in found.warnings if "shorter than a year" not in warning]


@pytest.mark.parametrize(
    ("header", "speed"),
    [
        ("Zeit,Windgeschwindigkeit [Knoten],Windrichtung", 10 / KNOT),
        ("Date,Vitesse du vent (nœuds),Direction du vent", 10 / KNOT),
        ("Tid,Vindhastighet (km/t),Vindretning", 36),
        ("Czas,Prędkość wiatru [km/h],Kierunek wiatru", 36),
        ("Time,Speed (ft/s),Dir", 10 / FOOT),
        ("Time,Speed [cm/s],Dir", 1000),
        ("Time,Speed [m/s*10],Dir", 100),
        ("Time,Speed (1/10 m/s),Dir", 100),
        ("Time,Speed (tenths of knots),Dir", 100 / KNOT),
        ("Time,Speed,Dir\n,kts,degT", 10 / KNOT),
        ("All wind speeds are in miles per hour\nTime,Speed,Dir", 10 / MPH),
        ("Units: knots\nCalm threshold = 0 m/s\nTime,Speed,Dir", 10 / KNOT),
        ("wdsp: - Mean Wind Speed (kt)\nwddir: - Wind Direction (deg)\ndate,wdsp,wddir", 10 / KNOT),
        ("# fk1 Wind speed in km/h\n# fk2 Gust in m/s\n# dk Wind direction\nTime,fk1,dk", 36),
        ("Station KN, 3 miles from town\nTime,Speed,Dir", 10),
        ("Time,Speed,Dir", "36 km/h"),
        ("Time,Speed [10^-1 m/s],Dir", 100),
        ("Wind speed (knots), rainfall (0.1 mm)\nTime,Speed,Dir", 10 / KNOT),
        ("Time,windspeedmph,winddir", 10 / MPH),
        ("Time,Speed,Dir\nUTC,miles/hour,degrees true", 10 / MPH),
        ("Fecha,Velocidad,Dirección\n,nudos,grados", 10 / KNOT),
        ("Time,Speed (0.01 m/s),Dir", 1000),
        ("Speed scale factor: 0.1\nTime,Speed,Dir", 100),
        ("Wind speed in knots (1 knot = 0.514 m/s)\nTime,Speed,Dir", 10 / KNOT),
        ("Wind speed converted from knots to m/s\nTime,Speed,Dir", 10),
        ("Wind speed in m/s (originally recorded in mph)\nTime,Speed,Dir", 10),
        ("Time,WTG14 wind speed,WTG14 wind direction", 10),
    ],
)
def test_a_unit_of_speed_anywhere(read, header, speed):
    found = read("m.csv", series(header, f"{speed},270"))
    assert (mean_speed(found.wind), found.wind.height) == (pytest.approx(10, 1e-4), None)
    assert not doubts(found)


def test_a_unit_in_a_column_of_its_own_or_in_the_files_name(read):
    for name, text in (
        ("m.csv", series("Time,Speed,Unit,Dir", "36,km/h,270")),
        ("wind_kmh.csv", series("Time,Speed,Dir", "36,270")),
    ):
        assert mean_speed(read(name, text).wind) == pytest.approx(10)


def test_units_that_disagree_are_asked_about(read):
    text = series("Wind in knots\nWind in mph\nTime,Speed,Dir", "10,270")
    with pytest.raises(NeedsValue, match=r"several units of speed \(knots, mph\)"):
        read("m.csv", text)
    assert mean_speed(read("m.csv", text, speed_unit="mph").wind) == pytest.approx(4.4704)


def test_a_code_for_a_gap_is_no_storm(read):
    found = read("m.csv", series("Time,Speed (km/h),Dir", "36,270", "99.9,270"))
    assert mean_speed(found.wind) == pytest.approx(10)


@pytest.mark.parametrize(
    ("header", "direction"),
    [
        ("Time,Speed,Wind Dir (10s deg)", 27),
        ("Time,Speed,Dir\n,m/s,rad", 4.712),
        ("Time,Speed,Direction (towards)", 90),
        ("Time,Speed,Direction to", 90),
        ("Directions are those that the wind blows to\nTime,Speed,Dir", 90),
        ("Direction: where the wind comes from, not towards\nTime,Speed,Dir", 270),
        ("Time,Speed,Direction 0 to 360", 270),
        ("Time,Speed,Dir", "Ouest"),
        ("Direction resolution: 0.1 deg\nTime,Speed,Dir", 270),
        ("Time,Speed,Dir [gon]", 300),
        ("Convention: going to\nTime,Speed,Dir", 90),
        ("Time,Speed,Dir\n,m/s,deg (to)", 90),
        ("Dirección hacia donde sopla el viento\nFecha,Velocidad,Dirección", 90),
        ("Time,Speed,Direction to north (deg)", 270),
        ("Boom points towards west; direction is from true north\nTime,Speed,Dir", 270),
        ("Direction that the wind blows from (0 = towards south)\nTime,Speed,Dir", 270),
    ],
)
def test_a_convention_of_direction_anywhere(read, header, direction):
    found = read("m.csv", series(header, f"8,{direction}"))
    assert shares(found.wind) == {270: 1} and not doubts(found)


@pytest.mark.parametrize(("unit", "size"), [("radians", 180 / np.pi), ("tens of degrees", 10)])
def test_an_unnamed_unit_of_direction_shows_in_its_range(read, unit, size):
    found = read("m.csv", series("Time,Speed,Dir", *(f"8,{d / size:g}" for d in range(0, 360, 10))))
    assert len(shares(found.wind)) == 36 and unit in doubts(found)[0]


@pytest.mark.parametrize(
    "names",
    [
        "N NO O SO S SW W NW",
        "N NO O ZO Z ZW W NW",
        "N NE E SE S SO O NO",
        "N NE L SE S SO O NO",
        "N NØ Ø SØ S SV V NV",
        "S SV V JV J JZ Z SZ",
        "Nord Nordost Ost Südost Süd Südwest West Nordwest",
        "Nord Nord-Est Est Sud-Est Sud Sud-Ouest Ouest Nord-Ouest",
        "Norte Noreste Este Sureste Sur Suroeste Oeste Noroeste",
        "Norte Nordeste Leste Sudeste Sul Sudoeste Oeste Noroeste",
        "Nord Nordest Est Sudest Sud Sudovest Ovest Nordovest",
        "noord noordoost oost zuidoost zuid zuidwest west noordwest",
        "Nord Nordøst Øst Sørøst Sør Sørvest Vest Nordvest",
        "N NNO ONO O OSO SSO S SSW WSW W WNW NNW",
        "N NNE NE ENE E ESE SE SSE S SSO SO OSO O ONO NO NNO",
    ],
)
def test_points_of_the_compass(names):
    names = names.split()
    assert compass_bearings(names) == {name: i * 360 / len(names) for i, name in enumerate(names)}


def test_records_in_points_of_the_compass_keep_their_sectors_and_their_calms(read):
    records = [f"9,{name}" for name in ("N", "NE", "E", "SE", "S", "SW", "W", "NW")]
    wind = read("m.csv", series("Time,Speed,Dir", *[*records, "Calm,"] * 6)).wind
    assert (len(wind.directions), mean_speed(wind)) == (8, pytest.approx(8))


@pytest.mark.parametrize(
    "header",
    [
        "Time,WS 40m,WS 160m,WD",
        "Time,WS 131.23 ft,WS 524.93 ft,WD",
        "Time,Speed,Speed,Dir\nHeight [m],40,160,158",
        "Height (m),40,160,158\nTime,Speed A,Speed B,Dir",
        "Time,Speed,Speed,Dir\n,40 m,160 m,158 m",
        ",40 m,160 m,\nTime,Speed,Speed,Dir",
        "A = wind speed at 40 m (m/s)\nB = wind speed at 160 m (m/s)\nTime,A,B,Dir",
    ],
)
def test_heights_anywhere_give_the_shear(read, header):
    wind = read("m.csv", series(header, "5,10,270")).wind
    assert (wind.height, mean_speed(wind), wind.shear_exponent) == (160, 10, 0.5)


@pytest.mark.parametrize(
    ("hub", "height", "at_hub"), [(83, 80, 8), (60, 120, 6.77), (150, 120, 9.6)]
)
@pytest.mark.parametrize("in_rows", [False, True])
def test_the_shear_carries_the_wind_to_the_hub(write, mosetti, hub, height, at_hub, in_rows):
    text = series("Time,WS40,WS80,WS120,WD", "5.5,8,9,270")
    if in_rows:
        levels = [series("", f"{z},{u},270") for z, u in ((40, 5.5), (80, 8), (120, 9))]
        text = "Time,Height,WS,WD" + "".join(levels)
    project = mosetti.replace(turbine_types=[mosetti.turbine_types[0].replace(hub_height=hub)])
    wind = wfdesigner.import_files(project, write("m.csv", text)).project.wind
    assert wind.height == height
    assert mean_speed(wind) * (hub / height) ** wind.shear_exponent == pytest.approx(at_hub, 0.015)


def test_the_hub_is_that_of_a_turbine_in_the_same_import(write, mosetti):
    files = [
        write("m.csv", series("Time,WS60,WS100,WS140,WD", "6,7,8,270")),
        write("t.csv", "Rotor diameter: 80\nHub height: 100\nSpeed,kW\n4,60\n12,2000\n25,2000\n"),
    ]
    assert wfdesigner.import_files(mosetti, files).project.wind.height == 100


@pytest.mark.parametrize(
    ("above", "height"),
    [
        ("Messhöhe: 98 m", 98),
        ("Wind at 50 m above ground", 50),
        ("Name,Nummer,Mäthöjd (meter över marken)\nA,12,10.0\n", 10),
        ("Station height: 310 m", None),
        ("Wind mast, elevation 310 m", None),
    ],
)
def test_one_height_above_the_table(read, above, height):
    assert read("m.csv", series(f"{above}\nTime,Speed,Dir", "8,270")).wind.height == height


def test_ten_metres_are_not_always_ten_minutes(read):
    text = series("Time,WS_10m_Avg,WD_10m_Avg", "8,270", hours=1 / 6)
    assert read("m.csv", text).wind.height == 10


def test_components_at_two_heights(read):
    wind = read("m.csv", series("time,u10,v10,u100,v100", "0,5,0,10")).wind
    assert (shares(wind), wind.height, wind.shear_exponent) == ({180: 1}, 100, 0.301)


@pytest.mark.parametrize(
    ("names", "stamp"),
    [
        ("Time", "%d.%m.%Y %H:%M"),
        ("Time", "%m/%d/%y %I:%M %p"),
        ("Time", "%d-%b-%Y %H:%M:%S"),
        ("Time", "%Y-%m-%dT%H:%M:%S+01:00"),
        ("Time", "%Y%m%d:%H%M"),
        ("MESS_DATUM", "%Y%m%d%H"),
        ("Date,Time", "%d/%m/%Y,%H:%M"),
        ("YYYYMMDD,HH", "%Y%m%d,%H"),
        ("YY,MM,DD,hh,mm", "%y,%m,%d,%H,%M"),
        ("Jahr,Monat,Tag,Stunde", "%Y,%m,%d,%H"),
        ("Year,DOY,HHMM", "%Y,%j,%H%M"),
    ],
)
def test_any_spelling_of_time_shows_a_whole_year_or_its_missing_months(read, names, stamp):
    header = f"{names},Speed,Dir"
    assert read("m.csv", series(header, *year(), hours=6, stamp=stamp)).warnings == []
    [warning] = read("m.csv", series(header, *year(304), hours=6, stamp=stamp)).warnings
    assert "months Nov, Dec." in warning


def test_an_unclear_order_of_day_and_month_is_the_one_that_keeps_records_together():
    for stamps in ["03/01/2021", "04/01/2021"], ["01/03/2021", "01/04/2021"]:
        assert parse_times(stamps).tolist() == [datetime(2021, 1, 3), datetime(2021, 1, 4)]


def test_a_year_and_a_half_is_weighted_as_one_year(read):
    found = read("m.csv", series("Time,Speed,Dir", *year(546), hours=6))
    assert mean_speed(found.wind) == pytest.approx(6 + 2 * 181.25 / 365.25, 1e-6)
    assert "from 7.33 to 6.99 m/s" in found.warnings[0]


def test_several_places_in_one_series_are_warned_of(read):
    text = series("Time,Station,Speed,Dir", "A,8,270") + series("", "B,4,270")
    assert "several places" in doubts(read("m.csv", text))[0]


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Time,Speed,Dir,Status", "0", "4"),
        ("Time,Speed,Dir,Valid", "1", "0"),
        ("Time,Speed,Dir,is_valid", "True", "False"),
        ("Time,Speed,Dir,Quality", "good", "icing"),
        ("Time,Speed,Dir,Speed flag", "", "E"),
        ("QC: 1 = good / 4 = bad\nTime,Speed,Dir,QC", "1", "4"),
    ],
)
def test_flagged_records_are_left_out_and_the_move_of_the_mean_is_said(read, header, good, bad):
    found = read("m.csv", series(header, *[f"8,270,{good}"] * 3, f"0.5,270,{bad}"))
    assert mean_speed(found.wind) == 8
    assert "8.00 m/s without their records, and 6.12 with" in doubts(found)[0]


@pytest.mark.parametrize(("full", "low"), [(100, 12), (1, 0.12)])
def test_a_lidars_availability_and_the_unused_columns_are_told_of(read, full, low):
    header = "Time,40m Data Availability,100m Wind Speed,100m Wind Direction,100m Data Availability"
    found = read("m.csv", series(header, *[f"0,8,270,{full}"] * 3, f"0,4,270,{low}"))
    [warning] = doubts(found)
    assert mean_speed(found.wind) == 7 and '"100m Data Availability"' in warning
    assert "below 80% in 12 of them. The mean speed is 7.00 m/s, and without those 8.00" in warning
    assert "Columns that are not used: 40m Data Availability." in found.notes

    found = read("m.csv", series(header, f"0,8,270,{full}", f"0,7,270,{full}"))
    assert not doubts(found) and any("No record is left out" in note for note in found.notes)


def test_flags_of_other_sensors_or_of_unknown_meaning_drop_nothing(read):
    records = [*["8,270,3,0"] * 3, "4,270,7,1"]
    found = read("m.csv", series("Time,Speed,Dir,Quality,Temperature status", *records))
    [warning] = doubts(found)
    assert mean_speed(found.wind) == 7 and 'flags in "Quality" mean (3, 7)' in warning


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_a_packed_table(read, pack):
    content = pack(series("Time,Speed,Dir", "8,270").encode())
    assert mean_speed(read("m.csv.gz", content).wind) == 8
    with pytest.raises(InputError, match="damaged or cut short"):
        read("m.csv.gz", content[:-12])


def test_a_long_buoy_file_with_gaps(read):
    header = "#YY  MM DD hh mm WDIR WSPD GST MWD\n#yr  mo dy hr mn degT m/s  m/s degT"
    records = ["270  8.0 11.0  10", "280  6.0   MM  MM", " MM   MM   MM  10", "999 99.0 99.0 999"]
    text = series(header, *records * 2190, stamp="%Y %m %d %H %M").replace(",", " ")
    found = read("b.txt", text)
    assert (mean_speed(found.wind), shares(found.wind)) == (7, {270: 0.5, 280: 0.5})


def test_a_unit_in_a_note_below_a_long_table(read):
    text = series("Time,Speed,Dir", *["36,270"] * 2000) + "\nAll speeds are in km/h\n"
    assert mean_speed(read("m.csv", text).wind) == pytest.approx(10)


@pytest.mark.parametrize("preamble", ["Units: English", "Wind in knots, gusts in mph"])
def test_a_unit_that_stays_unclear_is_asked_for(read, preamble):
    with pytest.raises(NeedsValue) as asked:
        read("m.csv", series(f"{preamble}\nTime,Speed,Dir", "10,270"))
    assert asked.value.option == "speed_unit"


@pytest.mark.parametrize(
    "header",
    [
        "Site elevation 320 m, measurement height 61 m\nTime,Speed,Dir",
        "Mast height: 100 m\nSensor height: 61 m\nTime,Speed,Dir",
        "Turbine hub height: 120 m\nMeasured at 61 m\nTime,Speed,Dir",
        "Hauteur de mesure : 61 m\nDate,Vitesse,Direction",
        "Time,Speed @ 200',Dir",
        "Time,M23_WS_61,M23_WD_58",
        "Time,WS_10M_AVG_61m,WD_10M_AVG_61m",
        "Site elev: 12 m above MSL; Anemometer height: 61 m above site\nTime,Speed,Dir",
        "Channel,Description,Height,Units\n1,Anemometer,61 m,m/s\n2,Vane,58 m,deg\nTime,CH1,CH2",
        "[Channel01]\nType=Anemometer\nHeight=61\n[Channel02]\nType=Vane\nTime,Ch1,Ch2",
        "Time,Speed,Dir\n,m/s,deg\n,61,61",
    ],
)
def test_the_sensors_height_and_no_other_length(read, header):
    assert read("m.csv", series(header, "8,270")).wind.height == pytest.approx(61, abs=0.05)


@pytest.mark.parametrize("name", ["Range gate", "Altitude", "h", "Höhe über Grund [m]"])
def test_a_column_of_heights_by_any_name(read, name):
    rows = (
        f"2021-01-01 {hour:02}:00,{level},270" for hour in range(24) for level in ("40,6", "90,8")
    )
    wind = read("m.csv", "\n".join([f"Time,{name},Speed,Dir", *rows])).wind
    assert (wind.height, mean_speed(wind)) == (90, pytest.approx(8))


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Time,Wind Speed,Dir,WS_flag", "0", "1"),
        ("Time,Speed,Dir,Sensor status", "OK", "ERR"),
        ("Time,Speed,Dir,Comment", "", "iced"),
        ("Time,Speed,Dir,QC flag (0=bad 1=good)", "1", "0"),
        ("Flag: 0 = rejected, 1 = accepted\nTime,Speed,Dir,Flag", "1", "0"),
        ("Fecha,Velocidad,Dirección,Estado", "OK", "Fallo"),
    ],
)
def test_flags_by_the_sensors_role_or_by_their_words(read, header, good, bad):
    found = read("m.csv", series(header, f"7,270,{good}", f"9,270,{good}", f"1,270,{bad}"))
    assert mean_speed(found.wind) == pytest.approx(8) and "flags are left out" in doubts(found)[0]


@pytest.mark.parametrize(
    ("header", "records", "warning"),
    [
        ("Time,Speed 1,Speed 2,Dir", ["6,8,270"], "and not Speed 2"),
        ("Time,Speed,Dir", [*["7,270", "9,270"] * 50, *["0,0"] * 50], "50 records stand in long"),
        ("Time,Speed,Dir", ["7,270", "9,270", "#VALUE!,270"], '"#VALUE!" in line 4'),
        ("Missing value: 50\nTime,Speed,Dir", ["7,270", "9,270", "50,270"], "33% of the records"),
    ],
)
def test_what_may_move_the_mean_is_warned_of(read, header, records, warning):
    assert warning in "\n".join(read("m.csv", series(header, *records)).warnings)


def test_a_buoys_gusts_are_no_second_speed(read):
    text = series("Time,WDIR,WSPD,GST\n,degT,m/s,m/s", "270,8,11")
    assert not doubts(read("m.csv", text, height=4))


def test_no_column_is_asked_for_where_there_is_none(read):
    with pytest.raises(InputError, match="has no wind direction") as refusal:
        read("m.csv", series("Time,Speed,Temperature", "8,12"))
    assert not isinstance(refusal.value, NeedsValue)


def test_a_logger_with_a_pressure_named_like_a_probability_is_no_rose(read):
    text = series("Time,Spd80m,Dir78m,P2m", "7,90,990", "9,90,991", stamp="%d/%m/%Y %H:%M")
    assert "48 of 48 records are used." in read("m.csv", text).notes


def test_a_stated_precision_is_no_unit(read):
    preamble = "Wind speeds are rounded to 0.1 m/s\nDirections are rounded to tens of degrees\n"
    records = (f"7.5,{direction}" for direction in (0, 90, 180, 270, 300))
    found = read("m.csv", series(preamble + "Time,Speed,Dir", *records))
    assert mean_speed(found.wind) == pytest.approx(7.5)
    assert list(shares(found.wind)) == [0, 90, 180, 270, 300]


@pytest.mark.parametrize("count", [48, 2000])
def test_joined_files_must_have_one_header(read, count):
    first = series("Time,Speed,Dir\n,mph,deg", *["10,270"] * count)
    assert mean_speed(read("m.csv", first + first).wind) == pytest.approx(10 * MPH)
    with pytest.raises(InputError, match=f"line {count + 4}: another header"):
        read("m.csv", first + series("Time,Speed,Dir\n,m/s,deg", "10,270"))
