"""A project's goal, as every algorithm sees it."""

import math
import threading
from collections.abc import Collection
from dataclasses import replace

import numpy as np
import shapely

from wfdesigner.constraints import receptors
from wfdesigner.constraints.checks import violations_of
from wfdesigner.constraints.spacing import narrowest_spacing_m
from wfdesigner.constraints.violation import PROMISED_TOLERANCE_M, Placement, Violation
from wfdesigner.economics import costs
from wfdesigner.economics.routing.network import quick_and_best
from wfdesigner.editing.labels import with_added_labelled
from wfdesigner.model import InputError, Layout, Project, Turbine, TurbineType
from wfdesigner.model.base import Floats, Integers, remembered
from wfdesigner.optimization.cabling import ROUGH_EFFORT, Cabling, cabling_of
from wfdesigner.optimization.feasible_area import Cells, FeasibleArea, feasible_area_of
from wfdesigner.optimization.objectives import (
    OBJECTIVES,
    Individual,
    Score,
    missed_limits,
    weighted,
)
from wfdesigner.physics.impacts import Impacts
from wfdesigner.physics.solver import Solution, solver_of
from wfdesigner.result import gwh_per_year

# For ranking breaches: so much over a limit of noise, hours or minutes is about twice the limit.
_LIMITS_WORTH = np.array([[3.0], [30.0], [30.0]])


