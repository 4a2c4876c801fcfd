import numpy as np
import pytest

import wfdesigner
from wfdesigner import InputError, Turbine
from wfdesigner.optimization.best_positions import (
    add_at_best_position,
    best_position_map,
    remove_weakest,
)


def energy(project, turbines):
    return wfdesigner.evaluate(project.with_turbines(turbines)).aep_gwh


def some_allowed(spots):
    rows, columns = np.nonzero(np.isfinite(spots.gain_gwh))
    for index in np.random.default_rng(0).choice(len(rows), 6):
        row, column = rows[index], columns[index]
        yield Turbine(x=spots.x[column], y=spots.y[row]), spots.gain_gwh[row, column]


@pytest.mark.parametrize(
    ("example", "within_gwh"), [("mosetti-b", 1e-4), ("iea37-16", 0.05), ("horns-rev-1", 0.15)]
)
def test_the_map_tells_what_one_more_turbine_adds(example, within_gwh):
    project = wfdesigner.load(example)
    before = energy(project, project.layout.turbines)
    for turbine, gain in some_allowed(best_position_map(project)):
        turbines = [*project.layout.turbines, turbine]
        assert gain == pytest.approx(energy(project, turbines) - before, abs=within_gwh)
        assert wfdesigner.evaluate(project.with_turbines(turbines)).violations == []


def test_the_map_tells_what_a_move_gains():
    project = wfdesigner.load("iea37-16")
    before = energy(project, project.layout.turbines)
    for turbine, gain in some_allowed(best_position_map(project, moving=0)):
        after = energy(project, [turbine, *project.layout.turbines[1:]])
        assert gain == pytest.approx(after - before, abs=0.05)


def test_adds_a_turbine_at_the_best_cell():
    project = wfdesigner.load("mosetti-b")
    taken = {(t.x, t.y) for t in project.layout.turbines}
    free = [Turbine(x=x, y=y) for x, y in project.site.grid.points() if (x, y) not in taken]
    best = max(energy(project, [*project.layout.turbines, turbine]) for turbine in free)
    assert wfdesigner.evaluate(add_at_best_position(project)).aep_gwh == pytest.approx(best)


def test_adds_the_first_turbine_but_none_to_a_full_site():
    project = wfdesigner.load("mosetti-a")
    assert len(add_at_best_position(project.with_turbines([])).layout.turbines) == 1
    full = project.with_turbines(Turbine(x=x, y=y) for x, y in project.site.grid.points())
    assert np.isnan(best_position_map(full).gain_gwh).all()
    with pytest.raises(InputError, match="no room"):
        add_at_best_position(full)


def test_removes_the_weakest_that_is_not_locked():
    column = [Turbine(x=100, y=y, locked=y == 1500) for y in (1900, 1700, 1500)]
    project = remove_weakest(wfdesigner.load("mosetti-a").with_turbines(column))
    assert [turbine.y for turbine in project.layout.turbines] == [1900, 1500]


def test_there_is_a_map_while_the_other_turbines_break_a_noise_limit():
    project = wfdesigner.load("hill-village")
    assert np.nanmax(best_position_map(project).gain_gwh) > 10
    assert np.nanmax(best_position_map(project, moving=1).gain_gwh) > 1
