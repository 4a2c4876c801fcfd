"""The first layout that keeps the rules, and fresh layouts that owe nothing to a parent."""

import math

import numpy as np
from numpy.random import Generator as Rng

from wfdesigner.constraints.violation import SHOWN_TOLERANCE_M
from wfdesigner.model.base import Floats, Integers
from wfdesigner.optimization.auto import lattice
from wfdesigner.optimization.auto.jobs import PIECE_S, Job, finish, timed
from wfdesigner.optimization.auto.local_search import EMPTY, Candidate, LocalSearch
from wfdesigner.optimization.auto.packing import squeezed
from wfdesigner.optimization.auto.population import Survivor
from wfdesigner.optimization.run_context import RunContext
from wfdesigner.optimization.start import lattice_through

_PACKING_WORK_S = 2.0  # after this, the turbines are taken not to fit
_SQUEEZING_S = 0.05
_MOST_OVERHANG = 0.6


def first_survivor(local: LocalSearch, context: RunContext) -> Survivor:
    """The active layout if it will do. Raises InputError if too few turbines fit."""
    problem, rng, (least, most) = local.problem, context.rng, local.counts
    start = Candidate(problem.start_xy - local.centre, problem.base_types[problem.start_types])
    kept, genes = None, None
    if problem.goal.placement != "rows" and least <= len(start.xy) <= most:
        kept = local.separated(rng, start)
    if kept and context.start and np.allclose(kept.xy, start.xy, rtol=0, atol=SHOWN_TOLERANCE_M):
        return Survivor(context.start)
    if kept is None:
        kept, genes = finish(_enough_turbines(local, rng), context.stopped)
    xy = local.positions(kept)
    types = local.limits.with_modes(xy, kept.types)[0] if local.limits else kept.types
    return Survivor(context.scored(problem, xy, types), genes)


def _enough_turbines(local: LocalSearch, rng: Rng) -> Job[tuple[Candidate, Floats | None]]:
    """With the genes of their lattice, if the goal is rows."""
    problem, (least, most) = local.problem, local.counts
    types, spent_s, fullest, genes = problem.types_for(min(least, most)), 0.0, EMPTY, None
    while len(fullest.xy) < least:
        hopeful = least <= most and len(fullest.xy) > 0.7 * least - 1
        if spent_s > _PACKING_WORK_S * (1 if hopeful else 0.1):
            raise problem.no_room(len(fullest.xy))
        if problem.goal.placement == "rows":
            genes = _dense_genes(local, rng, overhang=False)
            (_, candidate), work_s = yield from timed(local.lattices(rng, genes[None], types))
        else:
            candidate, work_s = yield from timed(packed(local, rng, types, fullest))
        fullest, spent_s = max(fullest, candidate, key=lambda c: len(c.xy)), spent_s + work_s
    return fullest, genes


def _dense_genes(local: LocalSearch, rng: Rng, overhang: bool) -> Floats:
    genes = lattice.random_genes(rng, 1, _MOST_OVERHANG * overhang)[0]
    if rng.random() < 0.7:  # the honeycomb or the square, often along the axes
        genes[[lattice.STRETCH, lattice.SHEAR]] = rng.choice([(math.log(0.75) / 2, 0.5), (0, 0)])
        genes[lattice.ANGLE] = rng.choice([genes[lattice.ANGLE], 0, math.pi / 2])
        if ellipse := local.problem.feasible.site.spacing_ellipse:
            genes[lattice.STRETCH] += math.log(ellipse.long_axis / local.spacing_m)
            genes[lattice.ANGLE] = -math.radians(ellipse.bearing)
    if rng.random() < 0.5:  # through the middle, or evenly about it
        genes[[lattice.OFFSET_ALONG, lattice.OFFSET_ACROSS]] = rng.integers(4, size=2) / 4
    return genes


