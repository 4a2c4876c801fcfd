import threading
from types import SimpleNamespace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication, QProgressDialog

import wfdesigner
from wfdesigner.gui.widgets import pictures
from wfdesigner.gui.workers import search, tasks
from wfdesigner.gui.workers.run_record import RunRecord
from wfdesigner.optimization.objectives import Score
from wfdesigner.optimization.problem import Problem
from wfdesigner.optimization.settings import Settings


@pytest.fixture
def user(open_window):
    user = open_window("mosetti-b")
    user.optimizer = user.window.optimizer
    user.optimizer.settings = Settings(algorithm="ga", time_limit=600, seed=1)
    return user


@pytest.fixture
def search_waits(monkeypatch):
    """Set whenever the search has waited in vain for leave to go on."""
    waited, real_search = threading.Event(), search.search

    def watched(request, may_go_on, task):
        def wait(seconds):
            return may_go_on.wait(seconds) or waited.set()

        real_search(request, SimpleNamespace(wait=wait), task)

    monkeypatch.setattr(search, "search", watched)
    return waited


def test_a_run_is_shown_paused_stopped_and_kept_as_one_step(user, search_waits):
    start, optimizer = user.project, user.optimizer
    user.press("F5")
    user.wait(lambda: len(optimizer.steps) > 3 and user.document.shown is not start)
    user.click((500, 700))
    assert user.project is start

    user.press("F6")
    assert optimizer.state == "paused"
    user.wait(search_waits.is_set)
    QApplication.sendPostedEvents()  # the generation that was under way
    paused_at = len(optimizer.steps)
    search_waits.clear()
    user.wait(search_waits.is_set)
    assert len(optimizer.steps) == paused_at
    user.press("F6")
    user.wait(lambda: len(optimizer.steps) > paused_at)
    user.wait(lambda: user.panel("Optimizer").status.text().endswith("min left"))

    user.press("Shift+F5")
    user.wait(lambda: optimizer.state == "idle")
    assert user.project.layout.name == "Optimized"
    assert user.result().cost_per_power == pytest.approx(optimizer.steps[-1].score.objective)
    assert [step.number for step in optimizer.steps] == list(range(1, len(optimizer.steps) + 1))
    user.press("Ctrl+Z")
    assert user.project == start


def test_the_forms_set_the_run_and_its_gain_is_checked(user):
    panel = user.panel("Optimizer")
    user.choose(panel.settings.algorithm, "Matrix genetic algorithm")
    assert not panel.settings.options.isVisible()
    user.push(panel.settings.more_fold.button)
    user.type(panel.settings.options.editors["population"], "12")
    user.choose(panel.settings.options.editors["selection"], "Stochastic uniform")
    user.type(panel.settings.more.editors["generations"], "4")
    user.type(panel.settings.goal.editors["maximum"], "20")
    user.push(panel.start)
    user.wait(lambda: len(panel.run.gains.lines) > 2)
    assert len(user.optimizer.steps) == 4 and len(user.xy) <= 20
    assert user.optimizer.settings.options["population"] == 12
    assert user.optimizer.settings.options["selection"] == "stochastic-uniform"
    assert [line[0] for line in panel.run.gains.lines[:2]] == ["As optimized", "1° directions"]
    user.wait(lambda: panel.run.plots and np.size(panel.run.plots["objective"].best.xData) == 4)


def test_the_plots_mark_the_layout_before_the_run(user):
    before, plots = user.result(), user.panel("Optimizer").run.plots
    user.optimizer.settings = user.optimizer.settings.replace(generations=2)
    user.press("F5")
    user.wait(lambda: "count" in plots and np.size(plots["count"].before.yData) == 2)
    assert plots["count"].before.yData.tolist() == [before.turbine_count] * 2
    plot = plots["objective"]
    user.wait(lambda: np.size(plot.before.yData) == 2)
    low, high = plot.plotItem.viewRange()[1]
    assert plot.before.yData == pytest.approx(before.cost_per_power)
    assert low < before.cost_per_power < high


@pytest.mark.parametrize(("shift_m", "meets_goal"), [(0.05, True), (50, False)])
def test_a_start_meets_the_goal_if_the_map_marks_nothing(shift_m, meets_goal):
    project = wfdesigner.load("iea37-16")
    moved = project.with_turbines(t.replace(x=t.x + shift_m) for t in project.layout.turbines)
    assert search.baseline_of(Problem(moved)).meets_goal == meets_goal


