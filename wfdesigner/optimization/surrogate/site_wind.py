"""A resource grid in the surrogate: what a place costs in wind, and one climate for the wakes."""

import numpy as np

from wfdesigner.model import WindWeibull
from wfdesigner.model.base import Floats, Integers
from wfdesigner.optimization.surrogate.raster import NO_RASTER, SiteRaster, frame_between, raster_of
from wfdesigner.physics import wake_model
from wfdesigner.physics.climate import weibull_shares
from wfdesigner.physics.local_wind import local_climate, resource_of
from wfdesigner.physics.solver import Solver

_WINDY_SHARE = 0.3  # of the site: where a good layout's turbines stand


def position_costs(solver: Solver, types: Integers, corners: Floats, centre: Floats) -> SiteRaster:
    """For each type, the kW by which a lone turbine falls short of `solver.gross_kw` there."""
    if not (grids := resource_of(solver.wind)):
        return NO_RASTER
    frame = frame_between(min(grids, key=lambda grid: min(grid.pitch)), corners, finer=2)
    xy = frame.points()
    lone_kw = [solver.gross_power_kw(xy, np.full(len(xy), each)) for each in types]
    return raster_of(frame, centre, solver.gross_kw[types, None] - lone_kw)


def typical_frequency(solver: Solver, type_index: int, corners: Floats) -> Floats:
    """Of each of the solver's states, on the windier part of the ground between two corners."""
    if not (isinstance(solver.wind, WindWeibull) and solver.has_resource):
        return solver.frequency
    xy = np.stack(np.meshgrid(*np.linspace(corners[0], corners[1], 20).T), axis=2).reshape(-1, 2)
    climate = local_climate(solver.wind, xy, solver.tables.source[type_index, wake_model.HEIGHT])
    windy = np.argsort(-climate.mean_speed())[: int(_WINDY_SHARE * len(xy))]
    frequency, scale, shape = (values[windy] for values in climate)
    by_sector = (frequency[..., None] * weibull_shares(scale, shape)).mean(axis=0)
    return solver.frequency * by_sector[solver.sectors]
