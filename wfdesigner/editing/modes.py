"""A turbine type's sound and quiet modes, and keeping the turbines true to them."""

from collections.abc import Callable, Iterable, Sequence

from wfdesigner.model import InputError, Layout, Mode, Project, Site, Turbine, TurbineType
from wfdesigner.model.project import unused_name

NO_MODE = "Full power"  # what the window calls the type as it stands


def fitted_to_types(
    turbines: Iterable[Turbine], types: Sequence[TurbineType], site: Site
) -> list[Turbine]:
    """A turbine loses a mode that its type lacks. Under a noise limit it must have a sound."""
    by_name = {each.name: each for each in types}
    needs_sound, fitted = site.has_noise_limits, []
    for turbine in turbines:
        own = by_name[turbine.type or types[0].name]
        is_lost = turbine.mode and all(mode.name != turbine.mode for mode in own.modes)
        fitted.append(turbine.replace(mode=None) if is_lost else turbine)
        if needs_sound and fitted[-1].mode is None and own.sound is None:
            raise InputError(
                f'the receptors have noise limits, so "{own.name}" needs a sound power'
            )
    return fitted


def with_types_changed(
    project: Project, types: Sequence[TurbineType], change: Callable[[Turbine], Turbine]
) -> Project:
    """With these types, and the change made to each turbine of every layout and neighbour."""

    def changed(layout: Layout) -> Layout:
        turbines = fitted_to_types(map(change, layout.turbines), types, project.site)
        return layout.replace(turbines=turbines)

    site = project.site.replace(neighbours=[*map(changed, project.site.neighbours)])
    return project.replace(turbine_types=types, site=site, layouts=[*map(changed, project.layouts)])


def with_mode_added(turbine_type: TurbineType) -> TurbineType:
    """It starts as a copy, and so gains nothing until its own figures are given."""
    if turbine_type.sound is None:
        raise InputError("give the type a sound power first")
    name = unused_name("Quiet", (mode.name for mode in turbine_type.modes))
    mode = Mode(name=name, power=turbine_type.power, sound=turbine_type.sound)
    return turbine_type.replace(modes=(*turbine_type.modes, mode))


def with_mode(project: Project, type_index: int, mode_index: int, mode: Mode | None) -> Project:
    """None removes the mode. The turbines that are in it follow, in every layout and neighbour."""
    types, new_name = list(project.turbine_types), mode.name if mode else None
    modes = list(types[type_index].modes)
    old = types[type_index].name, modes[mode_index].name
    if new_name == NO_MODE != old[1]:
        raise InputError(f'"{NO_MODE}" stands for no mode')
    modes[mode_index : mode_index + 1] = [mode] if mode else []
    types[type_index] = types[type_index].replace(modes=modes)

    def follow(turbine: Turbine) -> Turbine:
        is_in_it = (turbine.type or types[0].name, turbine.mode) == old
        return turbine.replace(mode=new_name) if is_in_it else turbine

    return with_types_changed(project, types, follow)


def mode_names(project: Project, chosen: Iterable[int]) -> list[str]:
    """The modes that all of these turbines can run in."""
    indices = project.type_indices([project.layout.turbines[i] for i in chosen]).tolist()
    first, *others = [[m.name for m in project.turbine_types[i].modes] for i in {*indices}] or [[]]
    return [name for name in first if all(name in names for names in others)]