def packed(local: LocalSearch, rng: Rng, types: Integers, fullest: Candidate) -> Job[Candidate]:
    """One try at fitting in as many of these turbines as can be."""
    points, draw = local.constraints.points, rng.random()
    is_near = len(types) > len(fullest.xy) > 0.7 * len(types) - 1
    if draw < 0.3 and is_near and not local.constraints.on_grid:
        one_more = types[: len(fullest.xy) + 1]
        return (yield from squeezed(local, rng, fullest.xy, one_more, _SQUEEZING_S)) or fullest
    candidate = EMPTY
    if draw > 0.5:
        genes = _dense_genes(local, rng, overhang=rng.random() < 0.5)
        _, candidate = yield from local.lattices(rng, genes[None], types)
    angle = rng.integers(4) * math.pi / 2 + rng.choice([1e-4, rng.random()])
    across_site = points[np.argsort(points @ [math.cos(angle), math.sin(angle)], kind="stable")]
    yield 2e-3
    return (yield from local.filled(rng, candidate, types[len(candidate.xy) :], 1, across_site))


def _best_genes(
    local: LocalSearch, rng: Rng, count: int, work_s: float, around: Floats | None, overhang: bool
) -> Job[Floats]:
    """The best of random lattices, or `around`, improved by random steps."""
    types = local.problem.types_for(count)
    tries = max(8, int(work_s / local.work.lattice_s(count)))
    batch = max(1, min(tries // 8, int(PIECE_S / local.work.lattice_s(count))))
    best, least_kw = around, math.inf
    for done in range(0, tries, batch):
        if best is None or (around is None and (done < tries / 2 or least_kw == math.inf)):
            genes = lattice.random_genes(rng, batch, _MOST_OVERHANG * overhang)
        else:
            size = np.exp(rng.uniform(math.log(0.002), math.log(0.2), (batch, 1)))
            steps = rng.normal(size=(batch, lattice.GENES)) * size * [0.4, 1, 1, 4, 4, 2 * overhang]
            genes = best + steps * (rng.random(steps.shape) < 0.6)
            genes[:, lattice.OVERHANG] = genes[:, lattice.OVERHANG].clip(0, _MOST_OVERHANG)
            genes[:, lattice.STRETCH] = genes[:, lattice.STRETCH].clip(-3, 3)
        if around is not None and done == 0:
            genes[0] = around
        losses, _ = yield from local.lattices(rng, genes, types)
        if best is None or losses.min() < least_kw:
            best, least_kw = genes[losses.argmin()], losses.min()
    assert best is not None
    return best


def from_lattice(local: LocalSearch, rng: Rng, count: int, work_s: float) -> Job[Candidate]:
    """A good lattice; where it leaves turbines over, they go to the best free points."""
    types = local.problem.types_for(count)
    on_lattice = count if rng.random() < 0.6 else math.ceil(count * rng.uniform(0.75, 1))
    genes = yield from _best_genes(local, rng, on_lattice, work_s, None, overhang=True)
    _, candidate = yield from local.lattices(rng, genes[None], types[:on_lattice])
    return (yield from local.filled(rng, candidate, types[len(candidate.xy) :], 200))


def in_rows(
    local: LocalSearch, rng: Rng, count: int, work_s: float, around: Floats | None
) -> Job[Survivor | None]:
    """A layout with every turbine on one lattice."""
    genes = yield from _best_genes(local, rng, count, work_s, around, overhang=False)
    _, candidate = yield from local.lattices(rng, genes[None], local.problem.types_for(count))
    return (
        Survivor((yield from local.scored(candidate)), genes)
        if len(candidate.xy) == count
        else None
    )


def genes_of_start(local: LocalSearch) -> Floats | None:
    """Of the lattice that the active layout is nearly on, if there is one."""
    fit = lattice_through(local.problem.start_xy - local.centre)
    if fit is None or abs(area_m2 := np.linalg.det(fit[:2])) < 1:
        return None
    (along, across, origin), length_m = fit, np.hypot(*fit[0])
    across = across * np.sign(area_m2)
    shear = across @ along / length_m**2
    across = across - math.floor(shear + 0.5) * along
    genes = np.zeros(lattice.GENES)
    genes[lattice.ANGLE] = math.atan2(along[1], along[0])
    genes[[lattice.STRETCH, lattice.SHEAR]] = math.log(abs(area_m2) / length_m**2), shear
    genes[[lattice.OFFSET_ALONG, lattice.OFFSET_ACROSS]] = origin @ np.linalg.inv([along, across])
    return genes
