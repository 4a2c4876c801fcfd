"""Annealing under the receptors' limits. It moves turbines and changes their modes, and what is
over a limit costs a penalty that rises as it cools."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator as Rng

from wfdesigner.constraints import receptors
from wfdesigner.numerics.jit import inline, kernel
from wfdesigner.optimization.auto.annealing import FAR_AWAY_M, TRIES_PER_TURN, cable_kw, proposal
from wfdesigner.optimization.auto.compiled_constraints import CompiledConstraints
from wfdesigner.optimization.auto.jobs import CALL_S, PIECE_S, Job
from wfdesigner.optimization.auto.local_search import Candidate, LocalSearch
from wfdesigner.optimization.limits.estimator import LimitEstimator
from wfdesigner.optimization.limits.sums import (
    ImpactSums,
    add_turbine,
    added_excess,
    hub_at,
    sum_afresh,
)
from wfdesigner.optimization.limits.tables import COST, LimitTables
from wfdesigner.optimization.objectives import Individual
from wfdesigner.optimization.surrogate.layout_state import LayoutState, Surrogate, uniform
from wfdesigner.optimization.surrogate.losses import apply, cost_at, recompute
from wfdesigner.physics.impacts import Impacts

_JUMP_SHARE, _MODE_SHARE = 0.15, 0.25
_CORRECTIONS = 3
_SOFT, _FIRM, _HARD = 0.15, 5.0, 300.0  # penalties, in a turbine's power for a limit's worth


class Schedule(NamedTuple):
    """Each from its first value to its last."""

    temperature_kw: tuple[float, float]
    penalty_kw: tuple[float, float]
    steps_m: tuple[float, float]  # the shortest and the longest, throughout


def improved(
    local: LocalSearch, rng: Rng, candidate: Candidate, sweeps: float, hot: float
) -> Job[Individual]:
    """Annealed, scored, and then fitted to the limits as the exact levels show them."""
    limits, diameter_m = local.limits, local.diameter_m
    assert limits is not None
    operating = candidate.operating
    if operating is None:
        operating = limits.with_modes(candidate.xy + local.centre, candidate.types)[0]
    sums, turbine_kw = (
        limits.sums(operating),
        float(local.problem.solver.gross_kw[candidate.types].mean()),
    )
    hot_kw = hot * local.scale_kw
    if sweeps:
        penalties = turbine_kw * _SOFT * 20 ** rng.random(), turbine_kw * _FIRM
        cooling = Schedule((hot_kw, hot_kw / 20), penalties, (0.1 * diameter_m, 7 * diameter_m))
        candidate = yield from _annealed(local, limits, rng, candidate, sums, sweeps, cooling)

    best = None
    penalties, temperatures = (
        (turbine_kw * _FIRM, turbine_kw * _HARD),
        (hot_kw / 20, 1e-4 * local.scale_kw),
    )
    quench = Schedule(temperatures, penalties, (0.002 * diameter_m, diameter_m))
    for _ in range(_CORRECTIONS):
        whole = replace(candidate, frozen=0)
        candidate = yield from _annealed(local, limits, rng, whole, sums, 20 + sweeps / 5, quench)
        state = local.state(rng, candidate)
        excess = sum_afresh(limits.tables, sums, state.x, state.y)
        operating = sums.operating[-len(candidate.xy) :].copy()
        if excess > 1e-3 or (best is None and not local.is_promising(candidate, operating)):
            # An exact score would not change its fate.
            return best or local.estimated(candidate, operating, excess)
        xy = local.positions(candidate)
        impacts = Impacts(local.problem.project, *local.problem.with_held(xy, operating))
        scored = yield from local.scored(replace(candidate, types=operating), impacts)
        yield 6e-6 * len(limits.tables.xy) * len(state.x)
        best = min(best or scored, scored, key=lambda individual: individual.rank)
        if scored.score.breach == 0 and not local.is_promising(candidate, operating):
            break
        limits.correct(sums, receptors.levels(impacts))
        quench = Schedule((temperatures[1],) * 2, (penalties[1],) * 2, quench.steps_m)
    assert best is not None
    return best


def _annealed(
    local: LocalSearch,
    limits: LimitEstimator,
    rng: Rng,
    candidate: Candidate,
    sums: ImpactSums,
    sweeps: float,
    schedule: Schedule,
) -> Job[Candidate]:
    count, moving = len(candidate.xy), len(candidate.xy) - candidate.frozen
    turn_s, turns = local.work.sweep_s(count) / count, math.ceil(sweeps * moving)
    pieces = math.ceil(turns * turn_s / max(PIECE_S, 2 * local.work.recompute_s(count)))
    temperatures, penalties = (np.geomspace(*ends, pieces + 1).tolist() for ends in schedule[:2])
    steps_m = local.steps_m() if local.constraints.on_grid else schedule.steps_m
    for piece in range(pieces):
        candidate = yield from local.cabled(rng, candidate)
        state, share = local.state(rng, candidate), -(-turns // pieces)
        part = Schedule(
            tuple(temperatures[piece : piece + 2]), tuple(penalties[piece : piece + 2]), steps_m
        )
        anneal(local.model, local.constraints, state, limits.tables, sums, share, part)
        candidate = local.moved(candidate, state)
        yield CALL_S + local.work.recompute_s(count) + share * turn_s
    return candidate


@kernel
def anneal(
    model: Surrogate,
    constraints: CompiledConstraints,
    state: LayoutState,
    tables: LimitTables,
    sums: ImpactSums,
    turn_count: int,
    schedule: Schedule,
) -> None:
    count = len(state.x)
    recompute(model, state, count)
    sum_afresh(tables, sums, state.x, state.y)
    shortest, longest = math.log(schedule.steps_m[0]), math.log(schedule.steps_m[1])
    first = int(uniform(state) * count)
    for turn in range(turn_count):
        temperature = _between(schedule.temperature_kw, turn / turn_count)
        penalty = _between(schedule.penalty_kw, turn / turn_count)
        i = state.fixed + (first + turn) % (count - state.fixed)
        hub = hub_at(tables, state.x[i], state.y[i], sums.operating[i])
        add_turbine(tables, sums, hub, -1.0)
        cost = apply(model, state, i, count, -1.0) + cable_kw(state, i, count, hub.x, hub.y)
        cost += tables.types[hub.operating, COST] + penalty * added_excess(
            tables, sums, hub, np.inf
        )
        state.x[i] = FAR_AWAY_M
        for _ in range(TRIES_PER_TURN):
            step = math.exp(shortest + (longest - shortest) * uniform(state))
            step = np.inf if uniform(state) < _JUMP_SHARE else step
            x, y = proposal(constraints, state, count, hub.x, hub.y, step)
            mode = hub.operating
            if uniform(state) < (0.5 if step == np.inf else _MODE_SHARE):
                mode = _other_mode(tables, state, mode)
            limit = cost - temperature * math.log(1 - uniform(state))
            new_cost = cable_kw(state, i, count, x, y) + tables.types[mode, COST]
            new_cost += cost_at(model, state, i, count, x, y, limit - new_cost)
            if new_cost <= limit:
                tried = hub_at(tables, x, y, mode)
                new_cost += penalty * added_excess(
                    tables, sums, tried, (limit - new_cost) / penalty
                )
                if new_cost <= limit:
                    hub, cost = tried, new_cost
        state.x[i], state.y[i], sums.operating[i] = hub.x, hub.y, hub.operating
        apply(model, state, i, count, 1.0)
        add_turbine(tables, sums, hub, 1.0)


@inline
def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** share


@inline
def _other_mode(tables: LimitTables, state: LayoutState, mode: int) -> int:
    """Mostly the next louder or quieter one."""
    modes, place, count = tables.modes[mode], 0, 0
    while modes[count] >= 0:
        place = count if modes[count] == mode else place
        count += 1
    draw = uniform(state)
    if draw < 0.8:
        return modes[min(max(place + (1 if draw < 0.4 else -1), 0), count - 1)]
    return modes[int(uniform(state) * count)]
