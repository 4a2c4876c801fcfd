"""Tables of frequencies and of Weibull sectors, however they are laid out."""

import pytest

from tests.formats.roses import shares
from wfdesigner.editing.wind import mean_speed


@pytest.mark.parametrize(
    "text",
    [
        "Dir,Speed from,Speed to,Freq\n0,4,6,10\n90,4,6,20\n180,4,6,30\n270,4,6,20\n270,9,11,20",
        "Richtung von;bis;Geschwindigkeit;Häufigkeit\n315;45;5;1\n45;135;5;2\n135;225;5;3\n"
        "225;315;5;2\n225;315;10;2",
        "Sector start,Speed,Count\n315,5,1\n45,5,2\n135,5,3\n225,5,2\n225,10,2",
        'Dir,Speed,Freq\nN (0°),"[4, 6)",1\nE (90°),"[4, 6)",2\nS (180°),"[4, 6)",3\n'
        'W (270°),"[4, 6)",2\nW (270°),"[9, 11)",2',
        "Direction towards,Speed,Freq\n180,5,1\n270,5,2\n0,5,3\n90,5,2\n90,10,2",
        "km/h,Nord,Est,Sud,Ouest\n18,1,2,3,2\n36,0,0,0,2",
        "Speed upper limit,0,90,180,270\n2.5,0,0,0,0\n7.5,1,2,3,2\n12.5,0,0,0,2",
        "From,To,N,E,S,W\n2.5,7.5,1,2,3,2\n7.5,12.5,0,0,0,2",
        "Sector,<2.5,2.5-7.5,>7.5\n315-45,0,1,0\n45-135,0,2,0\n135-225,0,3,0\n225-315,0,2,2",
        "Speed,0,90,180,270\nFrequency,10,20,30,40\n5,100,100,100,50\n10,0,0,0,50",
        "Dir,7.5,10,15\nN,8,0,0\nE,16,0,0\nS,24,0,0\nW,32,0,0\nCalm,20",
        "Dir,Speed,Freq\nN,7.5,8\nE,7.5,16\nS,7.5,24\nW,7.5,32\nCalm,0,20",
        "Calms: 20 %\nDir,Speed,Freq [%]\nN,7.5,8\nE,7.5,16\nS,7.5,24\nW,7.5,32",
    ],
)
def test_sectors_and_bins_however_they_are_given(read, text):
    found = read("rose.csv", text)
    assert shares(found.wind) == {0: 0.1, 90: 0.2, 180: 0.3, 270: 0.4}
    assert (mean_speed(found.wind), found.warnings) == (pytest.approx(6), [])


@pytest.mark.parametrize(
    "text",
    [
        ";N;O;S;W;Gesamt\nA [m/s];8,0;8,0;8,0;8,0;8\nk;2;2;2;2;2\nHäufigkeit [%];10;20;30;40;100",
        "Weibull at 100 m\nSector,Unit,0,90,180,270\nA,m/s,8,8,8,8\nk,-,2,2,2,2\nf,%,10,20,30,40",
        "Dir,Freq,Mean speed,k\n0,1,7.0898,2\n90,2,7.0898,2\n180,3,7.0898,2\n270,4,7.0898,2",
    ],
)
def test_weibull_tables_across_and_by_their_means(read, text):
    found = read("w.csv", text)
    assert shares(found.wind) == {0: 0.1, 90: 0.2, 180: 0.3, 270: 0.4} and not found.warnings
    assert (found.wind.scale[0], found.wind.shape[0]) == (pytest.approx(8, 1e-4), 2)


@pytest.mark.parametrize("in_rows", [False, True])
def test_weibulls_at_several_heights(read, in_rows):
    lines = ["Dir,Freq,A 40m,k 40m,A 160m,k 160m", *(f"{d},25,5,2,10,2" for d in range(0, 360, 90))]
    if in_rows:
        rows = (f"{z},{d},25,{a},2" for z, a in ((40, 5), (160, 10)) for d in range(0, 360, 90))
        lines = ["Height,Dir,Freq,A,k", *rows]
    wind = read("w.csv", "\n".join(lines)).wind
    assert (wind.height, wind.scale, wind.shear_exponent) == (160, (10,) * 4, 0.5)


def test_percentages_that_fall_short_are_warned_of(read):
    found = read("w.csv", "Dir,f [%],A,k\n" + "".join(f"{d},22,8,2\n" for d in range(0, 360, 90)))
    assert "sum to 88.0%" in found.warnings[0]


@pytest.mark.parametrize(
    ("names", "label"),
    [
        ("dir1,dir2", "{low},{high}"),
        ("Direction to,Direction from", "{high},{low}"),
        ("Sector from", "{low}"),
        ("Sector", "{low}/{high}"),
        ("Sector", "{number}: {centre}°"),
        ("Direction", "{tens}"),
    ],
)
def test_a_roses_sectors_by_their_edges_or_numbers(read, names, label):
    rows = [
        label.format(low=(d - 15) % 360, high=d + 15, number=n, centre=d, tens=d // 10)
        + f",{12 if d == 90 else 8},9,2"
        for n, d in enumerate(range(0, 360, 30), start=1)
    ]
    assert shares(read("r.csv", "\n".join([f"{names},Freq,A,k", *rows])).wind)[90] == 0.12


def test_roses_for_two_heights_one_below_the_other(read):
    def rose(height, scale):
        rows = "".join(f"{d},25,{scale},2\n" for d in range(0, 360, 90))
        return f"Height: {height} m\nSector,f,A,k\n{rows}\n"

    wind = read("r.csv", rose(50, 8) + rose(100, 8 * 2**0.2)).wind
    assert (wind.height, wind.shear_exponent) == (100, 0.2)


def test_a_sector_that_was_always_calm(read):
    found = read("r.csv", "direction,mean speed,probability\n0,8,.5\n90,0,.25\n180,8,.25\n270,0,0")
    assert mean_speed(found.wind) == pytest.approx(6, abs=0.01)
