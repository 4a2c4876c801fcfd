"""Names and paths that some system or library stumbles over."""

import zipfile

import pytest

import wfdesigner
from wfdesigner import InputError
from wfdesigner.formats import atomic
from wfdesigner.formats.file_names import allowed_name


@pytest.mark.parametrize("name", ["Jörg Müller 风电", "!old; #2 [100%] & more"])
@pytest.mark.parametrize("extension", [".shp", ".gpkg", ".zip", ".xlsx", ".yaml"])
def test_an_export_comes_back_from_any_folder(horns_rev, mosetti, tmp_path, name, extension):
    path = tmp_path / name / f"{name}{extension}"
    path.parent.mkdir()
    wfdesigner.export(horns_rev, path)
    back = wfdesigner.import_files(mosetti, [path]).project
    assert back.layout.positions() == pytest.approx(horns_rev.layout.positions(), abs=0.01)
    assert back.layout.turbines[5].label == horns_rev.layout.turbines[5].label
    assert back.site.crs == horns_rev.site.crs
    for file in path.parent.iterdir():
        file.unlink()  # Windows refuses if a library has left it open


@pytest.mark.parametrize("stem", ["nul", 'what? "this" <1|2>*'])
def test_a_zip_from_another_system_may_hold_any_name(horns_rev, mosetti, tmp_path, stem):
    wfdesigner.export(horns_rev, tmp_path / "farm.shp")
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for file in tmp_path.glob("farm.*"):
            archive.writestr(stem + file.suffix, file.read_bytes())
    back = wfdesigner.import_files(mosetti, [tmp_path / "all.zip"]).project
    assert len(back.layout.turbines) == 80


@pytest.mark.parametrize(
    ("name", "cause"),
    [("run 12:30.wfd", "allows no ':'"), ("best?.wfd", "allows no '?'"), ("Nul.wfd", "a device")],
)
def test_on_windows_a_name_that_it_cannot_hold_is_refused(
    mosetti, tmp_path, monkeypatch, name, cause
):
    monkeypatch.setattr(atomic, "_ON_WINDOWS", True)
    with pytest.raises(InputError) as refusal:
        wfdesigner.save(mosetti, tmp_path / name)
    assert cause in str(refusal.value) and not list(tmp_path.iterdir())
    wfdesigner.save(mosetti, tmp_path / allowed_name(name))


def test_a_name_that_only_resembles_a_device_stays():
    assert [allowed_name(name) for name in ("Conwy", "com10.csv")] == ["Conwy", "com10.csv"]


@pytest.mark.parametrize("extension", [".csv", ".gpkg", ".shp", ".yaml"])
def test_a_name_that_is_too_long_is_called_so(horns_rev, tmp_path, extension):
    with pytest.raises(InputError, match=r"cannot be written: .* too long"):
        wfdesigner.export(horns_rev, tmp_path / f"{'a' * 300}{extension}")
    assert not list(tmp_path.iterdir())
