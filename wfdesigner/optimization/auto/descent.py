"""Following the gradient from a candidate to the nearest optimum."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator as Rng

from wfdesigner.model.base import Floats
from wfdesigner.optimization.auto import lbfgs
from wfdesigner.optimization.auto.jobs import CALL_S, LONGEST_PIECE_S, PIECE_S, Job
from wfdesigner.optimization.auto.local_search import Candidate, LocalSearch
from wfdesigner.physics.gradient import power_gradient

_LEAST_ITERATIONS = 5


class Stage(NamedTuple):
    """Of a descent, in rotor diameters and fractions of `LocalSearch.scale_kw`."""

    penalty: float
    longest_step: float
    iterations: int
    least_gain: float


# Soft penalties let turbines pass each other and round corners; stiff ones leave little to repair.
FINE = Stage(5, 0.5, 200, 5e-4), Stage(100, 0.1, 40, 5e-4)
NEARBY = (Stage(100, 0.1, 8, 0),)
ROUGH_TO_FINE = Stage(0.3, 1, 200, 6e-3), Stage(4, 1, 200, 1.5e-3), Stage(100, 0.1, 20, 1e-3)


def minimized(
    local: LocalSearch,
    rng: Rng,
    candidate: Candidate,
    gradient_correction: Floats | None = None,
    stages: Sequence[Stage] = ROUGH_TO_FINE,
    most_s: float = math.inf,
) -> Job[Candidate | None]:
    """The nearest optimum that keeps the rules, even if the candidate breaks them; or None.
    `gradient_correction` is added to the surrogate's gradient."""
    candidate = yield from local.cabled(rng, replace(candidate, frozen=0))
    state = local.state(rng, candidate)
    count, evaluation_s = len(state.x), 2.3 * local.work.recompute_s(len(candidate.xy))
    descent = lbfgs.lbfgs_state_for(count)
    if gradient_correction is not None:
        descent.gradient_correction[2 * local.fixed_count :] = gradient_correction.ravel()
    per_piece = max(1, int(PIECE_S / evaluation_s))
    share = min(1.0, most_s / (evaluation_s * sum(stage.iterations for stage in stages)))
    for penalty, step, most, least_gain in stages:
        most = max(_LEAST_ITERATIONS, int(share * most))
        penalty *= local.scale_kw / local.diameter_m**2
        for _ in range(0, most, per_piece):
            limits = (
                penalty,
                step * local.diameter_m,
                min(most, per_piece),
                least_gain * local.scale_kw,
            )
            evaluations, settled = lbfgs.minimize(
                local.model, local.constraints, state, descent, count, *limits
            )
            yield CALL_S + evaluations * evaluation_s
            if settled:
                break
        descent.progress[:] = 0
    rounds = int(np.clip(LONGEST_PIECE_S / (1e-9 * count**2), 20, 300))
    kept = lbfgs.separate(local.constraints, state, count, rounds)
    return local.moved(candidate, state) if kept else None


def surrogate_error(local: LocalSearch, rng: Rng, candidate: Candidate) -> Job[Floats]:
    """The gradient of the real model's loss, less the surrogate's: see `minimized`."""
    solver, count = local.problem.solver, len(candidate.xy)
    state, model = local.state(rng, replace(candidate, cabling=None)), local.model_of_power
    descent = lbfgs.lbfgs_state_for(len(state.x))
    lbfgs.minimize(model, local.constraints, state, descent, len(state.x), 0.0, 1.0, 0, 0.0)
    error = -descent.gradient[2 * local.fixed_count :].reshape(-1, 2)
    farm = solver.farm(*local.problem.with_held(candidate.xy + local.centre, candidate.types))
    for part in (parts := solver.parts(len(farm.xy))):
        error -= power_gradient(solver, farm, part)[:count]
        yield 4 * local.problem.scoring_s(count) / len(parts)
    if solver.has_resource:  # `power_gradient` holds each turbine's wind as it is
        xy, types = candidate.xy + local.centre, candidate.types
        for axis, step in enumerate(np.eye(2)):
            ahead, behind = (solver.gross_power_kw(xy + way * step, types) for way in (1, -1))
            error[:, axis] -= (ahead - behind) / 2
    return error
