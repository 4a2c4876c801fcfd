"""Annealing a tree. A move drops one cable, and hangs the turbines behind it from a link of any one
of them. Overloads and crossings are allowed, at penalties that grow while there are any."""

import math
from typing import NamedTuple

import numpy as np

from wfdesigner.economics.routing.area import Area
from wfdesigner.economics.routing.cable_types import Catalogue
from wfdesigner.economics.routing.crossings import lines_cross
from wfdesigner.economics.routing.links import Links
from wfdesigner.economics.routing.tree import Tally, Tree, copy_row, measure_path, next_crossed
from wfdesigner.economics.routing.ways import distance_m, is_clear
from wfdesigner.model.base import Floats, Integers
from wfdesigner.numerics.jit import inline, kernel, subroutine

MOST_DETOURS = 4  # turbines that one feeder is led round


class RoutingTask(NamedTuple):
    xy: Floats  # of all points, out of line
    held_xy: Floats  # likewise, within the area: for finding ways
    area: Area
    links: Links
    rated_kw: Floats
    catalogue: Catalogue  # the cheapest first; costs here are metres of the dearest


class Cooling(NamedTuple):
    rounds: int  # of one move for each turbine that may move
    first_temperature: float
    last_temperature: float
    least_penalties: tuple[float, float]  # for an overload and for a crossing
    penalty_growth: float  # a round
    fault_costs: tuple[float, float]  # likewise: the most, and what counts where trees are compared