@pytest.mark.parametrize(
    ("objective", "meets_goal", "warned"), [(2, True, True), (2, False, False), (0.5, True, False)]
)
def test_a_worse_layout_is_a_setback_only_from_one_that_met_the_goal(objective, meets_goal, warned):
    def score(objective):
        return Score(objective, 0, 1, 1, 1, 1, (0, objective))

    project = wfdesigner.new_project()
    run = RunRecord(search.SearchRequest(project, Settings()), kept_in=project)
    run.before = search.Baseline(score(1), meets_goal)
    run.steps = [search.GenerationSummary(1, 0, 1, score(objective), objective)]
    assert ("worse" in run.setback) == warned


@pytest.mark.parametrize(
    ("name", "text"), [("Optimizer's objective", "Generation"), ("Map", "Wake loss")]
)
def test_the_run_and_its_map_are_saved_as_pictures(user, tmp_path, monkeypatch, name, text):
    monkeypatch.setattr(pictures, "ask_where_to_save", lambda *_: tmp_path / "run.svg")
    user.optimizer.settings = user.optimizer.settings.replace(generations=3)
    user.press("F5")
    user.wait(lambda: len(user.project.layouts) == 2)
    user.result()
    user.menu(f"File > Save picture > {name}")
    assert text in (tmp_path / "run.svg").read_text(encoding="utf-8")


def test_only_the_selection_moves(user):
    start = user.xy
    user.optimizer.settings = user.optimizer.settings.replace(generations=5)
    user.document.select([0, 1])
    user.press("Ctrl+F5")
    user.wait(lambda: len(user.project.layouts) == 2)
    assert user.xy[2:].tolist() == start[2:].tolist()


def test_a_goal_that_cannot_be_met_says_so(user):
    user.type(user.panel("Optimizer").settings.goal.editors["minimum"], "140")
    user.press("F5")
    user.wait(user.window.messages.banner.isVisible)
    assert "cannot be met" in user.window.messages.banner.message.text()
    assert len(user.project.layouts) == 1 and not user.document.optimizing


@pytest.mark.parametrize("keys", [(), ("F6",)])
def test_closing_during_a_run_ends_its_thread(user, keys):
    user.press("F5")
    user.wait(lambda: user.optimizer.steps)
    user.when_asked("Discard")
    user.press(*keys, "Ctrl+Q")
    assert not user.window.isVisible()
    assert tasks.stop_all(60_000)


def test_opening_another_project_drops_the_run(user):
    user.press("F5")
    user.wait(lambda: user.optimizer.steps)
    user.when_asked("Discard")
    user.press("Ctrl+N")
    user.wait(lambda: not tasks.any_running())
    assert user.document.shown.name == "Untitled"
    assert len(user.project.layouts) == 1 and not user.document.optimizing


def test_best_position_and_weakest(open_window):
    user = open_window("iea37-16")
    user.press("G")
    user.wait(lambda: "best-positions" in user.map.rasters.ready)
    user.press("Ctrl+B")
    user.wait(lambda: len(user.xy) == 17)
    assert user.result().violations == [] and user.project.goal.count == (17, 17)
    user.wait(user.window.isActiveWindow)
    user.press("Ctrl+Shift+B")
    user.wait(lambda: len(user.xy) == 16)


def test_the_best_positions_say_that_they_ignore_a_noise_limit(open_window):
    user = open_window("iea37-16")
    user.press("G")

    def legend():
        raster = user.map.scene.rasters.get("best-positions")
        return raster and raster.scale.title

    user.wait(lambda: legend() == "One more adds, GWh a year")
    project, house = user.project, {"x": 3000, "y": 0, "noise_limit_db": 45}
    types = [project.turbine_types[0].replace(sound={"total_db": 104})]
    site = project.site.replace(receptors=[house])
    user.document.edit("add a house", project.replace(turbine_types=types, site=site))
    user.wait(lambda: legend() == "One more adds, GWh a year, ignoring noise and flicker")


def test_the_keys_come_back_after_a_progress_dialog(user):
    finish = threading.Event()
    tasks.run_with_progress(user.window, "Working", lambda _: finish.wait(60))
    user.wait(user.window.findChild(QProgressDialog).isActiveWindow)
    finish.set()
    user.wait(lambda: user.window.isActiveWindow() and not user.window.findChild(QProgressDialog))
    user.press("Ctrl+A")
    assert len(user.document.selection) == len(user.xy)
