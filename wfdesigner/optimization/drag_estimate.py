"""Figures that follow a drag on a farm which takes too long to score."""

import numpy as np

from wfdesigner.economics.costs import water_depth_m
from wfdesigner.economics.routing.network import followed
from wfdesigner.editing.frames import box_around
from wfdesigner.evaluation import result_of
from wfdesigner.model import Project
from wfdesigner.numerics.precompile import precompile
from wfdesigner.optimization.kernels import dragging_kernels
from wfdesigner.optimization.surrogate.estimator import Estimator
from wfdesigner.physics.ground import elevation_m
from wfdesigner.physics.inputs import SolverInputs
from wfdesigner.physics.solver import solver_of
from wfdesigner.result import Result, TurbineResult, ratio


class DragEstimator:
    """An exact result, plus the change that the surrogate sees. Building one takes a moment."""

    def __init__(self, project: Project, result: Result) -> None:
        """`result` is the exact one of the project, whose layout has turbines."""
        precompile(dragging_kernels(project))
        xy, self._types = (
            project.layout.positions(),
            project.operating_indices(project.layout.turbines),
        )
        self._inputs, self._result = SolverInputs.of(project), result
        self._cable_inputs = len(project.site.substations), project.economics.cables
        self._estimator = Estimator(project, self._types, box_around(xy), spacing_m=0.0)
        self._summed = self._estimator.summed(xy, self._types)
        self._losses_kw = self._estimator.losses_after_move_kw(self._summed, xy, self._types)

    def estimate(self, project: Project) -> Result | None:
        """None if more than the turbines' positions has changed. Mean speeds, turbulence and the
        power by direction stay as they were."""
        xy, types = project.layout.positions(), project.operating_indices(project.layout.turbines)
        if not np.array_equal(types, self._types) or SolverInputs.of(project) != self._inputs:
            return None
        if self._cable_inputs != (len(project.site.substations), project.economics.cables):
            return None
        gains_kw = self._losses_kw - self._estimator.losses_after_move_kw(self._summed, xy, types)
        gross_kw = solver_of(project).gross_power_kw(xy, types).tolist()
        elevations = elevation_m(project.site.terrain, xy).tolist()
        depths = water_depth_m(project.site, xy).tolist()
        turbines, changes = [], (xy.tolist(), gains_kw.tolist(), gross_kw, elevations, depths)
        for known, (x, y), gain_kw, gross, elevation, depth in zip(
            self._result.turbines, *changes, strict=True
        ):
            kw = max(known.power_kw + gain_kw + (gross - known.gross_power_kw), 0.0)
            flow = known.mean_speed, ratio(kw, gross), known.turbulence
            turbines.append(TurbineResult(x, y, kw, gross, *flow, elevation, known.mode, depth))
        exact = self._result
        cables = followed(exact.cables, xy, project.site.substation_positions())
        blocked_kw = (exact.blockage_loss or 0.0) * exact.gross_power_kw
        return result_of(project, turbines, exact.directions, cables, blocked_kw)
