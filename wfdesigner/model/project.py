"""A whole project: everything that its file holds."""

from collections.abc import Iterable, Sequence
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from wfdesigner.model.base import Count, Integers, Model, suggestion
from wfdesigner.model.cables import require_cable_for
from wfdesigner.model.economics import Economics
from wfdesigner.model.goal import Goal
from wfdesigner.model.layout import Layout, Turbine
from wfdesigner.model.limits import MAX_TURBINES
from wfdesigner.model.site import Site
from wfdesigner.model.turbine import PowerCp, PowerTable, TurbineType
from wfdesigner.model.wake import Wake
from wfdesigner.model.wind import Wind


def unused_name(wanted: str, taken: Iterable[str]) -> str:
    """`wanted`, or `wanted 2`, `wanted 3` and so on if that is taken."""
    names, name, number = set(taken), wanted, 1
    while name in names:
        number += 1
        name = f"{wanted} {number}"
    return name


def _mode_fault(turbine_type: TurbineType, mode: str | None) -> str | None:
    names = [each.name for each in turbine_type.modes]
    if mode is None and turbine_type.sound is None:
        return (
            f'a receptor has a noise limit, but the type "{turbine_type.name}" has no sound power'
        )
    if mode is not None and mode not in names:
        nearest = f'the nearest is "{suggestion(mode, names)}"' if names else "it has none"
        return f'the type "{turbine_type.name}" has no mode "{mode}"; {nearest}'
    return None


class Source(Model):
    """A file that a part of the project was imported from."""

    part: str  # "wind", "boundary" and so on, as in the command's --as
    file: str  # its name, without the folder
    name: str | None = None  # of the turbine type, layout, layer or neighbour that it gave


