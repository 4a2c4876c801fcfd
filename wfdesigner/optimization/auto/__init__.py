"""`auto`: a genetic algorithm whose every child is improved by local search.

docs/algorithms.md describes it. From the top down: `offspring` makes children, with
`initialization` and `variation`; `population` says who survives; `local_search` runs `annealing`,
`lbfgs` and `lattice`, which move the turbines of a `layout_state` within the
`compiled_constraints`. They get wake losses and their gradient from the `surrogate`.
"""

import math
from collections.abc import Iterator
from itertools import count
from operator import methodcaller

from wfdesigner.model.base import Model
from wfdesigner.optimization.auto import initialization
from wfdesigner.optimization.auto.compiled_constraints import compile_constraints
from wfdesigner.optimization.auto.local_search import LocalSearch
from wfdesigner.optimization.auto.offspring import OffspringGenerator
from wfdesigner.optimization.auto.population import Population
from wfdesigner.optimization.estimated_scores import EstimatedScores, may_rank_by_estimates
from wfdesigner.optimization.objectives import Individual
from wfdesigner.optimization.problem import Problem
from wfdesigner.optimization.run_context import RunContext

_GENERATION_S = 0.15
_LONGEST_SCORING_S = 0.3
_COUNTED_GENERATORS, _COUNTED_WORK_S = 8, 0.04
_FIRST_SIZE, _LAST_SIZE = 12, 4
_FIRST_APART, _LAST_APART = 0.12, 0.002  # in usual spacings
_CONVERGED = 0.85  # as progress
_MOST_FIRST_ROUNDS = 10


def evolve(problem: Problem, _: Model, context: RunContext) -> Iterator[list[Individual]]:
    with context.clock(running=False):  # thousands of exclusions take seconds
        constraints = compile_constraints(problem)
    local = LocalSearch(problem, constraints)
    first = initialization.first_survivor(local, context)
    local.estimates = EstimatedScores(problem, local.estimator, first.individual)
    # On a large farm one exact score takes as long as improving a child.
    is_large = problem.scoring_s(local.counts[1]) > _LONGEST_SCORING_S
    local.ranks_by_estimates = is_large and may_rank_by_estimates(problem)
    population = Population(first)
    # With a number of generations the result must not depend on the machine, so the work is
    # counted. Otherwise each thread simply works until the generation's time is up.
    counted = context.generation_limit is not None
    rngs = context.rng.spawn(_COUNTED_GENERATORS if counted else context.threads)
    generators = [OffspringGenerator(local, population, rng) for rng in rngs]
    ends_at_s = 0.0

    def must_end() -> bool:
        return context.must_end() or (not counted and context.seconds() > ends_at_s)

    for round_number in count(1):
        best = population.members[0].individual
        local.adjust_to([member.individual for member in population.members])
        progress, ends_at_s = _progress(context), context.seconds() + _GENERATION_S
        work = _COUNTED_WORK_S if counted else math.inf, progress, must_end
        offspring_by_thread = context.map(methodcaller("work", *work), generators)

        exploring = max(0.0, 1 - progress / _CONVERGED)
        population.admit(
            [child for offspring in offspring_by_thread for child in offspring],
            size=round(_LAST_SIZE + exploring * (_FIRST_SIZE - _LAST_SIZE)),
            apart_m=local.usual_spacing_m(len(best.xy)) * (_LAST_APART + exploring * _FIRST_APART),
        )
        # The first counted generation may be the only one, so it goes on while a limit is broken.
        is_over_a_limit = population.members[0].individual.score.breach > 0
        if counted and is_over_a_limit and round_number < _MOST_FIRST_ROUNDS and not must_end():
            continue
        yield [member.individual for member in population.members]


def _progress(context: RunContext) -> float:
    if context.generation_limit is not None:
        return context.generation / context.generation_limit
    if context.time_limit_s is not None:
        return context.progress()
    return context.generation / (context.generation + 30)  # only a stall will end the run
