"""Works the real window with keys and the mouse, as the manual tells its reader to."""

import time
from collections.abc import Callable
from functools import reduce
from typing import TypeVar

from numpy.typing import ArrayLike
from PIL import Image
from PySide6.QtCore import QEvent, QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QAction, QCursor, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDockWidget, QLineEdit, QWidget

import wfdesigner
from screenshots.pictures import as_picture
from wfdesigner.gui.app import FIRST_EXAMPLE
from wfdesigner.gui.main_window import MainWindow
from wfdesigner.gui.workers import tasks
from wfdesigner.optimization.settings import Settings

LEFT = Qt.MouseButton.LeftButton
_LONGEST_WAIT_S = 600
Dialog = TypeVar("Dialog", bound=QWidget)


class User:
    """Places on the map are in metres."""

    def __init__(self) -> None:
        self.window = MainWindow(wfdesigner.load(FIRST_EXAMPLE))
        self.map, self.document = self.window.map, self.window.document
        self.window.resize(1280, 720)
        self.window.show()
        QCursor.setPos(-100, -100)  # or it would highlight a button
        self.activate(self.window)
        self.settle()

    def quit(self) -> None:
        self.window.optimizer.abandon()
        self.document.set_optimizing(False)
        self.document.undo_stack.setClean()
        self.window.close()
        tasks.stop_all()

    def wait(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + _LONGEST_WAIT_S
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError(self.window.messages.banner.message.text())
            self.pause(0.02)

    def pause(self, seconds: float) -> None:
        """QTest.qWait would hold Python's lock, and so starve the window's workers."""
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.005)

    def settle(self) -> None:
        """Until the figures and the map are final. Some of their work follows a short rest."""
        scores, workers = self.window.scores, self.window.findChildren(tasks.LatestTask)
        self.wait(lambda: scores.current and scores.flow_result)
        for _ in range(3):
            self.pause(0.4)
            self.wait(lambda: not any(worker.busy for worker in workers))

    def activate(self, window: QWidget) -> None:
        window.activateWindow()
        self.wait(window.isActiveWindow)

    def dialog(self, dialog_type: type[Dialog], width: int, height: int) -> Dialog:
        (dialog,) = (each for each in self.window.findChildren(dialog_type) if each.isVisible())
        dialog.resize(width, height)
        self.activate(dialog)
        return dialog

    def open_example(self, name: str) -> None:
        self.document.undo_stack.setClean()
        self.window.files.open_example(name)
        self.settle()

    def press(self, *sequences: str) -> None:
        for keys in sequences:
            QTest.keySequence(QApplication.focusWidget() or self.window, keys)
            self.pause(0.05)

    def menu(self, text: str) -> None:
        actions = self.window.findChildren(QAction)
        next(each for each in actions if each.text().replace("&", "") == text).trigger()

    def type(self, editor: QLineEdit, text: str) -> None:
        editor.setFocus()
        editor.selectAll()
        QTest.keyClick(editor, Qt.Key.Key_Backspace)
        QTest.keyClicks(editor, text)
        QTest.keyClick(editor, Qt.Key.Key_Tab)

    def pixel(self, xy: ArrayLike) -> QPoint:
        return self.map.viewport.point(xy).toPoint()

    def point_at(self, xy: ArrayLike) -> None:
        """As an event, since QTest would move the screen's own pointer."""
        at, none = QPointF(self.pixel(xy)), Qt.MouseButton.NoButton
        keys = Qt.KeyboardModifier.NoModifier
        QApplication.sendEvent(
            self.map, QMouseEvent(QEvent.Type.MouseMove, at, at, none, none, keys)
        )

    def click(self, xy: ArrayLike) -> None:
        self.map.setFocus()
        self.point_at(xy)
        QTest.mouseClick(self.map, LEFT, pos=self.pixel(xy))

    def double_click(self, xy: ArrayLike) -> None:
        self.click(xy)
        QTest.mouseDClick(self.map, LEFT, pos=self.pixel(xy))

    def draw(self, key: str, corners: ArrayLike) -> None:
        self.map.setFocus()
        self.press(key)
        *first, last = corners
        for corner in first:
            self.click(corner)
        self.double_click(last)

    def point_away(self) -> None:
        QApplication.sendEvent(self.map, QEvent(QEvent.Type.Leave))

    def optimize(self, generations: int) -> None:
        """A number of generations, unlike a time limit, gives the same layout on any machine."""
        optimizer = self.window.optimizer
        optimizer.settings = Settings(generations=generations, seed=1)
        self.press("F5")
        self.wait(lambda: optimizer.state == "idle" and not optimizer.reviewing)

    def picture(self, *parts: str) -> Image.Image:
        """Of "Map" and the docks with these titles, or else of the whole window."""
        self.settle()
        self.window.statusBar().clearMessage()
        window = self.window
        widgets = [window.findChild(QDockWidget, part) or window.centralWidget() for part in parts]
        boxes = [widget.geometry() for widget in widgets] or [window.rect()]
        return as_picture(window.grab(reduce(QRect.united, boxes)).toImage())

    def picture_of(self, dialog: QWidget) -> Image.Image:
        self.settle()
        return as_picture(dialog.grab().toImage())
