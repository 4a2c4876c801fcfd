"""Wind atlases and NetCDF."""

import gzip
import math
import zipfile
from pathlib import Path

import netCDF4
import numpy as np
import pytest

import wfdesigner
from wfdesigner import InputError

HOURS = np.arange(48)


def atlas(place="7.8,55.5"):
    """A is 10 over water and 8 over land at 100 m, and follows a shear exponent of 0.2."""
    rows = [f"Made up <coordinates>{place},0.0</coordinates>", "2 2 4", "0.0 0.02", "50.0 100.0"]
    for scale in 10, 8:
        rows.append("10.0 20.0 30.0 40.0")
        for height in 50, 100:
            rows += [f"{scale * (height / 100) ** 0.2:.4f} " * 4, "2.0 " * 4]
    return "\n".join(rows)


@pytest.mark.parametrize(("roughness", "scale"), [(None, 10), (0.002, 9), (0.02, 8), (1.0, 8)])
def test_an_atlas_is_read_for_the_sites_roughness(write, horns_rev, roughness, scale):
    project = horns_rev.replace(site=horns_rev.site.replace(roughness=0.0002))
    wind = wfdesigner.import_files(
        project, write("a.lib", atlas()), roughness=roughness
    ).project.wind
    assert wind.scale == pytest.approx([scale] * 4) and wind.frequency[3] == pytest.approx(0.4)
    assert (wind.height, wind.shear_exponent) == (100, 0.2)


def test_an_atlas_of_another_place_is_warned_of(write, horns_rev):
    result = wfdesigner.import_files(horns_rev, write("a.txt", atlas("7.8,46.5")))
    assert "km from the site" in result.warnings[0] and result.project.wind.scale[0] == 8


@pytest.fixture
def from_netcdf(tmp_path, monkeypatch, horns_rev):
    monkeypatch.chdir(tmp_path)  # on Windows, netCDF4 cannot write to a path with an umlaut

    def imported(*beside, **variables):
        """Each variable is its dimensions, its values and perhaps its attributes."""
        variables.setdefault("time", ("time", HOURS, {"units": "hours since 1900-01-01"}))
        with netCDF4.Dataset("a.nc", "w") as data:
            for name, (dimensions, values, *attributes) in variables.items():
                for key, size in zip(dimensions.split(), np.shape(values), strict=True):
                    if key not in data.dimensions:
                        data.createDimension(key, size)
                variable = data.createVariable(
                    name, str if name == "Times" else "f8", dimensions.split()
                )
                variable.setncatts(*attributes or [{}])
                variable[...] = values
        return wfdesigner.import_files(horns_rev, [tmp_path / "a.nc", *beside])

    return imported


def speed_and_direction(result):
    wind = result.project.wind
    frequency = np.array(wind.frequency)
    return frequency.sum(axis=0) @ wind.speeds, wind.directions[frequency.sum(axis=1).argmax()]


def test_era5_gives_the_cell_nearest_the_site_from_both_its_versions(from_netcdf):
    east = np.full((48, 2, 2, 3), 3.0)
    east[:, :, 1, 0] = 8
    east[:40, 1] = east[40:, 0] = np.nan
    dimensions, unit = "time expver latitude longitude", {"units": "m s**-1"}
    result = from_netcdf(
        u100=(dimensions, east, unit),
        v100=(dimensions, 0 * east, unit),
        u10n=(dimensions, 9 * east, unit),
        u10=(dimensions, east * 0.1**0.1, unit),
        v10=(dimensions, 0 * east, unit),
        latitude=("latitude", [55.75, 55.5]),
        longitude=("longitude", [7.75, 8, 8.25]),
    )
    assert speed_and_direction(result) == pytest.approx((8, 270))
    assert (result.project.wind.height, result.project.wind.shear_exponent) == (100, 0.1)
    assert "48 of 48" in " ".join(result.notes)


