import json
import threading

import openpyxl
import pytest
from PySide6 import __version_info__
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QComboBox, QDialog

import wfdesigner
from tests.gui.clicks import shown
from wfdesigner.formats.importing.files import read_file
from wfdesigner.gui.import_export import batch
from wfdesigner.gui.import_export.dialog import ImportDialog
from wfdesigner.model.errors import Cancelled

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
CORNERS = [[9.0, 54.0], [9.03, 54.0], [9.03, 54.02], [9.0, 54.02], [9.0, 54.0]]
PLACES = "Name;East;North\n<b>A</b>;500400,5;5984000\n=1+1;501000;5984600\nC;501500;5985200\n"
CURVE = "speed,power [kW],ct\n3,0,0.8\n6,600,0.8\n9,2000,0.7\n12,3000,0.4\n25,3000,0.05\n"
MAST = "Time,Speed 40m,Speed 90m,Direction 88m\n" + "".join(
    f"2020-01-{1 + n // 24:02} {n % 24:02}:00,{4 + n % 5},{6 + n % 5},{n * 37 % 360}\n"
    for n in range(240)
)


@pytest.fixture
def write(tmp_path):
    def write(name, text):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def site(write):
    return write("site.geojson", json.dumps({"type": "Polygon", "coordinates": [CORNERS]}))


def send_drop(widget, *paths):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path) for path in paths])
    # Qt 6.12 deprecates whole pixels for entering, and 6.8 takes nothing else.
    entry = QPointF(50, 50) if __version_info__ >= (6, 12) else QPoint(50, 50)
    for kind, place in (QDragEnterEvent, entry), (QDropEvent, QPointF(50, 50)):
        event = kind(place, Qt.DropAction.CopyAction, data, LEFT, NO_KEYS)
        QApplication.sendEvent(widget, event)
        assert event.isAccepted()


def settled(user):
    dialog = shown(user, ImportDialog)
    user.wait(lambda: not dialog.batch.busy)
    return dialog


def drop(user, *paths):
    send_drop(user.window, *paths)
    return settled(user)


def go(user):
    dialog = settled(user)
    user.qtbot.mouseClick(dialog.go, LEFT)
    assert not dialog.isVisible(), dialog.notes.toPlainText()


def choose(user, name, text):
    box = settled(user).form.editors[name]
    assert box.isVisible()
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    user.qtbot.keyClick(box.view(), Qt.Key.Key_Return)
    assert box.currentText() == text
    box.window().activateWindow()  # no window manager does it after the list has closed
    user.wait(box.isActiveWindow)
    return settled(user)


def test_a_click_on_another_file_holds_after_a_choice_has_made_one_unreadable(user, site, write):
    dialog = drop(user, site, write("mast.csv", MAST))
    box = next(e for e in dialog.form.editors.values() if isinstance(e, QComboBox))
    box.setFocus()
    box.setCurrentIndex(box.findText("turbine"))
    box.activated.emit(box.currentIndex())
    user.wait(lambda: dialog.source.error and not dialog.batch.busy)
    second = dialog.files.visualItemRect(dialog.files.item(1)).center()
    user.qtbot.mouseClick(dialog.files.viewport(), LEFT, pos=second)
    assert dialog.source.path.name == "mast.csv"


def test_four_files_dropped_together_give_a_working_project(user, site, write):
    before = user.project
    paths = write("mast.csv", MAST), write("places.csv", PLACES), write("maker.csv", CURVE), site
    dialog = drop(user, *paths)
    assert not dialog.go.isEnabled()
    assert "Rotor diameter" in dialog.status.text()
    assert dialog.source.path.name == "maker.csv"
    assert dialog.focusWidget() is dialog.form.editors["rotor_diameter"]
    user.type(dialog.focusWidget(), "112")
    user.type(settled(user).form.editors["hub_height"], "90")
    assert settled(user).preview.tabs.currentWidget() is dialog.preview.curves
    assert "far shorter than a year" in dialog.notes.toPlainText()
    assert user.project is before
    go(user)

    project = user.project
    assert "Four Dropped" in project.name  # after the folder, as "places" says nothing
    assert project.site.crs == "EPSG:32632"
    assert [each.rotor_diameter for each in project.turbine_types] == [112]
    assert [len(layout.turbines) for layout in project.layouts] == [3]
    assert [t.label for t in project.layout.turbines] == ["<b>A</b>", "=1+1", "C"]
    assert user.xy[0].tolist() == [500400.5, 5984000]
    assert (project.wind.height, len(project.site.boundary)) == (90, 1)
    # Speeds of 6 to 10 m/s, equally often, give 1,506.7 kW on this curve.
    assert user.result().gross_power_kw == pytest.approx(3 * 1506.67, rel=0.01)
    assert user.map.viewport.sees(user.map.viewport.pixels(user.xy), 0).all()
    assert user.document.undo_stack.count() == 1
    user.menu("Edit > Undo")
    assert user.project is before