class Problem:
    """Algorithms place the movable turbines; the held ones stay. Threads can share a Problem.

    A turbine's "type" here is an operating type: a type as it stands, or in one of its modes.
    """

    def __init__(
        self, project: Project, movable: Collection[int] | None = None, new_type: str | None = None
    ) -> None:
        """With `movable`, only those turbines of the active layout move, and the count stays.
        Turbines that are added are of `new_type`, or else in the layout's mix of types."""
        self.project, self.goal = project, project.goal_or_default()
        self.solver = solver_of(project)
        self.counts_costs = self.goal.objective == "lcoe"
        self.routes_cables = self.counts_costs and bool(project.site.substations)

        turbines = project.layout.turbines
        chosen = range(len(turbines)) if movable is None else set(movable)
        self._moves = np.array([i in chosen and not t.locked for i, t in enumerate(turbines)], bool)
        xy, types = project.layout.positions(), project.operating_indices(turbines)
        self.base_types = np.array([index for index, _ in project.operating_modes])
        self.has_limits = receptors.has_limits(project.site)
        self.start_xy, self.start_types = xy[self._moves], types[self._moves]
        self.held_xy, self.held_types = xy[~self._moves], types[~self._moves]

        if new_type is None and len(self.start_xy) == 0:
            new_type = project.main_type.name
        names = [turbine_type.name for turbine_type in project.turbine_types]
        self._new_type = names.index(new_type) if new_type in names else None

        least, most = self.goal.count if movable is None else (len(turbines), len(turbines))
        least, most = self._affordable(least, most)
        # The least and the most movable turbines.
        self.counts = max(least, 1, len(self.held_xy)) - len(self.held_xy), most - len(self.held_xy)
        if self.goal.placement == "grid" and project.site.grid is None:
            raise InputError('the goal\'s placement is "grid", but the site has no grid')
        self._check_reachable(most)
        if self.has_limits:
            self._check_limits()

    @remembered
    def feasible(self) -> FeasibleArea:
        most, types = self.counts[1] + len(self.held_xy), self.possible_types()
        on_grid = self.goal.placement == "grid"
        return feasible_area_of(self.project, self.held_xy, types, most, on_grid)

    @remembered
    def cells(self) -> Cells | None:
        """The places to choose from in grid placement, otherwise None."""
        grid = self.project.site.grid
        return self.feasible.cells(grid) if grid and self.goal.placement == "grid" else None

    @remembered
    def corners(self) -> Floats:
        """The site's south-west and north-east."""
        corners = self.cells.grid.corners() if self.cells else self.feasible.area.bounds
        return np.reshape(corners, (2, 2))

    @property
    def centre(self) -> Floats:
        """Kernels work in metres from here."""
        return self.corners.mean(axis=0)

    def types_for(self, count: int) -> Integers:
        """The types of so many movable turbines."""
        mix = (
            self._mix if self._new_type is None else np.append(self._mix, [self._new_type] * count)
        )
        return np.resize(mix, count).astype(np.int64)

    def possible_types(self) -> Integers:
        """Of the most movable turbines that a layout can have."""
        return self.types_for(max(self.counts[1], len(self.start_types), 1))

    @remembered
    def _mix(self) -> Integers:
        """The layout's types, interleaved so that any first part holds the same mix."""
        types, numbers = np.unique(self.base_types[self.start_types], return_counts=True)
        turn = [(place + 0.5) / number for number in numbers for place in range(number)]
        return np.repeat(types, numbers)[np.argsort(turn, kind="stable")]

    def may_run(self, turbine_type: TurbineType) -> bool:
        """Under a noise limit, only what has a sound power."""
        return turbine_type.sound is not None or not self.project.site.has_noise_limits

    def violations(
        self, xy: Floats, types: Integers, tolerance_m: float = PROMISED_TOLERANCE_M
    ) -> list[Violation]:
        """By the exact checks. Those that only held turbines have a part in cannot be helped."""
        found = violations_of(Placement(self.project, *self.with_held(xy, types)), tolerance_m)
        return [each for each in found if min(each.turbines, default=-1) < len(xy)]

    def keeps_rules(self, xy: Floats, types: Integers | None = None) -> bool:
        """Whether these movable turbines keep the goal's count and the site's rules."""
        types = self.types_for(len(xy)) if types is None else types
        return self.counts[0] <= len(xy) <= self.counts[1] and not self.violations(xy, types)

    def individual(self, xy: Floats, types: Integers | None = None) -> Individual:
        """Scores movable turbines with the project's own model. The caller keeps the rules."""
        types = self.types_for(len(xy)) if types is None else types
        return self.scored(xy, types, self.solver.solve(*self.with_held(xy, types), 1))

    def scoring_s(self, count: int) -> float:
        """The work of scoring so many movable turbines."""
        return self.solver.work_s(count + len(self.held_xy))

    def with_held(self, xy: Floats, types: Integers) -> tuple[Floats, Integers]:
        return np.concatenate([xy, self.held_xy]), np.concatenate([types, self.held_types])

    def scored(
        self,
        xy: Floats,
        types: Integers,
        solution: Solution,
        impacts: Impacts | None = None,
        cabling: Cabling | None = None,
    ) -> Individual:
        """From the solution for these turbines `with_held`, and their impacts if known."""
        breach = 0.0
        if self.has_limits:
            breach = self.breach(impacts or Impacts(self.project, *self.with_held(xy, types)))
        powers_kw = solution.power_kw, solution.gross_power_kw
        return self.rated(xy, types, *powers_kw, breach, not self.routes_cables, cabling)

    @staticmethod
    def breach(impacts: Impacts) -> float:
        return float((receptors.excess(impacts) / _LIMITS_WORTH).sum())

    def rated(
        self,
        xy: Floats,
        types: Integers,
        power_kw: Floats,
        gross_kw: Floats,
        breach: float,
        exact: bool,
        cabling: Cabling | None = None,
    ) -> Individual:
        """From the power of each of these turbines `with_held`, with wakes and without."""
        all_xy, all_types = self.with_held(xy, types)
        if self.counts_costs and cabling is None:
            cabling = cabling_of(self.project, all_xy, self.base_types[all_types], ROUGH_EFFORT)
        efficiency = power_kw[: len(xy)] / np.maximum(gross_kw[: len(xy)], 1e-300)
        totals_kw = float(power_kw.sum()), float(gross_kw.sum())
        score = self.score(all_xy, all_types, *totals_kw, cabling.network.cost if cabling else None)
        return Individual(xy, types, efficiency, replace(score, breach=breach), exact, cabling)

    def with_final_cables(
        self, individual: Individual, tries_saved: bool, stop: threading.Event | None
    ) -> Individual:
        """With those that `evaluate` will give its layout: its own, or cheaper ones."""
        layout, score = self.layout(individual, "Routed"), individual.score
        if tries_saved and len(layout.turbines) == len(self.project.layout.cables):
            layout = layout.replace(cables=self.project.layout.cables)
        quick, best = quick_and_best(self.project.replace(layouts=(layout,), active_layout=0), stop)
        farm = *self.with_held(individual.xy, individual.types), score.power_kw
        score = replace(
            score,
            objective=self.score(*farm, cable_cost=best.cost).objective,
            cable_cost=best.cost,
            with_quick_cables=self.score(*farm, cable_cost=quick.cost).objective,
        )
        cabling = Cabling(layout.positions(), best)
        return replace(individual, score=score, exact=True, cabling=cabling)

    def score(
        self,
        all_xy: Floats,
        all_types: Integers,
        power_kw: float,
        gross_kw: float | None = None,
        cable_cost: float | None = None,
    ) -> Score:
        """Of a whole farm whose mean power is known. By default, cables are routed as `evaluate`
        does it for a layout without saved ones."""
        if gross_kw is None:
            gross_kw = float(self.solver.gross_power_kw(all_xy, all_types).sum())
        efficiency = power_kw / gross_kw if gross_kw else 0.0
        farm_cost, foundation_cost = costs.mosetti_cost(len(all_types)), None
        match self.goal.objective:
            case "energy":
                objective = gwh_per_year(power_kw)
            case "cost-per-power":
                objective = farm_cost / power_kw if power_kw > 0 else math.inf
            case "weighted":
                objective = weighted(self.project, farm_cost, power_kw)
            case "lcoe":
                project, rated_kw = self.project, self.solver.farm_rated_kw(all_types)
                if cable_cost is None:
                    cable_cost = cabling_of(
                        project, all_xy, self.base_types[all_types]
                    ).network.cost
                foundation_cost = float(costs.foundation_costs(project, all_xy).sum())
                figures = gwh_per_year(power_kw), rated_kw, cable_cost, foundation_cost
                lcoe = costs.lcoe(project.economics, *figures)
                objective = math.inf if lcoe is None else lcoe
        shortfall = sum(missed_limits(self.goal, farm_cost, power_kw, efficiency).values(), 0.0)
        return Score(
            objective,
            OBJECTIVES[self.goal.objective].maximized,
            shortfall,
            len(all_types),
            power_kw,
            efficiency,
            farm_cost,
            cable_cost=cable_cost,
            foundation_cost=foundation_cost,
        )

    def layout(self, individual: Individual, name: str) -> Layout:
        """The whole farm. Turbines keep their places in the list, their types and their labels."""
        originals = self.project.layout.turbines
        turbines: list[Turbine | None] = [
            None if moves else turbine
            for turbine, moves in zip(originals, self._moves, strict=True)
        ]
        bases, start_bases = self.base_types[individual.types], self.base_types[self.start_types]
        modes = [mode for _, mode in self.project.operating_modes]
        for base in np.unique(bases).tolist():
            new, slots = (
                np.flatnonzero(bases == base),
                np.flatnonzero(self._moves)[start_bases == base],
            )
            if any(originals[slot].label for slot in slots):
                slots, order = _paired(
                    slots, self.start_xy[start_bases == base], individual.xy[new]
                )
                new = new[order]
            type_name = self.project.turbine_types[base].name if base else None
            for number, index in enumerate(new.tolist()):
                (x, y), mode = individual.xy[index].tolist(), modes[individual.types[index]]
                if number < len(slots):
                    turbines[slots[number]] = originals[slots[number]].replace(x=x, y=y, mode=mode)
                else:
                    turbines.append(Turbine(x=x, y=y, type=type_name, mode=mode))
        kept = [turbine for turbine in turbines if turbine is not None]
        old_count = len(kept) - (len(turbines) - len(originals))
        layout = Layout(name=name, turbines=tuple(with_added_labelled(kept, old_count)))
        cabling = individual.cabling if self.routes_cables else None
        return cabling.saved_in(layout) if cabling else layout

    def _affordable(self, least: int, most: int) -> tuple[int, int]:
        if len(self.held_xy) > most:
            raise InputError(
                f"the goal allows at most {most} turbines, but {len(self.held_xy)} are locked"
            )
        if most == 0:
            raise InputError("the goal asks for no turbines: place some, or raise the goal's count")
        limit, needed = self.goal.max_cost, max(least, 1, len(self.held_xy))
        while limit is not None and most >= needed and costs.mosetti_cost(most) > limit:
            most -= 1
        if most < needed:
            raise InputError(
                f"the goal cannot be met: no layout has a cost of at most {limit:g}, since "
                f"{needed} turbines cost {costs.mosetti_cost(needed):.4g}"
            )
        return least, most

    def _check_reachable(self, most: int) -> None:
        types = np.concatenate([self.types_for(self.counts[1]), self.held_types])
        if self.goal.objective == "lcoe" and self.solver.farm_rated_kw(types) is None:
            raise InputError('the objective "lcoe" needs turbines with a rated power')
        gross_kw = self.solver.gross_kw[types].sum()
        if gross_kw <= 0:
            raise InputError("the turbines give no power in this wind, so no layout is better")
        if (self.goal.min_power_kw or 0) > gross_kw * (1 + 1e-12) and not self.solver.has_resource:
            raise InputError(
                f"the goal cannot be met: no layout gives {self.goal.min_power_kw:,.0f} kW, since "
                f"{most} turbines give {gross_kw:,.0f} kW even without wakes"
            )

    def _check_limits(self) -> None:
        for base in np.unique(self.possible_types()).tolist():
            turbine_type = self.project.turbine_types[base]
            if not (turbine_type.modes or self.may_run(turbine_type)):
                raise InputError(
                    f'a receptor has a noise limit, but the type "{turbine_type.name}" has no '
                    "sound power"
                )
        if found := self.violations(self.start_xy[:0], self.start_types[:0]):
            raise InputError(
                f"the goal cannot be met. With only the turbines that stay: {found[0].message}"
            )

    @remembered
    def most_that_fit(self) -> int:
        """More movable turbines cannot keep the rules. Often not even so many can."""
        if self.cells is not None:
            return len(self.cells.xy)
        disc_m = narrowest_spacing_m(self.feasible.site) / 2
        # Discs about the turbines do not overlap, and lie in the area grown by their radius.
        # Steiner's formula bounds that area.
        parts = shapely.get_parts(self.feasible.area)
        grown_m2 = shapely.area(parts) + shapely.length(parts) * disc_m + math.pi * disc_m**2
        return int(np.floor(grown_m2 / (math.pi * disc_m**2))[shapely.area(parts) > 0].sum())

    def no_room(self, found: int) -> InputError:
        """The error for a site on which only `found` movable turbines could be placed."""
        asked, found = self.counts[0] + len(self.held_xy), found + len(self.held_xy)
        cause = (
            f"it asks for at least {asked} turbines, but only {found} were found to fit within "
            "the boundary, exclusions and spacing"
        )
        if self.counts[0] > self.most_that_fit:
            return InputError(f"the goal cannot be met: {cause}")
        return InputError(f"found no layout for the goal: {cause}. More may fit")


def _paired(slots: Integers, old_xy: Floats, new_xy: Floats) -> tuple[Integers, Integers]:
    """Orders the slots and the new places so that each label stays near its old place."""
    from scipy.optimize import linear_sum_assignment
    from scipy.spatial.distance import cdist

    old, new = linear_sum_assignment(cdist(old_xy, new_xy, "sqeuclidean"))
    return slots[old], np.concatenate([new, np.setdiff1d(np.arange(len(new_xy)), new)])
