"""What every plot shares: the theme's colours, and export from its context menu."""

import html
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QApplication, QMenu, QWidget

from wfdesigner.gui.theme import SERIES, Colours, icon, theme
from wfdesigner.gui.widgets.pictures import ask_and_save_picture

EXPORT_SIZE = QSize(720, 440)


def _offer_export(figure: Any, event: QContextMenuEvent) -> None:
    """The context menu of a widget that has `title` and `draw`."""
    menu = QMenu(figure)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    save = menu.addAction(icon("image-outline"), "Save as PNG or SVG…")
    save.triggered.connect(lambda: ask_and_save_picture(figure, figure, EXPORT_SIZE, figure.title))
    menu.popup(event.globalPos())


class PaintedPlot(QWidget):
    """A plot that `draw` paints by hand, on the screen and in an export alike."""

    def __init__(self, title: str, height_px: int) -> None:
        super().__init__()
        self.title = title
        self.setAccessibleName(title)
        self.setFixedHeight(height_px)
        theme().changed.connect(self.update)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.draw(painter, self.size())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        _offer_export(self, event)

    def draw(self, painter: QPainter, size: QSize) -> None:
        raise NotImplementedError


def _widened(pen: Any, density: float) -> QPen:
    """pyqtgraph's pens count in the device's own dots, which on a dense one are too fine."""
    result = pg.mkPen(pen)
    result.setWidthF(result.widthF() * density)
    return result


class _PlainAxis(pg.AxisItem):
    """Writes its numbers without an exponent."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.logMode:
            return super().tickStrings(values, scale, spacing)
        places = len(f"{spacing * scale:.12f}".rstrip("0").partition(".")[2])
        return [f"{value * scale:z,.{places}f}" for value in values]


class ThemedPlot(pg.PlotWidget):
    """Follows the theme, unless it is given `colours` of its own. Texts stay text."""

    def __init__(
        self,
        title: str,
        x_label: str = "",
        y_label: str = "",
        colours: Colours | None = None,
        parent: QWidget | None = None,
    ) -> None:
        axes = {side: _PlainAxis(side) for side in ("left", "bottom")}
        super().__init__(parent, enableMenu=False, axisItems=axes)
        self.title, self._own_colours = title, colours
        self._legend: pg.LegendItem | None = None
        self._lines: list[pg.PlotDataItem] = []
        self.setAccessibleName(title)
        self.setAntialiasing(True)
        self.setMinimumHeight(90)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.plotItem.hideButtons()
        self.plotItem.setMouseEnabled(False, False)
        self.plotItem.layout.setContentsMargins(2, 8, 8, 2)
        self.plotItem.showGrid(x=False, y=True, alpha=0.15)
        font = QApplication.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        for side in "left", "bottom", "right":
            axis = self.plotItem.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(tickFont=font, maxTickLevel=1, maxTextLevel=1)
        self.set_labels(x_label, y_label)
        self.recolour()
        theme().changed.connect(self.recolour)

    @property
    def colours(self) -> Colours:
        return self._own_colours or theme().colours

    def set_labels(self, x_label: str, y_label: str) -> None:
        for side, text in ("bottom", x_label), ("left", y_label):
            self.plotItem.getAxis(side).setLabel(html.escape(text))

    def add_line(self, name: str = "", series: int = 0, **style: Any) -> pg.PlotDataItem:
        """An empty line in one of the series' colours. With a name, it is in the legend."""
        if name and self._legend is None:
            self._legend = self.plotItem.addLegend(offset=(-4, -4), verSpacing=-6)
            self._legend.setLabelTextColor(self.colours.text)
        style = {"pen": pg.mkPen(SERIES[series % len(SERIES)], width=2), "antialias": True} | style
        style["pen"] = _widened(style["pen"], self.devicePixelRatioF())
        line = self.plotItem.plot(name=html.escape(name) or None, connect="finite", **style)
        self._lines.append(line)
        return line

    def recolour(self) -> None:
        self.setBackground(self.colours.base)
        for side in "left", "bottom", "right":
            axis = self.plotItem.getAxis(side)
            axis.setPen(self.colours.line)
            axis.setTickPen(self.colours.muted)
            axis.setTextPen(self.colours.muted)
        if self._legend is not None:
            self._legend.setLabelTextColor(self.colours.text)
            for _, text in self._legend.items:
                text.setText(text.text)

    def draw(self, painter: QPainter, size: QSize) -> None:
        area, usual = QRectF(0, 0, size.width(), size.height()), self.plotItem.geometry()
        self.plotItem.setGeometry(area)
        # Axes learn their width only by being painted.
        for _ in range(2):
            self.plotItem.layout.activate()
            self.scene().prepareForPaint()
            scratch = QImage(size, QImage.Format.Format_RGB32)
            with QPainter(scratch) as trial:
                self.scene().render(trial, area, area)
        painter.fillRect(area, QColor(self.colours.base))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        density = painter.device().devicePixelRatioF() / self.devicePixelRatioF()
        pens = {line: pg.mkPen(line.opts["pen"]) for line in self._lines}
        for line, pen in pens.items():
            line.setPen(_widened(pen, density))
        self.scene().render(painter, area, area)
        for line, pen in pens.items():
            line.setPen(pen)
        self.plotItem.setGeometry(usual)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        _offer_export(self, event)

    def wheelEvent(self, event: Any) -> None:
        if any(self.plotItem.vb.mouseEnabled()):
            super().wheelEvent(event)
        else:
            event.ignore()  # so that the panel scrolls
