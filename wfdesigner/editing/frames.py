"""Cropping, thinning and summing up a frame of nodes."""

import math

import numpy as np

from wfdesigner.model import Frame, ResourceGrid
from wfdesigner.model.base import Floats
from wfdesigner.physics.local_wind import LocalClimate


def box_around(xy: Floats, margin_m: float = 0.0) -> Floats:
    """The south-west and north-east corners."""
    return np.array([xy.min(axis=0) - margin_m, xy.max(axis=0) + margin_m])


def gap_m(points: Floats, others: Floats) -> float:
    """The distance between the boxes around two sets of points."""
    (low, high), (other_low, other_high) = box_around(points), box_around(others)
    return float(np.hypot(*np.maximum(low - other_high, other_low - high).clip(min=0)))


def cropped(frame: Frame, box: Floats) -> Frame | None:
    """The frame's nodes that span the box. None if the two do not meet."""
    (low, high), last = frame.steps(box), np.array([frame.columns - 1, frame.rows - 1])
    if np.any(high < -0.5) or np.any(low > last + 0.5):
        return None
    low, high = np.floor(low).clip(0, last), np.ceil(high).clip(0, last)
    return frame_of(low * frame.pitch + frame.origin, high - low + 1, frame.pitch)


def thinned(frame: Frame, most_nodes: int) -> Frame:
    """Every second node each way, or every third, and so on. It ends no sooner than the frame."""
    gaps = np.array([frame.columns - 1, frame.rows - 1])
    step = math.ceil(math.sqrt(frame.columns * frame.rows / most_nodes))
    while np.prod(counts := np.ceil(gaps / step) + 1) > most_nodes:
        step += 1 + step // 20
    return frame_of(frame.origin, counts, np.multiply(frame.pitch, step))


def node_mean_speeds(grid: ResourceGrid) -> Floats:
    """By row and column, with NaN for no data."""
    frequency, scale, shape = (
        values.array.reshape(-1, grid.sector_count)
        for values in (grid.frequency, grid.scale, grid.shape)
    )
    climate = LocalClimate(frequency / frequency.sum(axis=1, keepdims=True), scale, shape)
    return climate.mean_speed().reshape(grid.rows, grid.columns)


def grid_mean_speed(grid: ResourceGrid) -> float:
    return float(np.nanmean(node_mean_speeds(grid)))


def frame_of(origin: object, counts: object, pitch: object) -> Frame:
    """Each is a pair of any kind, with east first."""
    origin, (columns, rows), pitch = (np.array(p, float).tolist() for p in (origin, counts, pitch))
    return Frame.parse({"origin": origin, "columns": columns, "rows": rows, "pitch": pitch})
