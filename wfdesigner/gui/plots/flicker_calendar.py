"""When in the year and the day a receptor lies in a rotor's shadow, and in whose."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from wfdesigner.gui.plots.base import PaintedPlot
from wfdesigner.gui.theme import SERIES, Colours, theme
from wfdesigner.gui.widgets.drawing import pen, set_font, write
from wfdesigner.model import Project
from wfdesigner.physics import flicker
from wfdesigner.physics.impacts import Impacts
from wfdesigner.physics.sun import horizons

_MONTH_STARTS = np.cumsum([0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_KEYS_IN_A_ROW, _ROW_PX = 2, 15


class FlickerCalendar(NamedTuple):
    image: QImage  # a column for each day and a row for each minute of `hours`
    hours: range
    zone: str
    keys: list[tuple[str, str]]  # each turbine's name with its hours, and its colour


def calendar_of(project: Project, receptor: int) -> FlickerCalendar | None:
    """None without a coordinate system. Where two shadows fall at once, one is named."""
    impacts, crs, layout = Impacts.of(project), project.site.crs, project.layout
    if crs is None:
        return None
    xy, ground_m = impacts.receptors.xy[receptor], impacts.receptors.surface_m[receptor]
    casters = flicker.calendar(crs, impacts.rotors, xy, ground_m).T
    minutes = np.bincount(casters[casters >= 0])
    order = np.argsort(-minutes, kind="stable")[: np.count_nonzero(minutes)]
    groups = [order[i : i + 1] for i in range(min(len(order), len(SERIES)))]
    if len(order) > len(SERIES):
        groups[-1] = order[len(SERIES) - 1 :]
    rgba, keys = np.zeros((*casters.shape, 4), np.uint8), []
    for group, colour in zip(groups, SERIES, strict=False):
        rgba[np.isin(casters, group)] = *bytes.fromhex(colour[1:]), 255
        is_own = group[0] < len(layout.turbines)
        name = f"Turbine {layout.label(group[0]):.8}" if is_own else "A neighbour"
        text = f"{name if len(group) == 1 else 'Others'}: {minutes[group].sum() / 60:.1f} h"
        keys.append((text, colour))
    in_shadow = np.flatnonzero((casters >= 0).any(axis=1)) // 60
    hours = range(in_shadow.min(), in_shadow.max() + 1) if len(in_shadow) else range(6, 18)
    rgba = np.ascontiguousarray(rgba[60 * hours.start : 60 * hours.stop])
    image = QImage(rgba.data, rgba.shape[1], len(rgba), QImage.Format.Format_RGBA8888).copy()
    zone = f"UTC{horizons(crs, xy[None]).zone_minutes[0] / 60:+g}".removesuffix("+0")
    return FlickerCalendar(image, hours, zone, keys)


def paint_calendar(
    painter: QPainter, size: QSize, calendar: FlickerCalendar, colours: Colours
) -> None:
    image, hours, zone, keys = calendar
    key_rows = -(-len(keys) // _KEYS_IN_A_ROW)
    area = QRectF(40, 24, size.width() - 48, size.height() - 46 - _ROW_PX * key_rows)
    painter.save()
    painter.fillRect(QRectF(0, 0, size.width(), size.height()), QColor(colours.base))
    set_font(painter, 11)
    title = f"Flicker, in {zone} without summer time" if keys else "No flicker all year"
    write(painter, QPointF(size.width() / 2, 10), title, colours.muted)
    xs = (area.left() + area.width() * _MONTH_STARTS / 365).tolist()
    for letter, left, right in zip("JFMAMJJASOND", xs, xs[1:], strict=False):
        write(painter, QPointF((left + right) / 2, area.bottom() + 9), letter, colours.muted)
    lines = [QLineF(x, area.top(), x, area.bottom()) for x in xs]
    for hour in range(hours.start, hours.stop + 1, len(hours) // 7 + 1):
        y = area.top() + area.height() * (hour - hours.start) / len(hours)
        write(painter, QPointF(20, y), f"{hour}:00", colours.muted)
        lines.append(QLineF(area.left(), y, area.right(), y))
    painter.setPen(pen(colours.line))
    painter.drawLines(lines)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(area, image)
    painter.setPen(QColor(colours.text))
    for number, (text, colour) in enumerate(keys):
        row, column = divmod(number, _KEYS_IN_A_ROW)
        x, y = 8 + column * size.width() / _KEYS_IN_A_ROW, area.bottom() + 31 + row * _ROW_PX
        painter.fillRect(QRectF(x, y - 9, 10, 10), QColor(colour))
        painter.drawText(QPointF(x + 14, y), text)
    painter.restore()


class CalendarPlot(PaintedPlot):
    def __init__(self) -> None:
        super().__init__("Flicker calendar", 190)
        self.calendar: FlickerCalendar | None = None

    def show_calendar(self, calendar: FlickerCalendar | None) -> None:
        self.calendar = calendar
        self.update()

    def draw(self, painter: QPainter, size: QSize) -> None:
        if self.calendar:
            paint_calendar(painter, size, self.calendar, theme().colours)
