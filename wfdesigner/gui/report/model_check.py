"""Whether the report's figures hold under the other wake models."""

import math
import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from wfdesigner.constraints.checks import find_violations
from wfdesigner.gui.report import blocks
from wfdesigner.gui.report.lettering import one_line
from wfdesigner.gui.report.pages import Strip
from wfdesigner.gui.report.tables import ReportColumn, table
from wfdesigner.model import InputError, Project
from wfdesigner.model.wake import WAKE_MODELS
from wfdesigner.studies.columns import objective
from wfdesigner.studies.context import StudyContext
from wfdesigner.studies.run import run_study

MOST_TURBINES = 1000  # the time grows with the square of the count, and is a minute about here


class ModelCheck(NamedTuple):
    introduction: str = ""
    titles: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()  # the project's own model first
    warnings: Sequence[str] = ()

    def strips(self) -> Iterator[Strip]:
        if self.introduction:
            yield from blocks.section("Under other wake models")
            yield from blocks.paragraph(self.introduction, leads=bool(self.rows))
        if self.rows:
            columns = [ReportColumn(title, is_text=not n) for n, title in enumerate(self.titles)]
            yield from table(columns, self.rows, strong=[0])
        for warning in self.warnings:
            yield from blocks.paragraph(warning, blocks.WARNING)


def check_models(project: Project, stop: threading.Event) -> ModelCheck:
    """The gain over an earlier layout or, if there is none to compare with, the energy itself."""
    if not project.layout.turbines:
        return ModelCheck()
    if len(project.layout.turbines) > MOST_TURBINES:
        return ModelCheck(f"A layout of more than {MOST_TURBINES:,} turbines is not checked.")
    baseline = _baseline(project)
    if baseline is not None:
        with suppress(InputError):  # a goal that cannot be met has no gain
            if (check := _of_gain(project, baseline, stop)).rows:
                return check
    return _of_energy(project, stop)


def _baseline(project: Project) -> int | None:
    """The layout that this one was optimized from. Failing that, the first other of the same count,
    and then the nearest before it. Against other types, a gain would say nothing."""
    own = project.layout.turbines
    types = set(project.type_indices(own).tolist())
    alike = [
        index
        for index, layout in enumerate(project.layouts)
        if layout.turbines != own and set(project.type_indices(layout.turbines).tolist()) == types
    ]
    for index in alike:
        if project.layouts[index].name == project.layout.optimized_from:
            return index
    same_count = [index for index in alike if len(project.layouts[index].turbines) == len(own)]
    if same_count or project.goal_or_default().objective == "energy":  # where more always wins
        return min(same_count, default=None)
    active = project.active_layout
    return min(alike, key=lambda index: (index > active, abs(index - active)), default=None)


def _of_gain(project: Project, baseline: int, stop: threading.Event) -> ModelCheck:
    from wfdesigner.optimization.robustness import review  # loads the compiler

    goal = project.goal_or_default()
    if goal.placement == "rows":  # whose review would also start a search
        goal = goal.replace(placement="free")
    before = project.replace(active_layout=baseline, goal=goal)
    found = review(before, project.layout, stop)
    if not found.gains:
        return ModelCheck()
    form = f",.{max(4 - math.floor(math.log10(found.gains[0].before)), 0)}f"  # five digits
    rows = [
        [gain.check, format(gain.before, form), format(gain.after, form), f"{gain.gain:+z.2%}"]
        for gain in found.gains
    ]
    rows[0][0] = f"{WAKE_MODELS[project.wake.model].title} wakes, as in this report"
    introduction = (
        "An optimizer can exploit the quirks of one model. So this layout is compared with "
        f'"{one_line(before.layout.name, 160)}" under the others too, each with its default '
        f"settings. Measure: {objective(project).title}."
    )
    if find_violations(before):
        introduction += " That layout breaks rules, so it may give more than the site allows."
    titles = "Scored with", one_line(before.layout.name, 30), "This layout", "Gain"
    return ModelCheck(introduction, titles, rows, found.warnings)


def _of_energy(project: Project, stop: threading.Event) -> ModelCheck:
    study = run_study("models", project, context=StudyContext(stop=stop))
    shown = [c for c in study.columns if c.key in ("model", "aep_gwh", "wake_loss", "change")]
    rows = sorted(study.rows, key=lambda row: row["model"] != project.wake.model)
    rows[0] = rows[0] | {"change": None}
    return ModelCheck(
        "This layout's energy after wakes, with the model of this report in bold, and the others "
        "with their default settings. Not every model suits every site.",
        [column.title for column in shown],
        [[column.text(row) for column in shown] for row in rows],
    )
