"""The making of children: a variation, local search, and a score from the real model."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator as Rng

from wfdesigner.optimization.auto import initialization, packing, variation, within_limits
from wfdesigner.optimization.auto.descent import FINE, NEARBY, minimized, surrogate_error
from wfdesigner.optimization.auto.jobs import CALL_S, Job
from wfdesigner.optimization.auto.local_search import EMPTY, Candidate, LocalSearch
from wfdesigner.optimization.auto.population import Population, Survivor
from wfdesigner.optimization.auto.variation import log_uniform

Child = Job[Survivor | None]

_SQUEEZING_S = 0.03
_SHORTEST_DESCENT_S = 1.0
_INITIALIZATION_ENDS, _REFINING_STARTS = 0.2, 0.85  # as progress


class Operator(NamedTuple):
    make: Callable[[], Child]
    shares: tuple[float, float, float]  # of the work, in the first, middle and last phase
    applies: Callable[[], bool] = lambda: True


class OffspringGenerator:
    """Makes one child after another. Each thread has its own, and only reads what they share."""

    def __init__(self, local: LocalSearch, population: Population, rng: Rng) -> None:
        self._local, self._population, self._rng = local, population, rng
        self._operators = self._operators_for_problem()
        # The operator that is furthest behind its share goes next.
        self._used_s = 1e-3 * rng.random((3, len(self._operators)))
        self._job: Child | None = None
        self._turn = 0, 0  # the job's phase and operator
        self._progress = self._credit_s = 0.0
        self._refines_far = True

    def work(self, work_s: float, progress: float, must_end: Callable[[], bool]) -> list[Survivor]:
        """Goes on for about that much work, and returns the children that were finished."""
        children, self._progress = [], progress
        self._credit_s = min(self._credit_s, 0) + work_s  # a long piece leaves a debt
        while self._credit_s > 0 and not must_end():
            self._job = self._job or self._next_job()
            try:
                done_s = next(self._job)
            except StopIteration as end:
                self._job, done_s = None, 2 * CALL_S
                children += [end.value] if end.value else []
            self._credit_s -= done_s
            self._used_s[self._turn] += done_s
        return children

    def _operators_for_problem(self) -> list[Operator]:
        local, goal = self._local, self._local.problem.goal
        if goal.placement == "rows":
            return [Operator(self._new_rows, (3, 1, 0.2)), Operator(self._bred_rows, (1, 2, 3))]
        is_rugged = local.constraints.on_grid or local.limits is not None
        operators = [
            Operator(self._from_lattice, (3, 0.5, 0.1)),
            # With no descent to find the fine structure, more of the long anneals are needed.
            Operator(self._reheated, (8, 6, 1) if is_rugged else (2.5, 1.2, 0.3)),
            Operator(self._crossed, (0.5, 1.5, 1.5)),
            Operator(self._region_reheated, (0.4, 1.5, 1.5)),
            Operator(self._relocated, (0.3, 1, 1)),
        ]
        descends = goal.placement == "free" and local.limits is None
        if descends:
            operators.append(Operator(self._perturbed, (0.3, 0.6, 0.6)))
        if descends and not local.ranks_by_estimates:
            operators.append(Operator(self._refined, (0.01, 0.1, 3)))
        if local.counts[0] < local.counts[1]:
            operators.append(Operator(self._resized, (3, 2, 1)))
        if local.counts[0] < local.counts[1] and goal.placement == "free":
            operators.append(Operator(self._squeezed, (8, 6, 2), self._wants_more))
        if len(set(local.problem.possible_types())) > 1:
            operators.append(Operator(self._types_swapped, (0.5, 1.5, 1)))
        return operators

    def _next_job(self) -> Child:
        phase = (self._progress >= _INITIALIZATION_ENDS) + (self._progress >= _REFINING_STARTS)
        shares = [operator.shares[phase] for operator in self._operators]
        idle = [not operator.applies() for operator in self._operators]
        self._turn = phase, int(np.argmin(np.where(idle, np.inf, self._used_s[phase] / shares)))
        return self._operators[self._turn[1]].make()

    def _parent(self, pressure: int = 2) -> Candidate:
        return self._local.candidate_of(self._population.pick(self._rng, pressure).individual)

    def _other_count(self, count: int) -> int:
        """Towards the count that promises most, or a random step that shrinks over the run."""
        (least, most), rng = self._local.counts, self._rng
        gap = self._local.promising_count - count
        if gap and rng.random() < 0.4:
            return count + int(math.copysign(math.ceil(abs(gap) * rng.uniform(0.3, 1)), gap))
        if self._progress < _INITIALIZATION_ENDS and rng.random() < 0.2:
            return int(log_uniform(rng, least, most + 1))
        step = int(log_uniform(rng, 1, 2 + count * (1 - self._progress) ** 4))
        return int(np.clip(count + rng.choice([-step, step]), least, most))

    def _initial_count(self) -> int:
        count = len(self._parent().xy)
        return self._other_count(count) if self._rng.random() < 0.5 else count

    def _from_lattice(self) -> Child:
        local, count = self._local, self._initial_count()
        work_s = min(
            local.work.lattice_s(count) * log_uniform(self._rng, 50, 1000), self._affordable_s()
        )
        candidate = yield from initialization.from_lattice(local, self._rng, count, work_s)
        settled = yield from self._completed(candidate, count)
        if settled and not local.constraints.on_grid:
            settled = yield from self._minimized(settled)
        return (yield from self._improved(settled))

    def _reheated(self) -> Child:
        """One long anneal. They grow longer over a run, so that a short run finishes some too."""
        parent, rng = self._parent(), self._rng
        count = len(parent.xy)
        sweeps = np.clip(
            self._affordable_s() / self._local.work.sweep_s(count),
            3,
            (300 if self._local.limits else 60) * count,
        )
        hot = log_uniform(rng, 0.06 if self._local.constraints.on_grid else 0.025, 0.25)
        return (yield from self._improved(parent, log_uniform(rng, sweeps / 3, sweeps), hot))

    def _affordable_s(self) -> float:
        spent_s = float(self._used_s.sum())
        left_s = spent_s * (1 / self._progress - 1) if self._progress else math.inf
        return max(0.05, 0.5 * min(spent_s, left_s))

    def _crossed(self) -> Child:
        mother, father = self._parent(), self._parent(pressure=1)
        count = len(mother.xy if self._rng.random() < 0.5 else father.xy)
        candidate = variation.crossed(self._local, self._rng, mother, father)
        candidate = yield from variation.resized(self._local, self._rng, candidate, count)
        return (yield from self._improved((yield from self._completed(candidate, count))))

    def _region_reheated(self) -> Child:
        parent, rng = self._parent(), self._rng
        # Scoring a large farm takes long, so more should change between two scores.
        moving = int(log_uniform(rng, 4, 16) * max(1, len(parent.xy) / 100))
        candidate = variation.with_region_moving(rng, parent, moving)
        return (
            yield from self._improved(
                candidate, log_uniform(rng, 20, 100), log_uniform(rng, 0.03, 0.3)
            )
        )

    def _relocated(self) -> Child:
        parent = self._parent()
        candidate = yield from variation.relocated(self._local, self._rng, parent)
        whole = yield from self._completed(candidate, len(parent.xy))
        return (yield from self._improved(whole, 0 if self._rng.random() < 0.5 else None))

    def _perturbed(self) -> Child:
        perturbed = variation.perturbed(self._local, self._rng, self._parent())
        candidate = yield from self._minimized(perturbed)
        if candidate and self._rng.random() < 0.5:
            return Survivor((yield from self._local.scored(candidate)))
        return (yield from self._improved(candidate))

    def _resized(self) -> Child:
        parent = self._parent(pressure=4)
        count = self._other_count(len(parent.xy))
        candidate = yield from variation.resized(self._local, self._rng, parent, count)
        return (yield from self._improved((yield from self._completed(candidate, count))))

    def _wants_more(self) -> bool:
        """Whether more turbines promise better, on a site that is nearly full."""
        local, count = self._local, len(self._population.members[0].individual.xy)
        return (
            local.promising_count > count and local.usual_spacing_m(count) < 1.2 * local.spacing_m
        )

    def _squeezed(self) -> Child:
        """More turbines than the best layout has: one by one, for as long as room can be made."""
        local, rng = self._local, self._rng
        best = fullest = local.candidate_of(self._population.members[0].individual)
        types = local.problem.types_for(local.promising_count)
        if rng.random() < 0.6:  # the densest packings are often nearly regular
            regular = yield from initialization.packed(local, rng, types, EMPTY)
            fullest = regular if len(regular.xy) > 0.9 * len(best.xy) else best
        while len(fullest.xy) < len(types):
            more = types[: max(len(fullest.xy), len(best.xy)) + 1]
            fuller = yield from packing.squeezed(local, rng, fullest.xy, more, _SQUEEZING_S)
            if fuller is None:
                break
            fullest = fuller
        is_fuller = len(fullest.xy) > len(best.xy)
        return Survivor((yield from local.scored(fullest))) if is_fuller else None

    def _types_swapped(self) -> Child:
        candidate = yield from variation.with_types_swapped(self._local, self._rng, self._parent())
        return (yield from self._improved(candidate))

    def _refined(self) -> Child:
        """A descent on the surrogate, corrected so that its gradient is the real model's."""
        local, rng, parent = self._local, self._rng, self._population.pick(self._rng, pressure=6)
        start = local.candidate_of(parent.individual)
        error = yield from surrogate_error(local, rng, start)
        # The error holds only nearby: how near depends on the model, so what fails gives way.
        share, stages = (rng.uniform(0.2, 1), FINE) if self._refines_far else (1, NEARBY)
        candidate = yield from minimized(local, rng, start, error * share, stages)
        child = Survivor((yield from local.scored(candidate))) if candidate else None
        self._refines_far ^= child is None or child.rank >= parent.rank
        return child

    def _new_rows(self) -> Child:
        count = self._initial_count()
        work_s = min(
            self._local.work.lattice_s(count) * log_uniform(self._rng, 100, 2000),
            self._affordable_s(),
        )
        genes = None
        if self._rng.random() < 0.25:
            genes = initialization.genes_of_start(self._local)
        return (yield from initialization.in_rows(self._local, self._rng, count, work_s, genes))

    def _bred_rows(self) -> Child:
        mother, father = (self._population.pick(self._rng, pressure) for pressure in (2, 1))
        assert mother.genes is not None and father.genes is not None
        genes = np.where(self._rng.random(len(mother.genes)) < 0.85, mother.genes, father.genes)
        count = len(mother.individual.xy)
        count = self._other_count(count) if self._rng.random() < 0.3 else count
        work_s = min(self._local.work.lattice_s(count) * 300, self._affordable_s())
        return (yield from initialization.in_rows(self._local, self._rng, count, work_s, genes))

    def _completed(self, candidate: Candidate, count: int) -> Job[Candidate | None]:
        """On a crowded site no place may be free, and yet the others can make room."""
        local, missing = self._local, count - len(candidate.xy)
        if 0 < missing <= 1 + count // 4 and not local.constraints.on_grid:
            xy = np.concatenate([candidate.xy, self._rng.choice(local.constraints.points, missing)])
            types = variation.in_mix(candidate.types, local.problem.types_for(count))
            candidate = (yield from self._minimized(Candidate(xy, types))) or candidate
        if len(candidate.xy) < local.counts[0]:
            return None
        return Candidate(
            candidate.xy,
            variation.in_mix(candidate.types, local.problem.types_for(len(candidate.xy))),
        )

    def _minimized(self, candidate: Candidate) -> Job[Candidate | None]:
        """On a large farm a whole descent would outlast the run."""
        most_s = max(_SHORTEST_DESCENT_S, self._affordable_s())
        return minimized(self._local, self._rng, candidate, most_s=most_s)

    def _improved(
        self, candidate: Candidate | None, sweeps: float | None = None, hot: float | None = None
    ) -> Child:
        """Annealing, by default short and cool, then a descent to the nearest optimum."""
        if candidate is None:
            return None
        local, rng = self._local, self._rng
        if sweeps is None:
            most = self._affordable_s() / local.work.sweep_s(len(candidate.xy))
            sweeps = min(log_uniform(rng, 3, 30), max(1, most))
        hot = hot or log_uniform(rng, 0.007, 0.06)
        if local.limits is not None:
            return Survivor((yield from within_limits.improved(local, rng, candidate, sweeps, hot)))
        if sweeps:
            cold = hot / 3 if local.constraints.on_grid else min(hot / 2, max(0.012, hot / 6))
            candidate = yield from local.annealed(rng, candidate, sweeps, hot, cold)
        if local.constraints.on_grid:
            whole = replace(candidate, frozen=0)
            candidate = yield from local.annealed(rng, whole, 2 + sweeps / 6, hot / 3, hot / 30)
            candidate = yield from local.annealed(rng, candidate, 8, 1e-4, 1e-5)
        else:
            candidate = (yield from self._minimized(candidate)) or candidate
        return Survivor((yield from local.scored(candidate)))
