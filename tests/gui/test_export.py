import threading

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressDialog

from tests.gui.clicks import shown
from wfdesigner import evaluation
from wfdesigner.formats import exporting
from wfdesigner.formats.importing import merge
from wfdesigner.formats.importing.files import read_file
from wfdesigner.gui.import_export.exporting import Export
from wfdesigner.gui.widgets.forms import FormDialog
from wfdesigner.gui.workers.tasks import any_running

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def test_every_export_comes_back(open_window, pick, tmp_path):
    user = open_window("horns-rev-1")
    user.result()
    for entry in exporting.FORMATS:
        path = tmp_path / f"farm{entry.extensions[0]}"
        pick(path)
        user.menu(f"File > Export > {entry.title}")
        user.wait(lambda path=path: user.window.statusBar().currentMessage() == f"Exported {path}")
        back = merge.apply(user.project, [read_file(path)]).project
        assert np.abs(back.layout.positions() - user.xy).max() < 0.01
        if path.suffix == ".csv":
            assert user.window.messages.banner.isVisible()
            assert "boundary" in user.window.messages.banner.message.text()


def test_an_export_asks_for_the_system_that_it_needs(user, pick, tmp_path):
    user.result()
    pick(tmp_path / "farm.kml")
    user.menu(
        f"File > Export > {next(f.title for f in exporting.FORMATS if '.kml' in f.extensions)}"
    )
    dialog = shown(user, FormDialog)
    user.type(dialog.form.editors["crs"], "EPSG:4326")
    assert "degrees" in dialog.form.errors["crs"].text()
    user.type(dialog.form.editors["crs"], "EPSG:2276")
    assert "metres" in dialog.form.errors["crs"].text()
    user.type(dialog.form.editors["crs"], "25832")
    user.wait((tmp_path / "farm.kml").exists)
    assert user.project.site.crs == "EPSG:25832"


def test_a_slow_export_can_be_cancelled(user, tmp_path, monkeypatch):
    def endless(project, stop):
        while not stop.is_set():
            threading.Event().wait(0.005)

    user.result()
    monkeypatch.setattr(evaluation, "evaluate", endless)
    Export(user.window, user.document, user.window.messages, tmp_path / "farm.csv").begin()
    user.wait((dialog := shown(user, QProgressDialog)).isActiveWindow)  # or it takes no shortcut
    user.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    user.wait(lambda: not any_running())
    assert not (tmp_path / "farm.csv").exists()


def test_an_export_that_fails_says_why(user, tmp_path):
    user.result()
    Export(
        user.window, user.document, user.window.messages, tmp_path / "nowhere" / "farm.csv"
    ).begin()
    user.wait(user.window.messages.banner.isVisible)
    assert "cannot be written" in user.window.messages.banner.message.text()
