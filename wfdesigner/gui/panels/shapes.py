"""A layer's parcels or exclusions, one by one: the keyboard's way to what the map draws."""

from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QMenu, QSpinBox, QToolButton, QVBoxLayout, QWidget

from wfdesigner.editing import shapes
from wfdesigner.editing.shapes import ShapeKey, SitePart
from wfdesigner.gui.document import Document
from wfdesigner.gui.map.controls import MapControls
from wfdesigner.gui.map.view import MapView
from wfdesigner.gui.panels.base import change_of
from wfdesigner.gui.widgets.basic import label, row, tool_button
from wfdesigner.gui.widgets.forms import Field, Form, fields_of
from wfdesigner.gui.widgets.number_table import NumberTable, Rows
from wfdesigner.model import Circle, InputError, Line, Polygon
from wfdesigner.model.geometry import Shape
from wfdesigner.model.layers import SHAPE_ROLES, SiteLayer
from wfdesigner.model.site_objects import extent_points

_NAME = Field("name", "Name", "Shown on the map, and in messages.", value_type=str, optional=True)
_LAYER = Field(
    "layer", "Layer", "Another name moves this shape to that layer.", value_type=str, optional=True
)
_NEW: dict[str, tuple[SitePart, str]] = {
    "Square parcel": ("boundary", "polygon"),
    "Round parcel": ("boundary", "circle"),
    "Square exclusion": ("exclusions", "polygon"),
    "Round exclusion": ("exclusions", "circle"),
    "Line to keep clear": ("exclusions", "line"),
}


class ShapesEditor(QWidget):
    def __init__(self, document: Document, map_view: MapView, controls: MapControls) -> None:
        super().__init__()
        self._document, self._map, self._controls = document, map_view, controls
        self._layer: SiteLayer | None = None
        self._heading = label(role="heading")
        self.number = QSpinBox(prefix="Shape ")
        self.number.setSpecialValueText("Choose a shape")
        self.number.setKeyboardTracking(False)
        self.number.setToolTip(
            "Step through the layer's shapes, or press E and click one on the map"
        )
        self.number.valueChanged.connect(self._choose)
        self.add = tool_button("plus", "Add a shape in the middle of the map", lambda: None)
        self.add.setMenu(QMenu(self.add))
        self.add.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        for title, (part, kind) in _NEW.items():
            self.add.menu().addAction(title, partial(self._add, part, kind))
        self._remove = tool_button("delete-outline", "Delete this shape", document.delete_shape)
        radius, setback = fields_of(Circle)
        self.form = Form(
            [_NAME, _LAYER, radius, replace(setback, title="Its own setback")], self._change
        )
        self.table = NumberTable("Corners", self._take_rows, 120, decimals=2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in self._heading, row(self.number, self._remove), self.form, self.table:
            layout.addWidget(widget)

    def show_layer(self, layer: SiteLayer | None) -> None:
        """The document's shape, if it has one, is in that layer."""
        self._layer = layer
        self.setVisible(bool(layer and layer.role in SHAPE_ROLES))
        if layer is None:
            return
        project, key = self._document.project, self._document.shape
        self._heading.setText(
            "Parcels of the boundary" if layer.role == "boundary" else "Exclusions"
        )
        with QSignalBlocker(self.number):
            self.number.setMaximum(len(layer.indices))
            self.number.setSuffix(f" of {len(layer.indices):,}")
            self.number.setValue(layer.indices.index(key.number) + 1 if key else 0)
        self._remove.setEnabled(key is not None)
        self.form.setVisible(key is not None)
        self.table.setVisible(key is not None)
        if key:
            shape = shapes.shape_at(project, key)
            self.form.display(shape)
            self.form.show_only(vars(shape))
            self.table.display(("East, m", "North, m"), [*map(list, shapes.rings_of(shape)[0])])

    def _choose(self, number: int) -> None:
        self._controls.use_tool("reshape" if number else "select")
        if number and (layer := self._layer):
            key = ShapeKey(cast(SitePart, layer.role), layer.indices[number - 1])
            self._document.select(shape=key)
            corners = extent_points([shapes.shape_at(self._document.project, key)])
            self._map.bring_into_view(corners.mean(axis=0))

    def _add(self, part: SitePart, kind: str) -> None:
        view = self._map.viewport
        reach, centre = view.round_length_m(120 if part == "boundary" else 50), view.centre.round()
        corners = (centre + reach * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])).tolist()
        made: dict[str, Shape] = {
            "polygon": Polygon(points=corners),
            "circle": Circle(center=centre.tolist(), radius=reach),
            "line": Line(points=corners[::2], setback=reach / 5),
        }
        self._controls.use_tool("reshape")
        self._document.add_shape(part, made[kind])

    def _edit(self, text: str, change: Any) -> None:
        project = self._document.project
        if key := self._document.shape:
            changed = change(shapes.shape_at(project, key))
            self._document.edit(text, shapes.with_shape(project, key, changed))

    def _change(self, field: Field, value: Any) -> None:
        self._edit(change_of(field), lambda shape: shape.replace(**{field.name: value}))

    def _take_rows(self, rows: Rows) -> None:
        def change(shape: Shape) -> Shape:
            if isinstance(shape, Circle) and len(rows) > 1:
                raise InputError("a circle has only its centre")
            return shapes.with_rings(shape, [rows, *shapes.rings_of(shape)[1:]])

        self._edit("reshape", change)
