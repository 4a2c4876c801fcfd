"""From energy to money."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QPushButton

from wfdesigner.economics.costs import investment_parts
from wfdesigner.economics.routing.network import bill_of_cables
from wfdesigner.gui.document import Document
from wfdesigner.gui.map.view import MapView
from wfdesigner.gui.panels.base import FieldPath, Panel
from wfdesigner.gui.panels.cables import CableTypesEditor, FoundationsEditor
from wfdesigner.gui.widgets.basic import Fold, Readout, label, shown
from wfdesigner.gui.widgets.forms import fields_of
from wfdesigner.gui.widgets.messages import Messages
from wfdesigner.gui.workers.scores import Scored, Scores
from wfdesigner.model import Economics
from wfdesigner.model.offshore_presets import placeholders_in, with_offshore_presets

_LOSSES = "availability_loss", "electrical_loss", "other_loss", "uncertainty"


class EconomicsPanel(Panel):
    def __init__(
        self,
        document: Document,
        scores: Scores,
        map_view: MapView,
        messages: Messages,
        route: QAction,
    ) -> None:
        super().__init__(document)
        self.scores, self._map, self._messages = scores, map_view, messages
        fields = fields_of(Economics)
        self.losses = self.part_form("economics", [f for f in fields if f.name in _LOSSES])
        self.costs = self.part_form("economics", [f for f in fields if f.name not in _LOSSES])
        self.results = Readout()
        self.cables = QCheckBox("Show the cables on the map")
        self.cables.setToolTip("Without a substation, only the shortest tree through all turbines")
        self.cables.clicked.connect(lambda on: self._map.set_overlay("cables", on))
        self._placeholders = label(role="warning", wrap=True)
        self.route, self.presets = (
            QPushButton("Route the cables thoroughly"),
            QPushButton("Take placeholders for a farm at sea"),
        )
        self.route.setToolTip("Searches for five seconds, and saves the network with the layout")
        self.route.clicked.connect(route.trigger)
        self.presets.setToolTip("Turbine, cable and monopile costs for 10 MW turbines, in EUR")
        self.presets.clicked.connect(self._take_presets)
        self.bill, self.cable_types = Readout(), CableTypesEditor(document, messages)
        self.foundations = FoundationsEditor(document)
        self.add(self.results, self._placeholders, self.cables, self.route)
        self.add("Losses", self.losses, "Costs", self.costs)
        self.add(Fold("Cable types", self.cable_types, self.bill))
        self.add(Fold("Foundations and depth", self.foundations), self.presets)
        self.column.addStretch()
        self._shown: object = None
        self.follow(self.document.changed, self._map.overlays_changed)
        self.follow_throttled(self.scores.scored_changed)

    def refresh(self) -> None:
        economics, scored = self.document.project.economics, self.scores.scored
        money = economics.currency
        site = self.document.project.site
        if self._shown != (showing := (economics, site.max_depth)):
            self._shown = showing
            names = placeholders_in(economics) if economics.has_own_costs else ["all costs"]
            self._placeholders.setText(f"Still placeholders: {', '.join(names)}. Enter your own.")
            self._placeholders.setVisible(bool(names))
            self.costs.show_only(
                self.costs.fields.keys() - {"cable_cost_per_m"}
                if economics.cables
                else self.costs.fields
            )
            self.cable_types.refresh()
            self.foundations.refresh()
            self.losses.display(economics)
            self.costs.display(economics, money)
        self.route.setVisible(bool(site.substations))
        bill = bill_of_cables(scored.project.economics, scored.result.cables) if scored else []
        self.bill.display(
            [(f"{r.name:.28}", f"{r.length_m / 1000:,.1f}", "km") for r in bill if r.cables]
        )
        self.cables.setChecked("cables" in self._map.overlays)

        def figure(name: str, form: str, unit: str, factor: float = 1) -> tuple[str, str]:
            value = getattr(scored.result, name) if scored else None
            return shown(None if value is None else value * factor, form), unit

        self.results.display(
            [
                ("Cost of energy", *figure("lcoe", ",.2f", f"{money}/MWh")),
                ("Net energy, P50", *figure("p50_gwh", ",.2f", "GWh a year")),
                ("P75", *figure("p75_gwh", ",.2f", "GWh a year")),
                ("P90", *figure("p90_gwh", ",.2f", "GWh a year")),
                ("Investment", *figure("investment", ",.1f", f"million {money}", 1e-6)),
                *(_investment_lines(scored) if scored else ()),
                (
                    "Cable length" if site.substations else "Cables, estimated",
                    *figure("cable_length_m", ",.1f", "km", 1e-3),
                ),
            ]
        )

    def show_field(self, path: FieldPath) -> None:
        if path[-1] == "cables":
            self.go_to(self.cable_types.add)
        elif path[-1] == "foundation_cost":
            self.go_to(self.foundations.priced)
        else:
            super().show_field(path)

    def _take_presets(self) -> None:
        project = self.document.project
        economics = with_offshore_presets(project.economics, bool(project.site.substations))
        with self._messages.warning_of_errors():
            self.document.edit(
                "take the offshore placeholders", project.replace(economics=economics)
            )
            if not economics.cables:
                self._messages.tell("The cable types were left out: they need a substation (U).")


def _investment_lines(scored: Scored) -> list[tuple[str, str, str]]:
    result, economics = scored.result, scored.project.economics
    if not (result.rated_kw and result.investment):
        return []
    parts = investment_parts(economics, result.rated_kw, result.cable_cost, result.foundation_cost)
    return [
        (f"    {name.capitalize()}", f"{cost / 1e6:,.1f}", f"{cost / result.investment:.0%}")
        for name, cost in parts._asdict().items()
        if cost
    ]