def test_the_cell_is_that_of_a_site_that_comes_in_the_same_import(from_netcdf, write):
    east = np.broadcast_to([[[5.0, 6.0, 7.0]]], (48, 1, 3))
    result = from_netcdf(
        write("site.geojson", '{"type": "MultiPoint", "coordinates": [[12, 55], [12.01, 55]]}'),
        u100=("time lat lon", east),
        v100=("time lat lon", 0 * east),
        lat=("lat", [55]),
        lon=("lon", [8, 10, 12]),
    )
    assert speed_and_direction(result) == pytest.approx((7, 270))


def test_times_as_text_miles_and_feet(from_netcdf):
    stamps = np.array([f"2020-01-01_{n // 6:02}:{n % 6}0:00" for n in range(48)], dtype=object)
    result = from_netcdf(
        time=("other", [0]),
        Times=("Time", stamps),
        z=("z", [250], {"units": "ft"}),
        ws=("Time z", np.full((48, 1), 20), {"units": "mph"}),
        wd=("Time z", np.full((48, 1), 90)),
        rho=("Time z", np.ones((48, 1))),
    )
    assert speed_and_direction(result) == pytest.approx((20 * 0.44704, 90), abs=1e-3)
    assert result.project.wind.height == 76.2
    assert "only 8.0 hours," in result.warnings[0] and "a.nc: Not used: rho." in result.notes


@pytest.mark.parametrize("name", ["reanalysis.nc", "atlas.lib", "site-pin.kml", "elements.trbx"])
def test_a_packed_file_gives_the_same(write, tmp_path, horns_rev, name):
    path = Path(__file__).parent / "traps" / name
    with zipfile.ZipFile(tmp_path / f"{path.stem}.zip", "w") as archive:
        archive.write(path, f"folder/data{path.suffix}")
        archive.writestr("README.txt", "Made up")
    files = path, archive.filename, write(f"{name}.gz", gzip.compress(path.read_bytes()))
    projects = {wfdesigner.import_files(horns_rev, f).project.replace(sources=()) for f in files}
    assert len(projects) == 1


def test_a_tab_whose_title_is_in_angle_brackets(read):
    text = "<None> | Spd\n55 8 70\n2 1.0 0.0\n50 50\n5 400 400\n10 600 600\n"
    assert read("a.tab", text).wind.height == 70
    assert "speed unit that was given" in read("a.tab", text, speed_unit="knots").warnings[0]


def test_heights_units_and_conventions_come_from_the_attributes(from_netcdf):
    result = from_netcdf(
        height=("height", [200, 75, 50], {"units": "m"}),
        a=(
            "height time",
            np.outer([30, 20, 18], np.ones(48)),
            {"standard_name": "wind_speed", "units": "knots"},
        ),
        b=(
            "height time",
            np.full((3, 48), math.pi / 2),
            {"standard_name": "wind_to_direction", "units": "rad"},
        ),
    )
    assert speed_and_direction(result) == pytest.approx((20 * 1852 / 3600, 270), abs=1e-3)
    assert result.project.wind.height == 75


def test_a_rose_in_netcdf(from_netcdf):
    wind = from_netcdf(
        wd=("wd", [0, 90, 180, 270]),
        Sector_frequency=("wd", [1, 1, 1, 2]),
        Weibull_A=("wd", [7, 8, 9, 10]),
        Weibull_k=("wd", [2, 2, 2, 2]),
    ).project.wind
    assert (wind.scale, wind.frequency[3]) == ((7, 8, 9, 10), 0.4)


def test_netcdf_that_cannot_serve_says_why(from_netcdf):
    levels = ("time level", np.ones((48, 2)))
    with pytest.raises(InputError, match="pressure or model levels"):
        from_netcdf(u=levels, v=levels, level=("level", [1000, 975], {"units": "millibars"}))
    with pytest.raises(InputError, match=r"no wind direction\. Its variables are: ws100, time"):
        from_netcdf(ws100=("time", np.ones(48)))
