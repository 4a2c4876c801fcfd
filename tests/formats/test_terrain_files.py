"""Terrain from rasters and contours."""

import json
import struct

import numpy as np
import pytest

import wfdesigner
from wfdesigner import InputError, Polygon
from wfdesigner.formats import coordinates
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.reprojecting import convert_project
from wfdesigner.physics.ground import elevation_m

UTM = "EPSG:32632"
WEST, SOUTH = 500_000, 5_500_000
PROBES = np.array([[WEST + 310.0, SOUTH + 140], [WEST + 820, SOUTH + 760]])


def plane(x, y):
    return 300 + (x - WEST) / 50 + (y - SOUTH) / 100


def nodes(count=11, pitch=100, west=WEST, south=SOUTH):
    """Rows from the south."""
    return plane(*np.meshgrid(west + pitch * np.arange(count), south + pitch * np.arange(count)))


def as_text(values):
    return "\n".join(" ".join(f"{value:.8g}" for value in row) for row in values) + "\n"


def esri(values, pitch=100, west=WEST, south=SOUTH):
    return (
        f"ncols {values.shape[1]}\nnrows {len(values)}\nxllcorner {west - pitch / 2}\n"
        f"yllcorner {south - pitch / 2}\ncellsize {pitch}\n{as_text(values[::-1])}"
    )


def surfer(values):
    return f"DSAA\n11 11\n{WEST} {WEST + 1000}\n{SOUTH} {SOUTH + 1000}\n0 1\n{as_text(values)}"


def binary_surfer(values):
    head = struct.pack("<2h6d", 11, 11, WEST, WEST + 1000, SOUTH, SOUTH + 1000, 0, 1)
    return b"DSBB" + head + values.astype("<f4").tobytes()


def geotiff(ground, count, corner, axes, epsg=32632, metadata=""):
    """`axes` are the steps of a column and of a row."""
    cells = np.stack(np.meshgrid(np.arange(count), np.arange(count)), axis=-1) + 0.5
    xy = coordinates.transform((corner + cells @ axes).reshape(-1, 2), f"EPSG:{epsg}", UTM)
    matrix = np.eye(4)
    matrix[:2, :2], matrix[:2, 3] = np.transpose(axes), corner
    model, key = (2, 2048) if epsg == 4326 else (1, 3072)
    keys = struct.pack("<12H", 1, 1, 0, 2, 1024, 0, 1, model, key, 0, 1, epsg)
    data = matrix.tobytes() + keys + ground(*xy.T).astype("<f4").tobytes()
    longs = {256: count, 257: count, 258: 32, 262: 1, 273: 160, 279: 4 * count**2, 339: 3}
    tags = [*((tag, 4, 1, value) for tag, value in longs.items()), (34264, 12, 16, 8)]
    text = f"<GDALMetadata>{metadata}</GDALMetadata>\0".encode()
    tags += [(34735, 3, 12, 136), (42112, 2, len(text), 8 + len(data))]
    data += text
    directory = b"".join(struct.pack("<HHII", *tag) for tag in tags)
    return b"II*\0" + struct.pack("<I", 8 + len(data)) + data + b"\x0a\0" + directory + bytes(4)


def contours():
    """In kilometres from the site's corner, and in tens of metres above 300."""
    lines = (f"{z / 10} 2\n{z / 20 + 1} -2 {z / 20 - 1} 2\n" for z in range(-10, 50, 5))
    return f"Title\n0 0 {WEST} {SOUTH}\n1 0 {WEST + 1000} {SOUTH}\n10 30\n{''.join(lines)}"


@pytest.fixture
def farm():
    project = wfdesigner.new_project()
    square = np.add([[0, 0], [1000, 0], [1000, 1000], [0, 1000]], (WEST, SOUTH))
    site = project.site.replace(crs=UTM, boundary=[Polygon(points=square.tolist())])
    return project.replace(site=site)