def test_columns_units_and_height_can_be_changed(user, write, pick):
    pick(write("mast.csv", MAST))
    user.press("Ctrl+I")
    dialog = settled(user)
    assert dialog.preview.tabs.currentWidget() is dialog.preview.rose
    assert dialog.form.editors["speed_column"].currentText() == "Speed 90m (automatic)"
    assert not dialog.form.editors["rotor_diameter"].isVisible()
    assert "8.00 m/s at 90 m" in dialog.notes.toPlainText()
    assert "6.00 m/s at 40 m" in choose(user, "speed_column", "Speed 40m").notes.toPlainText()
    assert "3.09 m/s" in choose(user, "speed_unit", "knots").notes.toPlainText()
    user.type(dialog.form.editors["height"], "-3")
    user.qtbot.mouseClick(dialog.go, LEFT)
    assert dialog.isVisible()
    user.type(dialog.form.editors["height"], "45")
    go(user)
    assert user.project.wind.height == 45


@pytest.mark.parametrize("takes", [True, False])
def test_a_second_turbine_asks_whether_the_active_layout_takes_it(user, write, takes):
    user.document.edit("copy", user.project.with_layout_added(user.project.layout))
    old = user.project.main_type
    dialog = drop(user, write("Maker 112.csv", "Rotor diameter: 112\n" + CURVE))
    assert "takes the new turbine type" in dialog.status.text() and not dialog.go.isEnabled()
    assert "Maker 112: 3,000 kW, rotor 112 m" in dialog.preview.caption.text()
    button = dialog.type_question.take if takes else dialog.type_question.keep
    user.qtbot.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
    go(user)
    assert user.project.main_type.name == ("Maker 112" if takes else old.name)
    assert user.project.replace(active_layout=0).main_type == old
    assert user.document.turbine_type.name == "Maker 112"


def test_a_new_projects_unused_turbine_gives_way(open_window, write):
    user = open_window(wfdesigner.new_project())
    drop(user, write("Maker 150.csv", "Rotor diameter: 150\n" + CURVE))
    go(user)
    assert [each.name for each in user.project.turbine_types] == ["Maker 150"]
    assert user.project.site.min_spacing == 300


def test_a_library_is_asked_about_and_the_rows_stay_where_they_are(user, write):
    turbine = "- {name: %s, performance: {power_curve: {power_values: [0, 2e6], "
    turbine += "power_wind_speeds: [3, 13]}}}\n"
    dialog = drop(user, write("types.yaml", turbine % "Small" + turbine % "Large"))
    editors, places = dialog.form.editors, {}

    def check_rows():
        QApplication.processEvents()
        for name, editor in settled(user).form.editors.items():
            if editor.isVisible() or name in places:
                assert places.setdefault(name, editor.pos()) == editor.pos() and editor.isVisible()

    assert dialog.focusWidget() is editors["turbine_type"]
    check_rows()
    choose(user, "turbine_type", "Large")
    check_rows()
    editors["rotor_diameter"].setFocus()
    user.qtbot.keyClicks(editors["rotor_diameter"], "90\t")
    assert dialog.focusWidget() is editors["hub_height"]
    check_rows()
    assert settled(user).preview.caption.text().startswith("Large: 2,000 kW, rotor 90 m")
    choose(user, "part", "wind")
    check_rows()


