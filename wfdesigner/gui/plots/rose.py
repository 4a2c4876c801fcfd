"""Polar roses: the wind stacked by speed, and the energy that each direction brings."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QPainter

from wfdesigner.gui.map.scales import palette
from wfdesigner.gui.plots.base import PaintedPlot
from wfdesigner.gui.theme import SERIES, Colours, faded, theme
from wfdesigner.gui.widgets.drawing import NO_BRUSH, NO_PEN, pen, set_font, write
from wfdesigner.model import WindTable, WindWeibull
from wfdesigner.model.base import Floats
from wfdesigner.model.wind import evenly_spaced
from wfdesigner.physics.climate import sector_states
from wfdesigner.result import Result, gwh_per_year

_SPEED_EDGES = 4, 8, 12, 16, 20
_MOST_PETALS = 72
_LEGEND_PX = 72
_LABEL_ROOM_PX = 26  # rings closer than this have a number only on every other


class Rose(NamedTuple):
    unit: str  # the legend's title
    directions: Floats
    width: float  # degrees
    values: Floats  # [petal, band], from the middle outwards
    bands: list[tuple[str, QColor]]
    ring_format: str


def _petals(
    wind: WindTable | WindWeibull, directions: Floats, values: Floats
) -> tuple[Floats, float, Floats]:
    """Gathers values for any directions into the wind's sectors, or wider ones if it has many."""
    count = len(wind.directions)
    if count <= _MOST_PETALS and not evenly_spaced(wind.directions):
        centres = np.unique(np.mod(wind.directions, 360))
        width = float(np.clip(np.diff(centres, append=centres[0] + 360).min(), 3, 20))
    else:
        count = count if count <= _MOST_PETALS else 36
        width = 360 / count
        centres = wind.directions[0] + width * np.arange(count)
    nearest = np.abs((directions[:, None] + 1e-6 - centres + 180) % 360 - 180).argmin(axis=1)
    sums = np.zeros((len(centres), values.shape[1]))
    np.add.at(sums, nearest, values)
    return centres, width, sums


def wind_rose(wind: WindTable | WindWeibull) -> Rose:
    states = sector_states(wind)
    band_of = np.digitize(states.speeds, _SPEED_EDGES)
    names = [f"{low}–{high}" for low, high in zip((0, *_SPEED_EDGES), _SPEED_EDGES, strict=False)]
    names.append(f"{_SPEED_EDGES[-1]}+")
    used = np.unique(band_of).tolist()
    shares = np.column_stack([states.frequency[:, band_of == band].sum(axis=1) for band in used])
    bands = [(names[band], QColor(*palette("viridis")[20 + 47 * band].tolist())) for band in used]
    return Rose("m/s", *_petals(wind, states.directions, 100 * shares), bands, "{:g}%")


def energy_rose(wind: WindTable | WindWeibull, result: Result) -> Rose:
    table = np.array([(d.direction, d.power_kw, d.gross_power_kw) for d in result.directions])
    kw = np.column_stack([table[:, 1], table[:, 2] - table[:, 1]]).clip(min=0)
    bands = [("Yield", QColor(SERIES[0])), ("Wake loss", QColor(SERIES[1]))]
    return Rose("GWh a year", *_petals(wind, table[:, 0], gwh_per_year(kw)), bands, "{:,g}")


class RosePlot(PaintedPlot):
    def __init__(self, title: str, rose: Rose | None = None, colours: Colours | None = None):
        super().__init__(title, 216)
        self.rose, self._own_colours = rose, colours

    def show_rose(self, rose: Rose | None) -> None:
        self.rose = rose
        self.update()

    def draw(self, painter: QPainter, size: QSize) -> None:
        paint_rose(painter, size, self.rose, self._own_colours or theme().colours)


def paint_rose(painter: QPainter, size: QSize, rose: Rose | None, colours: Colours) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(QRectF(0, 0, size.width(), size.height()), QColor(colours.base))
    radius = min(size.width() - _LEGEND_PX, size.height()) / 2 - 18
    painter.translate((size.width() - _LEGEND_PX) / 2, size.height() / 2)
    set_font(painter, 11 if radius < 150 else 13)
    for letter, x, y in ("N", 0, -1), ("E", 1, 0), ("S", 0, 1), ("W", -1, 0):
        write(painter, QPointF(x, y) * (radius + 9), letter, colours.muted)
        painter.setPen(pen(colours.line))
        painter.drawLine(QPointF(), QPointF(x, y) * radius)
    if rose:
        _paint_petals(painter, rose, radius, colours)
        _paint_legend(painter, rose, radius, colours)
    painter.restore()


def _paint_petals(painter: QPainter, rose: Rose, radius: float, colours: Colours) -> None:
    reach = rose.values.cumsum(axis=1)
    longest = float(reach.max()) or 1.0
    power = 10 ** np.floor(np.log10(longest / 4))
    step = float(next(n * power for n in (1, 2, 2.5, 5, 10) if 4 * n * power >= longest))
    rings = step * np.arange(1, np.ceil(longest / step - 1e-9) + 1)
    px = radius / rings[-1]
    painter.setPen(pen(colours.line))
    painter.setBrush(NO_BRUSH)
    for ring in rings:
        painter.drawEllipse(QPointF(), ring * px, ring * px)
    painter.setPen(NO_PEN)
    for band in reversed(range(len(rose.bands))):
        painter.setBrush(rose.bands[band][1])
        for direction, length in zip(rose.directions, (reach[:, band] * px).tolist(), strict=True):
            start, span = 90 - direction - 0.46 * rose.width, 0.92 * rose.width
            box = QRectF(-length, -length, 2 * length, 2 * length)
            painter.drawPie(box, round(16 * start), round(16 * span))

    # The rings are numbered along the diagonal that has the least in it.
    def crowding(angle: int) -> float:
        near = np.abs((rose.directions - angle + 180) % 360 - 180) <= 30
        return float(reach[near, -1].max(initial=0))

    angle = np.radians(min((45, 135, 225, 315), key=crowding))
    stride = 1 if step * px >= _LABEL_ROOM_PX else 2
    for ring in rings[::-stride]:
        text = rose.ring_format.format(ring)
        centre = QPointF(np.sin(angle), -np.cos(angle)) * float(ring * px)
        box = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 2, 12)
        box.moveCenter(centre)
        painter.fillRect(box, faded(colours.base, 0.75))
        write(painter, centre, text, colours.muted)


def _paint_legend(painter: QPainter, rose: Rose, radius: float, colours: Colours) -> None:
    x, y = radius + 18, -radius
    painter.setPen(QColor(colours.muted))
    painter.drawText(QPointF(x, y + 4), rose.unit)
    painter.setPen(QColor(colours.text))
    for number, (name, colour) in enumerate(reversed(rose.bands), 1):
        painter.fillRect(QRectF(x, y + 17 * number - 5, 10, 10), colour)
        painter.drawText(QPointF(x + 14, y + 17 * number + 4), name)
