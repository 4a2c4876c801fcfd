"""The report's maps."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from wfdesigner.editing.shapes import extent
from wfdesigner.gui.map.layers.decorations import paint_decorations
from wfdesigner.gui.map.layers.farm import paint_farm
from wfdesigner.gui.map.layers.ground import terrain_raster
from wfdesigner.gui.map.layers.site import paint_site
from wfdesigner.gui.map.layers.wakes import paint_cones
from wfdesigner.gui.map.scene import Raster, Scene
from wfdesigner.gui.map.viewport import Viewport
from wfdesigner.gui.report import blocks
from wfdesigner.gui.report.facts import Facts
from wfdesigner.gui.report.legend import legend
from wfdesigner.gui.report.lettering import SMALL
from wfdesigner.gui.report.pages import WIDTH, Strip
from wfdesigner.gui.theme import LIGHT
from wfdesigner.gui.widgets.drawing import NO_BRUSH, pen, polygon
from wfdesigner.gui.workers.wake_cones import WAKE_RGB, Cone, opacity_of
from wfdesigner.model import Project

if TYPE_CHECKING:
    from wfdesigner.physics.flow import WakeOutlines

_CROWDED_ZOOM = 0.75  # smaller markers and labels
_SMOOTH_PX = 600
_RASTER_MAP_HEIGHTS = 370, 600  # two of the lowest fit a page


def raster_view(project: Project) -> Viewport:
    """What `raster_map` shows. A site that is long from north to south gets a higher map."""
    low, high = extent(project)
    across_m, up_m = np.maximum(high - low, 1)
    height = np.clip(400 * up_m / across_m, *_RASTER_MAP_HEIGHTS)
    return Viewport.fitting(project, WIDTH, int(height))


def raster_map(
    facts: Facts, rasters: dict[str, Raster], caption: str, *overlays: str
) -> Iterator[Strip]:
    """In place of the background picture."""
    figure = Map(replace(facts.scene, rasters=rasters, overlays=frozenset(overlays)))
    return map_with_legend(facts, figure, raster_view(facts.project).height, caption)


def map_with_legend(facts: Facts, figure: "Map", height: int, caption: str) -> Iterator[Strip]:
    size = QSize(WIDTH, height)
    yield Strip(height + 5, lambda painter: figure.draw(painter, size), keep_with_next=True)
    yield from legend(facts, with_wakes=figure.with_wakes)
    yield from blocks.paragraph(caption, SMALL)


def _frame(painter: QPainter, size: QSize) -> None:
    painter.setPen(pen(LIGHT.line))
    painter.setBrush(NO_BRUSH)
    painter.drawRect(QRectF(0, 0, size.width(), size.height()))


class Map(NamedTuple):
    scene: Scene
    with_wakes: bool = False

    def draw(self, painter: QPainter, size: QSize) -> None:
        if "farm-labels" in self.scene.overlays and len(self.scene.xy) > 50:
            painter.scale(_CROWDED_ZOOM, _CROWDED_ZOOM)
            size = size / _CROWDED_ZOOM
        scene, view = self.scene, Viewport.fitting(self.scene.project, size.width(), size.height())
        scene = replace(scene, rasters=_printed_rasters(scene, view))
        painter.setClipRect(view.rect)
        paint_site(painter, scene, view)
        if self.with_wakes and scene.flow_result:
            flow = scene.flow_result.flow
            for shade in _wake_shades(flow.outlines()):
                paint_cones(painter, view, shade, scene.all_xy, flow.direction)
        paint_farm(painter, scene, view)
        paint_decorations(painter, scene, view)
        _frame(painter, size)


def _printed_rasters(scene: Scene, view: Viewport) -> dict[str, Raster]:
    """With the terrain, whose contours would crowd a map of something else."""
    rasters = dict(scene.rasters)
    if scene.project.site.terrain:
        terrain = terrain_raster(scene.project.site.terrain, view)
        is_crowded = rasters.keys() - {"background"} or "cables" in scene.overlays
        rasters["terrain"] = terrain._replace(contours=()) if is_crowded else terrain
    return {name: _smoothed(raster) for name, raster in rasters.items()}


def _smoothed(raster: Raster) -> Raster:
    """A PDF viewer would show a small picture's pixels as squares."""
    image, (a, d, b, e, x, y) = raster.image, raster.world
    if image.isNull() or (times := _SMOOTH_PX // max(image.width(), image.height())) < 2:
        return raster
    larger = image.scaled(image.size() * times, mode=Qt.TransformationMode.SmoothTransformation)
    shift = (1 / times - 1) / 2  # to the middle of the first small pixel
    world = a / times, d / times, b / times, e / times, x + shift * (a + b), y + shift * (d + e)
    return raster._replace(image=larger, world=world)


class Thumbnail(NamedTuple):
    """The site and its turbines alone."""

    scene: Scene

    def draw(self, painter: QPainter, size: QSize) -> None:
        large = size * 2  # drawn at half size, so that the markers are small too
        low, high = extent(self.scene.project)
        scale = float((np.subtract(large.toTuple(), 40) / (high - low)).min())
        east, north = ((low + high) / 2).tolist()
        view = Viewport(east, north, scale, large.width(), large.height())
        painter.scale(0.5, 0.5)
        painter.setClipRect(view.rect)
        paint_site(painter, self.scene, view)
        paint_farm(painter, self.scene, view)
        _frame(painter, large)


def _wake_shades(wakes: "WakeOutlines") -> Iterator[list[Cone]]:
    """The cones as a stack of faint, even shades, each shorter than the one below it.

    Qt's see-through gradients come out solid in some PDF viewers.
    """
    opacity = opacity_of(wakes)
    alpha = 6 if len(opacity) <= 150 else 12 if len(opacity) <= 1000 else 24  # bounds the file
    brush, clear = QBrush(QColor(*WAKE_RGB, alpha)), 1 - alpha / 255
    level = 1 - clear**0.5
    while level < opacity.max(initial=0):
        shade = []
        for along, across, own in zip(wakes.distance_m, wakes.half_width_m, opacity, strict=True):
            fading = np.maximum.accumulate(own[::-1])  # from the far end
            end = float(np.interp(level, fading, along[::-1], right=0))
            stations = np.append(along[along < end], end)
            side = np.column_stack([stations, np.interp(stations, along, across)])
            shade.append(Cone(polygon(np.concatenate([side, side[::-1] * (1, -1)])), brush, end))
        yield shade
        level = 1 - (1 - level) * clear
