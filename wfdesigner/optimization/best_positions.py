"""The optimizer's speed, for hand editing: where one turbine would do best."""

import math
from dataclasses import dataclass

import numpy as np

from wfdesigner.constraints import receptors
from wfdesigner.constraints.violation import SHOWN_TOLERANCE_M, Placement
from wfdesigner.editing.labels import with_added_labelled
from wfdesigner.model import Goal, InputError, Project, Turbine
from wfdesigner.model.base import Floats
from wfdesigner.numerics.thread_pool import core_count, parallel_map
from wfdesigner.optimization.auto.local_search import EMPTY, LocalSearch
from wfdesigner.optimization.cost_of_places import follows_costs, lcoe_saved
from wfdesigner.optimization.problem import Problem
from wfdesigner.physics.solver import solver_of
from wfdesigner.result import gwh_per_year

_PIXELS = 40_000
_MOST_PAIRS = 2e7  # of pixels and turbines: a large farm gets a coarser map
_FINALISTS_WORK_S = 0.2


@dataclass(frozen=True)
class PositionMap:
    x: Floats  # the middles of the map's cells
    y: Floats
    gain_gwh: Floats  # [y, x]: a year, for the whole farm; NaN where no turbine may stand
    lcoe_saved: Floats | None = None  # likewise, per MWh, if the goal is the cost of energy


def best_position_map(
    project: Project, moving: int | None = None, new_type: str | None = None
) -> PositionMap:
    """What one more turbine would add at each place, or what `moving` would gain by going there.

    The gains come from the optimizer's surrogate, so they are estimates. The receptors' limits
    are ignored, also where the other turbines break them.
    """
    problem = _problem(project.replace(site=project.site.replace(receptors=())), moving, new_type)
    if problem.cells is not None:
        points = problem.cells.grid.points()
        x, y = np.unique(points[:, 0]), np.unique(points[:, 1])
        allowed = problem.cells.index
    else:
        west, south, east, north = problem.feasible.area.bounds
        pixels = min(_PIXELS, _MOST_PAIRS / (len(problem.held_xy) + 1))
        size = max(
            math.sqrt((east - west) * (north - south) / pixels),
            (east - west + north - south) / 2000,
        )
        x = np.linspace(west, east, max(2, round((east - west) / size)))
        y = np.linspace(south, north, max(2, round((north - south) / size)))
        points = np.stack(np.meshgrid(x, y), axis=2).reshape(-1, 2)
        allowed = _allowed(problem, points)

    gain_gwh = np.full((len(y), len(x)), np.nan)
    if len(allowed) == 0:
        return PositionMap(x, y, gain_gwh)
    gain_gwh.flat[allowed] = _gains_gwh(LocalSearch(problem), moving, points[allowed])
    saved = _saved(project, problem, moving, points, gain_gwh.ravel())
    return PositionMap(x, y, gain_gwh, None if saved is None else saved.reshape(gain_gwh.shape))


def add_at_best_position(project: Project, new_type: str | None = None) -> Project:
    """With one more turbine, by default of the first type, where it adds the most energy; or,
    if that is the goal, where it leaves the least cost of energy."""
    if broken := receptors.violations(Placement.of(project, project.layout), SHOWN_TOLERANCE_M):
        raise InputError(f"there is no best position while a limit is broken: {broken[0].message}")
    problem = _problem(project, None, new_type)
    no_room = InputError("there is no room for another turbine")
    if problem.cells is not None and len(problem.cells.xy) == 0:
        raise no_room
    local = LocalSearch(problem)
    points = problem.cells.xy if problem.cells else local.constraints.points + local.centre
    points = points[_allowed(problem, points)]
    if len(points) == 0:
        raise no_room
    finalists = int(np.clip(_FINALISTS_WORK_S / problem.scoring_s(1), 1, 20))

    def merits(points: Floats, gains_gwh: Floats) -> Floats:
        saved = _saved(project, problem, None, points, gains_gwh)
        return gains_gwh if saved is None else saved

    points = points[np.argsort(-merits(points, _gains_gwh(local, None, points)))[:finalists]]
    scores = [each.score for each in parallel_map(problem.individual, list(points[:, None]))]
    power_kw = problem.solver.solve(problem.held_xy, problem.held_types).power_kw.sum()
    exact = merits(points, np.array([gwh_per_year(each.power_kw - power_kw) for each in scores]))
    x, y = points[np.lexsort([-exact, np.array([each.breach for each in scores])])[0]].tolist()
    turbines = [*project.layout.turbines, Turbine(x=x, y=y, type=new_type)]
    return project.with_turbines(with_added_labelled(turbines, len(turbines) - 1))


def remove_weakest(project: Project) -> Project:
    """Without the unlocked turbine that gives the least energy."""
    turbines = project.layout.turbines
    unlocked = [index for index, turbine in enumerate(turbines) if not turbine.locked]
    if not unlocked:
        raise InputError("there is no unlocked turbine to remove")
    solution = solver_of(project).solve(
        project.layout.positions(), project.operating_indices(turbines)
    )
    weakest = min(unlocked, key=lambda index: solution.power_kw[index])
    return project.with_turbines(turbines[:weakest] + turbines[weakest + 1 :])


def _problem(project: Project, moving: int | None, new_type: str | None) -> Problem:
    """Only one turbine moves: a new one, unless `moving` says which."""
    turbines = list(project.layout.turbines)
    if moving is None:
        moving = len(turbines)
        beside = turbines[0] if turbines else Turbine(x=0, y=0)
        turbines.append(Turbine(x=beside.x, y=beside.y, type=new_type))
    turbines[moving] = turbines[moving].replace(locked=False)
    on_grid = project.goal_or_default().placement == "grid" and project.site.grid is not None
    goal = Goal(objective="energy", count=(1, 1), placement="grid" if on_grid else "free")
    problem = Problem(project.with_turbines(turbines).replace(goal=goal), movable=[moving])
    if problem.feasible.area.is_empty:
        raise InputError("the boundary and exclusions leave no ground for a turbine")
    return problem


def _allowed(problem: Problem, points: Floats) -> np.ndarray:
    index = np.flatnonzero(problem.feasible.allows(points))
    return index[problem.feasible.clear_of(points[index], problem.feasible.fixed_xy)]


def _gains_gwh(local: LocalSearch, moving: int | None, points: Floats) -> Floats:
    problem = local.problem
    if moving is None:
        unwaked_kw = problem.solver.gross_kw[problem.base_types[problem.start_types[0]]]
    else:
        unwaked_kw = _costs_kw(local, problem.start_xy)[0]
    return gwh_per_year(1.0) * (unwaked_kw - _costs_kw(local, points))


def _saved(
    project: Project, problem: Problem, moving: int | None, points: Floats, gains_gwh: Floats
) -> Floats | None:
    if not follows_costs(project):
        return None
    return lcoe_saved(project, moving, int(problem.start_types[0]), points, gains_gwh)


def _costs_kw(local: LocalSearch, points: Floats) -> Floats:
    type_index = int(local.problem.start_types[0])
    if local.problem.cells is not None:
        points = local.problem.cells.grid.nearest(points)

    def costs(part: Floats) -> Floats:
        return local.costs_at(np.random.default_rng(0), EMPTY, type_index, part - local.centre)

    return np.concatenate(parallel_map(costs, np.array_split(points, core_count())))
