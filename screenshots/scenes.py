"""What is done in the window for each picture. The three tutorials are followed step by step."""

import tempfile
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDockWidget

import wfdesigner
from screenshots.pictures import pages_of, save
from screenshots.user import User
from wfdesigner.editing.shapes import extent
from wfdesigner.formats.manual import SAMPLE_FOLDER
from wfdesigner.gui.import_export.dialog import ImportDialog
from wfdesigner.gui.studies.window import StudyWindow
from wfdesigner.gui.wake_calibration.window import WakeCalibrationWindow
from wfdesigner.paths import MANUAL


def window(user: User) -> None:
    user.point_at(user.document.project.layout.positions()[35])
    save("window", user.picture())
    user.point_away()
    user.open_example("lillgrund")
    user.press("Shift+W")
    field = user.picture("Map")
    user.press("Shift+W")
    user.open_example("iea37-16")
    user.press("G")
    save("overlays", field, user.picture("Map"))


def tutorial(user: User) -> None:
    user.window.importer.import_files(sorted((MANUAL / SAMPLE_FOLDER).iterdir()))
    dialog = user.dialog(ImportDialog, 1040, 640)
    user.settle()
    _choose_file(dialog, "turbine.csv")
    for name, text in ("rotor_diameter", "120"), ("hub_height", "100"):
        user.type(dialog.form.editors[name], text)
        user.settle()
    user.wait(dialog.go.isEnabled)
    dialog.files.setFocus()
    save("tutorial-import", user.picture_of(dialog))
    _choose_file(dialog, "mast.csv")
    save("import", user.picture_of(dialog))
    dialog.go.click()
    user.activate(user.window)

    site = user.window.docks.reveal("Site")
    user.type(site.spacing.editors["min_spacing"], "360")
    site.switches["rotors_inside"].click()
    user.settle()
    low, high = extent(user.document.project)

    def places(*shares: tuple[float, float]) -> np.ndarray:
        return low + np.array(shares) * (high - low)

    def describe_layer(name: str, setback_m: int) -> None:
        form = user.window.docks.reveal("Layers").form
        user.type(form.editors["name"], name)
        user.type(form.editors["setback"], str(setback_m))
        user.press("Ctrl+M", "Esc", "Esc")
        user.point_away()

    user.draw("L", places((-0.02, 0.3), (1.02, 0.62)))
    describe_layer("Road", 160)
    save("tutorial-rules", user.picture("Project", "Map"))

    user.press("Ctrl+8")
    user.optimize(generations=12)
    save("tutorial-optimized", user.picture())

    user.draw("X", places((0.35, 0.17), (0.55, 0.14), (0.62, 0.27), (0.45, 0.32)))
    describe_layer("Forest", 80)
    user.press("Shift+G", "W")
    save("layers", user.picture("Project", "Map"))


def _choose_file(dialog: ImportDialog, name: str) -> None:
    (item,) = dialog.files.findItems(name, Qt.MatchFlag.MatchStartsWith)
    dialog.files.setCurrentItem(item)


def land(user: User) -> None:
    user.open_example("hill-village")
    user.press("Ctrl+Shift+R")
    save("tutorial-land", user.picture("Project", "Map"))
    user.press("Ctrl+M", "Shift+F", "Shift+N")
    mill = user.document.project.site.receptors[-1]
    user.click((mill.x, mill.y))
    user.point_away()
    save("flicker", user.picture("Project", "Map"))

    user.press("Esc", "Shift+F", "Shift+N")
    user.optimize(generations=30)
    layers = user.window.docks.reveal("Layers")
    village = next(n for n, layer in enumerate(layers.layers) if layer.name == "Village")
    cell = layers.table.visualRect(layers.table.model().index(village, 1))
    QTest.mouseClick(layers.table.viewport(), Qt.MouseButton.LeftButton, pos=cell.center())
    user.type(layers.receptors.form.editors["noise_limit_db"], "33")
    user.press("Ctrl+M")
    user.optimize(generations=30)
    save("noise", user.picture("Project", "Map"))
    _report(user, "report", "Contents", "Noise, A-weighted")


def sea(user: User) -> None:
    user.open_example("sandbank")
    user.press("Ctrl+5")
    user.window.findChild(QDockWidget, "Results").close()
    save("tutorial-sea", user.picture("Project", "Map"))
    user.optimize(generations=30)
    user.settle()
    longest = max(user.map.scene.cables, key=lambda cable: cable.length_m)
    user.point_at(np.mean(longest.points[:2], axis=0))
    save("cables", user.picture("Map", "Optimizer"))
    _report(user, "report-sea", "Bill of cables", "Turbine positions")


def _report(user: User, name: str, *phrases: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.pdf")
        wfdesigner.report(user.document.project, path)
        save(name, *pages_of(path, *phrases))


def studies(user: User) -> None:
    user.menu("Wake calibration…")
    calibration = user.dialog(WakeCalibrationWindow, 1180, 700)
    user.wait(lambda: calibration.found)
    save("wake-calibration", user.picture_of(calibration))
    calibration.close()

    user.open_example("sandbank")
    user.menu("Pareto front…")
    study = user.dialog(StudyWindow, 1180, 700)
    for form, texts in (
        (study.options, {"least": "15", "most": "40"}),
        (study.limits, {"time_limit": "", "generations": "10", "seed": "1"}),
    ):
        for name, text in texts.items():
            user.type(form.editors[name], text)
    study.run_button.click()
    user.wait(lambda: study.results)
    study.results.table.selectRow(9)
    save("study", user.picture_of(study))
