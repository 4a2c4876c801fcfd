import gc

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QFileDialog, QMenu, QMessageBox

import wfdesigner
from wfdesigner.gui.main_window import MainWindow
from wfdesigner.gui.workers import tasks
from wfdesigner.gui.workers.optimizer_run import Optimizer

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
COMPILING_MS = 120_000


class User:
    """Works the window with the mouse and the keys. Places are in metres."""

    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window
        self.map, self.document = window.map, window.document

    @property
    def project(self):
        return self.document.project

    @property
    def xy(self):
        return self.project.layout.positions()

    def wait(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=COMPILING_MS)

    def result(self):
        self.wait(lambda: self.window.scores.current is not None)
        return self.window.scores.current

    def pixel(self, xy):
        return xy if isinstance(xy, QPoint) else self.map.viewport.point(xy).toPoint()

    def click(self, xy, keys=NO_KEYS):
        self.qtbot.mouseClick(self.map, LEFT, keys, self.pixel(xy))

    def double_click(self, xy):
        self.click(xy)
        self.qtbot.mouseDClick(self.map, LEFT, NO_KEYS, self.pixel(xy))

    def move(self, xy):
        self.qtbot.mouseMove(self.map, self.pixel(xy))

    def drag(self, start, end, release=True, button=LEFT):
        start, end = self.pixel(start), self.pixel(end)
        self.qtbot.mousePress(self.map, button, NO_KEYS, start)
        self.move((start + end) / 2)
        self.move(end)
        if release:
            self.qtbot.mouseRelease(self.map, button, NO_KEYS, end)

    def press(self, *sequences):
        for keys in sequences:
            self.qtbot.keySequence(self.window.focusWidget() or self.window, keys)

    def action(self, path):
        """The menu entry at a path such as "Edit > Undo". Each part is how a text starts."""
        menu = self.window.menuBar()
        for start in path.lower().split(" > "):
            texts = {each.text().replace("&", "").lower(): each for each in menu.actions()}
            action = next(each for text, each in texts.items() if text.startswith(start))
            menu = next((m for m in menu.findChildren(QMenu) if m.menuAction() is action), None)
        return action

    def listed(self, path):
        """The entries of a menu that is filled as it opens."""
        entry = self.action(path)
        menu = next(m for m in self.window.findChildren(QMenu) if m.menuAction() is entry)
        menu.aboutToShow.emit()
        return menu.actions()

    def menu(self, path):
        self.action(path).trigger()

    def type(self, editor, text):
        editor.setFocus()
        editor.selectAll()
        self.qtbot.keyClick(editor, Qt.Key.Key_Backspace)
        self.qtbot.keyClicks(editor, text)
        self.qtbot.keyClick(editor, Qt.Key.Key_Return)

    def choose(self, box, text):
        """Opens a drop-down list, and takes the entry that has this text."""
        index, window = box.findText(text), box.window()
        assert index >= 0, [box.itemText(number) for number in range(box.count())]
        box.showPopup()
        box.view().setCurrentIndex(box.model().index(index, 0))
        self.qtbot.keyClick(box.view(), Qt.Key.Key_Return)
        window.activateWindow()

    def push(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        self.qtbot.mouseClick(widget, LEFT)

    def when_asked(self, button):
        """Clicks "Save", "Discard" or "Cancel" in the next question. Gives a list for its text."""
        asked, timer = [], QTimer(self.window, interval=0)

        def answer():
            if isinstance(box := QApplication.activeModalWidget(), QMessageBox):
                timer.stop()
                asked.append(box.text())
                self.push(box.button(QMessageBox.StandardButton[button]))
                self.window.activateWindow()

        timer.timeout.connect(answer)
        timer.start()
        return asked

    def panel(self, name):
        return self.window.docks.reveal(name)

    def answer(self, **values):
        """Fills in the dialog that is open, and presses Enter."""
        (dialog,) = (each for each in self.window.findChildren(QDialog) if each.isVisible())
        for name, text in values.items():
            dialog.form.editors[name].selectAll()
            self.qtbot.keyClicks(dialog.form.editors[name], text)
            dialog.form.editors[name].editingFinished.emit()
        self.qtbot.keyClick(dialog, Qt.Key.Key_Return)
        self.window.activateWindow()
        self.wait(self.window.isActiveWindow)


@pytest.fixture(autouse=True)
def own_preferences(tmp_path, monkeypatch):
    monkeypatch.setenv("WFDESIGNER_CONFIG_DIR", str(tmp_path / "preferences"))


@pytest.fixture
def open_window(qtbot, monkeypatch):
    """Opens a project or an example, and gives its User. No thread may outlive the test."""
    monkeypatch.setattr(Optimizer, "warm_up", lambda self: None)
    windows = []
    gc.disable()  # as in the program: a worker's collection would destroy widgets

    def opened(project="iea37-16", path=None):
        window = MainWindow(wfdesigner.load(project) if isinstance(project, str) else project, path)
        windows.append(window)
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        return User(qtbot, window)

    yield opened
    for window in windows:
        window.optimizer.abandon()
        window.document.set_optimizing(False)
        window.document.undo_stack.setClean()
        window.close()
    assert tasks.stop_all(COMPILING_MS)
    QApplication.clipboard().clear()  # offscreen, Qt would free it after Python has ended
    QApplication.processEvents()
    for window in windows:
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()


@pytest.fixture
def user(open_window):
    return open_window()


@pytest.fixture
def pick(monkeypatch):
    """The next file dialogs are answered with these paths."""

    def pick(*paths):
        monkeypatch.setattr(QFileDialog, "exec", lambda _: 1)
        monkeypatch.setattr(QFileDialog, "selectedFiles", lambda _: [*map(str, paths)])

    return pick
