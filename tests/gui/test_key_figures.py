"""The figures above the map, and the warnings beside them."""

import pytest
from PySide6.QtCore import Qt

import wfdesigner
from wfdesigner.gui.workers import scores, tasks
from wfdesigner.optimization.problem import Problem


def headline(user):
    user.result()
    figures = user.window.key_figures
    assert [name for name, value in figures.values.items() if value.isVisible()] == figures.names
    return {figures.titles[name].text(): figures.values[name].text() for name in figures.names}


def test_the_headline_follows_the_goal_the_losses_and_the_costs(open_window):
    user = open_window("iea37-16")
    shown, aep_gwh = headline(user), user.result().aep_gwh
    assert list(shown) == [
        "Turbines",
        "MW",
        "GWh a year",
        "Net GWh",
        "Efficiency",
        "Capacity factor",
    ]
    assert shown["MW"] == "53.6" and shown["Net GWh"] == f"{aep_gwh * 0.97 * 0.98 * 0.99:.2f}"

    objective = user.panel("Optimizer").settings.objective
    user.choose(objective, "Cost of energy")
    assert headline(user)["EUR/MWh"] == f"{wfdesigner.evaluate(user.project).lcoe:.2f}"
    user.choose(objective, "Weighted cost and power")
    problem = Problem(user.project)
    weighted = problem.individual(problem.start_xy).score.objective
    assert headline(user)["Weighted objective"] == f"{weighted:.5f}"

    user.choose(objective, "Energy")
    no_losses = dict.fromkeys(("availability_loss", "electrical_loss", "other_loss"), 0)
    user.document.edit_part("lose nothing", "economics", **no_losses)
    assert "Net GWh" not in headline(user)


def test_a_papers_case_shows_its_own_figure_without_an_exponent(open_window):
    shown = headline(open_window("mosetti-a"))
    assert (shown["Cost per power"], shown["Mean MW"]) == ("0.0015434", "14.31")


@pytest.mark.parametrize("example", ["horns-rev-1", "mosetti-a"])
def test_no_figure_is_clipped_beside_a_warning(open_window, example):
    user = open_window(example)
    user.document.edit_part("thin the air", "site", air_density=0.3)
    headline(user)
    figures = user.window.key_figures
    user.wait(lambda: figures.warnings_button.x() > figures.values["efficiency"].x())
    for name in figures.names:
        for part in figures.titles[name], figures.values[name]:
            assert part.width() > part.fontMetrics().horizontalAdvance(part.text())


def test_a_warning_stands_beside_the_figures_and_leads_to_its_field(user):
    figures, warnings = user.window.key_figures, user.window.key_figures.warnings
    user.result()
    assert not (warnings.isVisible() or figures.warnings_button.isVisible())
    user.type(user.panel("Site").air.editors["air_density"], "0.3")
    assert user.result().warnings == [warnings.item(i).text() for i in range(warnings.count())]
    assert "0.3" in warnings.item(0).text() and warnings.isVisible()

    with user.qtbot.waitSignal(figures.field_wanted) as wanted:
        place = warnings.visualItemRect(warnings.item(0)).center()
        user.qtbot.mouseClick(warnings.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert wanted.args == [("site", "air_density")]

    user.push(figures.warnings_button)
    assert not warnings.isVisible() and "warning" in figures.warnings_button.text()
    user.press("Ctrl+Z")
    user.result()
    assert not figures.warnings_button.isVisible()


def test_missing_cable_types_and_a_missing_sea_bed_are_warned_of(open_window):
    user = open_window("horns-rev-1")
    site = user.project.site.replace(substations=[{"x": 426_000, "y": 6_149_000}])
    user.document.edit("add a substation", user.project.replace(site=site))
    panel, warnings = user.panel("Economics"), user.window.key_figures.warnings

    def follow_the_warning(about):
        (message,) = user.result().warnings
        assert about in message
        place = warnings.visualItemRect(warnings.item(0)).center()
        user.qtbot.mouseClick(warnings.viewport(), Qt.MouseButton.LeftButton, pos=place)

    follow_the_warning("no cable types")
    assert panel.cable_types.add.isVisible()
    user.push(panel.presets)
    follow_the_warning("no sea bed")
    assert panel.foundations.table.isVisible()


def test_a_slow_farm_is_dragged_by_a_marked_estimate_and_then_scored(open_window, monkeypatch):
    monkeypatch.setattr(scores, "_LONGEST_EXACT_FRAME_S", 0)
    user = open_window("iea37-16")
    before, figures = user.result(), user.window.key_figures
    user.wait(lambda: not tasks.any_running())
    user.drag(user.xy[0], (400, 50), release=False)
    shown = user.document.shown
    user.wait(lambda: user.window.scores.scored.project is shown)
    exact = wfdesigner.evaluate(shown).aep_gwh
    assert figures.changes["turbine_count"].text() == "Estimate"
    assert figures.values["aep_gwh"].text().startswith("≈")
    estimate = float(figures.values["aep_gwh"].text().removeprefix("≈"))
    assert estimate - before.aep_gwh == pytest.approx(exact - before.aep_gwh, rel=0.2)

    user.qtbot.mouseRelease(user.map, Qt.MouseButton.LeftButton, pos=user.pixel((400, 50)))
    assert headline(user)["GWh a year"] == f"{exact:.2f}"
    assert figures.changes["turbine_count"].text() == ""
