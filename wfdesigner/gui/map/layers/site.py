"""Painting what lies under the turbines: the site, its grid, and the pictures on it."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPainterPath, QTransform
from shapely.geometry.base import BaseGeometry

from wfdesigner.editing.shapes import rings_of
from wfdesigner.gui.map.contours import paint_contours
from wfdesigner.gui.map.geometry import fill_area, stroke_outlines
from wfdesigner.gui.map.scene import Raster, Scene, SiteShapes
from wfdesigner.gui.map.viewport import Viewport
from wfdesigner.gui.theme import Colours, faded
from wfdesigner.gui.widgets.drawing import NO_BRUSH, NO_PEN, pen, polygon, set_font, write_backed
from wfdesigner.model import Circle, Grid, Line
from wfdesigner.model.base import ByIdentity
from wfdesigner.model.geometry import Shape, ShapeIndex, grown, index_of
from wfdesigner.model.layers import LayerId, SiteLayer, site_layers

EXCLUSION_OPACITY = 0.16
_LEAST_CELL_PX = 4
_DOT_PX = 2.5  # a shape that would be smaller is a dot
_MOST_NAMES = 200
_MANY_SHAPES = 2000  # their outlines would darken the whole site, and so are finer


def layer_colours(layers: Sequence[SiteLayer], colours: Colours) -> dict[LayerId, str]:
    """The exclusions' layers take turns."""
    exclusions = [layer.id for layer in layers if layer.role == "exclusions"]
    own = {key: colours.layers[i % len(colours.layers)] for i, key in enumerate(exclusions)}
    return {layer.id: colours.edge for layer in layers} | own


def paint_site(painter: QPainter, scene: Scene, view: Viewport) -> None:
    paint_backdrop(painter, scene, view)
    paint_shapes(painter, scene.site_shapes, view)


def paint_backdrop(painter: QPainter, scene: Scene, view: Viewport) -> None:
    site, colours = scene.project.site, scene.colours
    painter.fillRect(view.rect, QColor(colours.outside if site.boundary else colours.inside))
    if background := scene.rasters.get("background"):
        paint_raster(painter, view, background, opacity=colours.picture_opacity)
    if mean_wind := scene.rasters.get("resource"):
        paint_raster(painter, view, mean_wind)
    if terrain := scene.rasters.get("terrain"):
        paint_raster(painter, view, terrain)
        paint_contours(painter, view, terrain.contours, faded(colours.muted, 0.5), 1)


def paint_shapes(painter: QPainter, shapes: SiteShapes, view: Viewport) -> None:
    """Each layer as one merged outline. For many shapes this is slow."""
    site, colours = shapes.site, shapes.colours
    layers = site_layers(site)
    colour_of = layer_colours(layers, colours)
    shown = [layer for layer in layers if layer.id not in shapes.hidden]
    parcels = [p for layer in shown if layer.role == "boundary" for p in layer.shapes(site)]
    land, band = _merged_parcels(ByIdentity(parcels))
    fill_area(painter, view, land, faded(colours.inside, 0.15 if shapes.on_picture else 1))
    if shapes.grid:
        _paint_grid(painter, view, shapes.grid, faded(colours.edge, 0.25))
    fill_area(painter, view, band, faded(colours.edge, 0.2))
    exclusions = [
        (index_of(layer.shapes(site)), colour_of[layer.id])
        for layer in shown
        if layer.role == "exclusions"
    ]
    for index, colour in exclusions:
        _paint_exclusions(painter, view, index, colour)
    stroke_outlines(painter, view, land, pen(colours.edge, 1.5))
    for index, colour in exclusions:
        _paint_names(painter, view, index, colour, colours)


@lru_cache(maxsize=4)
def _merged_parcels(parcels: ByIdentity[Shape]) -> tuple[BaseGeometry, BaseGeometry]:
    """All their land, and the part of it that their setbacks take."""
    land = shapely.union_all([grown(parcel) for parcel in parcels.items])
    if not any(parcel.setback for parcel in parcels.items):
        return land, shapely.Polygon()
    return land, land - shapely.union_all([grown(p, -p.setback) for p in parcels.items])


