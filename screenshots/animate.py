"""Records the README's animation from the real window: python screenshots/animate.py

Needs Pillow. Without a display, set QT_QPA_PLATFORM=offscreen.
"""

import math
import os
import tempfile
from pathlib import Path

from PIL import Image, ImageQt
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QPainter, QPolygon
from PySide6.QtTest import QTest

import wfdesigner
from wfdesigner.gui.display import start_qt

PICTURE = Path(__file__).parents[1] / "docs" / "images" / "wfdesigner.gif"
SIZE = 1366, 740
ARROW = [(0, 0), (0, 19), (5, 15), (8, 22), (11, 21), (8, 14), (14, 14)]
LEFT = Qt.MouseButton.LeftButton


class Recorder:
    def __init__(self, window):
        self.window, self.frames, self.durations_ms = window, [], []

    def wait_for(self, condition):
        while not condition():
            QTest.qWait(20)

    def shoot(self, duration_ms, pointer=None):
        picture = self.window.grab().toImage()
        if pointer is not None:
            tip = self.window.map.mapTo(self.window, pointer)
            with QPainter(picture) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setBrush(Qt.GlobalColor.white)
                painter.drawPolygon(QPolygon([tip + QPoint(*corner) for corner in ARROW]))
        self.frames.append(ImageQt.fromqimage(picture).convert("RGB"))
        self.durations_ms.append(duration_ms)

    def drag_a_turbine(self):
        view = self.window.map
        start = view.viewport.point(self.window.document.project.layout.positions()[27]).toPoint()
        self.shoot(900, start)
        QTest.mousePress(view, LEFT, pos=start)
        for step in range(1, 17):
            turn = step / 16 * math.pi
            place = start + QPoint(
                round(14 * (1 - math.cos(turn))), round(28 * math.sin(0.7 * turn))
            )
            QTest.mouseMove(view, place)
            QTest.qWait(150)
            self.shoot(110, place)
        QTest.mouseRelease(view, LEFT, pos=place)
        QTest.keySequence(view, "Ctrl+Z")
        self.window.document.select(())

    def optimize(self):
        optimizer = self.window.optimizer
        optimizer.settings = optimizer.settings.replace(time_limit=12, seed=1)
        QTest.keyClick(self.window.map, Qt.Key.Key_F5)
        self.wait_for(lambda: optimizer.steps)
        while optimizer.state != "idle":
            QTest.qWait(600)
            self.shoot(260)
        QTest.qWait(500)
        self.shoot(2500)

    def save(self):
        """One palette for all frames, so that each stores only what changed."""
        sample = Image.new("RGB", (SIZE[0], 2 * SIZE[1]))
        sample.paste(self.frames[8], (0, 0))
        sample.paste(self.frames[-1], (0, SIZE[1]))
        palette = sample.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2)
        first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in self.frames)
        first.save(PICTURE, save_all=True, append_images=rest, duration=self.durations_ms, loop=0)


def main():
    application = start_qt()
    from wfdesigner.gui.main_window import MainWindow
    from wfdesigner.gui.workers import tasks

    tasks.favour_window_thread(application)
    window = MainWindow(wfdesigner.load("horns-rev-1"))
    window.resize(*SIZE)
    window.show()
    window.activateWindow()
    recorder = Recorder(window)
    recorder.wait_for(lambda: window.scores.current and window.scores.flow_result)
    recorder.drag_a_turbine()
    recorder.optimize()
    recorder.save()
    window.document.undo_stack.setClean()
    window.close()
    tasks.stop_all()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WFDESIGNER_CONFIG_DIR"] = folder
        main()
