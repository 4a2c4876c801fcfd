"""A search as an iterator of generations. The window, the command and the studies all use it.

An algorithm is a module with a generator `evolve(problem, options, context)`. For each generation
it yields its population: a list of Individuals that keep the site's rules. `incumbent` checks
the best of them, and `kernels` lists what must be compiled before the clock starts.
"""

import math
import threading
from collections import deque
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from statistics import fmean
from typing import Any

from wfdesigner.model import InputError, Layout, Project
from wfdesigner.model.errors import Cancelled
from wfdesigner.numerics.precompile import CompileProgress
from wfdesigner.optimization import auto
from wfdesigner.optimization.classic import adaptive, ga, matrix, monte_carlo
from wfdesigner.optimization.incumbent import Incumbent
from wfdesigner.optimization.kernels import prepare
from wfdesigner.optimization.objectives import Individual, Score, missed_limits
from wfdesigner.optimization.options import NoOptions
from wfdesigner.optimization.problem import Problem
from wfdesigner.optimization.run_context import RunContext
from wfdesigner.optimization.settings import Settings
from wfdesigner.optimization.start import legal_start

_MOST_STARTING_GENERATIONS = 20
_EVOLVERS: dict[str, Callable[[Problem, Any, RunContext], Iterator[list[Individual]]]] = {
    "auto": auto.evolve,
    "ga": ga.evolve,
    "adaptive": adaptive.evolve,
    "matrix": matrix.evolve,
    "monte-carlo": monte_carlo.evolve,
}


@dataclass(frozen=True, eq=False)
class Generation:
    number: int  # from 1
    seconds: float  # of searching so far
    progress: float  # from 0 to 1; stays 0 if only a stall can end the run
    best: Individual  # so far
    mean_objective: float  # of this generation's population; NaN where that is only estimated
    problem: Problem = field(repr=False)

    @property
    def score(self) -> Score:
        return self.best.score

    @cached_property
    def layout(self) -> Layout:
        """The best so far."""
        found, project = self.problem.layout(self.best, "Optimized"), self.problem.project
        if len(project.layouts) == 1 or not project.layout.turbines:  # no doubt, or no baseline
            return found
        return found.replace(optimized_from=project.layout.name)

    @property
    def objective(self) -> float:
        """The best so far, in the unit of the goal's objective."""
        return self.score.objective

    @cached_property
    def project(self) -> Project:
        """With the best layout so far added and active."""
        return self.problem.project.with_layout_added(self.layout)

    @property
    def notes(self) -> list[str]:
        """What the search had to assume, for the user to read."""
        return self.problem.feasible.notes


def evolve(
    project: Project,
    settings: Settings,
    stop: threading.Event | None = None,
    movable: Collection[int] | None = None,
    new_type: str | None = None,
    compiling: CompileProgress | None = None,
) -> Iterator[Generation]:
    """Yields at least one generation, or raises InputError if the goal cannot be met. That can
    also come after the last generation, if the best layout still misses one of the goal's limits.

    Setting `stop` ends the run within a moment, with Cancelled if there is no layout yet. To pause,
    wait before asking for the next. `compiling` hears of it if kernels must be compiled first.
    """
    problem = Problem(project, movable, new_type)
    context = RunContext(settings, stop or threading.Event())
    prepare(project, settings.algorithm, stop, compiling)
    _ = problem.feasible, problem.cells  # building the allowed area is no part of the search
    with context.clock():
        if (start_xy := legal_start(problem)) is not None:
            context.start = context.scored(problem, start_xy, problem.start_types)
    incumbent, last_better = Incumbent(problem, context), 1
    populations = _populations(problem, settings, context)
    while True:
        with context.clock():
            if (population := next(populations, None)) is None:
                break
            context.generation += 1
            is_last = context.must_end() or context.generation == settings.generations
            if incumbent.challenge(population, is_last):
                last_better = context.generation
        if incumbent.best is not None:
            state = context.generation, context.seconds(), context.progress()
            yield Generation(*state, incumbent.best, _mean(population), problem)
        stalled = settings.stall is not None and context.generation - last_better >= settings.stall
        if is_last or stalled or context.stopped():
            break
    if incumbent.best is None:
        raise Cancelled if context.stopped() else _rules_broken(problem, incumbent.nearest)
    if incumbent.best.score.shortfall > 0:
        raise _limits_missed(problem, incumbent.best.score)


def best_generation(
    project: Project, settings: Settings, stop: threading.Event | None = None
) -> Generation:
    """Runs to the end."""
    return last_of(evolve(project, settings, stop))


def last_of(generations: Iterator[Generation]) -> Generation:
    return deque(generations, maxlen=1).pop()


def _populations(
    problem: Problem, settings: Settings, context: RunContext
) -> Iterator[list[Individual]]:
    if problem.counts[1] == 0:
        yield [context.scored(problem, problem.start_xy[:0], problem.start_types[:0])]
        return
    with suppress(Cancelled):
        if problem.has_limits and context.start is None and settings.algorithm != "auto":
            context.start = _first_within_limits(problem, context)
        if context.start is None or not context.must_end():
            yield from _EVOLVERS[settings.algorithm](problem, settings.algorithm_options(), context)
    # Algorithms never end, so this one had no time for a first generation.
    if context.start is None:
        raise Cancelled
    yield [context.start]


def _first_within_limits(problem: Problem, context: RunContext) -> Individual | None:
    """Random layouts almost never keep tight limits, so `auto` finds the others a start."""
    incumbent = Incumbent(problem, context)
    for population in islice(
        auto.evolve(problem, NoOptions(), context), _MOST_STARTING_GENERATIONS
    ):
        incumbent.challenge(population, is_last=True)
        if incumbent.best is not None:
            problem.feasible.notes.append(
                "The automatic algorithm found a start that keeps the receptors' limits."
            )
        if incumbent.best is not None or context.must_end():
            break
    return incumbent.best


def _mean(population: list[Individual]) -> float:
    if not all(individual.exact for individual in population):
        return math.nan
    finite = [i.score.objective for i in population if math.isfinite(i.score.objective)]
    return fmean(finite) if finite else math.nan


def _rules_broken(problem: Problem, nearest: Individual | None) -> InputError:
    found = problem.violations(nearest.xy, nearest.types) if nearest else []
    if not found:
        return InputError("found no layout that keeps the site's rules")
    worst = max(found, key=lambda violation: violation.excess or 0)
    more = f", and there are {len(found) - 1} more breaches" if len(found) > 1 else ""
    return InputError(
        f"found no layout that keeps the site's rules. In the nearest: {worst.message}{more}"
    )


def _limits_missed(problem: Problem, score: Score) -> InputError:
    missed = missed_limits(problem.goal, score.cost, score.power_kw, score.efficiency)
    return InputError(
        f"found no layout with {' and '.join(missed)}; the nearest has {score.turbine_count} "
        f"turbines, {score.power_kw:,.0f} kW and an efficiency of {score.efficiency:.2%}"
    )
