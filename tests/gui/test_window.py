import os
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QAction, QDropEvent, QImage
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QDockWidget,
    QLineEdit,
    QMessageBox,
    QTextBrowser,
)

import wfdesigner
from wfdesigner.gui.image_export.offscreen import PLOTS, export_picture
from wfdesigner.gui.project_files import recent
from wfdesigner.gui.theme import DARK, LIGHT, theme


def drop(user, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    held = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    user.window.dropEvent(QDropEvent(QPointF(), Qt.DropAction.CopyAction, data, *held))


def when_asked(act):
    QTimer.singleShot(0, lambda: act(QApplication.activeModalWidget()))


def test_saving_an_example_asks_where_and_then_remembers(user, tmp_path):
    def name_it(dialog):
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(tmp_path / "mine"))
        dialog.accept()

    user.press("N", "Del")
    assert user.window.isWindowModified() and user.project.name in user.window.windowTitle()
    when_asked(name_it)
    assert user.window.files.save()
    assert wfdesigner.load(tmp_path / "mine.wfd") == user.project
    assert recent() == [tmp_path / "mine.wfd"]
    assert not user.window.isWindowModified()


def test_saving_takes_what_is_still_being_typed(open_window, tmp_path):
    user = open_window(path=tmp_path / "farm.wfd")
    entry = user.panel("Site").spacing.editors["min_spacing"]
    entry.setFocus()
    entry.selectAll()
    user.qtbot.keyClicks(entry, "300")
    user.press("Ctrl+S")
    assert wfdesigner.load(tmp_path / "farm.wfd").site.min_spacing == 300


@pytest.mark.parametrize(
    ("answer", "closes", "saves"),
    [("Cancel", False, False), ("Discard", True, False), ("Save", True, True)],
)
def test_unsaved_work_is_asked_about(open_window, tmp_path, answer, closes, saves):
    user = open_window(path=tmp_path / "farm.wfd")
    user.press("N", "Del")
    when_asked(lambda box: box.button(QMessageBox.StandardButton[answer]).click())
    assert user.window.close() == closes
    assert (tmp_path / "farm.wfd").exists() == saves


def test_a_dropped_project_opens_and_a_damaged_one_leaves_it_open(user, tmp_path):
    good, bad = tmp_path / "good.wfd", tmp_path / "bad.wfd"
    wfdesigner.save(wfdesigner.load("liu-1"), good)
    bad.write_bytes(good.read_bytes()[:300])
    drop(user, good)
    user.wait(lambda: user.document.path == good)
    drop(user, bad)
    user.wait(user.window.messages.banner.isVisible)
    assert "bad.wfd" in user.window.messages.banner.message.text()
    assert user.project == wfdesigner.load("liu-1")


def test_a_new_project_gives_energy_with_its_first_turbine(user):
    user.press("Ctrl+N", "Ins")
    assert user.result().aep_gwh > 5
    assert user.project.wind.direction_step == 1


def test_every_action_has_a_key_of_its_own(user):
    keys = [
        k.toString() for action in user.window.findChildren(QAction) for k in action.shortcuts()
    ]
    assert len(keys) == len(set(keys)) and "" not in keys
    user.press("Shift+F1")
    assert "Shift+F5" in user.window.findChild(QTextBrowser).toPlainText()


def test_it_fits_a_small_screen_in_light_and_dark(user):
    for name, colours in ("dark", DARK), ("light", LIGHT):
        user.menu(f"View > Appearance > {name}")
        assert user.map.grab().toImage().pixelColor(3, 200).name() == colours.outside
    for number in range(1, 10):
        user.press(f"Ctrl+{number}")
    QApplication.processEvents()
    assert user.window.width() == 1366 and user.window.height() == 740
    assert user.map.width() > 700 and user.map.height() > 380
    theme().choose("system")


def test_the_tabs_follow_their_keys_and_open_on_the_wind(user):
    tabs = user.window.findChild(QDockWidget, "Project").widget()
    assert tabs.tabText(tabs.currentIndex()) == "Wind"
    for index, key in enumerate(["1", "2", "Shift+L", "3", "4", "5"]):
        user.press(f"Ctrl+{key}")
        assert tabs.currentIndex() == index


def test_the_docks_buttons_show_in_the_dark(user):
    button = user.window.findChild(QAbstractButton, "qt_dockwidget_closebutton")
    theme().choose("dark")
    QApplication.processEvents()
    image = button.icon().pixmap(16).toImage()
    theme().choose("system")
    assert image.pixelColor(8, 8).lightness() > 180


def test_docks_remember_their_place(open_window):
    first = open_window().window
    first.addDockWidget(
        Qt.DockWidgetArea.RightDockWidgetArea, first.findChild(QDockWidget, "Project")
    )
    first.close()
    second = open_window().window
    area = second.dockWidgetArea(second.findChild(QDockWidget, "Project"))
    assert area == Qt.DockWidgetArea.RightDockWidgetArea


@pytest.mark.parametrize("plot", PLOTS)
def test_pictures(qapp, tmp_path, plot):
    project = wfdesigner.load("iea37-16")
    export_picture(project, tmp_path / "a.PNG", plot)
    export_picture(project, tmp_path / "a.svg", plot)
    small = QImage(str(tmp_path / "a.PNG")).scaled(60, 60)
    assert len({small.pixel(x, y) for x in range(60) for y in range(60)}) > 4
    texts = ElementTree.parse(tmp_path / "a.svg").findall(".//{*}text")
    assert len(texts) > 4


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="only Linux can lack a display")
@pytest.mark.parametrize(
    ("arguments", "setting", "cause"),
    [
        ([], {}, "no display"),
        ([], {"QT_QPA_PLATFORM": "xcb"}, "wfdesigner: "),
        (["horns-rev"], {}, "no such file or example"),
    ],
)
def test_what_keeps_the_window_from_opening_is_said(arguments, setting, cause):
    unset = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_SESSION_TYPE"
    environment = {k: v for k, v in os.environ.items() if k not in unset} | setting
    command = [sys.executable, "-m", "wfdesigner", *arguments]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert cause in done.stderr and "Traceback" not in done.stderr


@pytest.mark.skipif(not sys.platform.startswith("linux"), reason="elsewhere Qt brings its own")
def test_a_broken_system_library_is_named(tmp_path):
    (tmp_path / "libxcb-cursor.so.0").touch()
    environment = os.environ | {"LD_LIBRARY_PATH": str(tmp_path), "QT_QPA_PLATFORM": "xcb"}
    command = [sys.executable, "-m", "wfdesigner"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    assert "a library is missing" in done.stderr and "apt install" in done.stderr


def test_importing_the_window_leaves_the_compiler_alone():
    code = "import sys, wfdesigner.gui.main_window; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0


def test_the_compiler_is_loaded_before_two_threads_need_it():
    code = "import sys, wfdesigner; from wfdesigner.gui.workers import scores, tasks; "
    code += "scores.prepare_scoring(wfdesigner.load('iea37-16'), tasks.Task(print)); "
    code += "sys.exit(not {'numba', 'wfdesigner.physics.flow'} <= set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], timeout=120).returncode == 0
