"""Changing a project's turbine types, and their curves as the rows of a table."""

import re
from collections import Counter

import numpy as np
from numpy.polynomial.polynomial import polyval

from wfdesigner.editing.modes import with_types_changed
from wfdesigner.editing.sources import with_source_renamed, without_source
from wfdesigner.model import (
    InputError,
    Layout,
    PowerCp,
    PowerPolynomial,
    PowerTable,
    Project,
    ThrustCurve,
    TurbineType,
)
from wfdesigner.model.project import unused_name
from wfdesigner.physics.curves import power_curve, rated_kw, thrust_curve

_SAMPLED_SPEEDS = np.arange(0, 30.5, 0.5)


def with_types(project: Project, types: list[TurbineType], old: str, new: str | None) -> Project:
    """Turbines of the type `old` become `new`, in every layout and neighbouring farm."""
    project = with_types_changed(
        project, types, lambda t: t.replace(type=new) if t.type == old else t
    )
    if new is None:
        return without_source(project, "turbine", old)
    return with_source_renamed(project, "turbine", old, new)


def with_type(project: Project, index: int, changed: TurbineType) -> Project:
    types = list(project.turbine_types)
    old_name, types[index] = types[index].name, changed
    return with_types(project, types, old_name, changed.name)


def renamed_if_rerated(project: Project, old: TurbineType, new: TurbineType) -> TurbineType:
    """A name such as "IEA 3.35 MW" would be false for another rating."""
    before, after = (rated_kw(each, project.site.air_density) for each in (old, new))
    named = re.search(r"(\d+(?:\.\d+)?) ?MW", old.name)
    if not (named and before and after and new.name == old.name):
        return new
    was_true, is_true = (abs(kw / 1000 - float(named[1])) < 0.05 for kw in (before, after))
    if is_true or not was_true:
        return new
    others = (each.name for each in project.turbine_types if each is not old)
    return new.replace(name=unused_name(f"Own {after / 1000:.3g} MW", others))


def type_counts(project: Project, layout: Layout) -> list[tuple[TurbineType, int]]:
    """The commonest first."""
    counts = Counter(project.type_indices(layout.turbines).tolist())
    return [(project.turbine_types[index], count) for index, count in counts.most_common()]


def types_text(project: Project, layout: Layout) -> str:
    return ", ".join(f"{count:,} × {each.name}" for each, count in type_counts(project, layout))


def type_to_show(new: Project, old: Project, shown: str) -> int:
    """The index of the chosen type after an edit. It moves to a type that has just arrived, and to
    the layout's own when the layout is switched or changes its type."""
    names, main = [each.name for each in new.turbine_types], new.main_type.name
    known = {each.name for each in old.turbine_types}
    if arrived := [name for name in names if name not in known]:
        return names.index(main if main in arrived else arrived[0])
    same_count = len(new.layout.turbines) == len(old.layout.turbines)
    switched = new.active_layout != old.active_layout or (same_count and main != old.main_type.name)
    return names.index(main if shown not in names or (switched and new.layout.turbines) else shown)


def with_power_field(power: PowerPolynomial, name: str, value: float | None) -> PowerPolynomial:
    """With one of its speeds or its rating changed. The curve still meets the rated point."""
    if name == "cut_out" or (name == "cut_in" and power.rated_speed is None):
        return power.replace(**{name: value})
    if value is None and name != "cut_in":
        return power.replace(rated_speed=None, rated_kw=None)
    if power.rated_speed is None:
        return _first_rated(power, name, value or 0)
    changed = power.replace(**{name: value})
    cut_in, rated_speed, kw = changed.cut_in or 0, changed.rated_speed or 0, changed.rated_kw or 0
    if rated_speed - cut_in < 0.1:
        raise InputError("the rated speed must be above the cut-in speed")
    peak_kw = polyval(np.linspace(cut_in, rated_speed, 200), power.coefficients).max()
    if name == "rated_kw" and peak_kw > 0:
        return changed.replace(coefficients=np.multiply(power.coefficients, kw / peak_kw).tolist())
    per_cube = kw / (rated_speed**3 - cut_in**3)
    return changed.replace(coefficients=(-per_cube * cut_in**3, 0.0, 0.0, per_cube))


def _first_rated(power: PowerPolynomial, name: str, value: float) -> PowerPolynomial:
    """A curve without a rating is cut off where it reaches that speed or power."""
    if name == "rated_speed":
        return power.replace(rated_speed=value, rated_kw=float(polyval(value, power.coefficients)))
    speeds = np.arange(power.cut_in or 0.01, 60, 0.01)
    reaching = speeds[polyval(speeds, power.coefficients) >= value]
    if not len(reaching):
        raise InputError("the curve never reaches that power; give the rated speed first")
    return power.replace(rated_speed=round(float(reaching[0]), 2), rated_kw=value)


def curve_rows(turbine_type: TurbineType, air_density: float) -> list[list[float]]:
    """Speed, power (or Cp) and thrust coefficient. A polynomial is sampled."""
    power = turbine_type.power
    if isinstance(power, PowerPolynomial):
        speeds = _SAMPLED_SPEEDS
        values = power_curve(turbine_type, air_density)(speeds)
    else:
        speeds = np.array(power.speeds)
        values = np.array(power.cp if isinstance(power, PowerCp) else power.kw)
    return np.column_stack([speeds, values, thrust_curve(turbine_type)(speeds)]).tolist()


def with_curve_rows(
    turbine_type: TurbineType, rows: list[list[float]], air_density: float
) -> TurbineType:
    """A curve whose column was not touched stays as it is, in whatever form it has."""
    old, new = np.array(curve_rows(turbine_type, air_density)), np.array(rows)
    speeds, values, ct = new.T.tolist()
    if not np.array_equal(old[:, :2], new[:, :2]):
        if isinstance(turbine_type.power, PowerCp):
            turbine_type = turbine_type.replace(
                power=turbine_type.power.replace(speeds=speeds, cp=values)
            )
        else:
            density = getattr(turbine_type.power, "air_density", None)
            table = {"speeds": speeds, "kw": values, "air_density": density}
            turbine_type = turbine_type.replace(power=PowerTable.parse(table))
    if not np.array_equal(old[:, ::2], new[:, ::2]) and set(ct) != {turbine_type.thrust}:
        turbine_type = turbine_type.replace(thrust=ThrustCurve.parse({"speeds": speeds, "ct": ct}))
    return turbine_type
