"""Painting the receptors, and saying what reaches them."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from wfdesigner.gui.map.markers import label_writer
from wfdesigner.gui.map.scene import Scene
from wfdesigner.gui.map.viewport import GRIP_PX, Viewport
from wfdesigner.gui.theme import faded
from wfdesigner.gui.widgets.basic import counted
from wfdesigner.gui.widgets.drawing import pen, polygon, set_font
from wfdesigner.model.base import Floats

_HOUSE = np.array([(-4.0, 4), (-4, -1), (0, -5), (4, -1), (4, 4)])
_MOST_LABELS = 100
# Each rule's title, and how its excess is written.
_RULES = {
    "noise": ("Noise", "{:.2f} dB"),
    "flicker_hours": ("Flicker a year", "{:.1f} h"),
    "flicker_minutes": ("Flicker a day", "{:.0f} min"),
}


def paint_receptors(painter: QPainter, scene: Scene, view: Viewport) -> None:
    """Solid red over a limit, pale green within its limits, and grey with none or no score yet."""
    site, colours = scene.project.site, scene.colours
    if not site.receptors:
        return
    pixels = view.pixels(scene.receptor_xy)
    over = {b.receptor for b in scene.receptor_breaches if b.receptor is not None}
    seen = np.flatnonzero(scene.receptors_shown & view.sees(pixels, GRIP_PX)).tolist()
    limited = (
        i
        for i, r in enumerate(site.receptors)
        if r.noise_limit_db is not None or r.has_flicker_limit
    )
    judged = set(limited) if scene.receptor_results else set()
    for indices, outline, fill, size in (
        (set(seen) - judged - over, colours.muted, faded(colours.muted, 0.45), 1),
        (judged.intersection(seen) - over, colours.good, faded(colours.good, 0.45), 1),
        (over.intersection(seen), colours.base, QColor(colours.bad), 1.25),
    ):
        house = polygon(size * _HOUSE)
        painter.setPen(pen(outline))
        painter.setBrush(fill)
        for x, y in pixels[sorted(indices)].tolist():
            painter.drawPolygon(house.translated(x, y))
    if scene.overlays & {"labels", "receptor-labels"} and len(seen) <= _MOST_LABELS:
        _paint_labels(painter, scene, pixels, sorted(seen, key=lambda index: index not in over))


def _paint_labels(painter: QPainter, scene: Scene, pixels: Floats, indices: list[int]) -> None:
    """Each on a side of its house where it covers no other house or label, or else left out."""
    set_font(painter, 10)
    taken = [QRectF(x - 4, y - 5, 8, 9) for x, y in pixels[indices].tolist()]
    for index in indices:
        text = scene.project.site.receptor_label(index)
        box = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 3, 10)
        aside = box.width() / 2 + 8
        for shift in (0, 13), (0, -13), (aside, 0), (-aside, 0):
            box.moveCenter(QPointF(*pixels[index] + shift))
            if not any(box.intersects(other) for other in taken):
                taken.append(box)
                label_writer(scene)(painter, box.center(), text, scene.colours.text)
                break


def receptor_at(scene: Scene, view: Viewport, pixel: Floats) -> int | None:
    distance = np.hypot(*(view.pixels(scene.receptor_xy) - pixel).T)
    near = np.flatnonzero(scene.receptors_shown & (distance <= GRIP_PX))
    return int(near[distance[near].argmin()]) if len(near) else None


def breach_summary(scene: Scene) -> list[str]:
    """A line for each kind of limit that is broken, however many receptors break it."""
    lines = []
    for rule, (title, form) in _RULES.items():
        if breaches := [each for each in scene.receptor_breaches if each.rule == rule]:
            most = form.format(max(each.excess or 0 for each in breaches))
            lines.append(f"{title}: {counted(len(breaches), 'receptor')} over, by up to {most}")
    return lines


def receptor_lines(scene: Scene, index: int) -> list[tuple[str, str]]:
    site, colours = scene.project.site, scene.colours
    own, lines = site.receptors[index], [(f"Receptor {site.receptor_label(index)}", colours.accent)]
    if not scene.receptor_results:
        return lines
    found = scene.receptor_results[index]
    broken = {each.rule for each in scene.receptor_breaches if each.receptor == index}
    values = found.noise_db, found.flicker_hours, found.flicker_minutes
    limits = own.noise_limit_db, own.flicker_limit_hours, own.flicker_limit_minutes
    for (rule, (title, form)), value, limit in zip(_RULES.items(), values, limits, strict=True):
        if value is None:
            needed = "turbines with a sound power" if rule == "noise" else "a coordinate system"
            lines.append((f"{title}: needs {needed}", colours.muted))
        else:
            bound = "no limit" if limit is None else f"limit {limit:g}"
            colour = colours.bad if rule in broken else colours.text
            lines.append((f"{title}: {form.format(value)}, {bound}", colour))
    return lines
