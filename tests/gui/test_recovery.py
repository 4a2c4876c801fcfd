import os
import random
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog

import wfdesigner
from wfdesigner.editing import layouts
from wfdesigner.gui.recovery import autosave
from wfdesigner.gui.recovery.copies import (
    RecoveryCopy,
    UnsavedWork,
    claim_abandoned,
    recovery_folder,
)
from wfdesigner.gui.recovery.unexpected_errors import log_path
from wfdesigner.gui.widgets.question import Question
from wfdesigner.gui.workers.tasks import Task
from wfdesigner.model import Circle

LEFT = Qt.MouseButton.LeftButton

# The program as it is started, with one edit made as soon as its window is there.
EDITING_PROGRAM = """
import sys
from PySide6.QtCore import QTimer
from wfdesigner.gui import app, display
from wfdesigner.gui.workers import scores
from wfdesigner.model import Turbine

scores.Scores.start = lambda self: None
application = display.start_qt()

def edit():
    (window,) = (w for w in application.topLevelWidgets() if hasattr(w, "document"))
    turbines = window.document.project.layout.turbines
    window.document.edit_turbines("add", [*turbines, Turbine(x=9, y=9)])

QTimer.singleShot(0, edit)
QTimer.singleShot(120_000, lambda: application.exit(1))
sys.exit(app.run_window(sys.argv[1]))
"""


@pytest.fixture
def farm(tmp_path):
    wfdesigner.save(wfdesigner.load("iea37-16"), tmp_path / "farm.wfd")
    return tmp_path / "farm.wfd"


@pytest.fixture
def protected(open_window, monkeypatch):
    monkeypatch.setattr(autosave, "_AFTER_EDIT_MS", 10)
    monkeypatch.setattr(autosave, "_WHILE_OPTIMIZING_MS", 10)
    for module, hook in (sys, "excepthook"), (sys, "unraisablehook"), (threading, "excepthook"):
        monkeypatch.setattr(module, hook, getattr(module, hook))  # to have them put back

    def opened(path=None):
        user = open_window(wfdesigner.load(path), path) if path else open_window()
        user.window.start_recovery()
        return user

    return opened


def copies():
    return sorted(recovery_folder().glob("[!.]*.wfd"))


def click(user, question, text):
    (button,) = (each for each in question.buttons() if each.text().replace("&", "") == text)
    user.qtbot.mouseClick(button, LEFT)


def will_answer(user, text):
    QTimer.singleShot(0, lambda: click(user, QApplication.activeModalWidget(), text))


def offer(user):
    def find():
        return [each for each in user.window.findChildren(Question) if each.isVisible()]

    user.wait(find)
    return find()[0]


def is_offered_nothing(user):
    user.window.statusBar().clearMessage()
    user.menu("File > Recover unsaved work")
    user.wait(lambda: user.window.statusBar().currentMessage() or user.window.findChild(Question))
    return "no unsaved work" in user.window.statusBar().currentMessage()


def abandon(name, age_s=0):
    copy = RecoveryCopy()
    copy.write(UnsavedWork(wfdesigner.load("iea37-16").replace(name=name), None, None))
    copy.release(keep=True)
    os.utime(copy.file, (1e9 - age_s,) * 2)
    return copy.file


def test_the_work_of_a_killed_process_is_recovered(protected, farm):
    command = [sys.executable, "-c", EDITING_PROGRAM, str(farm)]
    with subprocess.Popen(command, cwd=Path(__file__).parents[2]) as process:
        try:
            user = protected()
            user.wait(lambda: copies() or process.poll() is not None)
            assert len(copies()) == 1
            assert is_offered_nothing(user)  # its owner lives
        finally:
            process.kill()
    user.map.first_painted.emit()
    assert str(farm) in offer(user).text()
    click(user, offer(user), "Recover")
    assert (len(user.xy), user.document.path, user.document.modified) == (17, farm, True)
    assert len(wfdesigner.load(farm).layout.turbines) == 16
    assert len(copies()) == 1
    assert claim_abandoned(frozenset()) is None
    user.menu("File > Save")
    assert wfdesigner.load(farm) == user.project
    user.wait(lambda: not copies())


