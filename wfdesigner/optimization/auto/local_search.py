"""The local searches of `auto` as methods on positions. It hides the kernels' arrays."""

import math
import zlib
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import fmean

import numpy as np
from numpy.random import Generator as Rng

from wfdesigner.model.base import Floats, Integers
from wfdesigner.optimization.auto import annealing, lattice, lbfgs
from wfdesigner.optimization.auto.compiled_constraints import (
    CompiledConstraints,
    compile_constraints,
)
from wfdesigner.optimization.auto.costs_as_power import CostsAsPower
from wfdesigner.optimization.auto.jobs import CALL_S, LONGEST_PIECE_S, PIECE_S, Job, finish
from wfdesigner.optimization.auto.turbine_count import promising_count
from wfdesigner.optimization.auto.work import WorkEstimates
from wfdesigner.optimization.cabling import Cabling
from wfdesigner.optimization.estimated_scores import EstimatedScores, estimator_for
from wfdesigner.optimization.limits.estimator import LimitEstimator
from wfdesigner.optimization.objectives import Individual
from wfdesigner.optimization.problem import Problem
from wfdesigner.optimization.surrogate.estimator import wake_loss
from wfdesigner.optimization.surrogate.layout_state import LayoutState
from wfdesigner.physics.impacts import Impacts

_RIVAL = 0.004  # as a share of the best objective
_ROUTED_AGAIN_AFTER = 0.15  # a mean move of so many usual spacings
_STEPS = 0.4, 7.0  # of annealing, in rotor diameters; the descent does the rest


@dataclass(frozen=True, eq=False)
class Candidate:
    """Movable turbines, in metres from the site's centre. The first `frozen` stay for now."""

    xy: Floats
    types: Integers
    frozen: int = 0
    operating: Integers | None = None  # a parent's modes, until a variation loses track of them
    cabling: Cabling | None = None  # the last that was routed for it, where cables count


EMPTY = Candidate(np.zeros((0, 2)), np.zeros(0, dtype=np.int64))


