"""The wind climate: its roses, its table and the presets."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtWidgets import QMenu, QPushButton, QTabBar

from wfdesigner.editing import wind as wind_edits
from wfdesigner.editing.sources import without_source
from wfdesigner.gui.document import Document
from wfdesigner.gui.map.view import MapView
from wfdesigner.gui.panels.base import FieldPath, Panel
from wfdesigner.gui.panels.wind_tables import WindTables
from wfdesigner.gui.plots.rose import Rose, RosePlot, energy_rose, wind_rose
from wfdesigner.gui.widgets.basic import Fold, label, row
from wfdesigner.gui.widgets.forms import Field, ask, fields_of
from wfdesigner.gui.widgets.messages import Messages
from wfdesigner.gui.workers.scores import Scores
from wfdesigner.gui.workers.tasks import LatestTask
from wfdesigner.model import WindWeibull
from wfdesigner.physics.ground import has_data_at
from wfdesigner.physics.local_wind import local_climate, resource_of

_POSITIVE = ("gt", 0), ("le", 100)
_FROM = Field("direction", "From", "Clockwise from north.", "°", bounds=(("ge", 0), ("le", 360)))
_SPEED = Field("speed", "Speed", "The only speed.", "m/s", bounds=_POSITIVE)
_SECTORS = Field(
    "sectors", "Sectors", "All alike.", value_type=int, bounds=(("ge", 4), ("le", 360))
)
_SCALE = Field("scale", "Scale A", "About 1.13 times the mean speed.", "m/s", bounds=_POSITIVE)
_SHAPE = Field("shape", "Shape k", "2 is typical; higher is steadier.", bounds=_POSITIVE)
# title: (what makes it, and the values to ask for with their defaults)
_PRESETS: dict[str, tuple[Callable[..., wind_edits.AnyWind], dict[Field, float]]] = {
    "One direction": (wind_edits.one_direction, {_FROM: 270, _SPEED: 10}),
    "Uniform": (wind_edits.uniform, {_SECTORS: 36, _SPEED: 10}),
    "Weibull": (wind_edits.weibull, {_SECTORS: 12, _SCALE: 9, _SHAPE: 2}),
}
_UNDER_A_GRID = (
    "Each turbine takes its wind from the grid at {}. The table below is only a reference for "
    "the dial's speed. The shear carries the wind beyond the grid's heights. To edit the "
    "wind, delete the grid in Layers."
)


class WindPanel(Panel):
    def __init__(
        self, document: Document, scores: Scores, map_view: MapView, messages: Messages
    ) -> None:
        super().__init__(document)
        self.scores = scores
        self.which = QTabBar(drawBase=False, expanding=False)
        self.which.addTab("Wind rose")
        self.which.addTab("Energy rose")
        self.which.currentChanged.connect(self._show_rose)
        self.presets = QPushButton("Presets")
        self.presets.setToolTip("Replace the wind with a simple one")
        self.presets.setMenu(QMenu(self.presets))
        for title in _PRESETS:
            self.presets.menu().addAction(f"{title}…", partial(self._ask_preset, title))
        self.rose, self._mean = RosePlot("Wind rose"), label(role="muted")
        self.grid_note, self._probing = label(role="muted", wrap=True), LatestTask(self, rest_ms=60)
        self._probing.ready.connect(self._show_local_rose)
        map_view.pointed.connect(self._probe)
        self.form = self.part_form("wind", fields_of(WindWeibull, "height", "shear_exponent"))
        self.form.editors["height"].setPlaceholderText("hub height")
        self.step = self.part_form("wind", fields_of(WindWeibull, "direction_step"))
        self.step.editors["direction_step"].setPlaceholderText("as listed")
        self.tables = WindTables(document, messages)
        self.add(
            row(self.which, None, self.presets), self.rose, self._mean, self.grid_note, self.form
        )
        self.column.addWidget(self.tables, 1)
        self.add(Fold("More", self.step))
        self._shown_wind: object = None
        self.follow(self.document.changed)
        self.follow_throttled(self.scores.scored_changed)

    def refresh(self) -> None:
        wind = self.document.project.wind
        if wind is not self._shown_wind or self.which.currentIndex():
            self._show_rose()
        if wind is self._shown_wind:
            return
        self._shown_wind = wind
        heights = " and ".join(f"{grid.height:g}\N{NO-BREAK SPACE}m" for grid in resource_of(wind))
        self.grid_note.setText(_UNDER_A_GRID.format(heights))
        self.grid_note.setVisible(bool(heights))
        self.form.show_only(["shear_exponent"] if heights else self.form.fields)
        self.form.display(wind)
        self.step.display(wind)
        self.tables.refresh()

    def show_field(self, path: FieldPath) -> None:
        self.go_to(self.tables.sectors.view)  # unless a form has it
        super().show_field(path[:-1] if path[-1] == "speeds" else path)

    def _probe(self, x: float, y: float) -> None:
        wind, height_m = self.document.project.wind, self.document.turbine_type.hub_height
        is_seen = self.isVisible() and self.which.currentIndex() == 0
        if is_seen and isinstance(wind, WindWeibull) and wind.resource:
            self._probing.request(lambda _: _local_rose(wind, x, y, height_m))

    def _show_local_rose(self, found: tuple[Rose | None, str]) -> None:
        self.rose.show_rose(found[0])
        self._mean.setText(found[1])

    def _show_rose(self) -> None:
        wind = self.document.project.wind
        self._probing.cancel()
        self._mean.setText(
            "Point at the map for the wind at that place."
            if resource_of(wind)
            else f"Mean speed: {wind_edits.mean_speed(wind):.2f} m/s"
        )
        self.rose.title, scored = self.which.tabText(self.which.currentIndex()), self.scores.scored
        if self.which.currentIndex() == 0:
            self.rose.show_rose(wind_rose(wind))
        else:
            self.rose.show_rose(energy_rose(scored.project.wind, scored.result) if scored else None)

    def _ask_preset(self, title: str) -> None:
        make, defaults = _PRESETS[title]

        def apply(**values: Any) -> None:
            project = without_source(without_source(self.document.project, "wind"), "resource")
            self.document.edit(
                "change the wind", project.replace(wind=make(project.wind, **values))
            )

        note = "It replaces the wind grid too." if resource_of(self.document.project.wind) else ""
        values = {field.name: value for field, value in defaults.items()}
        ask(self, title, defaults, values, apply, note)


def _local_rose(wind: WindWeibull, x: float, y: float, height_m: float) -> tuple[Rose | None, str]:
    xy = np.array([[x, y]])
    if not all(has_data_at(grid, xy)[0] for grid in wind.resource):
        return None, "The grid has no wind under the pointer."
    climate = local_climate(wind, xy, height_m)
    sectors = {key: values[0].tolist() for key, values in climate._asdict().items()}
    text = f"At the pointer, {height_m:g} m up: {climate.mean_speed()[0]:.2f} m/s"
    return wind_rose(wind.replace(resource=(), **sectors)), text