def assert_is_the_plane(project, tolerance_m=0.02):
    found = elevation_m(project.site.terrain, PROBES)
    assert found == pytest.approx(plane(*PROBES.T), abs=tolerance_m)


FILES = {
    "esri.asc": esri(nodes()),
    "esri.txt": esri(nodes()).upper().replace(".", ",").replace("\n", "\r\n").encode("utf-16"),
    "surfer.grd": surfer(nodes()),
    "binary.grd": binary_surfer(nodes()),
    "north up.tif": geotiff(plane, 12, (WEST - 100, SOUTH + 1100), [[100, 0], [0, -100]]),
    "south up.tif": geotiff(plane, 12, (WEST - 100, SOUTH - 100), [[100, 0], [0, 100]]),
    "degrees.tif": geotiff(plane, 40, (8.99, 49.67), [[0.001, 0], [0, -0.0007]], 4326),
    "contours.map": contours(),
}


@pytest.mark.parametrize("name", FILES)
def test_every_format_gives_the_same_ground(write, farm, name):
    found = wfdesigner.import_files(farm, write(name, FILES[name]))
    assert_is_the_plane(found.project)
    assert found.warnings == [] and found.project.site.crs == UTM
    assert [source.part for source in found.project.sources] == ["terrain"]


def test_a_turned_raster_is_read_by_its_nearest_cells(write, farm):
    turned = geotiff(plane, 150, (WEST - 1500, SOUTH + 800), [[16, 12], [12, -16]])
    assert_is_the_plane(wfdesigner.import_files(farm, write("a.tif", turned)).project, 0.4)


def test_a_large_raster_is_cropped_to_a_boundary_that_comes_with_it_or_else_thinned(write):
    large = write("a.tif", geotiff(plane, 1500, (WEST - 9e3, SOUTH + 2e4), [[20, 0], [0, -20]]))
    corners = "".join(f"{WEST + x},{SOUTH + y}\n" for x, y in [(0, 0), (900, 0), (0, 900)])
    boundary = write("boundary.csv", f"x,y\n{corners}")
    new = wfdesigner.new_project()
    whole = wfdesigner.import_files(new, large).project
    near = wfdesigner.import_files(new, [large, boundary], crs=UTM).project
    assert whole.site.terrain.pitch == (60, 60) and near.site.terrain.pitch == (20, 20)
    assert 6900 <= np.ptp(near.site.terrain.corners(), axis=0).max() < 7000
    assert_is_the_plane(near)
    # A boundary that comes later leaves the terrain under it.
    assert_is_the_plane(wfdesigner.import_files(whole, boundary).project)


def test_tiles_are_joined(write, farm):
    west, east = nodes()[:, :6], nodes()[:, 6:]
    tiles = [write("w.asc", esri(west)), write("e.asc", esri(east, west=WEST + 600))]
    assert wfdesigner.import_files(farm, tiles).project.site.terrain.elevation.array == (
        pytest.approx(nodes())
    )


@pytest.mark.parametrize("code", [0, -9999, -32768])
def test_undeclared_no_data_is_left_out_with_a_warning(read, code):
    values = nodes()
    values[0, :3] = code
    found = read("a.asc", esri(values))
    assert (~found.terrain.has_data()).sum() == 3 and "does not declare" in found.warnings[0]


def test_a_coast_keeps_its_zeros(read):
    found = read("a.asc", esri((nodes() - 310).clip(min=0)))
    assert found.terrain.has_data().all() and not found.warnings


def test_wind_speeds_are_not_taken_for_ground_in_silence(read):
    assert "may not be ground" in read("a.asc", esri(nodes() / 40)).warnings[0]


@pytest.mark.parametrize(
    "name", ["DNK_wind-speed_100m", "DNK_air-density_50m", "mean speed 100 m above ground"]
)
def test_a_raster_named_for_wind_is_terrain_only_if_the_user_says_so(read, name):
    with pytest.raises(NeedsValue, match="not look like terrain"):
        read(f"{name}.tif", FILES["north up.tif"])
    found = read(f"{name}.tif", FILES["north up.tif"], part="terrain")
    assert "may not be ground" in found.warnings[0]