class LocalSearch:
    def __init__(self, problem: Problem, constraints: CompiledConstraints | None = None) -> None:
        self.problem, self.constraints = problem, constraints or compile_constraints(problem)
        cells, area = problem.cells, problem.feasible.area
        self.spacing_m = 1 / math.sqrt(self.constraints.spacing.circle)
        self.estimator = estimator_for(problem, self.spacing_m)
        self.model, self.centre = self.estimator.model_with_positions(), problem.centre
        self.diameter_m = self.estimator.diameter_m
        self._area_m2 = len(cells.xy) * math.prod(cells.grid.pitch) if cells else area.area
        self.fixed_count = self.estimator.neighbours + len(problem.held_xy)  # come first in a state
        # The goal's range of counts, less what cannot possibly fit.
        most = min(problem.counts[1], problem.most_that_fit)
        self.counts = max(1, problem.counts[0]), max(1, most)
        self.estimates: EstimatedScores | None = None
        self.ranks_by_estimates = False  # where the exact model is too slow
        self.limits = LimitEstimator(problem) if problem.has_limits else None
        receptor_count = len(self.limits.tables.xy) if self.limits else 0
        self.work = WorkEstimates(self.model, self.fixed_count, receptor_count)
        self.model_of_power = self.model
        self._costs = CostsAsPower(problem, self.model) if problem.counts_costs else None

        # These follow the best layout; see `adjust_to`.
        self.promising_count = self.counts[0]
        self.scale_kw = 0.1 * float(problem.solver.gross_kw[problem.types_for(most or 1)].mean())
        self._best: Individual | None = None
        self._random_losses_kw: dict[int, float] = {}

    def adjust_to(self, population: Sequence[Individual]) -> None:
        """Sets the loss that matters for a turbine, money's worth in power, and a count to try."""
        best = population[0]
        problem, score, self._best = self.problem, best.score, best
        gross_kw = score.power_kw / score.efficiency if score.efficiency else self.scale_kw
        at_stake_kw = abs(gross_kw - score.power_kw) + 0.004 * gross_kw
        if self._costs:
            self.model = self._costs.adjust_to(population)
            at_stake_kw += self._costs.kw_per_cost * (score.cable_cost or 0)
        if self.constraints.on_grid:
            # A step on a grid is never small: however little the best layout loses, a move costs
            # what it costs in any layout.
            at_stake_kw = max(at_stake_kw, 0.6 * self._random_layout_loss_kw(len(best.xy)))
        if self.limits is not None:  # a move can cost a mode
            at_stake_kw = max(at_stake_kw, 0.1 * gross_kw)
        self.scale_kw = at_stake_kw / score.turbine_count
        self.promising_count = promising_count(problem, best, *self.counts)

    def _random_layout_loss_kw(self, count: int) -> float:
        if count not in self._random_losses_kw:
            rng, types = np.random.default_rng(0), self.problem.types_for(count)
            candidates = [
                finish(self.filled(rng, EMPTY, types, 1)) for _ in range(1 + 100 // count)
            ]
            self._random_losses_kw[count] = fmean(
                self.loss_kw(rng, candidate) for candidate in candidates
            )
        return self._random_losses_kw[count]

    def usual_spacing_m(self, count: int) -> float:
        return math.sqrt(self._area_m2 / count)

    def state(
        self, rng: Rng, candidate: Candidate, more_types: Integers = EMPTY.types
    ) -> LayoutState:
        """With empty places for turbines of `more_types`."""
        held_xy, neighbours = self.problem.held_xy - self.centre, self.estimator.neighbours
        xy = np.concatenate([held_xy, candidate.xy, np.zeros((len(more_types), 2))])
        types = np.concatenate([self.problem.held_types, candidate.types, more_types])
        seed = int(rng.integers(2**63))
        state = self.estimator.state(xy, types, len(held_xy) + candidate.frozen, seed)
        if not self.problem.project.site.spacing_to_neighbours:  # even so, rotors should not touch
            state.spacing_share[:neighbours] = min(1.0, self.diameter_m / self.spacing_m) ** 2
        if self._costs and candidate.cabling and not len(more_types):
            state = self._costs.with_cables(state, candidate.cabling)
        return state

    def candidate_in(self, state: LayoutState, types: Integers, frozen: int = 0) -> Candidate:
        own = slice(self.fixed_count, self.fixed_count + len(types))
        return Candidate(np.column_stack([state.x[own], state.y[own]]), types, frozen)

    def moved(self, candidate: Candidate, state: LayoutState) -> Candidate:
        """The same turbines, where the state has them."""
        return replace(candidate, xy=self.candidate_in(state, candidate.types).xy, operating=None)

    def cabled(self, rng: Rng, candidate: Candidate) -> Job[Candidate]:
        """With a network that is good enough to move turbines by."""
        if self._costs is None:
            return candidate
        xy, types = self.problem.with_held(candidate.xy + self.centre, candidate.types)
        cabling = self._costs.nearest(xy, candidate.cabling)
        far_m = _ROUTED_AGAIN_AFTER * self.usual_spacing_m(len(xy))
        if not (cabling and self.problem.routes_cables and cabling.matched(xy)[2] < far_m):
            cabling = self._costs.routed(xy, types, cabling, int(rng.integers(2**31)))
            yield self._costs.routing_s(len(xy))
        return replace(candidate, cabling=cabling)

    def candidate_of(self, individual: Individual) -> Candidate:
        return Candidate(
            individual.xy - self.centre,
            self.problem.base_types[individual.types],
            0,
            individual.types,
        )

    def positions(self, candidate: Candidate) -> Floats:
        """In the project's coordinates."""
        xy, cells = candidate.xy + self.centre, self.problem.cells
        return cells.grid.nearest(xy) if cells else xy

    def loss_kw(self, rng: Rng, candidate: Candidate) -> float:
        """To wakes, by the surrogate."""
        state = self.state(rng, candidate)
        return wake_loss(self.model, state, len(state.x))

    def costs_at(self, rng: Rng, candidate: Candidate, type_index: int, xy: Floats) -> Floats:
        """The kW that one more turbine would lose and take from the others, at each point."""
        state, costs = self.state(rng, candidate, np.array([type_index])), np.zeros(len(xy))
        annealing.costs_of_points(self.model, state, len(state.x) - 1, xy, costs)
        return costs

    def filled(
        self,
        rng: Rng,
        candidate: Candidate,
        types: Integers,
        tries: int,
        points: Floats | None = None,
    ) -> Job[Candidate]:
        """Adds as many of these types as fit, each at the best of some free points; or at the
        first free one of `points`."""
        constraints = (
            self.constraints if points is None else self.constraints._replace(points=points)
        )
        # Where few points are free, each turbine looks at all of them.
        whole = len(candidate.xy) + len(types)
        turbine_s = tries * self.work.pass_s(whole) + 5e-10 * whole * len(constraints.points)
        per_piece = max(1, int(LONGEST_PIECE_S / turbine_s))
        for first in range(0, max(len(types), 1), per_piece):
            some, there = types[first : first + per_piece], len(candidate.xy)
            state, start = self.state(rng, candidate, some), self.fixed_count + there
            end = annealing.fill(self.model, constraints, state, start, tries, points is not None)
            count = end - self.fixed_count
            candidate = self.candidate_in(state, np.append(candidate.types, some)[:count])
            yield (
                CALL_S
                + self.work.recompute_s(count)
                + (count - there) * tries * self.work.pass_s(count)
            )
            if count < there + len(some):
                break
        return candidate

    def thinned(self, rng: Rng, candidate: Candidate, count: int) -> Job[Candidate]:
        """Takes away the turbines that cost most."""
        while (there := len(candidate.xy)) > count:
            state = self.state(rng, Candidate(candidate.xy, candidate.types))
            order, round_s = np.arange(len(state.x)), 6 * self.work.recompute_s(there)
            rounds = max(1, int(LONGEST_PIECE_S / round_s))
            wanted, costs = self.fixed_count + count, np.zeros(len(order))
            end = annealing.thin(self.model, state, wanted, rounds, costs, order)
            candidate = self.candidate_in(
                state, candidate.types[order[self.fixed_count : end] - self.fixed_count]
            )
            yield CALL_S + min(there - count, 20, rounds) * round_s
        return candidate

    def annealed(
        self, rng: Rng, candidate: Candidate, sweeps: float, hot: float, cold: float
    ) -> Job[Candidate]:
        """The temperatures are fractions of `scale_kw`."""
        count, moving = len(candidate.xy), len(candidate.xy) - candidate.frozen
        turn_s, turn_count = self.work.sweep_s(count) / count, math.ceil(sweeps * moving)
        piece_s = min(max(PIECE_S, 10 * self.work.recompute_s(count)), LONGEST_PIECE_S)
        pieces = math.ceil(turn_count * turn_s / piece_s)
        temperatures = (self.scale_kw * np.geomspace(hot, cold, pieces + 1)).tolist()
        for piece in range(pieces):
            candidate = yield from self.cabled(rng, candidate)
            state, cooling = self.state(rng, candidate), tuple(temperatures[piece : piece + 2])
            share = -(-turn_count // pieces)
            annealing.anneal(
                self.model, self.constraints, state, len(state.x), share, cooling, self.steps_m()
            )
            candidate = self.moved(candidate, state)
            yield CALL_S + self.work.recompute_s(count) + share * turn_s
        return candidate

    def steps_m(self) -> tuple[float, float]:
        """The shortest and the longest step of annealing."""
        shortest, longest = _STEPS[0] * self.diameter_m, _STEPS[1] * self.diameter_m
        if self.constraints.on_grid:
            return min(self.constraints.tile_m), max(2.5 * max(self.constraints.tile_m), longest)
        return shortest, longest

    def separated(self, rng: Rng, candidate: Candidate) -> Candidate | None:
        """The candidate nudged to keep the rules, or None."""
        state = self.state(rng, candidate)
        rounds = 1 if self.constraints.on_grid else 100
        kept = lbfgs.separate(self.constraints, state, len(state.x), rounds)
        return (
            self.candidate_in(state, candidate.types)
            if kept and np.isfinite(state.x).all()
            else None
        )

    def lattices(self, rng: Rng, genes: Floats, types: Integers) -> Job[tuple[Floats, Candidate]]:
        """Each lattice's loss in kW, and the last lattice with as many turbines as it holds."""
        state, losses = self.state(rng, EMPTY, types), np.zeros(len(genes))
        spacing_m = self.usual_spacing_m(len(types))
        count = lattice.lay_lattices(
            self.model, self.constraints, state, len(state.x), genes, spacing_m, losses
        )
        yield CALL_S + len(genes) * self.work.lattice_s(len(types))
        return losses, self.candidate_in(state, types[: count - self.fixed_count])

    def estimated(self, candidate: Candidate, types: Integers, breach: float = 0.0) -> Individual:
        assert self.estimates is not None
        xy = self.positions(candidate)
        return self.estimates.individual(xy, types, breach, self._cabling_for(candidate, xy))

    def _cabling_for(self, candidate: Candidate, xy: Floats) -> Cabling | None:
        if self._costs is None:
            return None
        seed = zlib.crc32(xy.tobytes())
        return self._costs.routed(
            *self.problem.with_held(xy, candidate.types), candidate.cabling, seed
        )

    def is_promising(self, candidate: Candidate, types: Integers) -> bool:
        """Whether it may rival the best layout."""
        assert self._best is not None
        score, best = self.estimated(candidate, types).score, self._best.score
        return best.rank[0] > 0 or score.rank[1] < best.rank[1] + _RIVAL * abs(best.objective)

    def scored(self, candidate: Candidate, impacts: Impacts | None = None) -> Job[Individual]:
        """By the project's own model, unless that is too slow. Without `impacts`, the modes are
        chosen here."""
        problem, xy, types, breach = self.problem, self.positions(candidate), candidate.types, 0.0
        if self.limits is not None and impacts is None:
            types, breach = self.limits.with_modes(xy, types)
        if self._costs:
            yield self._costs.routing_s(len(xy))
        if self.ranks_by_estimates:
            yield CALL_S + self.work.recompute_s(len(xy))
            return self.estimated(candidate, types, problem.breach(impacts) if impacts else breach)
        all_xy, all_types = problem.with_held(xy, types)
        farm, solved = problem.solver.farm(all_xy, all_types), []
        for part in (parts := problem.solver.parts(len(farm.xy))):
            solved.append(problem.solver.solve_part(farm, part))
            yield problem.scoring_s(len(xy)) / len(parts)
        solution = problem.solver.joined(solved, farm)
        return problem.scored(xy, types, solution, impacts, self._cabling_for(candidate, xy))
