"""Painting the substations and the cables, and saying what they carry."""

import numpy as np
import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from wfdesigner.economics.routing.network import bill_of_cables
from wfdesigner.gui.map.markers import label_writer
from wfdesigner.gui.map.scene import Scene
from wfdesigner.gui.map.viewport import GRIP_PX, Viewport
from wfdesigner.gui.theme import SERIES
from wfdesigner.gui.widgets.basic import counted
from wfdesigner.gui.widgets.drawing import CABLE_COLOUR, pen, polygon, set_font
from wfdesigner.model.base import Floats

_COLOURS = CABLE_COLOUR, SERIES[1], SERIES[3], SERIES[2], SERIES[0], SERIES[6]


def cable_pen(scene: Scene, cable_type: int) -> QPen:
    """The dearer the type, the thicker."""
    costs = [each.cost_per_m for each in scene.project.economics.cable_types]
    rank = sum(cost < costs[cable_type] for cost in costs) / max(len(costs) - 1, 1)
    return pen(_COLOURS[cable_type % len(_COLOURS)], 1.6 + 1.4 * rank)


def cable_keys(scene: Scene) -> list[tuple[str, QPen]]:
    """Each routed type with its length."""
    rows = bill_of_cables(scene.project.economics, scene.cables)
    return [
        (f"{row.name:.32}: {row.length_m / 1000:,.1f} km", cable_pen(scene, index))
        for index, row in enumerate(rows)
        if row.cables
    ]


def paint_cables(painter: QPainter, scene: Scene, view: Viewport) -> None:
    """Without a substation they are the spanning tree."""
    if scored := scene.fitting_score:
        pixels = view.pixels(scene.xy)
        painter.setPen(pen(CABLE_COLOUR, 1.8))
        painter.drawLines([QLineF(*pixels[i], *pixels[j]) for i, j in scored.result.cable_links])
    for cable_type in sorted({cable.cable for cable in scene.cables}):
        lines = [cable.points for cable in scene.cables if cable.cable == cable_type]
        pixels = view.pixels([point for line in lines for point in line])
        ends = np.cumsum([len(line) for line in lines]).tolist()
        painter.setPen(cable_pen(scene, cable_type))
        for start, end in zip([0, *ends], ends, strict=False):
            painter.drawPolyline(polygon(pixels[start:end]))


def paint_substations(painter: QPainter, scene: Scene, view: Viewport) -> None:
    site, colours = scene.project.site, scene.colours
    set_font(painter, 10)
    for index, (x, y) in enumerate(view.pixels(scene.substations_shown_xy).tolist()):
        painter.setPen(pen(colours.base, 1.5))
        painter.setBrush(QColor(colours.text))
        painter.drawRect(QRectF(x - 6, y - 6, 12, 12))
        if scene.overlays & {"labels", "farm-labels"}:
            name = site.substation_label(index)
            label_writer(scene)(painter, QPointF(x, y + 15), name, colours.text)


def substation_at(scene: Scene, view: Viewport, pixel: Floats) -> int | None:
    distance = np.hypot(*(view.pixels(scene.substations_shown_xy) - pixel).T)
    return int(distance.argmin()) if (distance <= GRIP_PX).any() else None


def cable_lines(scene: Scene, view: Viewport, pixel: Floats) -> list[tuple[str, str]]:
    """About the substation or the cable at that pixel, if there is one."""
    project, colours = scene.project, scene.colours
    if (index := substation_at(scene, view, pixel)) is not None:
        loads = [cable.load for cable in scene.cables if cable.to == -1 - index]
        fed = f"{counted(sum(loads), 'turbine')} on {counted(len(loads), 'cable')}"
        title = f"Substation {project.site.substation_label(index)}"
        return [(title, colours.accent), (fed, colours.text)]
    if not scene.cables or "cables" not in scene.overlays:
        return []
    points = [point for cable in scene.cables for point in cable.points]
    owners = [i for i, cable in enumerate(scene.cables) for _ in cable.points]
    lines = shapely.linestrings(view.pixels(points), indices=owners)
    distance = shapely.distance(lines, shapely.Point(pixel))
    if distance.min() > GRIP_PX / 2:
        return []
    cable = scene.cables[distance.argmin()]
    to = (
        project.site.substation_label(-1 - cable.to)
        if cable.to < 0
        else project.layout.label(cable.to)
    )
    own = bill_of_cables(project.economics, [cable])[cable.cable]
    size = f"{own.length_m:,.0f} m, {own.cost:,.0f} {project.economics.currency}"
    return [
        (f"{project.layout.label(cable.turbine)} to {to}  ·  {own.name}", colours.accent),
        (f"Carries {counted(cable.load, 'turbine')}  ·  {size}", colours.text),
    ]
