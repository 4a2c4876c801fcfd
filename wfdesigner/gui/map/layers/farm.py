"""Painting the turbines, and the overlays that belong to them."""

from itertools import compress

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from wfdesigner.constraints.violation import Violation
from wfdesigner.editing.moves import grid_in_use
from wfdesigner.gui.map.contours import label_places, paint_contours
from wfdesigner.gui.map.layers.cables import paint_cables, paint_substations
from wfdesigner.gui.map.layers.receptors import breach_summary, paint_receptors
from wfdesigner.gui.map.layers.site import paint_raster
from wfdesigner.gui.map.layers.wakes import paint_cones
from wfdesigner.gui.map.markers import label_writer, paint_marker
from wfdesigner.gui.map.scene import Scene
from wfdesigner.gui.map.viewport import Viewport
from wfdesigner.gui.theme import faded
from wfdesigner.gui.widgets.drawing import (
    NO_BRUSH,
    info_box,
    pen,
    set_font,
    write_backed,
)
from wfdesigner.model.base import Floats
from wfdesigner.physics.local_wind import resource_of

_MOST_REASONS = 3  # on the map at once; hovering over a turbine gives its own
_MOST_LABELS = 600


def marker_radii_px(scene: Scene, view: Viewport) -> Floats:
    """To scale when zoomed in; otherwise large enough to see and small enough to tell apart."""
    count = max(len(scene.xy), 1)
    span_px = float(np.ptp(scene.xy, axis=0).max()) * view.scale if count > 9 else np.inf
    least = min(max(span_px / count**0.5 / 4, 2.0), 6.5)
    return np.maximum(scene.rotor_radius_m * view.scale, least)


def paint_farm(painter: QPainter, scene: Scene, view: Viewport) -> None:
    _paint_below_cables(painter, scene, view)
    _paint_from_cables_up(painter, scene, view)


def paint_still_part(painter: QPainter, scene: Scene, view: Viewport) -> None:
    """With `paint_moving_part` it is the farm. Each leaves out the other's turbines."""
    _paint_below_cables(painter, scene, view)
    _paint_turbines(painter, scene, view, view.pixels(scene.all_xy), marker_radii_px(scene, view))


def paint_moving_part(painter: QPainter, scene: Scene, view: Viewport) -> None:
    _paint_wakes(painter, scene, view)
    _paint_from_cables_up(painter, scene, view)


def _shows_ground(scene: Scene) -> bool:
    return scene.rasters.keys().isdisjoint(("field", "best-positions", "flicker"))


def _paint_wakes(painter: QPainter, scene: Scene, view: Viewport) -> None:
    is_wanted = "cones" in scene.overlays and _shows_ground(scene)
    if is_wanted and scene.flow_result and scene.flow_result.cones:
        cones = list(compress(scene.flow_result.cones_for(scene.all_xy), scene.shown))
        paint_cones(painter, view, cones, scene.all_xy[scene.shown], scene.wind_case.direction)


def _paint_below_cables(painter: QPainter, scene: Scene, view: Viewport) -> None:
    colours = scene.colours
    if land := scene.rasters.get("land"):
        paint_raster(painter, view, land, smooth=False)
    if best_positions := scene.rasters.get("best-positions"):
        paint_raster(painter, view, best_positions, 0.85, smooth=grid_in_use(scene.project) is None)
    if field := scene.rasters.get("field"):
        # Under a grid all but the fastest place is coloured, and the site must show through.
        paint_raster(painter, view, field, 0.65 if resource_of(scene.project.wind) else 1)
    if flicker := scene.rasters.get("flicker"):
        paint_raster(painter, view, flicker)
        paint_contours(painter, view, flicker.contours, QColor(colours.text), 1)
    _paint_wakes(painter, scene, view)
    if noise := scene.rasters.get("noise"):
        paint_contours(painter, view, noise.contours, QColor(colours.noise), 1.4)
    _paint_contour_labels(painter, scene, view)
    paint_receptors(painter, scene, view)


def _paint_contour_labels(painter: QPainter, scene: Scene, view: Viewport) -> None:
    """All kinds at once, so that they keep clear of each other and of what stands on the map."""
    colours = scene.colours
    kinds = {"noise": colours.noise, "flicker": colours.text}
    if _shows_ground(scene):
        kinds["terrain"] = colours.muted
    if kinds.keys().isdisjoint(scene.rasters):
        return
    in_modes = [turbine.mode is not None for turbine in scene.project.layout.turbines]
    standing = np.concatenate([scene.receptor_xy, scene.all_xy, scene.substations_shown_xy])
    named_above = np.concatenate([scene.receptor_xy, scene.xy[in_modes]])
    taken = np.concatenate([view.pixels(standing), view.pixels(named_above) - (0, 14)])
    set_font(painter, 10)
    for name, colour in kinds.items():
        if raster := scene.rasters.get(name):
            for label, place in label_places(view, raster.contours, taken).items():
                write_backed(painter, QPointF(*place), label, colour, colours.base)
                taken = np.vstack([taken, place])


def _paint_from_cables_up(painter: QPainter, scene: Scene, view: Viewport) -> None:
    colours, best_positions = scene.colours, scene.rasters.get("best-positions")
    pixels, radii = view.pixels(scene.all_xy), marker_radii_px(scene, view)
    if "cables" in scene.overlays:
        paint_cables(painter, scene, view)
    paint_substations(painter, scene, view)
    if "spacing" in scene.overlays:
        _paint_spacing(painter, scene, view, pixels[: len(scene.xy)])
    _paint_turbines(painter, scene, view, pixels, radii)
    if best_positions and best_positions.peak is not None:
        painter.setBrush(NO_BRUSH)
        for colour, width in (colours.base, 5), (colours.good, 2.5):
            painter.setPen(pen(colour, width))
            painter.drawEllipse(view.point(best_positions.peak), 9, 9)
    _paint_breaches(painter, scene, view, pixels, radii)


