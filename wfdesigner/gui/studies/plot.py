"""A study's description of its plots, drawn."""

import html
import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter

from wfdesigner.gui.plots.base import ThemedPlot
from wfdesigner.gui.theme import SERIES, Colours, faded
from wfdesigner.studies import result as described

_PICK_RADIUS_PX = 10
_BAR_WIDTH = 0.7
_LEAST_Y_SPAN = 0.01  # of the largest value
_AXIS_LETTERS = 48  # in one line of all the categories' names
_LEGEND_LETTERS = 56  # in one row


class StudyPlot(ThemedPlot):
    """Points that stand for a row of the table can be clicked."""

    row_clicked = Signal(int)

    def __init__(self, plot: described.PlotDescription, colours: Colours | None = None) -> None:
        super().__init__(plot.y_label, plot.x_label, plot.y_label, colours)
        self.setMouseTracking(True)
        self._points: list[tuple[float, float, int]] = []  # x, y and row
        self._bars: list[tuple[float, float, int]] = []
        names = list(dict.fromkeys(series.name for series in plot.series))
        first_drawn: dict[str, Any] = {}
        for series in plot.series:
            item = self._add(series, SERIES[names.index(series.name) % len(SERIES)])
            first_drawn.setdefault(series.name, item)
        if plot.categories:
            self._name_categories(plot.categories)
        if len(names) > 1 and not set(names) <= set(plot.categories):
            self._add_legend({name: item for name, item in first_drawn.items() if name})
        # Stretched over the whole axis, a search's noise would look like a trend.
        values = np.array([y for series in plot.series for y in series.y], dtype=float)
        if largest := np.abs(values[np.isfinite(values)]).max(initial=0):
            self.plotItem.vb.setLimits(minYRange=_LEAST_Y_SPAN * largest)
        self._ring = pg.ScatterPlotItem(size=16, brush=None)
        self.plotItem.addItem(self._ring, ignoreBounds=True)

    def mark(self, row: int | None) -> None:
        chosen = [(x, y) for x, y, number in self._points + self._bars if number == row]
        self._ring.setData(pos=chosen, pen=pg.mkPen(self.colours.text, width=2))

    def position_of(self, x: float, y: float) -> QPointF:
        """In the widget's pixels."""
        return QPointF(self.mapFromScene(self.plotItem.vb.mapViewToScene(QPointF(x, y))))

    def row_at(self, position: QPointF) -> int | None:
        view = self.plotItem.vb
        at, pixel = view.mapSceneToView(self.mapToScene(position.toPoint())), view.viewPixelSize()
        for x, height, row in self._bars:
            if abs(at.x() - x) <= _BAR_WIDTH / 2 and min(height, 0) <= at.y() <= max(height, 0):
                return row
        if not self._points:
            return None
        away_px = np.hypot(*((np.array(self._points)[:, :2] - (at.x(), at.y())) / pixel).T)
        return self._points[away_px.argmin()][2] if away_px.min() <= _PICK_RADIUS_PX else None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        over_point = self.row_at(event.position()) is not None
        shapes = Qt.CursorShape
        self.viewport().setCursor(shapes.PointingHandCursor if over_point else shapes.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        row = self.row_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton and row is not None:
            self.row_clicked.emit(row)

    def _add(self, series: described.Series, colour: str) -> Any:
        x, y = np.array(series.x, dtype=float), np.array(series.y, dtype=float)
        clickable = [
            point
            for point in zip(x.tolist(), y.tolist(), series.rows, strict=False)
            if np.isfinite(point).all()
        ]
        if series.style == "bars":
            self._bars += clickable
            bars = pg.BarGraphItem(x=x, height=np.nan_to_num(y), width=_BAR_WIDTH, brush=colour)
            bars.setOpts(pen=pg.mkPen(None))
            self.plotItem.addItem(bars)
            return bars
        self._points += clickable
        if series.band:
            low, high = (pg.PlotCurveItem(x, np.array(edge, float)) for edge in series.band)
            self.plotItem.addItem(pg.FillBetweenItem(low, high, faded(colour, 0.15)))
            corners = [(x[0], min(series.band[0])), (x[-1], max(series.band[1]))]
            # Unseen, but the axes make room for them, as they do not for the band itself.
            self.plotItem.addItem(pg.ScatterPlotItem(pos=corners, size=0, pen=None, brush=None))
        dashes = Qt.PenStyle.DashLine if series.style == "dashed" else Qt.PenStyle.SolidLine
        style: dict[str, Any] = {
            "pen": None if series.style == "points" else pg.mkPen(colour, width=2, style=dashes)
        }
        if "points" in series.style or len(x) == 1:
            size = 8 if len(x) < 40 else 5
            style |= {"symbol": "o", "symbolSize": size, "symbolBrush": colour, "symbolPen": None}
        item = self.add_line(**style)
        item.setData(x, y)
        return item

    def _name_categories(self, names: Sequence[str]) -> None:
        axis = self.plotItem.getAxis("bottom")
        letters = max(_AXIS_LETTERS // len(names), 9)
        lines = [textwrap.wrap(name, letters, max_lines=4, placeholder="…") for name in names]
        axis.setTicks([[(place, "\n".join(words)) for place, words in enumerate(lines)]])
        axis.setStyle(hideOverlappingLabels=False)
        line_px = self.fontMetrics().height()
        axis.setHeight(line_px * (max(map(len, lines)) + bool(axis.labelText)) + 12)
        self.plotItem.setXRange(-0.5, len(names) - 0.5, padding=0.01)

    def _add_legend(self, items: dict[str, Any]) -> None:
        """Below the plot, where it hides no point."""
        widths = [len(name) + 6 for name in items]
        fitting = [
            count
            for count in range(1, len(widths) + 1)
            if sum(max(widths[column::count]) for column in range(count)) <= _LEGEND_LETTERS
        ]
        self._legend = pg.LegendItem(verSpacing=-4, frame=False)
        self._legend.setLabelTextColor(self.colours.text)
        for name, item in items.items():
            self._legend.addItem(item, html.escape(name))
        self._legend.setColumnCount(max(fitting, default=1))  # set earlier, it misplaces items
        self._legend.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._legend.setMaximumSize(
            self._legend.layout.effectiveSizeHint(Qt.SizeHint.PreferredSize)
        )
        self.plotItem.layout.addItem(self._legend, 4, 0, 1, 3, Qt.AlignmentFlag.AlignHCenter)


class SideBySide:
    """Several plots as one figure."""

    def __init__(self, plots: Sequence[ThemedPlot]) -> None:
        self._plots = plots
        self.size = QSize(720 if len(plots) == 1 else 560 * len(plots), 440)

    def draw(self, painter: QPainter, size: QSize) -> None:
        each = QSize(size.width() // len(self._plots), size.height())
        for number, plot in enumerate(self._plots):
            painter.save()
            painter.translate(number * each.width(), 0)
            plot.draw(painter, each)
            painter.restore()
