"""What lies on top of the map: the wind dial with north on it, the scale bar and the legends."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient, QPainter, QPolygonF

from wfdesigner.gui.map.layers.cables import cable_keys
from wfdesigner.gui.map.markers import label_writer, paint_marker
from wfdesigner.gui.map.scales import Scale, palette
from wfdesigner.gui.map.scene import Scene
from wfdesigner.gui.map.viewport import KEY_LINE_PX, Viewport
from wfdesigner.gui.theme import Colours, faded
from wfdesigner.gui.widgets.drawing import (
    CABLE_COLOUR,
    NO_PEN,
    label_box,
    length_text,
    pen,
    set_font,
    write,
)
from wfdesigner.physics.climate import sector_states
from wfdesigner.physics.curves import rated_kw

DIAL_RADIUS_PX = 36
_LEGEND_WIDTH_PX, _LEGEND_HEIGHT_PX = 168, 36
_MOST_TYPES = 5


def dial_centre(view: Viewport) -> QPointF:
    return QPointF(view.width - DIAL_RADIUS_PX - 18, DIAL_RADIUS_PX + 30)


def dial_caption(view: Viewport) -> QRectF:
    centre = dial_centre(view)
    return QRectF(centre.x() - 50, centre.y() + DIAL_RADIUS_PX + 9, 100, 19)


def bearing_of(east: float, north: float) -> float:
    return math.degrees(math.atan2(east, north)) % 360


def paint_decorations(painter: QPainter, scene: Scene, view: Viewport) -> None:
    _paint_dial(painter, scene, view)
    taken_px = _paint_cable_key(painter, scene, view, _paint_scale_bar(painter, scene, view))
    _paint_types(painter, scene, view.height - 30)
    scales = [scene.coloured[1]] if scene.coloured else []
    scales += [raster.scale for raster in scene.rasters.values() if raster.scale]
    corner = QPointF(view.width - 8, view.height - 6)
    set_font(painter, 11)
    for scale in scales:
        width = painter.fontMetrics().horizontalAdvance(scale.title) + 16
        box = QRectF(0, 0, min(max(width, _LEGEND_WIDTH_PX), 380), _LEGEND_HEIGHT_PX)
        if corner.x() - box.width() < taken_px:
            corner = QPointF(view.width - 8, corner.y() - _LEGEND_HEIGHT_PX - 4)
        box.moveBottomRight(corner)
        _paint_legend(painter, scale, box, scene.colours)
        corner = box.bottomLeft() - QPointF(4, 0)


def _paint_dial(painter: QPainter, scene: Scene, view: Viewport) -> None:
    colours, radius, centre = scene.colours, DIAL_RADIUS_PX, dial_centre(view)
    painter.save()
    painter.translate(centre)
    painter.setPen(pen(colours.line, 1.5))
    painter.setBrush(faded(colours.base, 0.92))
    painter.drawEllipse(QPointF(), radius, radius)

    states = sector_states(scene.project.wind)
    sectors = min(max(len(states.directions), 12), 36)
    width = 360 / sectors
    sector = np.rint(states.directions / width).astype(int) % sectors
    shares = np.bincount(sector, states.frequency.sum(axis=1), sectors)
    painter.setPen(NO_PEN)
    painter.setBrush(faded(colours.edge, 0.3))
    for number, reach in enumerate((shares / (shares.max() or 1) * (radius - 5)).tolist()):
        start = round(16 * (90 - (number + 0.45) * width))
        painter.drawPie(QRectF(-reach, -reach, 2 * reach, 2 * reach), start, round(14.4 * width))

    painter.setBrush(QColor(colours.text))
    painter.drawPolygon(_points((0, -radius - 14), (4.5, -radius - 2), (0, -radius - 5),
                                (-4.5, -radius - 2)))  # fmt: skip
    set_font(painter, 11, bold=True)
    label_writer(scene)(painter, QPointF(0, -radius - 21), "N", colours.text)

    painter.rotate(scene.wind_case.direction)
    painter.setPen(pen(colours.accent, 2.5))
    painter.drawLine(QLineF(0, -radius, 0, radius - 18))
    painter.setPen(NO_PEN)
    painter.setBrush(QColor(colours.accent))
    painter.drawPolygon(_points((0, radius - 7), (6, radius - 21), (-6, radius - 21)))
    painter.setPen(pen(colours.base, 1.5))
    painter.drawEllipse(QPointF(0, -radius), 6.5, 6.5)
    painter.restore()

    label_box(painter, dial_caption(view), colours)
    set_font(painter, 11)
    caption = f"{scene.wind_case.direction:.4g}°  {scene.wind_case.speed:.3g} m/s"
    write(painter, dial_caption(view).center(), caption, colours.text)


def _points(*points: tuple[float, float]) -> QPolygonF:
    return QPolygonF([QPointF(*point) for point in points])


def _paint_scale_bar(painter: QPainter, scene: Scene, view: Viewport) -> float:
    """Returns where the next thing may start."""
    colours, metres = scene.colours, view.round_length_m(130)
    set_font(painter, 11)
    text, length_px, y = length_text(metres), metres * view.scale, view.height - 16.0
    text_px = painter.fontMetrics().horizontalAdvance(text)
    label_box(painter, QRectF(8, y - 10, length_px + text_px + 24, 20), colours)
    write(painter, QPointF(length_px + 24 + text_px / 2, y), text, colours.text)
    ends = 16, 16 + length_px
    painter.setPen(pen(colours.text, 1.3))
    painter.drawLines([QLineF(ends[0], y, ends[1], y), *(QLineF(x, y - 3, x, y + 3) for x in ends)])
    return length_px + text_px + 36


def _paint_cable_key(painter: QPainter, scene: Scene, view: Viewport, x: float) -> float:
    if "cables" not in scene.overlays or not (scored := scene.fitting_score):
        return x
    if scene.project.site.substations:  # those are listed with the turbine types
        return x
    text = f"Cables, an estimate: {scored.result.cable_length_m / 1000:,.1f} km"
    text_px, y = painter.fontMetrics().horizontalAdvance(text), view.height - 16.0
    label_box(painter, QRectF(x, y - 10, text_px + 40, 20), scene.colours)
    write(painter, QPointF(x + 32 + text_px / 2, y), text, scene.colours.text)
    painter.setPen(pen(CABLE_COLOUR, 1.8))
    painter.drawLine(QLineF(x + 8, y, x + 24, y))
    return x + text_px + 44


def type_lines(scene: Scene) -> list[str]:
    lines = []
    for turbine_type, count in scene.type_counts:
        kw = rated_kw(turbine_type, scene.project.site.air_density)
        name = turbine_type.name if len(turbine_type.name) <= 28 else f"{turbine_type.name[:27]}…"
        lines.append(f"{count:,} × {name}" + (f": {count * kw / 1000:,.1f} MW" if kw else ""))
    return lines


def _paint_types(painter: QPainter, scene: Scene, bottom: float) -> None:
    types = type_lines(scene)[:_MOST_TYPES]
    cables = cable_keys(scene)[:_MOST_TYPES] if "cables" in scene.overlays else []
    if not (lines := types + [text for text, _ in cables]):
        return
    set_font(painter, 11)
    width = max(map(painter.fontMetrics().horizontalAdvance, lines)) + 32
    top = bottom - KEY_LINE_PX * len(lines) - 4
    label_box(painter, QRectF(8, top, width, bottom - top), scene.colours)
    painter.setPen(pen(scene.colours.text))
    painter.setBrush(faded(scene.colours.muted, 0.4))
    for number, text in enumerate(lines):
        y = top + 2 + KEY_LINE_PX * (number + 0.5)
        if number < len(types):
            paint_marker(painter, 20, y, 4.5, number)
        else:
            painter.setPen(cables[number - len(types)][1])
            painter.drawLine(QLineF(14, y, 26, y))
            painter.setPen(pen(scene.colours.text))
        painter.drawText(QPointF(32, y + 4), text)


def _paint_legend(painter: QPainter, scale: Scale, box: QRectF, colours: Colours) -> None:
    metrics = painter.fontMetrics()
    label_box(painter, box, colours)
    title = metrics.elidedText(scale.title, Qt.TextElideMode.ElideMiddle, int(box.width()) - 12)
    write(painter, QPointF(box.center().x(), box.top() + 10), title, colours.muted)
    low, high = format(scale.low, scale.form), format(scale.high, scale.form)
    left, right = (metrics.horizontalAdvance(text) + 13 for text in (low, high))
    bar = QRectF(box.left() + left, box.bottom() - 15, box.width() - left - right, 8)
    gradient = QLinearGradient(bar.topLeft(), bar.topRight())
    # Mixed with the ground here, as a see-through gradient comes out solid in a PDF.
    rgba, ground = palette(scale.palette), QColor(colours.outside)
    opacity = rgba[:, 3:] / 255
    mixed = opacity * rgba[:, :3] + (1 - opacity) * (ground.red(), ground.green(), ground.blue())
    for index in range(0, 256, 17):
        gradient.setColorAt(index / 255, QColor(*mixed[index].round().astype(int).tolist()))
    painter.fillRect(bar, gradient)
    write(painter, QPointF(bar.left() - left / 2 + 1, bar.center().y()), low, colours.text)
    write(painter, QPointF(bar.right() + right / 2 - 1, bar.center().y()), high, colours.text)
