"""Sampling a quantity over the map, and its lines of equal value."""

from collections.abc import Mapping, Sequence
from heapq import nlargest
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor, QPainter

from wfdesigner.gui.map.viewport import Viewport
from wfdesigner.gui.widgets.drawing import pen, polygon
from wfdesigner.model.base import Floats
from wfdesigner.model.grids import Frame

_LABEL_MARGIN_PX = 44
_LABEL_CLEARANCE_PX = 44, 17
_LINES_TRIED, _PLACES_TRIED = 3, 24  # the labels follow a drag


class Contour(NamedTuple):
    label: str
    lines: list[Floats]  # in metres


def frame_over(low: Floats, high: Floats, count: float) -> Frame:
    """About so many nodes from one corner to the other."""
    size_m = np.maximum(high - low, 1)
    nodes = np.clip(np.rint(size_m / np.sqrt(size_m.prod() / count)), 2, count).astype(int)
    (columns, rows), pitch = nodes.tolist(), (size_m / (nodes - 1)).tolist()
    return Frame.model_construct(
        origin=tuple(low.tolist()), columns=columns, rows=rows, pitch=pitch
    )


def frame_in_view(view: Viewport, corners: Floats, count: float) -> Frame:
    """Over the part of a box that is in view."""
    seen = view.metres([(0, view.height), (view.width, 0)]).clip(*corners)
    return frame_over(seen[0], seen[1], count)


def world_of(frame: Frame) -> tuple[float, ...]:
    """A world file's numbers, for a picture with a pixel at each node."""
    return frame.pitch[0], 0, 0, frame.pitch[1], *frame.origin


def contours_of(frame: Frame, values: Floats, labels: Mapping[float, str]) -> list[Contour]:
    """`values` is by row and column, with NaN for no data. `labels` has the levels."""
    from contourpy import contour_generator

    generator = contour_generator(z=values, line_type="Separate")
    return [
        Contour(label, [np.asarray(line) * frame.pitch + frame.origin for line in lines])
        for level, label in labels.items()
        if (lines := generator.lines(level))
    ]


def paint_contours(
    painter: QPainter, view: Viewport, contours: Sequence[Contour], colour: QColor, width: float
) -> None:
    painter.setPen(pen(colour, width))
    for contour in contours:
        for line in contour.lines:
            painter.drawPolyline(polygon(view.pixels(line)))


def label_places(view: Viewport, contours: Sequence[Contour], taken: Floats) -> dict[str, Floats]:
    """A pixel for each level's name, on its longest line in view, clear of the pixels `taken`."""
    places = {}
    for label, lines in contours:
        longest = (view.pixels(line) for line in nlargest(_LINES_TRIED, lines, key=len))
        seen = max((line[view.sees(line, -_LABEL_MARGIN_PX)] for line in longest), key=len)
        for place in np.roll(seen, len(seen) // 2, axis=0)[:: len(seen) // _PLACES_TRIED + 1]:
            if (np.abs(taken - place) > _LABEL_CLEARANCE_PX).any(axis=1).all():
                places[label], taken = place, np.vstack([taken, place])
                break
    return places
