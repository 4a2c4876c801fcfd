"""The land or sea: its air, where turbines may stand, and who stands nearby."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, PrivateAttr, model_validator

from wfdesigner.model.base import Flag, Floats, Model, Number, Point, parameter
from wfdesigner.model.cables import Substation
from wfdesigner.model.grids import Frame, Terrain
from wfdesigner.model.layout import Layout
from wfdesigner.model.limits import MAX_GRID_POINTS, MAX_RECEPTORS, MAX_SUBSTATIONS
from wfdesigner.model.receptors import Noise, Receptor

STANDARD_DENSITY = 1.225  # kg/m³

Ring = Annotated[tuple[Point, ...], Field(min_length=3)]


def _setback() -> Any:
    return parameter(
        "Setback", "How far turbines keep from the edge.", "m", default=0.0, ge=0, le=1e6
    )


class Polygon(Model):
    kind: Literal["polygon"] = "polygon"
    points: Ring
    holes: tuple[Ring, ...] = ()
    setback: Number = _setback()
    name: str | None = None
    layer: str | None = None


class Circle(Model):
    kind: Literal["circle"] = "circle"
    center: Point
    radius: Number = parameter("Radius", "From the centre to the edge.", "m", gt=0, le=1e7)
    setback: Number = _setback()
    name: str | None = None
    layer: str | None = None


class Line(Model):
    kind: Literal["line"] = "line"
    points: tuple[Point, ...] = Field(min_length=2)
    setback: Number = _setback()
    name: str | None = None
    layer: str | None = None


Parcel = Annotated[Polygon | Circle, Field(discriminator="kind")]
Exclusion = Annotated[Polygon | Circle | Line, Field(discriminator="kind")]


class Grid(Frame):
    """Candidate places."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.columns * self.rows > MAX_GRID_POINTS:
            raise ValueError(
                f"{self.columns:,} by {self.rows:,} is more than the limit of "
                f"{MAX_GRID_POINTS:,} grid points"
            )
        return self


class SpacingEllipse(Model):
    """No turbine may stand inside this ellipse around another. The axes run from its centre."""

    long_axis: Number = parameter(
        "Along", "The least distance between turbines along the bearing.", "m", gt=0, le=1e6
    )
    short_axis: Number = parameter(
        "Across", "The least distance between turbines across the bearing.", "m", gt=0, le=1e6
    )
    bearing: Number = parameter(
        "Bearing", "Of the long axis, clockwise from north.", "°", default=0.0, ge=-360, le=360
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.short_axis > self.long_axis:
            raise ValueError("short_axis is longer than long_axis")
        return self

    def to_unit_circle(self) -> Floats:
        """The matrix that maps an offset in metres to one that is shorter than 1 inside."""
        sin, cos = np.sin(np.radians(self.bearing)), np.cos(np.radians(self.bearing))
        return np.array([[sin, cos], [cos, -sin]]) / [[self.long_axis], [self.short_axis]]


class Background(Model):
    """A picture under the map. `world` holds a world file's six numbers, in the site's system."""

    path: str
    world: tuple[Number, Number, Number, Number, Number, Number]
    # Where the project was read from is no part of its value, but a relative path starts there.
    _folder: Path | None = PrivateAttr(default=None)

    @property
    def folder(self) -> Path | None:
        return self._folder

    def in_folder(self, folder: Path) -> Self:
        located = self.model_copy()
        located._folder = folder.absolute()
        return located

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Background) and self.__dict__ == other.__dict__

    def __hash__(self) -> int:
        return hash((self.path, self.world))


class Site(Model):
    crs: str | None = parameter(
        "Coordinate system", "A projected system in metres, such as EPSG:25832.", default=None
    )
    roughness: Number = parameter(
        "Roughness length",
        "0.0002 for open sea, 0.03 for farmland, 0.3 for bushes and trees.",
        "m",
        gt=0,
    )
    turbulence: Number = parameter(
        "Turbulence", "Ambient turbulence intensity at hub height.", "%", default=0.1, ge=0, le=1
    )
    air_density: Number = parameter(
        "Air density",
        "The yearly mean at hub height.",
        "kg/m³",
        default=STANDARD_DENSITY,
        gt=0,
        le=100,
    )
    boundary: tuple[Parcel, ...] = ()  # none: anywhere
    exclusions: tuple[Exclusion, ...] = ()
    min_spacing: Number = parameter(
        "Minimum spacing",
        "The least distance between two turbines.",
        "m",
        default=0.0,
        ge=0,
        le=1e6,
    )
    spacing_ellipse: SpacingEllipse | None = None  # holds as well as min_spacing
    rotors_inside: Flag = parameter(
        "Rotors inside",
        "A turbine keeps its rotor's radius from the boundary, on top of any setback.",
        default=False,
    )
    spacing_to_neighbours: Flag = parameter(
        "Spacing to neighbours",
        "The spacing holds towards the neighbours' turbines too.",
        default=False,
    )
    grid: Grid | None = None
    neighbours: tuple[Layout, ...] = ()  # cast wakes; never moved, counted or held to the rules
    background: Background | None = None
    terrain: Terrain | None = None  # none: flat, at 0 m
    max_depth: Number | None = parameter(
        "Maximum depth",
        "No turbine stands in deeper water. Empty: any depth.",
        "m",
        default=None,
        ge=0,
        le=12_000,
    )
    receptors: tuple[Receptor, ...] = Field(default=(), max_length=MAX_RECEPTORS)
    noise: Noise = Field(default_factory=Noise)
    substations: tuple[Substation, ...] = Field(default=(), max_length=MAX_SUBSTATIONS)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.max_depth is not None and self.terrain is None:
            raise ValueError("max_depth needs terrain, which tells how deep the water is")
        for index, receptor in enumerate(self.receptors if self.crs is None else ()):
            if receptor.has_flicker_limit:
                raise ValueError(
                    f"receptor {self.receptor_label(index)} has a flicker limit, but the site has "
                    "no coordinate system (crs) to tell where the sun stands"
                )
        return self

    @property
    def has_noise_limits(self) -> bool:
        return any(receptor.noise_limit_db is not None for receptor in self.receptors)

    def substation_positions(self) -> Floats:
        return np.array([(s.x, s.y) for s in self.substations], dtype=float).reshape(-1, 2)

    def substation_label(self, index: int) -> str:
        """Its own label, or S and its number from 1."""
        return self.substations[index].label or f"S{index + 1}"

    def receptor_label(self, index: int) -> str:
        """Its own label, or its number from 1."""
        return self.receptors[index].label or str(index + 1)
