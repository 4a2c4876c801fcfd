"""Making a project of imported files alone."""

from wfdesigner.editing.new_project import new_project
from wfdesigner.formats.importing import merge
from wfdesigner.formats.importing.imported import Imported
from wfdesigner.formats.importing.merge_types import imported_types
from wfdesigner.formats.progress import Progress, no_progress
from wfdesigner.model import Project


def without_placeholder_type(project: Project, imports: list[Imported]) -> Project:
    """A new project's turbine gives way to an imported one, unless it has been put to use.

    So does the minimum spacing that went with it, unless that has been changed.
    """
    new, types = new_project(), imported_types(imports)
    is_used = any(layout.turbines for layout in (*project.layouts, *project.site.neighbours))
    if not types or is_used or project.turbine_types != new.turbine_types:
        return project
    site = project.site
    if site.min_spacing == new.site.min_spacing:
        ratio = types[0].rotor_diameter / new.main_type.rotor_diameter
        site = site.replace(min_spacing=round(site.min_spacing * ratio, 6))
    return project.replace(site=site, turbine_types=types[:1])


def as_new_project(imports: list[Imported], progress: Progress = no_progress) -> merge.Merged:
    """Of a new project, only what the files do not bring is kept."""
    start = new_project()
    start = without_placeholder_type(start.replace(site=start.site.replace(boundary=None)), imports)
    merged = merge.apply(start, imports, progress=progress)
    project = merged.project
    if len(project.layouts) > 1 and project.layouts[0] == start.layout:
        project = project.replace(
            layouts=project.layouts[1:], active_layout=project.active_layout - 1
        )
    note = (
        f"A new project, with a roughness length of {project.site.roughness:g} m and a minimum "
        f"spacing of {project.site.min_spacing:g} m. The Site panel changes them."
    )
    return merge.Merged(project, [note, *merged.notes], merged.warnings)
