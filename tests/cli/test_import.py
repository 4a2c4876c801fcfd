import pytest

import wfdesigner
from wfdesigner.cli import main

CURVE = "Speed,Power [kW]\n4,60\n8,700\n12,2000\n25,2000\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(files, *options):
        for name, text in files.items():
            (tmp_path / name).write_text(text, encoding="utf-8")
        status = main(["import", "mosetti-a", *files, "-o", "out.wfd", *options])
        return status, *capsys.readouterr()

    return run


def test_several_files_at_once_with_what_was_chosen_and_assumed(run):
    files = {
        "curve.csv": CURVE,
        "mast.csv": "Speed 40m,Speed 80m,Direction\n8,9,200\n9,10,270\n",
        "places.csv": "x,y\n495200,6373000\n495800,6374100\n",
        "site.geojson": '{"type": "Polygon", "coordinates": [[[-3.3, 57], [-3, 57], [-3, 58]]]}',
    }
    status, out, errors = run(
        files, "--rotor-diameter", "80", "--hub-height", "70", "--crs", "32630"
    )
    project = wfdesigner.load("out.wfd")
    assert status == 0 and 'speed "Speed 80m"' in out and "no thrust coefficient" in errors
    assert (project.site.crs, project.turbine_types[0].hub_height) == ("EPSG:32630", 70)
    assert wfdesigner.evaluate(project).violations == []


def test_columns_can_be_named(run):
    assert (
        run({"m.csv": "A,B\n200,8\n270,9\n"}, "--speed-column", "B", "--direction-column", "1")[0]
        == 0
    )
    assert max(wfdesigner.load("out.wfd").wind.speeds) == 9


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CURVE, [], "a.csv: gives no rotor diameter, which the wakes need (use --rotor-diameter)"),
        ("a,b\n1,2\n", [], "(use --as)"),
        ("x,y\n1,2\n", ["--crs", "EPSG:1"], "not a known system"),
        ("x,y\n495200,6373000\n", ["--crs", "EPSG:4326"], "is no position in"),
    ],
)
def test_bad_input_gives_one_message_and_writes_nothing(run, tmp_path, text, options, message):
    status, out, errors = run({"a.csv": text}, *options)
    assert (status, out, errors.count("\n")) == (2, "", 1) and message in errors
    assert not (tmp_path / "out.wfd").exists()


def test_a_named_column_holds_for_the_file_that_has_it(run):
    files = {"curve.csv": CURVE, "m.csv": "A,B\n200,8\n270,9\n"}
    options = ["--rotor-diameter", "80", "--speed-column", "B", "--direction-column", "A"]
    assert run(files, *options)[0] == 0
    assert wfdesigner.load("out.wfd").turbine_types[0].name == "2 MW, 80 m rotor"
    status, _, errors = run(files, *options, "--thrust-column", "Thurst")
    assert status == 2 and 'no table has a column "Thurst"' in errors


def test_wildcards_work_where_the_shell_leaves_them(tmp_path, capsys):
    (folder := tmp_path / "layouts [2]").mkdir()
    for name in "east", "west":
        (folder / f"{name}.csv").write_text("x,y\n0,0\n400,500\n", "utf-8")
    arguments = ["import", "mosetti-a", "-o", str(tmp_path / "out.wfd")]
    assert main([*arguments, str(folder / "*.csv")]) == 0
    assert {"east.csv", "west.csv"} <= set(capsys.readouterr().out.split())
    assert main([*arguments, str(folder / "*.tif")]) == 2
    assert "*.tif: cannot be read" in capsys.readouterr().err
