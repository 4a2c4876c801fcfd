"""How a child comes to differ from its parents, before local search improves it."""

import math

import numpy as np
from numpy.random import Generator as Rng

from wfdesigner.model.base import Floats, Integers
from wfdesigner.optimization.auto.descent import minimized
from wfdesigner.optimization.auto.jobs import CALL_S, Job
from wfdesigner.optimization.auto.local_search import Candidate, LocalSearch

_TRIES_PER_PLACE = 150


def crossed(local: LocalSearch, rng: Rng, mother: Candidate, father: Candidate) -> Candidate:
    """The father's turbines in one region, a half-plane or a disc, and the mother's elsewhere."""
    centre = rng.choice(mother.xy) + rng.normal(0, local.diameter_m, 2)
    angle, is_disc = rng.uniform(0, 2 * math.pi), rng.random() < 0.5

    def outwards(xy: Floats) -> Floats:
        return np.hypot(*(xy - centre).T) if is_disc else xy @ [math.cos(angle), math.sin(angle)]

    edge = np.quantile(outwards(mother.xy), rng.uniform(0.1, 0.55)) + 1e-3
    given, kept = outwards(father.xy) < edge, outwards(mother.xy) >= edge
    # Only turbines near the edge can be too close to those across it.
    widest_m = local.problem.feasible.widest_spacing_m
    near = np.flatnonzero(kept & (outwards(mother.xy) < edge + widest_m + 1))
    across = father.xy[given & (outwards(father.xy) > edge - widest_m - 1)]
    kept[near] = local.problem.feasible.clear_of(mother.xy[near], across)
    xy = np.concatenate([mother.xy[kept], father.xy[given]])
    return Candidate(xy, np.concatenate([mother.types[kept], father.types[given]]))


def relocated(local: LocalSearch, rng: Rng, parent: Candidate) -> Job[Candidate]:
    """A few turbines taken out and put back at good places, or more put in and the worst out."""
    count, moved = len(parent.xy), min(len(parent.xy), int(rng.geometric(0.4)))
    if rng.random() < 0.4:
        more = yield from local.filled(rng, parent, parent.types[:moved], 30)
        crowded = (
            None if local.constraints.on_grid else (yield from minimized(local, rng, more))
        ) or more
        return (yield from resized(local, rng, crowded, count))
    order = _far_to_near(rng, parent) if rng.random() < 0.5 else rng.permutation(count)
    stay, go = order[: count - moved], order[count - moved :]
    tries = int(log_uniform(rng, 3, 100))
    return (
        yield from local.filled(
            rng, Candidate(parent.xy[stay], parent.types[stay]), parent.types[go], tries
        )
    )


def perturbed(local: LocalSearch, rng: Rng, parent: Candidate) -> Candidate:
    """All turbines shifted, turned and jolted a little. The result may break rules."""
    turn, shift, jolt = rng.normal(size=3) * (rng.random(3) < 0.6)
    angle, (x, y) = 0.04 * turn, parent.xy.T
    xy = (
        np.column_stack([x - angle * y, y + angle * x])
        + shift * rng.normal(size=2) * local.diameter_m
    )
    return Candidate(
        xy + (0.1 + 0.5 * abs(jolt)) * local.diameter_m * rng.normal(size=xy.shape), parent.types
    )


def with_types_swapped(local: LocalSearch, rng: Rng, parent: Candidate) -> Job[Candidate]:
    """Two turbines trade types; then more pairs, where that helps."""
    candidate, least_kw = parent, math.inf
    for _ in range(int(log_uniform(rng, 1, 100))):
        types, first = candidate.types.copy(), rng.integers(len(candidate.types))
        others = np.flatnonzero(types != types[first])
        if len(others) == 0:
            break
        second = rng.choice(others)
        types[[first, second]] = types[[second, first]]
        loss_kw = local.loss_kw(rng, Candidate(candidate.xy, types))
        yield CALL_S + local.work.recompute_s(len(types))
        if loss_kw < least_kw:
            candidate, least_kw = Candidate(candidate.xy, types), loss_kw
    return candidate


def with_region_moving(rng: Rng, parent: Candidate, moving: int) -> Candidate:
    """So that annealing moves only the turbines around one of them."""
    order = _far_to_near(rng, parent)
    operating = None if parent.operating is None else parent.operating[order]
    return Candidate(parent.xy[order], parent.types[order], max(0, len(order) - moving), operating)


def resized(local: LocalSearch, rng: Rng, candidate: Candidate, count: int) -> Job[Candidate]:
    """With that many turbines in the project's mix of types, or as many as fit."""
    if len(candidate.xy) > count:
        candidate = yield from local.thinned(rng, candidate, count)
    types = in_mix(candidate.types, local.problem.types_for(count))
    candidate, missing = (
        Candidate(candidate.xy, types[: len(candidate.xy)]),
        types[len(candidate.xy) :],
    )
    if len(missing):
        tries = max(5, _TRIES_PER_PLACE * 8 // max(8, len(missing)))
        candidate = yield from local.filled(rng, candidate, missing, tries)
    return candidate


def in_mix(types: Integers, mix: Integers) -> Integers:
    """The types of `mix`, ordered so that as many as can be agree with `types`."""
    result, spare = np.full(len(mix), -1), []
    for type_index, wanted in enumerate(np.bincount(mix).tolist()):
        places = np.flatnonzero(types == type_index)[:wanted]
        result[places] = type_index
        spare += [type_index] * (wanted - len(places))
    result[result < 0] = spare
    return result


def _far_to_near(rng: Rng, candidate: Candidate) -> Integers:
    return np.argsort(-np.hypot(*(candidate.xy - rng.choice(candidate.xy)).T), kind="stable")


def log_uniform(rng: Rng, low: float, high: float) -> float:
    return low * (high / low) ** rng.random()
