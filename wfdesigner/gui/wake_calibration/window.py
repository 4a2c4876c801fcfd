"""The wake calibration: settings on the left, the wake and its fit on the right."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFileDialog,
    QGridLayout,
    QPushButton,
    QTabWidget,
    QWidget,
)

from wfdesigner.gui.document import Document
from wfdesigner.gui.preferences import preferences
from wfdesigner.gui.studies.plot import StudyPlot
from wfdesigner.gui.studies.results import StudyResults
from wfdesigner.gui.studies.task_dialog import TABLE_FILTERS, TaskDialog, push_button
from wfdesigner.gui.wake_calibration.controls import DATA, RANS, CalibrationForm
from wfdesigner.gui.wake_calibration.figures import FitFigures
from wfdesigner.gui.wake_calibration.plots import FieldPlot, ResidualPlot
from wfdesigner.gui.widgets.basic import label, row
from wfdesigner.gui.widgets.forms import finish_typing
from wfdesigner.gui.workers.tasks import Task
from wfdesigner.model import InputError, Project
from wfdesigner.studies.context import StudyContext
from wfdesigner.studies.output import write_data
from wfdesigner.studies.wake_calibration import fit_study, openfoam, rans_study
from wfdesigner.studies.wake_calibration.calibration import Calibration
from wfdesigner.studies.wake_calibration.fitting import fit_wake
from wfdesigner.studies.wake_calibration.options import FitOptions, RansOptions
from wfdesigner.studies.wake_calibration.wake import Rotor

_WAKE_TAB, _TABLE_TAB, _RESIDUALS_TAB = range(3)


class WakeCalibrationWindow(TaskDialog):
    """What is quick follows every edit. OpenFOAM waits for Run, and its wake is kept for refits."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Wake calibration")
        self._document = document
        self._simulating = False
        self._asked: tuple[Rotor, FitOptions | RansOptions] | None = None
        self._simulated: dict[tuple[Rotor, int], Calibration] = {}
        self.found: Calibration | None = None

        self.controls, self.residuals = CalibrationForm(), ResidualPlot()
        self.run_button = push_button("play", "&Run", "Solve the wake on both meshes")
        self.case_button = push_button(
            "folder-arrow-right-outline", "Case…", "Export the two cases"
        )
        self.table_button = push_button(
            "table-arrow-right", "&Export table…", "As CSV, Excel or JSON"
        )
        self.apply_button = QPushButton("&Apply to the project", autoDefault=False)
        self.apply_button.setProperty("role", "primary")
        self.apply_button.setToolTip(
            "Makes this power law the wake model, and the spacing the minimum spacing"
        )
        self.summary = label(wrap=True)
        self.summary.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._rans_buttons = row(self.run_button, self.cancel_button, self.case_button)
        self.figures = FitFigures()
        self.tabs = QTabWidget(documentMode=True)
        self._lay_out()

        # Queued, because a form tells of a value before it holds it.
        self.controls.changed.connect(self._start_afresh, Qt.ConnectionType.QueuedConnection)
        self._document.changed.connect(self._follow)
        self.run_button.clicked.connect(self.simulate)
        self.case_button.clicked.connect(self._export_case)
        self.table_button.clicked.connect(self._export_table)
        self.apply_button.clicked.connect(self.apply)

    def simulate(self) -> None:
        finish_typing(self)
        self._follow()
        project, options = self._document.project, self.controls.options()
        if self.running or not self.controls.valid or not isinstance(options, RansOptions):
            return

        def work(task: Task) -> Calibration:
            context = StudyContext(stop=task.stop, on_progress=task.report)
            return rans_study.calibrate(project, options, context, lambda _, r: task.send(r))

        self._simulating = True
        self.residuals.restart()
        self.tabs.setCurrentIndex(_RESIDUALS_TAB)
        self._begin(Task(work))

    def apply(self) -> None:
        if self.found is None:
            return
        try:
            applied = self.found.applied(self._document.project)
        except InputError as error:
            self.banner.say(str(error))
            return
        self._document.edit("Apply the calibration's fit", applied)
        self.status.setText(
            f"The project now has this power law, and a minimum spacing of "
            f"{applied.site.min_spacing:,.0f} m. Undo takes both back."
        )

    def _start_afresh(self) -> None:
        """Even with the same settings, since a data file may have changed."""
        self._asked = None
        self._follow()

    def _follow(self) -> None:
        """Brings the calibration into line with the settings and the project."""
        if self.isHidden() or self.running:
            return
        project = self._document.project
        self.controls.list_turbines(project)
        options = self.controls.options()
        rotor = Rotor.of(project, options.turbine, options.speed)
        is_data = self.controls.source.currentIndex() == DATA
        if (is_data and self.controls.data_path is None) or (
            isinstance(options, RansOptions) and (rotor, options.cells) not in self._simulated
        ):
            self._asked = None
            self._show(None)
        elif (rotor, options) != self._asked:
            self._asked = rotor, options
            self._begin(Task(lambda task: self._calibrate(project, rotor, options)))
        self.show_state()

    def _calibrate(
        self, project: Project, rotor: Rotor, options: FitOptions | RansOptions
    ) -> Calibration:
        if isinstance(options, FitOptions):
            return fit_study.calibrate(project, options, StudyContext())
        earlier = self._simulated[rotor, options.cells]
        return replace(earlier, options=options, fit=fit_wake(earlier.wake, options))

    def _begin(self, task: Task) -> None:
        task.produced.connect(self.residuals.add)
        task.succeeded.connect(self._show)
        task.failed.connect(self._show_nothing)
        self.begin(task)

    def _show_nothing(self) -> None:
        self._show(None)
        self.status.clear()

    def task_ended(self, cancelled: bool) -> None:
        if cancelled:
            self._asked = None
        self._simulating = False
        self._follow()

    def _show(self, calibration: Calibration | None) -> None:
        self.found, tab = calibration, self.tabs.currentIndex()
        if calibration is None:
            is_rans = self.controls.source.currentIndex() == RANS
            hint = "Press Run to solve the wake." if is_rans else "There is no wake to show."
            pages: list[QWidget] = [label(hint, "muted"), QWidget()]
            pages[0].setProperty("alignment", Qt.AlignmentFlag.AlignCenter)
        else:
            if isinstance(calibration.options, RansOptions):
                self._simulated[calibration.rotor, calibration.options.cells] = calibration
            result = calibration.result("fit", self._document.project)
            pages = [_pictures(calibration), StudyResults(replace(result, plots=(), notes=[]))]
            tab = _WAKE_TAB if tab == _RESIDUALS_TAB else tab
            self.status.clear()
        self.figures.display(calibration)
        self.summary.setText(" ".join(calibration.summary()) if calibration else "")
        for index, page in enumerate(pages):
            old, title = self.tabs.widget(index), self.tabs.tabText(index)
            self.tabs.removeTab(index)
            self.tabs.insertTab(index, page, title)
            if old:
                old.deleteLater()
        self.tabs.setCurrentIndex(tab)

    def show_state(self) -> None:
        is_rans = self.controls.source.currentIndex() == RANS
        self._rans_buttons.setVisible(is_rans)
        self.tabs.setTabVisible(_RESIDUALS_TAB, is_rans)
        self.controls.setEnabled(not self._simulating)
        self.progress.setVisible(self._simulating)
        self.run_button.setEnabled(not (self.running or self.found) and openfoam.is_installed())
        self.cancel_button.setEnabled(self._simulating)
        for button in self.apply_button, self.table_button:
            button.setEnabled(self.found is not None and not self.running)

    def _lay_out(self) -> None:
        stack = self.side_column
        for widget in self.controls, self._rans_buttons, self.progress, self.status:
            stack.addWidget(widget)
        stack.addStretch()
        stack.addWidget(self.figures)
        stack.addWidget(self.table_button)
        stack.addWidget(self.apply_button)
        for page, title in (QWidget(), "Wake"), (QWidget(), "Table"), (self.residuals, "Residuals"):
            self.tabs.addTab(page, title)
        self.main_column.addWidget(self.tabs, 1)
        self.main_column.addWidget(self.summary)

    def _export_case(self) -> None:
        finish_typing(self)
        options, start = self.controls.options(), str(preferences().value("folder", ""))
        folder = QFileDialog.getExistingDirectory(self, "Export the OpenFOAM cases into", start)
        if folder and isinstance(options, RansOptions):
            try:
                rans_study.export(self._document.project, options, Path(folder))
                self.status.setText(f'Wrote "coarse" and "fine" in {Path(folder).name}.')
            except InputError as error:
                self.banner.say(str(error))

    def _export_table(self) -> None:
        if calibration := self.found:
            project = self._document.project
            kind = "rans" if isinstance(calibration.options, RansOptions) else "fit"
            write = partial(write_data, calibration.result(kind, project), project)
            self.export("Export the table", f"{project.name} wake", TABLE_FILTERS, write)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()


def _pictures(calibration: Calibration) -> QWidget:
    page = QWidget()
    grid = QGridLayout(page)
    grid.setContentsMargins(0, 6, 0, 0)
    grid.addWidget(FieldPlot(calibration), 0, 0, 1, 3)
    plots = calibration.profile_plot(), calibration.fit_plot(), calibration.cone_plot()
    for column, (plot, share) in enumerate(zip(plots, (39, 37, 24), strict=True)):
        grid.addWidget(StudyPlot(plot), 1, column)
        grid.setColumnStretch(column, share)
    grid.setRowStretch(0, 1)
    grid.setRowStretch(1, 1)
    return page
