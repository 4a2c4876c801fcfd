"""Whether a project's inputs make sense, however it came to be: imported, typed or scripted.

A sound project gets no warning, or people stop reading them. So each range is wide enough for every
real turbine and site, and for the papers' idealized ones. docs/warnings.md lists the checks.
"""

from wfdesigner.model import Project
from wfdesigner.plausibility.common import InputWarning
from wfdesigner.plausibility.economics import check_cables, check_economics, check_foundations
from wfdesigner.plausibility.grids import check_grids
from wfdesigner.plausibility.layout import check_layout
from wfdesigner.plausibility.noise import check_receptors, check_sound
from wfdesigner.plausibility.site import check_crs, check_shapes, check_site, check_spacing
from wfdesigner.plausibility.turbines import check_turbine_types
from wfdesigner.plausibility.wind import check_wake, check_wind

__all__ = ["InputWarning", "check"]


def check(project: Project) -> list[InputWarning]:
    """Runs on every score while a turbine is dragged, so the slower parts remember their answer."""
    types, site = project.turbine_types, project.site
    type_indices = project.type_indices(project.layout.turbines)
    # An empty layout will get the first type.
    in_use = {index: types[index] for index in sorted(set(type_indices.tolist()) or {0})}
    return [
        *check_turbine_types(types),
        *check_sound(types),
        *check_wind(project.wind, in_use),
        *check_grids(project, in_use),
        *check_site(site, in_use),
        *check_spacing(project, in_use),
        *check_crs(project),
        *check_shapes(site),
        *check_receptors(site.receptors, site.boundary),
        *check_layout(project, type_indices),
        *check_wake(project.wake),
        *check_economics(project.economics),
        *check_cables(project),
        *check_foundations(project),
    ]
