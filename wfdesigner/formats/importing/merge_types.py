"""Putting imported turbine types into a project, and deciding which turbines use them."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from wfdesigner.formats.importing.imported import Imported
from wfdesigner.model import Layout, Project, TurbineType
from wfdesigner.model.project import unused_name

# Which of the project's layouts take an imported type. "all": the turbines that name no type,
# in every layout. "active": every turbine of the active layout, and no other. "none": no turbine.
Retype = Literal["all", "active", "none"]


def imported_types(imports: Sequence[Imported]) -> list[TurbineType]:
    """The types that are meant for this farm and not a neighbour. A plant's come last."""
    own = (found for found in imports if found.parts != ["turbine", "neighbour"])
    return [t for found in sorted(own, key=lambda f: f.is_plant) for t in found.turbine_types]


def replace_layouts(imports: Sequence[Imported]) -> bool:
    """Whether a whole plant's layouts take the place of the project's."""
    return any(found.is_plant and found.layouts for found in imports)


def guarded(
    project: Project, imports: list[Imported], retype: Retype
) -> tuple[Project, list[Imported]]:
    """Names the type of each turbine that must keep it, and frees those that take the new one.

    An imported type that would replace another one of its name, still in use, is renamed.
    """
    if retype == "all" or replace_layouts(imports) or not imported_types(imports):
        return project, imports
    has_layout = any(found.layouts for found in imports)
    taking = project.active_layout if retype == "active" and not has_layout else None
    first = project.turbine_types[0].name
    layouts = [
        _with_types(layout, [None if index == taking else t.type or first for t in layout.turbines])
        for index, layout in enumerate(project.layouts)
    ]
    farms = [_with_types(f, [t.type or first for t in f.turbines]) for f in project.site.neighbours]
    used = {turbine.type for layout in (*layouts, *farms) for turbine in layout.turbines}
    in_use = {t.name: t for t in project.turbine_types if t.name in used}
    imports = [_renamed(found, in_use, project) for found in imports]
    if _joins_last(imports, retype):
        return project, imports
    # Not validated until the new types are there: a freed turbine may have another type's mode.
    changes = {"layouts": tuple(layouts), "site": project.site.replace(neighbours=farms)}
    return project.model_copy(update=changes), imports


def _joins_last(imports: Sequence[Imported], retype: Retype) -> bool:
    return retype == "none" and not any(found.layouts for found in imports)


def _renamed(found: Imported, in_use: dict[str, TurbineType], project: Project) -> Imported:
    taken = [t.name for t in (*project.turbine_types, *found.turbine_types)]
    names: dict[str | None, str] = {
        t.name: unused_name(t.name, taken)
        for t in found.turbine_types
        if in_use.get(t.name, t) != t
    }
    if not names or found.neighbours:
        return found
    return replace(
        found,
        turbine_types=[t.replace(name=names.get(t.name, t.name)) for t in found.turbine_types],
        layouts=[
            _with_types(layout, [names.get(t.type, t.type) for t in layout.turbines])
            for layout in found.layouts
        ],
    )


def merged_types(
    project: Project, imports: Sequence[Imported], layouts: Sequence[Layout], retype: Retype
) -> list[TurbineType]:
    """Imported types take the place of those with their names, and as a rule come first."""
    old, own = list(project.turbine_types), imported_types(imports)
    if any(found.is_plant and found.turbine_types for found in imports):
        named = {turbine.type for layout in layouts for turbine in layout.turbines}
        old = [turbine_type for turbine_type in old if turbine_type.name in named]
    types: dict[str, TurbineType] = {}
    for turbine_type in *own, *old, *(t for found in imports for t in found.turbine_types):
        types.setdefault(turbine_type.name, turbine_type)
    if _joins_last(imports, retype):
        types = {turbine_type.name: turbine_type for turbine_type in old} | types
    return list(types.values())


def with_known_types(
    layout: Layout, types: list[TurbineType], warnings: list[str], *, keep_names: bool = False
) -> Layout:
    """The first type goes unnamed, so that a turbine imported later takes over."""
    known = {t.name.casefold(): t.name for t in types} | {t.name: t.name for t in types}
    names = {
        t.type: known.get(t.type, known.get(t.type.casefold())) for t in layout.turbines if t.type
    }
    if unknown := sorted(name for name, match in names.items() if match is None):
        warnings.append(
            f'{layout.name}: the project has no turbine type "{", ".join(unknown[:5])}", '
            f"so {types[0].name} stands in."
        )
    if not keep_names and set(names.values()) == {types[0].name}:
        names = {}
    return _with_types(layout, [names.get(t.type or "") for t in layout.turbines])


def _with_types(layout: Layout, names: Sequence[str | None]) -> Layout:
    pairs = zip(layout.turbines, names, strict=True)
    return layout.replace(turbines=[t if t.type == n else t.replace(type=n) for t, n in pairs])


def type_changes(before: Project, after: Project) -> list[str]:
    """A sentence for each change of type among the turbines that were there before."""
    changed: dict[tuple[str, str], dict[str, None]] = {}
    pairs = [
        *zip(before.layouts, after.layouts, strict=False),
        *((a, b) for a in before.site.neighbours for b in after.site.neighbours if a == b),
    ]
    for old, new in pairs:
        indices = before.type_indices(old.turbines), after.type_indices(new.turbines)
        for i, j in dict.fromkeys(zip(*indices, strict=True)):
            if (was := before.turbine_types[i]) != (now := after.turbine_types[j]):
                changed.setdefault((was.name, now.name), {})[f'"{old.name}"'] = None
    return [
        f"The turbines of {', '.join(layouts)} change from {was} to "
        f"{'the imported type of that name' if was == now else now}."
        for (was, now), layouts in changed.items()
    ]