def test_the_wind_is_read_for_the_hub_that_comes_with_it(user, write):
    curve = write("maker.csv", "Rotor diameter: 50\nHub height: 42\n" + CURVE)
    dialog = drop(user, write("mast.csv", MAST), curve)
    assert dialog.preview.caption.text().startswith("Mean speed 6.00 m/s at 40 m")


def test_sheet_part_and_system_can_be_changed(user, tmp_path):
    book = openpyxl.Workbook()
    for name, east in ("Plan A", 500_000), ("Plan B", 600_000):
        sheet = book.create_sheet(name)
        for cells in ["x", "y"], [east, 6e6], [east + 900, 6e6], [east, 6e6 + 900]:
            sheet.append(cells)
    book.save(tmp_path / "plans.xlsx")
    dialog = drop(user, tmp_path / "plans.xlsx")
    choose(user, "sheet", "Plan B")
    choose(user, "part", "boundary")
    user.type(dialog.form.editors["crs"], "nonsense")
    assert not settled(user).go.isEnabled()
    assert "not a known system" in dialog.notes.toPlainText()
    user.type(dialog.form.editors["crs"], "25832")
    assert settled(user).preview.tabs.currentWidget() is dialog.preview.map
    assert not dialog.grab().isNull()
    go(user)
    assert user.project.site.crs == "EPSG:25832"
    assert (600_900, 6e6) in user.project.site.boundary[0].points
    # The old turbines are on the other side of the world, and the goal still asks for as many.
    assert [len(layout.turbines) for layout in user.project.layouts][-1:] == [0]
    assert (len(user.xy), user.project.goal.count) == (0, (16, 16))


def test_a_bad_file_is_named_and_can_be_left_out(user, write):
    dialog = drop(user, write("broken.wtg", "<i>broken"))
    assert "cannot be read" in dialog.status.text()
    send_drop(dialog, write("mast.csv", MAST))
    assert not settled(user).go.isEnabled()
    user.qtbot.keyClick(dialog.files, Qt.Key.Key_Space)
    go(user)
    assert user.document.undo_stack.undoText() == "import mast.csv"


def test_reading_shows_progress_and_can_be_cancelled(user, write, monkeypatch):
    stopped, before = threading.Event(), user.project

    def endless(path, options, project, progress, target, keeps_grids):
        try:
            while not stopped.wait(0.005):
                progress(0.4)
        except Cancelled:
            stopped.set()
            raise

    monkeypatch.setattr(batch, "read_file", endless)
    send_drop(user.window, write("mast.csv", MAST))
    dialog = shown(user, ImportDialog)
    user.wait(lambda: dialog.progress.value() == 400)
    assert dialog.status.text() == "Reading mast.csv…"
    user.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    user.wait(stopped.is_set)
    assert user.project is before


def test_a_project_that_has_a_file_is_never_started_anew(open_window, site, write, tmp_path):
    user = open_window("iea37-16", tmp_path / "mine.wfd")
    curve = write("maker.csv", "Rotor diameter: 112\n" + CURVE)
    dialog = drop(user, site, curve, write("mast.csv", MAST))
    assert not dialog.afresh.isVisible() and not dialog.type_question.isVisible()
    go(user)
    assert user.project.name == wfdesigner.load("iea37-16").name


def test_a_project_and_a_folder_dropped_together(user, site, write, tmp_path):
    wfdesigner.save(user.project.replace(name="Dropped"), tmp_path / "farm.wfd")
    write("mast.csv", MAST)
    write("offer.pdf", "not for this program")
    dialog = drop(user, tmp_path, tmp_path / "farm.wfd")
    assert [source.path.name for source in dialog.batch.sources] == ["mast.csv", site.name]
    go(user)
    assert (user.project.name, user.project.wind.height) == ("Dropped", 90)


def test_a_neighbouring_farm_casts_wakes_and_is_not_counted(user, write, pick):
    alone = user.result()
    pick(write("next door.csv", "x,y\n-1900,0\n-1900,400\n"))
    user.menu("Site > Import a neighbouring farm")
    go(user)
    assert [len(farm.turbines) for farm in user.project.site.neighbours] == [2]
    assert user.result().turbine_count == 16
    assert user.result().power_kw < alone.power_kw


