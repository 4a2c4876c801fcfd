"""The turbines of the layout, with their results. Its selection is the map's."""

from collections.abc import Callable
from typing import Any

from wfdesigner.editing.modes import NO_MODE, mode_names
from wfdesigner.gui.document import Document
from wfdesigner.gui.map.view import MapView
from wfdesigner.gui.panels.base import FieldPath, Panel
from wfdesigner.gui.widgets.forms import parse_number
from wfdesigner.gui.widgets.messages import Messages
from wfdesigner.gui.widgets.table import SortableTable, TableColumn
from wfdesigner.gui.workers.scores import Scores
from wfdesigner.model import InputError, Turbine
from wfdesigner.result import TurbineResult, gwh_per_year


class TurbineTable(Panel):
    def __init__(
        self, document: Document, scores: Scores, map_view: MapView, messages: Messages
    ) -> None:
        super().__init__(document, scrolls=False)
        self.scores, self._map, self._messages = scores, map_view, messages
        self._project = self.document.shown
        self._results: list[TurbineResult] = []
        self.table = SortableTable("Turbines", self._columns(), stretching=[3])
        self.table.chosen.connect(self._choose)
        self.table.items.failed.connect(self._messages.warn)
        self.add(self.table)
        self.follow(document.changed, document.selection_changed, document.state_changed)
        self.follow_throttled(self.scores.scored_changed)

    def _columns(self) -> list[TableColumn]:
        def turbine(i: int) -> Turbine:
            return self._project.layout.turbines[i]

        def result(read: Callable[[TurbineResult], Any]) -> Callable[[int], Any]:
            return lambda i: read(self._results[i]) if self._results else None

        def types(_: int = 0) -> list[str]:
            return [turbine_type.name for turbine_type in self._project.turbine_types]

        def setting(key: str, read: Callable[[Any], Any]) -> Callable[[int, Any], None]:
            return lambda i, typed: self._change(i, key, read(typed))

        def loss(of: TurbineResult) -> float | None:
            return None if of.efficiency is None else max(1 - of.efficiency, 0)

        return [
            TableColumn("Turbine", "Its label; double-click to type one",
                        lambda i: self._project.layout.label(i), "",
                        setting("label", lambda text: text.strip() or None)),
            TableColumn("East, m", "Double-click to type a position",
                        lambda i: turbine(i).x, ",.1f", setting("x", parse_number)),
            TableColumn("North, m", "Double-click to type a position",
                        lambda i: turbine(i).y, ",.1f", setting("y", parse_number)),
            TableColumn("Type", "Double-click to choose",
                        lambda i: turbine(i).type or types()[0], "", setting("type", str), types),
            TableColumn("Mode", "Double-click to choose", lambda i: turbine(i).mode or NO_MODE, "",
                        setting("mode", lambda name: None if name == NO_MODE else name),
                        lambda i: [NO_MODE, *mode_names(self._project, [i])]),
            TableColumn("Ground, m", "The elevation at its foot; negative under water",
                        result(lambda r: r.elevation), ",.1f"),
            TableColumn("Lock", "A locked turbine stays where it is", lambda i: turbine(i).locked,
                        "flag", setting("locked", bool)),
            TableColumn("GWh", "Energy a year", result(lambda r: gwh_per_year(r.power_kw)), ",.3f"),
            TableColumn("Mean kW", "Mean power", result(lambda r: r.power_kw), ",.1f"),
            TableColumn("Wake loss", "The share of energy lost to wakes", result(loss), ".2%"),
            TableColumn("m/s", "Mean speed at the rotor", result(lambda r: r.mean_speed), ".2f"),
            TableColumn("Turbulence", "Mean intensity at the rotor; some wake models add to it",
                        result(lambda r: r.turbulence), ".1%"),
        ]  # fmt: skip

    def refresh(self) -> None:
        document, scored, items = self.document, self.scores.scored, self.table.items
        self._project = document.shown
        count = len(self._project.layout.turbines)
        result = scored.result if scored and scored.result.turbine_count == count else None
        self._results = result.turbines if result else []
        breaches = result.violations if result else []
        items.faults = {i: breach.message for breach in breaches for i in breach.turbines}
        items.editable = not document.optimizing
        has_modes = any(each.modes for each in self._project.turbine_types)
        has_terrain, titles = bool(self._project.site.terrain), [c.title for c in items.columns]
        # The mean power says no more than the energy, and makes room.
        wanted = {
            "Type": len(self._project.turbine_types) > 1,
            "Mode": has_modes,
            "Ground, m": has_terrain,
            "Mean kW": not (has_modes or has_terrain),
        }
        for title, is_wanted in wanted.items():
            self.table.setColumnHidden(titles.index(title), not is_wanted)
        self.table.display(count)
        self.table.select_items(set(document.selection))

    def show_field(self, path: FieldPath) -> None:
        """A path that ends in a turbine selects it, here and on the map."""
        self._choose([int(index) for index in path[3:4]])
        self._map.fit()
        self.table.setFocus()

    def _choose(self, turbines: list[int]) -> None:
        count = len(self.document.project.layout.turbines)
        self.document.select(i for i in turbines if i < count)

    def _change(self, index: int, key: str, value: Any) -> None:
        turbines = list(self.document.project.layout.turbines)
        if key in ("x", "y") and turbines[index].locked:
            raise InputError("the turbine is locked")
        turbines[index] = turbines[index].replace(**{key: value})
        self.document.edit_turbines("change a turbine", turbines)
