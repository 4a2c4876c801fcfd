"""The README's animation: a turbine is dragged away from a village, and Horns Rev is optimized."""

import numpy as np
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QPainter, QPolygon
from PySide6.QtTest import QTest

from screenshots.pictures import DENSITY, IMAGES, as_picture, in_palette, palette_of
from screenshots.user import LEFT, User
from wfdesigner.optimization.settings import Settings

_ARROW = [(0, 0), (0, 19), (5, 15), (8, 22), (11, 21), (8, 14), (14, 14)]
_DRAG_STEPS, _GENERATIONS = 12, 50
_DRAG_M = -1350, 1350


def record(user: User) -> None:
    frames: list[Image.Image] = []
    durations_ms: list[int] = []

    def shoot(duration_ms: int, pointer: QPoint | None = None) -> None:
        image = user.window.grab().toImage()
        if pointer is not None:
            tip = user.map.mapTo(user.window, pointer)
            with QPainter(image) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.setBrush(Qt.GlobalColor.white)
                painter.drawPolygon(QPolygon([tip + QPoint(*corner) for corner in _ARROW]))
        frames.append(as_picture(image).reduce(DENSITY))
        durations_ms.append(duration_ms)

    user.open_example("hill-village")
    user.press("Ctrl+Shift+R", "Ctrl+M")
    user.settle()
    xy = user.document.project.layout.positions()
    south_east = xy[np.argmax(xy[:, 0] - xy[:, 1])]
    start = user.pixel(south_east)
    shoot(1200, start)
    QTest.mousePress(user.map, LEFT, pos=start)
    for share in np.linspace(0, 1, _DRAG_STEPS + 1)[1:]:
        place = user.pixel(south_east + share * np.array(_DRAG_M))
        QTest.mouseMove(user.map, place)
        user.pause(0.8)
        shoot(150, place)
    QTest.mouseRelease(user.map, LEFT, pos=place)
    user.settle()
    shoot(1500, place)

    user.point_away()
    user.open_example("horns-rev-1")
    user.press("Ctrl+8", "Ctrl+M")
    user.settle()
    shoot(1000)
    optimizer = user.window.optimizer
    optimizer.settings = Settings(generations=_GENERATIONS, seed=1)
    user.press("F5")
    while optimizer.state != "idle":
        seen = len(optimizer.steps)
        user.wait(lambda seen=seen: len(optimizer.steps) > seen or optimizer.state == "idle")
        user.pause(0.4)
        shoot(300)
    user.wait(lambda: not optimizer.reviewing)
    user.settle()
    shoot(3000)
    _save(frames, durations_ms)


def _save(frames: list[Image.Image], durations_ms: list[int]) -> None:
    """One palette for all frames, so that each stores only what changed."""
    width, height = frames[0].size
    sample = Image.new("RGB", (width, 2 * height))
    sample.paste(frames[_DRAG_STEPS // 2], (0, 0))
    sample.paste(frames[-1], (0, height))
    palette = palette_of(sample)
    first, *rest = (in_palette(frame, palette) for frame in frames)
    path = IMAGES / "wfdesigner.gif"
    first.save(path, save_all=True, append_images=rest, duration=durations_ms, loop=0)