def test_a_background_is_imported_missed_found_and_removed(user, write, pick, tmp_path):
    picture = QImage(20, 20, QImage.Format.Format_RGB32)
    picture.fill("green")
    picture.save(str(tmp_path / "land.png"))
    world = write("land.pgw", "100\n0\n0\n-100\n-950\n950\n")
    assert drop(user, tmp_path / "land.png", world).files.count() == 1
    go(user)
    user.wait(lambda: "background" in user.map.rasters.ready)
    (tmp_path / "land.png").rename(tmp_path / "moved.png")
    user.document.open(user.project)
    user.wait(user.window.messages.banner.isVisible)
    assert "land.png is missing" in user.window.messages.banner.message.text()
    pick(tmp_path / "moved.png")
    user.menu("Site > Background picture > Find again")
    user.wait(lambda: "background" in user.map.rasters.ready)
    assert user.project.site.background.world == (100, 0, 0, -100, -950, 950)
    user.menu("Site > Background picture > Remove")
    assert user.project.site.background is None


def test_saving_in_another_folder_keeps_the_background(open_window, pick, tmp_path):
    QImage(2, 2, QImage.Format.Format_RGB32).save(str(tmp_path / "land.png"))
    project = wfdesigner.load("iea37-16")
    background = {"path": "land.png", "world": (1, 0, 0, -1, 0, 0)}
    project = project.replace(site=project.site.replace(background=background))
    wfdesigner.save(project, tmp_path / "farm.wfd")
    user = open_window(wfdesigner.load(tmp_path / "farm.wfd"), tmp_path / "farm.wfd")
    user.press("Ctrl+S")
    assert wfdesigner.load(tmp_path / "farm.wfd") == project
    (tmp_path / "other").mkdir()
    pick(tmp_path / "other" / "farm.wfd")
    user.press("Ctrl+Shift+S")
    assert wfdesigner.load(tmp_path / "other" / "farm.wfd") == user.project
    assert user.project.site.background.path == str(tmp_path / "land.png")
    assert not user.document.modified
    assert (
        read_file(tmp_path / "farm.wfd").site_values["background"] == user.project.site.background
    )


def test_real_files_dropped_together(user, shared):
    names = (
        "layout/thanet-utm31.xlsx",
        "turbine/vestas-v112-14-densities.wtg",
        "wind/windographer-export.txt",
    )
    drop(user, *(shared / "files" / name for name in names))
    go(user)
    assert user.result().turbine_count == 100
    assert 0.5 < user.result().efficiency < 1
    assert not any(dialog.isVisible() for dialog in user.window.findChildren(QDialog))


def test_a_dropped_grid_is_kept_and_shown_with_its_terrain(user, write):
    node = " 0 100 9 2 500 4" + " 250 80 200" * 4
    grid = write("a.wrg", "".join(f"N {x} {y}{node}\n" for x in (0, 4000) for y in (0, 3000)))
    hills = write("a.grd", "DSAA\n2 2\n0 4000\n0 3000\n0 1\n110 120\n130 190\n")
    user.document.open(wfdesigner.new_project())
    dialog = drop(user, grid, hills)
    assert dialog.preview.caption.text() == "Resource grid at 100 m"
    assert set(dialog.preview.map.scene.rasters) == {"resource", "terrain"}
    dialog.files.setCurrentRow(1)
    choose(user, "values_are", "depths")
    go(user)
    assert user.project.wind.resource and user.project.site.terrain.elevation[1, 1] == -190


def test_a_new_projects_boundary_moves_to_a_terrain(user, write):
    user.document.open(wfdesigner.new_project())
    hills = write("a.grd", "DSAA\n2 2\n500000 504000\n6000000 6003000\n0 1\n110 120\n130 190\n")
    assert drop(user, hills).status.text() == "Ready."
    go(user)
    assert user.project.site.boundary[0].points[0] == pytest.approx((500_000, 6_000_000), abs=1)


def test_houses_become_receptors_with_the_limit_that_is_typed(user, write):
    project = wfdesigner.new_project()
    user.document.open(project)
    drop(user, write("a.csv", "name,x,y\nMill,-500,200\nInn,4400,900\n"))
    user.type(choose(user, "part", "receptor").form.editors["noise_limit"], "40")
    go(user)
    assert [r.noise_limit_db for r in user.project.site.receptors] == [40, 40]