def test_two_windows_on_one_file_keep_their_own_copies(protected, farm):
    first, second = protected(farm), protected(farm)
    first.menu("Layout > Add a turbine")
    second.menu("Layout > Duplicate layout")
    first.wait(lambda: len(copies()) == 2)
    assert {wfdesigner.load(file) for file in copies()} == {first.project, second.project}
    assert is_offered_nothing(first)
    will_answer(first, "Discard")
    assert first.window.close()
    assert [wfdesigner.load(file) for file in copies()] == [second.project]
    second.menu("Edit > Undo")
    second.wait(lambda: not copies())
    second.window.close()
    assert not list(recovery_folder().iterdir())


def test_copies_are_offered_newest_first_and_to_one_window(protected):
    older, _newer = abandon("Older", age_s=60), abandon("<b>Newer</b>")
    first, second = protected(), protected()
    first.window.recovery.look()
    assert "<b>Newer</b>" in offer(first).text()
    second.window.recovery.look()
    assert "Older" in offer(second).text()
    second.qtbot.keyClick(offer(second), Qt.Key.Key_Escape)
    click(first, offer(first), "Discard")
    click(first, offer(first), "Later")
    assert copies() == [older]


def test_a_damaged_copy_is_named_and_left(protected):
    abandon("Whole", age_s=60)
    damaged = abandon("Damaged")
    damaged.write_bytes(damaged.read_bytes()[:99])
    user = protected()
    user.window.recovery.look()
    click(user, offer(user), "Recover")
    assert user.project.name == "Whole"
    assert damaged.exists()


def test_the_optimizers_best_layout_is_in_the_copy(protected):
    user = protected()
    best = user.project.with_turbines(user.project.layout.turbines[:5])
    user.document.set_optimizing(True)
    user.document.preview(best)
    user.wait(copies)
    kept = wfdesigner.load(copies()[0])
    assert (kept.layouts[:-1], kept.layout.turbines) == (user.project.layouts, best.layout.turbines)


def test_an_autosave_that_fails_says_so(protected):
    recovery_folder().parent.mkdir(exist_ok=True)
    recovery_folder().touch()
    user = protected()
    user.menu("Layout > Add a turbine")
    user.wait(user.window.messages.banner.isVisible)
    assert "Autosave does not work" in user.window.messages.banner.message.text()


@pytest.fixture(params=["full disk", "read-only folder", "open in another program"])
def obstruct(request, farm):
    if request.param == "open in another program":
        if sys.platform != "win32":
            pytest.skip("only Windows minds")
        held = []
        return lambda on: held.append(farm.open("rb")) if on else held.pop().close()
    resource = pytest.importorskip("resource")
    limits, mode = resource.getrlimit(resource.RLIMIT_FSIZE), farm.parent.stat().st_mode
    if request.param == "read-only folder" and os.geteuid() == 0:
        pytest.skip("no folder is read-only to root")

    def obstruct(on):
        if request.param == "full disk":  # the system refuses the write part of the way through
            resource.setrlimit(resource.RLIMIT_FSIZE, (500, limits[1]) if on else limits)
        else:
            farm.parent.chmod(0o555 if on else mode)

    return obstruct


def test_a_save_that_fails_leaves_the_file_whole_and_the_work_open(open_window, farm, obstruct):
    user, old = open_window(wfdesigner.load(farm), farm), farm.read_bytes()
    user.menu("Layout > Add a turbine")
    user.result()
    beside = set(farm.parent.iterdir())
    will_answer(user, "Save")
    obstruct(True)
    try:
        has_closed = user.window.close()
    finally:
        obstruct(False)
    assert not has_closed
    assert (farm.read_bytes(), set(farm.parent.iterdir())) == (old, beside)
    assert "cannot be written" in user.window.messages.banner.message.text()
    assert user.document.modified
    user.menu("File > Save")
    assert wfdesigner.load(farm) == user.project
    assert not user.window.messages.banner.isVisible()


