"""Between metres on the ground and pixels on the map, at one scale both ways."""

import math
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF

from wfdesigner.editing.shapes import extent
from wfdesigner.model import Project
from wfdesigner.model.base import Floats
from wfdesigner.model.limits import MAX_COORDINATE_M

_LEAST_SCALE, _MOST_SCALE = 1e-6, 50.0
_FIT_MARGINS_PX = np.array([230, 88])  # room for the dial
_LEAST_FITTED_M = 100
_SPARE_PX = 384
_FIT_LIFT_PX = 19  # and for the legend and the scale bar


KEY_LINE_PX = 17
GRIP_PX = 8  # how near the pointer must be to take hold of something


class Pointer(NamedTuple):
    xy: Floats  # metres
    pixel: Floats
    adding: bool  # Shift or Ctrl is held


class Viewport(NamedTuple):
    east: float  # of the centre
    north: float
    scale: float  # pixels per metre
    width: int
    height: int

    @classmethod
    def fitting(cls, project: Project, width: int, height: int) -> Self:
        """Above the map's key, which has a line for each type of cable."""
        cable_types = len(project.economics.cable_types) if project.site.substations else 0
        key_px = min(cable_types * KEY_LINE_PX, height // 6)
        fitted = cls.around(*extent(project), width, height - key_px)
        return fitted._replace(height=height).panned(0, -key_px / 2)

    @classmethod
    def around(cls, low: Floats, high: Floats, width: int, height: int) -> Self:
        size = np.array([width, height])
        room = np.maximum(size - _FIT_MARGINS_PX, 0.6 * size)
        scale = max(float((room / np.maximum(high - low, _LEAST_FITTED_M)).min()), _LEAST_SCALE)
        east, north = ((low + high) / 2).tolist()
        return cls(east, north, scale, width, height).panned(0, -_FIT_LIFT_PX)

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    @property
    def centre(self) -> Floats:
        return np.array([self.east, self.north])

    def pixels(self, xy: ArrayLike) -> Floats:
        offset = (np.asarray(xy, dtype=float) - self.centre) * (self.scale, -self.scale)
        return offset + np.array([self.width / 2, self.height / 2])

    def point(self, xy: ArrayLike) -> QPointF:
        return QPointF(*self.pixels(xy).tolist())

    def metres(self, pixels: ArrayLike) -> Floats:
        offset = np.asarray(pixels, dtype=float) - (self.width / 2, self.height / 2)
        return offset / (self.scale, -self.scale) + self.centre

    def sees(self, pixels: Floats, margin_px: float) -> np.ndarray:
        far = self.width + margin_px, self.height + margin_px
        return np.all((pixels >= -margin_px) & (pixels <= far), axis=-1)

    def panned(self, right_px: float, down_px: float) -> Self:
        """The ground moves by so much."""
        centre = self.centre - np.array([right_px, -down_px]) / self.scale
        east, north = centre.clip(-MAX_COORDINATE_M / 2, MAX_COORDINATE_M / 2).tolist()
        return self._replace(east=east, north=north)

    def zoomed(self, factor: float, about_px: ArrayLike) -> Self:
        """The ground under `about_px` stays there."""
        zoomed = self._replace(scale=min(max(self.scale * factor, _LEAST_SCALE), _MOST_SCALE))
        return zoomed.panned(*(np.asarray(about_px) - zoomed.pixels(self.metres(about_px))))

    def with_room_to_pan(self) -> Self:
        """A larger view around this one, which stays the same during a short pan."""
        step_m = _SPARE_PX / 2 / self.scale
        east, north = (np.rint(self.centre / step_m) * step_m).tolist()
        spare = 2 * _SPARE_PX
        return type(self)(east, north, self.scale, self.width + spare, self.height + spare)

    def round_length_m(self, at_most_px: float) -> float:
        """The longest of 1, 2 or 5 times a power of ten that fits."""
        metres = at_most_px / self.scale
        power = 10.0 ** math.floor(math.log10(metres))
        return power * max((step for step in (1, 2, 5) if step * power <= metres), default=1)

    def snap_step_m(self) -> float:
        return self.round_length_m(30)
