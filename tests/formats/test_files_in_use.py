"""Windows replaces no file that Excel, a GIS or a virus scanner has open."""

import errno
import sys
from contextlib import ExitStack
from pathlib import Path

import pytest

import wfdesigner
from wfdesigner import InputError
from wfdesigner.formats import atomic


@pytest.fixture
def hold(monkeypatch):
    """Opens a file, and gives it. Other systems are made to refuse as Windows does."""
    held, replace = [], Path.replace

    def refusing(source, target):
        if any(not file.closed and Path(file.name) in (source, target) for file in held):
            error = PermissionError(errno.EACCES, "used by another process")
            error.winerror = 32
            raise error
        return replace(source, target)

    def hold(path):
        held.append(files.enter_context(path.resolve().open("rb")))
        return held[-1]

    if sys.platform != "win32":
        monkeypatch.setattr(atomic, "_ON_WINDOWS", True)
        monkeypatch.setattr(Path, "replace", refusing)
    monkeypatch.setattr(atomic.time, "sleep", lambda _: None)
    with ExitStack() as files:
        yield hold


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    ("exported", "held"),
    [(".xlsx", ".xlsx"), (".gpkg", ".gpkg"), (".shp", ".dbf"), (".shp", ".shx"), (".shp", ".prj")],
)
def test_an_export_over_an_open_file_says_so_and_changes_nothing(
    horns_rev, mosetti, tmp_path, hold, exported, held
):
    path = tmp_path / f"farm{exported}"
    wfdesigner.export(horns_rev, path)
    before, file = contents(tmp_path), hold(path.with_suffix(held))
    with pytest.raises(InputError, match=f"farm{held}: cannot be written: it is open in another"):
        wfdesigner.export(mosetti, path)
    assert contents(tmp_path) == before
    file.close()
    wfdesigner.export(mosetti, path)
    assert contents(tmp_path) != before


def test_a_study_is_refused_before_it_runs(mosetti, tmp_path, hold):
    (table := tmp_path / "spacing.csv").touch()
    hold(table)
    with pytest.raises(InputError, match="open in another program"):
        wfdesigner.study("spacing", mosetti, output=table, progress=lambda *_: pytest.fail("ran"))


def test_a_save_waits_for_a_virus_scanner(tmp_path, hold, monkeypatch):
    with atomic.replacing(tmp_path / "farm.wfd") as draft:
        draft.write_bytes(b"new")
        scanned = hold(draft)
        monkeypatch.setattr(atomic.time, "sleep", lambda _: scanned.close())
    assert contents(tmp_path) == {"farm.wfd": b"new"}