def _paint_exclusions(painter: QPainter, view: Viewport, index: ShapeIndex, colour: str) -> None:
    """The ground that they take, and within it, thinly, the houses and roads themselves."""
    fill_area(painter, view, index.merged, faded(colour, EXCLUSION_OPACITY))
    stroke_outlines(
        painter, view, index.merged, pen(colour, 1 if len(index.shapes) < _MANY_SHAPES else 0.4)
    )
    centres, widths_px = _centres_and_widths_px(index, view)
    is_inner = (index.setbacks_m > 0) | (shapely.get_dimensions(index.geometries) == 1)
    outlined = is_inner & (widths_px > _DOT_PX)
    outlines, round_ones = index.geometries.copy(), outlined & (index.radii_m > 0)
    outlines[round_ones] = shapely.buffer(
        outlines[round_ones], index.radii_m[round_ones], quad_segs=32
    )
    stroke_outlines(painter, view, outlines[outlined], pen(faded(colour, 0.6)))
    # A dot would fill a narrow setback, and hide its outline.
    dotted = (widths_px <= _DOT_PX) & (~is_inner | (index.setbacks_m * view.scale > 2 * _DOT_PX))
    painter.setPen(pen(colour, _DOT_PX))
    for x, y in centres[dotted & view.sees(centres, _DOT_PX)].tolist():
        painter.drawPoint(QPointF(x, y))


def _centres_and_widths_px(index: ShapeIndex, view: Viewport) -> tuple[np.ndarray, np.ndarray]:
    low, high = np.hsplit(shapely.bounds(index.geometries), 2)
    widths_m = (high - low).max(axis=1) + 2 * index.radii_m
    return view.pixels((low + high) / 2), widths_m * view.scale


def _paint_names(
    painter: QPainter, view: Viewport, index: ShapeIndex, colour: str, colours: Colours
) -> None:
    """Where they fit their shapes."""
    set_font(painter, 11)
    centres, widths_px = _centres_and_widths_px(index, view)
    for i in np.flatnonzero(view.sees(centres, 0) & (widths_px > 30))[:_MOST_NAMES].tolist():
        if (name := index.shapes[i].name) and widths_px[i] > 7 * len(name):
            shape = index.geometries[i]
            is_line = isinstance(index.shapes[i], Line)
            middle = (
                shape.interpolate(0.5, normalized=True) if is_line else shape.point_on_surface()
            )
            write_backed(painter, view.point(middle.coords[0]), name, colour, colours.base)


def paint_raster(
    painter: QPainter, view: Viewport, raster: Raster, opacity: float = 1, *, smooth: bool = True
) -> None:
    a, d, b, e = (step * view.scale for step in raster.world[:4])
    painter.save()
    painter.setOpacity(opacity)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, smooth)
    painter.setTransform(QTransform(a, -d, b, -e, *view.pixels(raster.world[4:]).tolist()), True)
    # A world file places the centre of the first pixel.
    painter.drawImage(QPointF(-0.5, -0.5), raster.image)
    painter.restore()


def path_of(shape: Shape, view: Viewport) -> QPainterPath:
    """Its outline, in pixels."""
    path = QPainterPath()
    if isinstance(shape, Circle):
        path.addEllipse(view.point(shape.center), *[shape.radius * view.scale] * 2)
        return path
    for ring in rings_of(shape):
        path.addPolygon(polygon(view.pixels(ring if isinstance(shape, Line) else [*ring, ring[0]])))
    return path


def _paint_grid(painter: QPainter, view: Viewport, grid: Grid, colour: QColor) -> None:
    west, south = view.pixels(np.array(grid.origin) - np.array(grid.pitch) / 2).tolist()
    across, up = (pitch * view.scale for pitch in grid.pitch)
    area = QRectF(west, south - grid.rows * up, grid.columns * across, grid.rows * up)
    if min(across, up) < _LEAST_CELL_PX:
        painter.setPen(NO_PEN)
        painter.setBrush(faded(colour, 0.08))
        painter.drawRect(area)
        return
    area = area.intersected(view.rect)
    xs, ys = west + across * np.arange(grid.columns + 1), south - up * np.arange(grid.rows + 1)
    lines = [QLineF(x, area.top(), x, area.bottom()) for x in xs[(xs >= 0) & (xs <= view.width)]]
    lines += [QLineF(area.left(), y, area.right(), y) for y in ys[(ys >= 0) & (ys <= view.height)]]
    if not area.isEmpty():
        painter.setPen(pen(colour))
        painter.setBrush(NO_BRUSH)
        painter.drawLines(lines)
