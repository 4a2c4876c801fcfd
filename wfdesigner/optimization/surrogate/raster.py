"""Values over the site, as kernels read them."""

from typing import NamedTuple

import numpy as np

from wfdesigner.model import Frame
from wfdesigner.model.base import Floats
from wfdesigner.numerics.jit import inline

_MOST_NODES_ACROSS = 300


class SiteRaster(NamedTuple):
    """In metres from the site's centre. With no layers it is 0 everywhere."""

    corner: tuple[float, float]
    per_pitch: tuple[float, float]
    values: Floats  # [layer, row, column], at least two by two


NO_RASTER = SiteRaster((0.0, 0.0), (0.0, 0.0), np.zeros((0, 2, 2)))


def frame_between(grid: Frame, corners: Floats, finer: int) -> Frame:
    """The part of a grid between two corners: so many times finer, if that is not too large."""
    first, last = np.floor(grid.steps(corners[0])), np.ceil(grid.steps(corners[1]))
    cells = np.maximum(last - first, 1)
    steps = np.minimum(cells * finer, _MOST_NODES_ACROSS)
    origin, pitch = first * grid.pitch + grid.origin, cells / steps * grid.pitch
    columns, rows = (steps + 1).tolist()
    return Frame(origin=origin.tolist(), pitch=pitch.tolist(), columns=columns, rows=rows)


def raster_of(frame: Frame, centre: Floats, values: Floats) -> SiteRaster:
    """`values` are by layer and node."""
    (x, y), (dx, dy) = (frame.origin - centre).tolist(), frame.pitch
    return SiteRaster((x, y), (1 / dx, 1 / dy), np.reshape(values, (-1, frame.rows, frame.columns)))


def frame_of_raster(raster: SiteRaster, centre: Floats) -> Frame:
    _, rows, columns = raster.values.shape
    origin, pitch = centre + raster.corner, np.reciprocal(raster.per_pitch)
    return Frame(origin=origin.tolist(), pitch=pitch.tolist(), columns=columns, rows=rows)


@inline
def value_and_slopes(
    raster: SiteRaster, layer: int, x: float, y: float
) -> tuple[float, float, float]:
    """Bilinear, with its change per metre east and north."""
    layers, rows, columns = raster.values.shape
    if layers == 0:
        return 0.0, 0.0, 0.0
    across = min(max((x - raster.corner[0]) * raster.per_pitch[0], 0.0), columns - 1.000001)
    up = min(max((y - raster.corner[1]) * raster.per_pitch[1], 0.0), rows - 1.000001)
    column, row = int(across), int(up)
    south_west, north_west = (
        raster.values[layer, row, column],
        raster.values[layer, row + 1, column],
    )
    along_south = raster.values[layer, row, column + 1] - south_west
    along_north = raster.values[layer, row + 1, column + 1] - north_west
    south = south_west + along_south * (across - column)
    northwards = north_west + along_north * (across - column) - south
    eastwards = along_south + (along_north - along_south) * (up - row)
    value = south + northwards * (up - row)
    return value, eastwards * raster.per_pitch[0], northwards * raster.per_pitch[1]