def _paint_spacing(painter: QPainter, scene: Scene, view: Viewport, pixels: Floats) -> None:
    """At half the spacing, so that two that touch are just far enough apart."""
    site, half = scene.project.site, view.scale / 2
    shapes = [(site.min_spacing * half, site.min_spacing * half, 0.0)] if site.min_spacing else []
    if ellipse := site.spacing_ellipse:
        shapes.append((ellipse.short_axis * half, ellipse.long_axis * half, ellipse.bearing))
    painter.setPen(pen(faded(scene.colours.edge, 0.6)))
    painter.setBrush(faded(scene.colours.edge, 0.08))
    for across, along, bearing in shapes:
        for x, y in pixels[view.sees(pixels, along)].tolist():
            painter.save()
            painter.translate(x, y)
            painter.rotate(bearing)
            painter.drawEllipse(QPointF(), across, along)
            painter.restore()


def _paint_turbines(
    painter: QPainter, scene: Scene, view: Viewport, pixels: Floats, radii: Floats
) -> None:
    colours, layout, own = scene.colours, scene.project.layout, len(scene.xy)
    fills = np.tile(QColor(colours.muted).getRgb(), (len(pixels), 1))  # type: ignore[call-overload]
    fills[own:, 3] = 70
    if scene.coloured:
        values, scale = scene.coloured
        fills[:own] = scale.rgba(values)
    seen = np.flatnonzero(scene.shown & view.sees(pixels, float(radii.max(initial=0)))).tolist()
    places, sizes, rgba = pixels.tolist(), radii.tolist(), fills.tolist()
    markers = np.unique(scene.project.type_indices(layout.turbines), return_inverse=True)[
        1
    ].tolist()
    painter.setPen(pen(faded(colours.text, 0.85), 1 if radii.max(initial=0) > 3 else 0.4))
    for i in seen:
        painter.setBrush(QColor(*rgba[i]))
        paint_marker(painter, places[i][0], places[i][1], sizes[i], markers[i] if i < own else 0)
    for i in seen:
        if i < own and layout.turbines[i].locked:
            _paint_lock(painter, places[i][0] + sizes[i] + 2, places[i][1] - sizes[i], scene)
    in_modes = {i: mode for i in seen if i < own and (mode := layout.turbines[i].mode)}
    set_font(painter, 9)
    for i, mode in in_modes.items() if len(in_modes) <= _MOST_LABELS else ():
        above = QPointF(places[i][0], places[i][1] - sizes[i] - 8)
        write_backed(painter, above, f"{mode:.12}", colours.base, colours.noise)
    _paint_labels(
        painter,
        scene,
        view,
        {i: QPointF(places[i][0], places[i][1] + sizes[i] + 9) for i in seen if i < own},
    )


def _paint_labels(
    painter: QPainter, scene: Scene, view: Viewport, seen: dict[int, QPointF]
) -> None:
    """`seen` has the label's place for each of the layout's turbines in view."""
    colours, label = scene.colours, label_writer(scene)
    set_font(painter, 10)
    if scene.overlays & {"labels", "farm-labels"} and len(seen) <= _MOST_LABELS:
        for i, place in seen.items():
            label(painter, place, scene.project.layout.label(i), colours.text)
    set_font(painter, 11)
    for farm in scene.project.site.neighbours:
        if farm.turbines and ("neighbours", farm.name or None) not in scene.hidden:
            around = view.pixels(farm.positions())
            above = QPointF(around[:, 0].mean(), around[:, 1].min() - 18)
            label(painter, above, f"{farm.name} (neighbour)", colours.muted)


def _paint_lock(painter: QPainter, x: float, y: float, scene: Scene) -> None:
    painter.setPen(pen(scene.colours.text, 1.2))
    painter.setBrush(NO_BRUSH)
    painter.drawEllipse(QPointF(x, y - 2), 2, 2.6)
    painter.fillRect(QRectF(x - 3.5, y - 2, 7, 5.5), QColor(scene.colours.text))


def _turbine_breaches(scene: Scene) -> list[Violation]:
    scored = scene.fitting_score
    return [b for b in scored.result.violations if b.receptor is None] if scored else []


def breach_reasons(scene: Scene) -> list[tuple[str, str]]:
    """The lines of the box in the map's corner, each with its colour."""
    breaches, colours = _turbine_breaches(scene), scene.colours
    worst = sorted(breaches, key=lambda breach: -(breach.metres or 0))[:_MOST_REASONS]
    lines = [(breach.message, colours.bad) for breach in worst]
    if more := len(breaches) - len(worst):
        lines.append((f"and {more:,} more: point at a marked turbine", colours.muted))
    return lines + [(line, colours.bad) for line in breach_summary(scene)]


def _paint_breaches(
    painter: QPainter, scene: Scene, view: Viewport, pixels: Floats, radii: Floats
) -> None:
    breaches, colours = _turbine_breaches(scene), scene.colours
    painter.setPen(pen(colours.bad, 2))
    painter.setBrush(faded(colours.bad, 0.15))
    links = [(breach.turbines[0], breach.towards) for breach in breaches if breach.towards]
    painter.drawLines([QLineF(QPointF(*pixels[i]), view.point(np.array(xy))) for i, xy in links])
    for i in {i for breach in breaches for i in breach.turbines}:
        painter.drawEllipse(QPointF(*pixels[i]), radii[i] + 4, radii[i] + 4)
    if "reasons" in scene.overlays and (lines := breach_reasons(scene)):
        info_box(
            painter, QPointF(-6, -4), lines, colours, view.rect.adjusted(0, 0, -110, 0), colours.bad
        )
