"""Searching for the cheapest tree: strings are laid, the whole tree is annealed once to mend their
crossings, and then a few strings at a time."""

import math
import threading
from collections.abc import Iterator

import numpy as np

from wfdesigner.economics.routing.annealing import MOST_DETOURS, Cooling, RoutingTask, anneal
from wfdesigner.economics.routing.strings import Strings, shorten_strings
from wfdesigner.economics.routing.tree import Tally, Tree, count_crossings, measure
from wfdesigner.economics.routing.ways import FARTHEST_M, mark_clear, shortest_way
from wfdesigner.model.base import Integers
from wfdesigner.model.errors import Cancelled

# Temperatures and penalties, in typical distances between turbines.
_STRING_TEMPERATURES = 0.7, 0.04
_WHOLE_TEMPERATURES = 0.15, 0.04
_PART_TEMPERATURES = 0.3, 0.04
_STRICT_PENALTIES = 4.0, 0.4  # the least, for an overload and for a crossing
_LOOSE_PENALTIES = 0.8, 0.4
_PENALTY_GROWTH = 8.0  # the logarithm of the most that a penalty can grow in one annealing
_PART_TURBINES, _PART_ROUNDS = 24, 150
_STEPS_PER_CALL, _MOVES_PER_CALL = 10_000, 50_000  # so that a stop is heard


