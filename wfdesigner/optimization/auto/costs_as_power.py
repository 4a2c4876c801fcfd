"""Cables and foundations for the local searches, which count in kW: at a given cost of energy,
each sum of money is worth some power."""

from collections.abc import Sequence

import numpy as np

from wfdesigner.economics import costs
from wfdesigner.model import Frame
from wfdesigner.model.base import Floats, Integers
from wfdesigner.optimization.auto.population import mean_distance_m
from wfdesigner.optimization.cabling import ROUGH_EFFORT, Cabling, cabling_of
from wfdesigner.optimization.objectives import Individual
from wfdesigner.optimization.problem import Problem
from wfdesigner.optimization.surrogate.layout_state import LayoutState, Surrogate
from wfdesigner.optimization.surrogate.raster import frame_between, frame_of_raster, raster_of
from wfdesigner.result import gwh_per_year


class CostsAsPower:
    """Threads can share one between two calls of `adjust_to`."""

    def __init__(self, problem: Problem, model: Surrogate) -> None:
        self._problem, self._model = problem, model
        self.kw_per_cost = 0.0
        self._known: list[Cabling] = []
        self._foundations: tuple[Frame, Floats] | None = None
        project, by_wind = problem.project, model.position_kw
        if project.economics.foundation_cost and project.site.terrain:
            frame = frame_between(project.site.terrain, problem.corners, finer=1)
            frame = frame_of_raster(by_wind, problem.centre) if len(by_wind.values) else frame
            cost = costs.foundation_costs(project, frame.points())
            self._foundations = frame, np.tile(cost - cost.min(), (model.classes, 1))

    def adjust_to(self, population: Sequence[Individual]) -> Surrogate:
        """Takes the worth of money from the first, and the networks of all. Returns the model, in
        which each place costs its foundation too."""
        self._known = [each.cabling for each in population if each.cabling]
        economics, lcoe = self._problem.project.economics, population[0].score.objective
        yearly_per_kw = lcoe * 1000 * costs.net_gwh(economics, gwh_per_year(1.0))
        self.kw_per_cost = costs.recovery_factor(economics) / yearly_per_kw if lcoe else 0.0
        if self._foundations is None:
            return self._model
        (frame, cost), by_wind = self._foundations, self._model.position_kw.values
        raster = raster_of(frame, self._problem.centre, self.kw_per_cost * cost)
        values = raster.values + by_wind if len(by_wind) else raster.values
        return self._model._replace(position_kw=raster._replace(values=values))

    def nearest(self, xy: Floats, own: Cabling | None) -> Cabling | None:
        """Its own network, or else that of the most similar layout."""
        if own is not None and len(own.xy) == len(xy):
            return own
        alike = [each for each in self._known if len(each.xy) == len(xy)]
        return min(alike, key=lambda each: mean_distance_m(xy, each.xy), default=None)

    def routed(self, xy: Floats, types: Integers, own: Cabling | None, seed: int) -> Cabling:
        nearest = self.nearest(xy, own)
        start = nearest.matched(xy)[0] if nearest else None
        types = self._problem.base_types[types]
        return cabling_of(self._problem.project, xy, types, ROUGH_EFFORT, start, seed)

    def routing_s(self, count: int) -> float:
        return 1e-4 * count if self._problem.project.site.substations else 3e-9 * count**2

    def with_cables(self, state: LayoutState, cabling: Cabling) -> LayoutState:
        """Each cable is taken as straight."""
        own, centre = slice(state.neighbours, None), self._problem.centre
        to, prices, _ = cabling.matched(np.column_stack([state.x[own], state.y[own]]) + centre)
        state.parent[own] = np.where(to < 0, to, to + state.neighbours)
        state.cable_kw_per_m[own] = self.kw_per_cost * prices
        substations = self._problem.project.site.substation_positions() - centre
        return state._replace(has_cables=True, substations=substations)
