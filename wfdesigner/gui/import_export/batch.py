"""The files of one import. They are read one by one and merged, off the window's thread."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Signal

from wfdesigner.editing.new_project import new_project
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing import merge
from wfdesigner.formats.importing.as_new_project import as_new_project, without_placeholder_type
from wfdesigner.formats.importing.files import read_file
from wfdesigner.formats.importing.imported import Imported, ImportOptions, WindTarget
from wfdesigner.formats.importing.merge_types import Retype, imported_types
from wfdesigner.formats.importing.wind_target import is_outdated, wind_target
from wfdesigner.gui.import_export.preview_map import preview_project, preview_rasters
from wfdesigner.gui.import_export.progress import progress_of
from wfdesigner.gui.map.scene import Raster
from wfdesigner.gui.workers.tasks import Task
from wfdesigner.model import InputError, Project

_UNEXPECTED = "Something unexpected went wrong. Help > Error log has the details."


@dataclass(eq=False)
class ImportFile:
    path: Path
    options: ImportOptions
    wanted: bool = True
    found: Imported | None = None
    error: InputError | None = None
    # What the readings so far have shown, so that a wrong option can be put right again.
    chosen: dict[str, Any] = field(default_factory=dict)
    choices: dict[str, list[str]] = field(default_factory=dict)

    @property
    def needs(self) -> str | None:
        return self.error.option if isinstance(self.error, NeedsValue) else None

    @property
    def problem(self) -> str:
        text = str(self.error or "").removeprefix(f"{self.path}: ")
        return text[:1].upper() + text[1:]


class MergedImport(NamedTuple):
    merged: merge.Merged
    rasters: dict[str, Raster]
    shown: Project  # on the preview's map


class ImportBatch(QObject):
    changed = Signal()
    progressed = Signal(float)  # of the file that is being read

    def __init__(self, parent: QObject, project: Project, *, is_disposable: bool) -> None:
        """`is_disposable`: the project is an example that nobody has worked on."""
        super().__init__(parent)
        self.project, self._is_disposable = project, is_disposable
        self.sources: list[ImportFile] = []
        self.outcome: MergedImport | None = None
        self.error = ""  # of the merging
        self.reading: ImportFile | None = None
        self.layout_takes_type: bool | None = None  # the user's answer to `asks_about_type`
        self._afresh: bool | None = None
        self._task: Task | None = None
        self._stopped = False

    @property
    def busy(self) -> bool:
        return self._task is not None

    @property
    def wanted(self) -> list[ImportFile]:
        return [source for source in self.sources if source.wanted]

    @property
    def imports(self) -> list[Imported]:
        return [source.found for source in self.wanted if source.found]

    @property
    def afresh(self) -> bool:
        """Unless the user says, files that make a whole farm keep nothing of an example."""
        if self._afresh is not None:
            return self._afresh
        parts = {part for found in self.imports for part in found.parts}
        needs = {"turbine"}, {"wind", "resource"}, {"layout", "boundary"}
        is_farm = all(parts & either for either in needs)
        return self._is_disposable and is_farm

    @property
    def asks_about_type(self) -> bool:
        """Whether a turbine type comes that the active layout's turbines could take."""
        brings_layout = any(found.layouts for found in self.imports)
        has_turbines = bool(self.project.layout.turbines) and not self.afresh
        is_moved = self.outcome and not self.outcome.merged.project.layout.turbines
        return (
            has_turbines and not (brings_layout or is_moved) and bool(imported_types(self.imports))
        )

    def set_layout_takes_type(self, takes: bool) -> None:
        self.layout_takes_type = takes
        self._restart()

    def add(self, paths: Iterable[Path], options: ImportOptions) -> None:
        known = {source.path for source in self.sources}
        self.sources += [ImportFile(path, options) for path in paths if path not in known]
        self._restart()

    def set_options(self, source: ImportFile, options: ImportOptions) -> None:
        if options != source.options:
            source.options, source.found, source.error = options, None, None
            self._restart(source)

    def set_wanted(self, source: ImportFile, wanted: bool) -> None:
        source.wanted = wanted
        self._restart(source)

    def set_afresh(self, afresh: bool) -> None:
        self._afresh = afresh
        self._restart()

    def stop(self) -> None:
        self._stopped = True
        if self._task:
            self._task.abandon()

    def _restart(self, touched: ImportFile | None = None) -> None:
        self.outcome, self.error = None, ""
        if self._task and self.reading in (None, touched):
            self._task.abandon()
        self._go_on()

    def _go_on(self) -> None:
        if self._stopped:
            return
        if self._task is None:
            target = wind_target(new_project() if self.afresh else self.project, self.imports)
            unread = [s for s in self.wanted if not (s.found or s.error)]
            outdated = [s for s in self.wanted if s.found and is_outdated(s.found, target)]
            self.reading = next(iter(unread or outdated), None)
            if source := self.reading:
                source.found = None
                self._begin(partial(_read, source.path, source.options, self.project, target))
            elif self.imports and not (self.outcome or self.error):
                keeps = self.asks_about_type and not self.layout_takes_type
                project = None if self.afresh else self.project
                self._begin(partial(_merge, project, self.imports, "none" if keeps else "active"))
        self.changed.emit()

    def _begin(self, work: Callable[[Task], object]) -> None:
        self._task = Task(work)
        self._task.progressed.connect(self.progressed)
        self._task.succeeded.connect(self._take)
        self._task.failed.connect(self._fail)
        self._task.ended.connect(self._end)
        self._task.begin()

    def _take(self, value: Imported | InputError | MergedImport) -> None:
        source = self.reading
        if isinstance(value, MergedImport):
            self.outcome = value
        elif source and isinstance(value, Imported):
            source.found, source.chosen, source.choices = value, value.chosen, value.choices
        elif source and isinstance(value, InputError):
            source.error = value
            if isinstance(value, NeedsValue):
                source.chosen = source.chosen | value.chosen
                source.choices = source.choices | value.choices

    def _fail(self, message: str) -> None:
        self.error = message

    def _end(self) -> None:
        task, self._task, source = self._task, None, self.reading
        if task and not task.stop.is_set():
            if source and not (source.found or source.error):
                source.error = InputError(_UNEXPECTED)
            elif not (source or self.outcome or self.error):
                self.error = _UNEXPECTED
        self._go_on()