@inline
def random_share(seed: np.ndarray) -> float:
    """Knuth's congruential generator, so that a routing is the same on any thread."""
    seed[0] = seed[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(seed[0] >> np.uint64(11)) * 2.0**-53


@inline
def _price(types: Catalogue, load: int, kw: float) -> float:
    for index in range(len(types.cost_per_m)):
        if load <= types.most_turbines[index] and kw <= types.most_kw[index]:
            return types.cost_per_m[index]
    return 1.0


@inline
def overload_of(types: Catalogue, load: int, kw: float) -> int:
    """About how many turbines are too many."""
    least = np.inf
    for index in range(len(types.cost_per_m)):
        excess = load - types.most_turbines[index]
        if kw > types.most_kw[index]:
            excess = max(excess, 1.0, np.ceil(load * (1 - types.most_kw[index] / kw)))
        least = min(least, excess)
    return int(max(least, 0.0))


@inline
def _load_change(
    types: Catalogue, tally: Tally, cable: int, until: int, load: int, kw: float
) -> tuple[float, int]:
    """What more load adds to the cost and the overload, from a cable towards the substation."""
    cost, overload, count = 0.0, 0, len(tally.to) - 1
    while cable < count and cable != until:
        old, old_kw = tally.load[cable], tally.kw[cable]
        dearer = _price(types, old + load, old_kw + kw) - _price(types, old, old_kw)
        cost += dearer * tally.length_m[cable]
        cable = tally.to[cable]
        if cable >= count:
            overload = overload_of(types, old + load, old_kw + kw) - overload_of(types, old, old_kw)
    return cost, overload


@kernel
def anneal(
    task: RoutingTask,
    tree: Tree,
    tally: Tally,
    movable: Integers,
    cooling: Cooling,
    penalties: Floats,
    seed: np.ndarray,
    best: Tree,
    best_cost: float,
) -> float:
    """Changes a measured tree, and the penalties for an overload and a crossing.
    A tree that costs less than `best_cost` is copied to `best`. Returns the least cost."""
    links, types, to, count = task.links, task.catalogue, tally.to, len(task.rated_kw)
    cost, overloads, crossings = 0.0, 0, 0
    for cable in range(count):
        cost += tally.length_m[cable] * _price(types, tally.load[cable], tally.kw[cable])
        crossings += tree.crossings[cable]
        if to[cable] >= count:
            overloads += overload_of(types, tally.load[cable], tally.kw[cable])
    crossings //= 2
    temperature = cooling.first_temperature
    factor = (cooling.last_temperature / temperature) ** (1 / max(cooling.rounds, 1))
    for round_number in range(cooling.rounds + 1):
        with_faults = cost + cooling.fault_costs[0] * overloads + cooling.fault_costs[1] * crossings
        if with_faults < best_cost * (1 - 1e-9):
            best_cost = with_faults
            for cable in range(count):
                copy_row(tree, cable, best, cable)
        if round_number == cooling.rounds:
            break
        for turbine in movable:
            choices = links.first[turbine + 1] - links.first[turbine]
            link = links.first[turbine] + int(random_share(seed) * choices)
            if tree.crossings[turbine] and to[turbine] >= count and random_share(seed) < 0.5:
                link = links.feeder[turbine]  # it takes several tries to find a way round
            end, dropped = links.end[link], turbine
            while to[dropped] < count and random_share(seed) < 0.55:
                dropped = to[dropped]
            shared = _first_shared(tally, dropped, end)
            is_same = dropped == turbine and end == to[turbine] and tree.sizes[turbine] == 2
            if shared == dropped or is_same:
                continue
            load, kw = tally.load[dropped], tally.kw[dropped]
            price = _price(types, load, kw)
            saved, relieved = _load_change(types, tally, to[dropped], shared, -load, -kw)
            added, burdened = _load_change(types, tally, end, shared, load, kw)
            change = saved + added - price * tally.length_m[dropped]
            overload = relieved + burdened
            if (end >= count) != (to[dropped] >= count):
                overload += overload_of(types, load, kw) * (1 if end >= count else -1)
            cable = turbine
            while cable != dropped:  # these carry the other way
                old, old_kw = tally.load[cable], tally.kw[cable]
                dearer = _price(types, load - old, kw - old_kw) - _price(types, old, old_kw)
                change += dearer * tally.length_m[cable]
                cable = to[cable]
            budget = penalties[1] * tree.crossings[dropped] - penalties[0] * overload - change
            if budget + 8 * temperature < price * links.length_m[link]:
                continue
            budget -= temperature * math.log(1 - random_share(seed))
            if budget < price * links.length_m[link]:
                continue
            if _lay(
                task,
                tree,
                tally,
                turbine,
                link,
                dropped,
                budget / price,
                penalties[1] / price,
                seed,
            ):
                cost += change + price * tally.length_m[count]
                overloads += overload
                crossings += tree.crossings[count] - tree.crossings[dropped]
                _rehang(task.xy, tree, tally, turbine, dropped)
        temperature *= factor
        for kind, faults in enumerate((overloads, crossings)):
            penalty = penalties[kind] * (
                cooling.penalty_growth if faults else 1 / cooling.penalty_growth
            )
            penalties[kind] = min(
                max(penalty, cooling.least_penalties[kind]), cooling.fault_costs[kind]
            )
    return best_cost


@inline
def _first_shared(tally: Tally, a: int, b: int) -> int:
    """The first cable that carries both, or -1. Loads rise towards a substation."""
    count = len(tally.to) - 1
    while a < count and b < count:
        if a == b:
            return a
        if tally.load[a] < tally.load[b]:
            a = tally.to[a]
        else:
            b = tally.to[b]
    return -1


@subroutine
def _lay(
    task: RoutingTask,
    tree: Tree,
    tally: Tally,
    turbine: int,
    link: int,
    dropped: int,
    budget_m: float,
    penalty_m: float,
    seed: np.ndarray,
) -> bool:
    """Puts the link in the tree's last row. False if it costs too much, with its crossings."""
    links, trial = task.links, len(task.rated_kw)
    first, path = links.first_bend[link], tree.paths[trial]
    bends = links.first_bend[link + 1] - first
    path[0], path[bends + 1], tree.sizes[trial] = turbine, links.end[link], bends + 2
    for k in range(bends):
        path[k + 1] = links.bends[first + k]
    for detours in range(MOST_DETOURS + 1):
        measure_path(task.xy, tree, tally, trial)
        left_m, crossed, tree.crossings[trial] = budget_m - tally.length_m[trial], -1, 0
        while left_m >= 0:
            crossed = next_crossed(task.xy, tree, tally, trial, crossed + 1)
            if crossed < 0:
                return True
            if crossed != dropped:
                left_m -= penalty_m
                tree.crossings[trial] += 1
        if crossed < 0 or links.end[link] < trial or detours == MOST_DETOURS:
            break
        foot = crossed if random_share(seed) < 0.5 else tally.to[crossed]
        if not _lead_round(task, tree, foot, random_share(seed) < 0.5):
            break
    return False


@subroutine
def _lead_round(task: RoutingTask, tree: Tree, foot: int, alone: bool) -> bool:
    """Bends the trial cable at a foot, if it can; `alone`, in place of the detours next to it."""
    trial, xy = len(task.rated_kw), task.xy
    path, size = tree.paths[trial], tree.sizes[trial]
    place, least_m = 0, np.inf
    for k in range(1, size):
        before, after = path[k - 1], path[k]
        if foot in (before, after):
            return False
        extra_m = distance_m(xy, before, foot) + distance_m(xy, foot, after)
        extra_m -= distance_m(xy, before, after)
        if extra_m < least_m:
            place, least_m = k, extra_m
    if alone and place > 1 and path[place - 1] < trial:
        place -= 1
    elif not (alone and path[place] < trial):
        for k in range(size, place, -1):
            path[k] = path[k - 1]
        size += 1
    path[place], tree.sizes[trial] = foot, size
    for neighbour in path[place - 1], path[place + 1]:
        if not is_clear(task.area, task.held_xy, foot, neighbour):
            return False
        for k in range(1, size):
            if lines_cross(xy, foot, neighbour, path[k - 1], path[k]):
                return False
    return True


@subroutine
def _rehang(xy: Floats, tree: Tree, tally: Tally, turbine: int, dropped: int) -> None:
    """Makes the move: the trial cable comes, and those up to the dropped one turn round."""
    trial, load, kw = len(tally.to) - 1, tally.load[dropped], tally.kw[dropped]
    for row, sign in (dropped, -1), (trial, 1):
        cable = tally.to[row]
        while cable < trial:
            tally.load[cable] += sign * load
            tally.kw[cable] += sign * kw
            cable = tally.to[cable]
        other = next_crossed(xy, tree, tally, row, 0) if tree.crossings[row] else -1
        while other >= 0:
            if other != dropped:
                tree.crossings[other] += sign
            other = next_crossed(xy, tree, tally, row, other + 1)
    cable = dropped
    while cable != turbine:
        behind = turbine
        while tally.to[behind] != cable:
            behind = tally.to[behind]
        size = tree.sizes[cable] = tree.sizes[behind]
        for k in range(size):
            tree.paths[cable, k] = tree.paths[behind, size - 1 - k]
        tree.crossings[cable] = tree.crossings[behind]
        tally.load[cable], tally.kw[cable] = load - tally.load[behind], kw - tally.kw[behind]
        measure_path(xy, tree, tally, cable)
        cable = behind
    copy_row(tree, trial, tree, turbine)
    tally.load[turbine], tally.kw[turbine] = load, kw
    measure_path(xy, tree, tally, turbine)