class TreeSearch:
    """`tree` is the best so far, and `cost` its cost. After `start` it is valid."""

    def __init__(self, task: RoutingTask, seed: int, stop: threading.Event | None) -> None:
        self._task, self._stop, self._count = task, stop, len(task.rated_kw)
        self._rng = np.random.default_rng(seed)
        self._seed = self._rng.integers(2**63, size=1, dtype=np.uint64)
        self._tally, links = Tally.empty(self._count), task.links
        self._width = int(np.diff(links.first_bend).max()) + 2 + MOST_DETOURS
        shortest_m = np.minimum.reduceat(links.length_m, links.first[:-1])
        self._spacing_m = max(float(np.median(shortest_m)), 1.0)
        # A fault can be mended for about the price of a new feeder.
        fault_cost = 2 * float(links.length_m[links.feeder].max()) + self._spacing_m
        self._fault_costs = fault_cost, fault_cost
        self.cost = math.inf

    def strings(self, steps: int, across: float) -> Integers:
        """The point at which each turbine's cable ends, in short strings that may cross."""
        strings, links = Strings.of_one_turbine(self._task, across), self._task.links
        for stage in self._stages(steps, 1 + steps // _STEPS_PER_CALL, _STRING_TEMPERATURES):
            shorten_strings(self._task, strings, *stage, self._seed)
        return np.where(strings.ahead < 0, links.end[links.feeder], strings.ahead)

    def start(self, ends: Integers, rounds: int) -> None:
        """Anneals the whole tree, from cables that end at these points."""
        area, xy, turbines = self._task.area, self._task.held_xy, np.arange(self._count)
        paths, clear = np.column_stack([turbines, ends]).tolist(), np.empty(self._count, bool)
        mark_clear(area, xy, turbines, ends, clear)
        for turbine in np.flatnonzero(~clear).tolist():
            end = paths[turbine][1]
            bends, length_m = shortest_way(area, xy, turbine, end, FARTHEST_M)
            paths[turbine] = (
                [turbine, *bends, end] if length_m < math.inf else self._feeder(turbine)
            )
        self._lay(paths)
        self._anneal(turbines, rounds, _WHOLE_TEMPERATURES, _STRICT_PENALTIES)
        for _ in range(8):
            if len(faulty := self._faulty()):
                self._anneal_around(int(self._rng.choice(faulty)))
        self._give_feeders_to_faulty()
        # From here on no saving is worth a crossing, and nothing is worth an overload.
        self._fault_costs = 1e6 * self._fault_costs[0], 1e3 * self._fault_costs[1]
        self.cost = math.inf
        self._anneal(turbines, 20, (1e-2, 1e-3), (math.inf, math.inf))

    def improve(self, moves: int = 1) -> None:
        """Makes at least so many moves, a few strings at a time."""
        while moves > 0:
            moves -= self._anneal_around(int(self._rng.integers(self._count)))

    def _anneal_around(self, turbine: int) -> int:
        """Anneals the strings that pass near a turbine. Returns the number of moves."""
        xy, tally = self._task.xy[: self._count], self._measured()
        distance_m, string_m = np.hypot(*(xy - xy[turbine]).T), np.full(self._count, np.inf)
        np.minimum.at(string_m, tally.feeder[:-1], distance_m)
        string_m = string_m[tally.feeder[:-1]]
        size = int(min(max(_PART_TURBINES, 3 * tally.load.max()), 80) * self._rng.uniform(0.7, 1.5))
        nearest = np.lexsort((distance_m, string_m))[: 2 * size]
        movable = nearest[string_m[nearest] <= string_m[nearest[:size]].max()]
        penalties = _STRICT_PENALTIES if self._rng.random() < 0.5 else _LOOSE_PENALTIES
        self._anneal(movable, _PART_ROUNDS, _PART_TEMPERATURES, penalties)
        return _PART_ROUNDS * len(movable)

    def _anneal(
        self,
        movable: Integers,
        rounds: int,
        temperatures: tuple[float, float],
        least_penalties: tuple[float, float],
    ) -> None:
        tree, tally = self.tree.copy(), self._measured()
        penalties = np.minimum(np.multiply(least_penalties, self._spacing_m), self._fault_costs)
        penalizing = (
            (penalties[0], penalties[1]),
            math.exp(_PENALTY_GROWTH / rounds),
            self._fault_costs,
        )
        calls = min(1 + rounds * len(movable) // _MOVES_PER_CALL, rounds)
        for stage in self._stages(rounds, calls, temperatures):
            work = movable, Cooling(*stage, *penalizing), penalties, self._seed
            self.cost = anneal(self._task, tree, tally, *work, self.tree, self.cost)

    def _stages(
        self, work: int, count: int, temperatures: tuple[float, float]
    ) -> Iterator[tuple[int, float, float]]:
        """Equal shares of the work, each with its first and last temperature in metres."""
        first_m, ratio = temperatures[0] * self._spacing_m, temperatures[1] / temperatures[0]
        for k in range(count):
            if self._stop and self._stop.is_set():
                raise Cancelled
            yield (
                work // count,
                first_m * ratio ** (k / count),
                first_m * ratio ** ((k + 1) / count),
            )

    def _feeder(self, turbine: int) -> list[int]:
        return self._task.links.path(turbine, self._task.links.feeder[turbine])

    def _lay(self, paths: list[list[int]]) -> None:
        self.tree = Tree.of(paths, self._width)
        count_crossings(self._task.xy, self.tree, self._measured())

    def _measured(self) -> Tally:
        measure(self._task.xy, self._task.rated_kw, self.tree, self._tally)
        return self._tally

    def _faulty(self) -> Integers:
        """The turbines whose cables cross or carry too much."""
        tally = self._measured()
        is_overloaded = self._task.catalogue.cheapest(tally.load, tally.kw) < 0
        return np.flatnonzero((is_overloaded | (self.tree.crossings > 0))[:-1])

    def _give_feeders_to_faulty(self) -> None:
        """The last resort. Shortest feeders do not cross each other, so it ends in a valid tree."""
        while len(faulty := self._faulty()):
            paths, tally = self.tree.as_lists(), self._tally
            crossing = np.flatnonzero(self.tree.crossings[:-1]).tolist()
            cut = [turbine for turbine in crossing if paths[turbine] != self._feeder(turbine)]
            for overloaded in [] if cut else np.unique(tally.feeder[faulty]).tolist():
                if len(behind := np.flatnonzero(tally.to[:-1] == overloaded)):
                    cut.append(int(behind[tally.load[behind].argmax()]))
            if not cut:
                return
            for turbine in cut:
                paths[turbine] = self._feeder(turbine)
            self._lay(paths)
