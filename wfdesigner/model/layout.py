"""Turbines in their places."""

import numpy as np
from pydantic import Field

from wfdesigner.model.base import Coordinate, Flag, Floats, Model
from wfdesigner.model.cables import SavedCable
from wfdesigner.model.limits import MAX_TURBINES


class Turbine(Model):
    x: Coordinate
    y: Coordinate
    type: str | None = None  # None: the project's first type
    label: str | None = None
    locked: Flag = False
    mode: str | None = None  # None: the type as it stands


class Layout(Model):
    name: str
    turbines: tuple[Turbine, ...] = Field(max_length=MAX_TURBINES)
    cables: tuple[SavedCable, ...] = Field(default=(), max_length=MAX_TURBINES)  # one a turbine
    optimized_from: str | None = None  # the name of the layout that its gain is measured against

    def positions(self) -> Floats:
        """Metres east and north, with shape (turbine, 2)."""
        east, north = [t.x for t in self.turbines], [t.y for t in self.turbines]
        return np.array([east, north], dtype=float).T.copy()

    def label(self, index: int) -> str:
        """What to call a turbine: its own label, or its number from 1."""
        return self.turbines[index].label or str(index + 1)
