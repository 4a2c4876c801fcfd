"""Changing a project's list of layouts."""

from collections.abc import Collection

from wfdesigner.editing.layers import without_layer
from wfdesigner.model import InputError, Layout, Project
from wfdesigner.model.layers import SiteLayer
from wfdesigner.model.project import unused_name


def with_count_following(new: Project, old: Project) -> Project:
    """A goal with a fixed count follows when the active layout gains or loses turbines. An
    emptied layout keeps it, for the optimizer to fill."""
    goal, count = new.goal, len(new.layout.turbines)
    if goal is None or goal.count[0] != goal.count[1] or count in (0, len(old.layout.turbines)):
        return new
    return new.replace(goal=goal.replace(count=(count, count)))


def renamed(project: Project, index: int, name: str) -> Project:
    others = [layout.name for number, layout in enumerate(project.layouts) if number != index]
    old, new = project.layouts[index].name, unused_name(name, others)
    layouts = [
        layout.replace(optimized_from=new) if layout.optimized_from == old else layout
        for layout in project.layouts
    ]
    layouts[index] = layouts[index].replace(name=new)
    return project.replace(layouts=layouts)


def activated(project: Project, index: int) -> Project:
    return with_count_following(project.replace(active_layout=index), project)


def without_active(project: Project) -> Project:
    if len(project.layouts) == 1:
        raise InputError("a project needs at least one layout")
    index = project.active_layout
    others = project.layouts[:index] + project.layouts[index + 1 :]
    return project.replace(layouts=others, active_layout=max(index - 1, 0))


def with_neighbour_made(project: Project, chosen: Collection[int]) -> Project:
    """The chosen turbines leave the active layout, and become a neighbouring farm."""
    site, turbines = project.site, project.layout.turbines
    name = unused_name("Farm", (farm.name for farm in site.neighbours))
    farm = Layout(name=name, turbines=tuple(turbines[i] for i in sorted(chosen)))
    rest = project.with_turbines(t for i, t in enumerate(turbines) if i not in chosen)
    changed = rest.replace(site=site.replace(neighbours=(*site.neighbours, farm)))
    return with_count_following(changed, project)


def with_neighbour_taken_in(project: Project, layer: SiteLayer) -> Project:
    theirs = [turbine for farm in layer.shapes(project.site) for turbine in farm.turbines]
    joined = without_layer(project, layer).with_turbines([*project.layout.turbines, *theirs])
    return with_count_following(joined, project)