def _read(
    path: Path, options: ImportOptions, project: Project, target: WindTarget, task: Task
) -> Imported | InputError:
    try:
        return read_file(path, options, project, progress_of(task), target=target, keeps_grids=True)
    except InputError as error:
        return error


def _has_placeholder_site(project: Project) -> bool:
    is_empty = not any(layout.turbines for layout in project.layouts)
    return is_empty and project.site.boundary == new_project().site.boundary


def _merge(
    project: Project | None, imports: list[Imported], retype: Retype, task: Task
) -> MergedImport:
    progress = progress_of(task)
    if project:
        start = without_placeholder_type(project, imports)
        merged = merge.apply(start, imports, retype=retype, clear_new_site=True, progress=progress)
        outline = preview_project(merged.project, imports).site.boundary
        if outline != merged.project.site.boundary and _has_placeholder_site(merged.project):
            start = start.replace(site=start.site.replace(boundary=outline))
            merged = merge.apply(start, imports, retype=retype, progress=progress)
            merged.notes.append("A rectangle around the data stands in for the boundary.")
        if (spacing := start.site.min_spacing) != project.site.min_spacing:
            merged.notes.append(f"The minimum spacing follows the rotor, and is now {spacing:g} m.")
    else:
        merged = as_new_project(imports, progress)
    shown = preview_project(merged.project, imports)
    return MergedImport(merged, preview_rasters(shown, imports), shown)