@pytest.mark.parametrize("answer", ["Cancel", "Save as…", "Overwrite"])
def test_a_file_changed_on_disk_is_noticed(open_window, farm, answer, monkeypatch):
    user, other = open_window(wfdesigner.load(farm), farm), farm.with_name("other.wfd")
    monkeypatch.setattr(QFileDialog, "exec", lambda _: 1)
    monkeypatch.setattr(QFileDialog, "selectedFiles", lambda _: [str(other)])
    os.utime(farm, (1e9, 1e9))  # a touch is no change
    user.menu("File > Save")
    theirs = user.project.replace(name="Theirs")
    wfdesigner.save(theirs, farm)
    user.menu("Layout > Add a turbine")
    will_answer(user, answer)
    user.menu("File > Save")
    assert wfdesigner.load(farm) == (user.project if answer == "Overwrite" else theirs)
    assert other.exists() == (answer == "Save as…")
    assert user.document.modified == (answer == "Cancel")


def fail(*_):
    raise ZeroDivisionError("<b>on purpose</b>")


@pytest.mark.qt_no_exception_capture
@pytest.mark.parametrize(
    "start",
    [
        lambda: QTimer.singleShot(0, fail),
        lambda: Task(fail).begin(),
        lambda: threading.Thread(target=fail).start(),
    ],
    ids=["window", "task", "thread"],
)
def test_an_unexpected_exception_is_logged_and_shown(protected, farm, start):
    user = protected(farm)
    user.menu("Layout > Add a turbine")
    start()
    user.wait(user.window.messages.banner.isVisible)
    assert "ZeroDivisionError: <b>on purpose</b>" in user.window.messages.banner.message.text()
    assert str(log_path()) in user.window.messages.banner.message.text()
    assert ", in fail" in log_path().read_text(encoding="utf-8")
    user.press("Ctrl+S")
    assert len(wfdesigner.load(farm).layout.turbines) == 17


COMMANDS = [
    *["Edit > Undo"] * 6,
    *["Edit > Redo"] * 3,
    *["Layout > Add a turbine"] * 2,
    *(f"Edit > {name}" for name in ("Copy", "Cut", "Paste", "Paste", "Delete")),
    *(f"Edit > {name}" for name in ("Lock", "Rotate 1° right", "Rotate 1° left")),
    "Site > Make the selection",
    *(f"Layout > {name}" for name in ("New", "Duplicate", "Delete", "Delete", "Next", "Previous")),
    "File > Save",
]


def test_hundreds_of_random_edits_undos_and_saves(open_window, farm):
    user, chance = open_window(wfdesigner.load(farm), farm), random.Random(7)
    document, window, first = user.document, user.window, user.project
    QApplication.clipboard().setText("10\t20\n")

    def place():
        return [chance.uniform(-1500, 1500) for _ in "xy"]

    def drag():
        if len(user.xy):
            user.drag(chance.choice(user.xy), np.array(place()))

    def type_a_value():
        form = window.docks.reveal("Site").air
        text = chance.choice(["0.1", "1,5", "7", "-1", "1e400", "", "x", "1e-9"])
        user.type(chance.choice(list(form.editors.values())), text)

    def rename():
        name = "".join(chance.choices('ø風"\\<&\n😀 a', k=5))
        document.edit("rename", layouts.renamed(user.project, user.project.active_layout, name))

    edits = [
        drag,
        type_a_value,
        rename,
        lambda: document.add_shape("exclusions", Circle(center=place(), radius=50)),
        lambda: document.edit_part("wake", "wake", model=chance.choice(["jensen", "gaussian"])),
    ]
    saves = steps = 0
    while steps < 600:
        if chance.random() < 0.3:
            document.select(i for i in range(len(user.xy)) if chance.random() < 0.25)
        if (target := chance.choice([*COMMANDS, *edits])) in edits:
            target()
        elif user.action(target).isEnabled():
            user.menu(target)
        else:
            continue
        steps += 1
        if target == "File > Save":
            saves += 1
            assert wfdesigner.load(farm) == document.project
        if steps % 25 == 0:
            QApplication.processEvents()
            assert document.modified or wfdesigner.load(farm) == document.project
    user.menu("File > Save")
    assert wfdesigner.load(farm) == document.project != first
    assert saves > 10
    assert user.result().turbine_count == len(user.xy)
    with QSignalBlocker(document), QSignalBlocker(document.undo_stack):
        document.undo_stack.setIndex(0)
    assert document.project == first
    document.open(first, farm)  # the window heard nothing of the undoing, and may still paint
