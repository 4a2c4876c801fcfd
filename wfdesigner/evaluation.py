"""Scoring a project's active layout."""

import math
import threading

import numpy as np

from wfdesigner import plausibility
from wfdesigner.constraints.checks import violations_of
from wfdesigner.constraints.violation import Placement
from wfdesigner.economics import costs
from wfdesigner.economics.cables import cable_tree, spanning_tree_kernel
from wfdesigner.economics.routing.network import Cable, bill_of_cables, cables_of
from wfdesigner.economics.routing.router import routing_kernels
from wfdesigner.model import Project
from wfdesigner.numerics.precompile import Call
from wfdesigner.physics.flicker import flicker_kernel
from wfdesigner.physics.ground import elevation_m
from wfdesigner.physics.solver import solver_of
from wfdesigner.result import (
    DirectionResult,
    ReceptorResult,
    Result,
    TurbineResult,
    gwh_per_year,
    ratio,
)


def evaluate(
    project: Project, threads: int | None = None, stop: threading.Event | None = None
) -> Result:
    """Raises Cancelled soon after `stop` is set."""
    layout, solver = project.layout, solver_of(project)
    xy = layout.positions()
    solution = solver.solve(xy, project.operating_indices(layout.turbines), threads, stop)
    per_turbine = zip(
        layout.turbines,
        solution.power_kw.tolist(),
        solution.gross_power_kw.tolist(),
        solution.mean_speed.tolist(),
        solution.turbulence.tolist(),
        elevation_m(project.site.terrain, xy).tolist(),
        costs.water_depth_m(project.site, xy).tolist(),
        strict=True,
    )
    turbines = [
        TurbineResult(
            t.x, t.y, kw, gross, speed, ratio(kw, gross), turbulence, ground, t.mode, depth
        )
        for t, kw, gross, speed, turbulence, ground, depth in per_turbine
    ]
    per_direction = solver.states.directions, *solver.by_direction(solution)
    directions = list(map(DirectionResult, *(column.tolist() for column in per_direction)))
    cables = cables_of(project, stop)
    return result_of(project, turbines, directions, cables, solution.blockage_loss_kw)


def result_of(
    project: Project,
    turbines: list[TurbineResult],
    directions: list[DirectionResult],
    cables: list[Cable],
    blockage_loss_kw: float,
) -> Result:
    """The farm's figures, from those of its turbines."""
    placement, economics = Placement.of(project, project.layout), project.economics
    xy, types = placement.xy, placement.types
    power_kw = float(np.sum([turbine.power_kw for turbine in turbines]))
    gross_kw = float(np.sum([turbine.gross_power_kw for turbine in turbines]))
    aep_gwh, rated_kw = gwh_per_year(power_kw), solver_of(project).farm_rated_kw(types)
    net_gwh = costs.net_gwh(economics, aep_gwh)
    if cables:
        bill, cable_links = bill_of_cables(economics, cables), []
        cable_m, cable_cost = sum(row.length_m for row in bill), sum(row.cost for row in bill)
    else:
        pairs, cable_m = cable_tree(xy)
        cable_links, cable_cost = pairs.tolist(), economics.cable_cost_per_m * cable_m
    foundation_cost = float(costs.foundation_costs(project, xy).sum())
    parts = costs.investment_parts(economics, rated_kw or 0, cable_cost, foundation_cost)
    mosetti_cost = costs.mosetti_cost(len(xy))
    return Result(
        turbine_count=len(xy),
        power_kw=power_kw,
        gross_power_kw=gross_kw,
        aep_gwh=aep_gwh,
        efficiency=ratio(power_kw, gross_kw),
        blockage_loss=ratio(blockage_loss_kw, gross_kw) if project.wake.blockage else None,
        capacity_factor=ratio(power_kw, rated_kw) if gross_kw else None,
        cost=mosetti_cost,
        cost_per_power=ratio(mosetti_cost, power_kw),
        rated_kw=rated_kw,
        net_aep_gwh=net_gwh,
        p50_gwh=net_gwh,
        p75_gwh=costs.exceeded_gwh(economics, net_gwh, 0.75),
        p90_gwh=costs.exceeded_gwh(economics, net_gwh, 0.9),
        cable_length_m=cable_m,
        cable_cost=cable_cost,
        foundation_cost=foundation_cost,
        cables=cables,
        cable_links=cable_links,
        investment=sum(parts) if rated_kw else None,
        lcoe=costs.lcoe(economics, aep_gwh, rated_kw, cable_cost, foundation_cost),
        violations=violations_of(placement),
        turbines=turbines,
        directions=directions,
        receptors=receptor_results(placement),
        warnings=[warning.message for warning in plausibility.check(project)],
    )


def receptor_results(placement: Placement) -> list[ReceptorResult]:
    receptors = placement.project.site.receptors
    if not receptors:
        return []
    levels = np.vstack([placement.impacts.noise_db, placement.impacts.flicker]).T.tolist()
    known = [[value if math.isfinite(value) else None for value in row] for row in levels]
    return [
        ReceptorResult(r.x, r.y, r.label, db, hours, None if minutes is None else int(minutes))
        for r, (db, hours, minutes) in zip(receptors, known, strict=True)
    ]


def scoring_kernels(project: Project) -> list[Call]:
    """What `evaluate` needs compiled."""
    solver = solver_of(project)
    farm = solver.farm(np.zeros((1, 2)), np.zeros(1, np.int64))
    return [
        Call(solver.kernel, solver.kernel_arguments(farm, slice(1)), 3),
        Call(solver.wake_model.deficits, work_s=2),
        Call(solver.wake_model.envelope, work_s=0.3),
        spanning_tree_kernel(),
        *(routing_kernels() if project.site.substations else []),
        *([flicker_kernel()] if project.site.receptors else []),
    ]