class Project(Model):
    name: str
    notes: str = ""
    turbine_types: tuple[TurbineType, ...] = Field(min_length=1)
    site: Site
    wind: Wind
    wake: Wake
    layouts: tuple[Layout, ...] = Field(min_length=1)
    active_layout: Count = Field(default=0, ge=0)
    goal: Goal | None = None
    economics: Economics = Field(default_factory=Economics)
    sources: tuple[Source, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.active_layout >= len(self.layouts):
            raise ValueError(
                f"active_layout: is {self.active_layout}, but the layouts are numbered "
                f"0 to {len(self.layouts) - 1}"
            )
        if sum(len(farm.turbines) for farm in self.site.neighbours) > MAX_TURBINES:
            raise ValueError(f"site.neighbours: more than the limit of {MAX_TURBINES:,} turbines")
        self._check_types()
        self._check_modes()
        if self.economics.cables:
            self._check_cables()
        return self

    def _check_cables(self) -> None:
        if not self.site.substations:
            raise ValueError("economics.cables: cable types need a substation (site.substations)")
        turbines = [turbine for layout in self.layouts for turbine in layout.turbines]
        for index in np.unique(self.type_indices(turbines)).tolist():
            name, power = self.turbine_types[index].name, self.turbine_types[index].power
            if not isinstance(power, PowerCp):  # that rating takes physics: the router checks it
                rated_kw = max(power.kw) if isinstance(power, PowerTable) else power.rated_kw
                require_cable_for(name, rated_kw, self.economics.cables)

    def _check_types(self) -> None:
        names: set[str] = set()
        for index, turbine_type in enumerate(self.turbine_types):
            if turbine_type.name in names:
                raise ValueError(
                    f'turbine_types[{index}].name: "{turbine_type.name}" is used twice'
                )
            names.add(turbine_type.name)
            if turbine_type.hub_height <= self.site.roughness:
                raise ValueError(
                    f"turbine_types[{index}].hub_height: {turbine_type.hub_height:g} m is not "
                    f"above the site's roughness of {self.site.roughness:g} m"
                )
        for key, layouts in ("layouts", self.layouts), ("site.neighbours", self.site.neighbours):
            for number, layout in enumerate(layouts):
                for index, turbine in enumerate(layout.turbines):
                    if turbine.type is not None and turbine.type not in names:
                        raise ValueError(
                            f"{key}[{number}].turbines[{index}].type: unknown turbine type "
                            f'"{turbine.type}"; the nearest is '
                            f'"{suggestion(turbine.type, sorted(names))}"'
                        )

    def _check_modes(self) -> None:
        needs_sound = self.site.has_noise_limits
        types = {turbine_type.name: turbine_type for turbine_type in self.turbine_types}
        for key, layouts in ("layouts", self.layouts), ("site.neighbours", self.site.neighbours):
            for number, layout in enumerate(layouts):
                for index, turbine in enumerate(layout.turbines):
                    if turbine.mode is None and not needs_sound:
                        continue
                    own = types[turbine.type] if turbine.type else self.turbine_types[0]
                    if fault := _mode_fault(own, turbine.mode):
                        raise ValueError(f"{key}[{number}].turbines[{index}]: {fault}")

    @property
    def layout(self) -> Layout:
        """The active layout."""
        return self.layouts[self.active_layout]

    @property
    def neighbour_turbines(self) -> Layout:
        """All neighbouring farms as one."""
        turbines = tuple(t for farm in self.site.neighbours for t in farm.turbines)
        return Layout(name="Neighbours", turbines=turbines)

    @property
    def main_type(self) -> TurbineType:
        """The active layout's commonest turbine type; the first, if it has no turbines."""
        counts = np.bincount(self.type_indices(self.layout.turbines), minlength=1)
        return self.turbine_types[counts.argmax()]

    @property
    def has_costs(self) -> bool:
        """Whether the costs mean something: they were entered, or the goal uses them."""
        return self.economics.has_own_costs or self.goal_or_default().objective == "lcoe"

    def goal_or_default(self) -> Goal:
        """With no goal: the most energy from as many turbines as the active layout has."""
        count = len(self.layout.turbines)
        return self.goal or Goal(
            objective="energy", count=(count, count), placement="grid" if self.site.grid else "free"
        )

    def type_indices(self, turbines: Sequence[Turbine]) -> Integers:
        """For each turbine, the index of its type in `turbine_types`."""
        index_of = {
            turbine_type.name: index for index, turbine_type in enumerate(self.turbine_types)
        }
        return np.array([index_of[t.type] if t.type else 0 for t in turbines], dtype=np.int64)

    @property
    def operating_modes(self) -> list[tuple[int, str | None]]:
        """Each way in which a turbine can run, as the index of its type and the name of its mode.
        The types as they stand come first, so their own indices hold here too."""
        types = list(enumerate(self.turbine_types))
        in_modes = [(index, mode.name) for index, each in types for mode in each.modes]
        return [*((index, None) for index, _ in types), *in_modes]

    @property
    def operating_types(self) -> tuple[TurbineType, ...]:
        """The curves and sound of each of `operating_modes`. The physics works with these."""
        types = self.turbine_types
        return (*types, *(each.in_mode(mode) for each in types for mode in each.modes))

    def operating_indices(self, turbines: Sequence[Turbine]) -> Integers:
        """For each turbine, an index into `operating_types`."""
        indices = self.type_indices(turbines)
        if any(turbine.mode for turbine in turbines):
            index_of = {way: index for index, way in enumerate(self.operating_modes)}
            ways = zip(indices.tolist(), (turbine.mode for turbine in turbines), strict=True)
            indices[:] = [index_of[way] for way in ways]
        return indices

    def with_turbines(self, turbines: Iterable[Turbine]) -> Self:
        """The project with other turbines in its active layout."""
        layouts = list(self.layouts)
        turbines = tuple(turbines)
        cables = self.layout.cables if len(turbines) == len(self.layout.cables) else ()
        layouts[self.active_layout] = self.layout.replace(turbines=turbines, cables=cables)
        return self.replace(layouts=layouts)

    def with_layout_added(self, layout: Layout) -> Self:
        """The project with one more layout, under a name of its own, and active."""
        name = unused_name(layout.name, (other.name for other in self.layouts))
        return self.replace(
            layouts=(*self.layouts, layout.replace(name=name)), active_layout=len(self.layouts)
        )