@pytest.mark.parametrize(
    ("attributes", "text"),
    [
        ('name="DESCRIPTION" role="description"', "Wind speed"),
        ('name="U" role="unittype"', "m/s"),
        ('name="long_name"', "Mean wind speed"),
        ('name="units"', "m s-1"),
    ],
)
def test_a_raster_whose_metadata_speak_of_wind_is_asked_about(read, attributes, text):
    item = f'<Item {attributes} sample="0">{text}</Item>'
    with pytest.raises(NeedsValue, match="not look like terrain"):
        read("a.tif", geotiff(plane, 12, (WEST, SOUTH), [[100, 0], [0, 100]], metadata=item))


def test_positive_depths_are_recognized_or_asked_about(read, write, farm):
    depths = esri(nodes() - 280)
    assert read("water_depth.asc", depths).terrain.elevation[0, 0] == -20
    at_sea = farm.replace(site=farm.site.replace(roughness=0.0002))
    with pytest.raises(NeedsValue, match="depths or elevations"):
        wfdesigner.import_files(at_sea, write("a.asc", depths))
    found = wfdesigner.import_files(at_sea, write("a.asc", depths), values_are="depths")
    assert found.project.site.terrain.elevation[0, 0] == -20


def test_feet_are_asked_about_in_a_system_of_feet(read):
    with pytest.raises(NeedsValue, match="elevations too"):
        read("a.asc", esri(nodes()), crs="EPSG:2277")
    assert read("a.asc", esri(nodes()), elevation_unit="ft").terrain.elevation[0, 0] == 91.44


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.asc", FILES["esri.asc"][:-20], "not 11 by 11"),
        ("a.asc", FILES["esri.asc"].replace("310", "3x0"), 'line 6: "3x0"'),
        ("a.tif", FILES["north up.tif"][:300], "damaged"),
        ("a.tif", '<VRTDataset rasterXSize="1" rasterYSize="1"/>', "XML"),
        ("a.map", FILES["contours.map"][:-6], "not followed by its 2 points"),
        ("a.csv", "x,y,z\n1,2,3\n", "is a table"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(read, name, content, cause):
    with pytest.raises(InputError, match=cause):
        read(name, content, part="terrain")


def test_converting_the_project_takes_the_terrain_along(write, farm):
    project = wfdesigner.import_files(farm, write("a.asc", FILES["esri.asc"])).project
    terrain = convert_project(project, "EPSG:31467").project.site.terrain
    found = elevation_m(terrain, coordinates.transform(PROBES, UTM, "EPSG:31467"))
    assert found == pytest.approx(plane(*PROBES.T), abs=0.02)


def test_real_files_give_the_ground_at_their_probes(shared):
    folder = shared / "files" / "ground"
    for entry in json.loads((folder / "expected.json").read_bytes()):
        if entry["as"] not in ("terrain", "none"):
            continue
        new, path, part = wfdesigner.new_project(), folder / entry["file"], None
        if entry["as"] == "none":
            with pytest.raises(NeedsValue, match="not look like terrain"):
                wfdesigner.import_files(new, path)
            part = "terrain"
        found = wfdesigner.import_files(new, path, part=part)
        facts, site, warnings = entry["facts"], found.project.site, found.files[0].warnings
        probes = np.array(facts.get("probes") or [facts["probe"]])
        own = facts.get("epsg") and f"EPSG:{facts['epsg']}"
        xy = coordinates.mover(own, site.crs)(probes[:, :2])
        assert elevation_m(site.terrain, xy) == pytest.approx(probes[:, 2], abs=0.5)
        assert bool(warnings) == (entry["as"] == "none" or "not declare" in entry["quirk"])
