"""What only the screen shows: the selection, and a notice of what is going on."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from wfdesigner.editing.shapes import shape_at
from wfdesigner.gui.document import Document
from wfdesigner.gui.map.layers.farm import breach_reasons, marker_radii_px
from wfdesigner.gui.map.layers.site import path_of
from wfdesigner.gui.map.scene import Scene
from wfdesigner.gui.map.viewport import Viewport
from wfdesigner.gui.widgets.drawing import NO_BRUSH, label_box, pen, set_font, write


def paint_selection(painter: QPainter, scene: Scene, view: Viewport, document: Document) -> None:
    painter.setPen(pen(scene.colours.accent, 2.5))
    painter.setBrush(NO_BRUSH)
    if document.shape:
        painter.drawPath(path_of(shape_at(scene.project, document.shape), view))
    if document.receptor is not None:
        painter.drawEllipse(view.point(scene.receptor_xy[document.receptor]), 9, 9)
    if chosen := sorted(document.selection):
        radii = (marker_radii_px(scene, view)[chosen] + 2.5).tolist()
        for (x, y), radius in zip(view.pixels(scene.xy[chosen]).tolist(), radii, strict=True):
            painter.drawEllipse(QPointF(x, y), radius, radius)


def paint_notice(painter: QPainter, scene: Scene, view: Viewport, text: str) -> None:
    """At the top of the map, below the reasons for any breaches."""
    set_font(painter, 13)
    reasons = len(breach_reasons(scene))
    place = QPointF(view.width / 2, 18 + (reasons + bool(reasons)) * painter.fontMetrics().height())
    box = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 24, 26)
    box.moveCenter(place)
    label_box(painter, box, scene.colours)
    write(painter, place, text, scene.colours.muted)
