"""Searching under a resource grid, and under the receptors' limits."""

import numpy as np
import pytest

import wfdesigner
from wfdesigner import (
    Goal,
    InputError,
    Mode,
    Polygon,
    PowerTable,
    Receptor,
    ResourceGrid,
    Sound,
    Turbine,
)
from wfdesigner.constraints.checks import find_violations
from wfdesigner.numerics.jit import Kernel
from wfdesigner.optimization.best_positions import add_at_best_position, best_position_map
from wfdesigner.optimization.kernels import search_kernels
from wfdesigner.optimization.limits.estimator import LimitEstimator
from wfdesigner.optimization.limits.sums import sum_afresh
from wfdesigner.optimization.problem import Problem
from wfdesigner.optimization.settings import ALGORITHMS

CORNER = np.array([500_000, 5_800_000])


def square_site(count):
    project = wfdesigner.load("horns-rev-1")
    outline = CORNER + 2000 * np.array([[0, 0], [1, 0], [1, 1], [0, 1]])
    site = project.site.replace(crs="EPSG:25832", boundary=[Polygon(points=outline.tolist())])
    goal = Goal(objective="energy", count=(count, count), placement="free")
    wind = project.wind.replace(direction_step=10)
    return project.replace(site=site, wind=wind, goal=goal).with_turbines([])


def hill(count=3):
    """The wind is strongest 500 m east and north of the corner, and unknown in the north-east."""
    project, (north, east) = square_site(count), np.mgrid[:21, :21]
    speed_up = 1 + 0.4 * np.exp(-((east - 5) ** 2 + (north - 5) ** 2) / 30)
    speed_up[15:, 15:] = np.nan
    wind, ones = project.wind, speed_up[..., None] * 0 + 1
    grid = ResourceGrid(
        origin=CORNER.tolist(),
        pitch=(100, 100),
        columns=21,
        rows=21,
        height=70,
        frequency=ones * wind.frequency,
        scale=0.6 * speed_up[..., None] * wind.scale,
        shape=ones * wind.shape,
    )
    return project.replace(wind=wind.replace(resource=[grid]))


def hamlets(count=5, limit_db=38):
    project = square_site(count)
    v80 = project.turbine_types[0]
    modes = [
        Mode(
            name=f"{db} dB",
            power=PowerTable(speeds=v80.power.speeds, kw=np.minimum(v80.power.kw, kw).tolist()),
            sound=Sound(total_db=db),
        )
        for db, kw in [(102, 1800), (99, 1500)]
    ]
    limits = {"noise_limit_db": limit_db, "flicker_limit_hours": 30, "flicker_limit_minutes": 30}
    places = CORNER + np.array([[-200, 900], [2200, 1200], [1000, 2150], [900, -100], [1000, 1000]])
    houses = [Receptor(x=x, y=y, label=f"H{x % 999}", **limits) for x, y in places.tolist()]
    loud = v80.replace(sound=Sound(total_db=105), modes=modes)
    return project.replace(turbine_types=[loud], site=project.site.replace(receptors=houses))


def optimized(project, algorithm="auto", generations=3):
    better = wfdesigner.optimize(project, algorithm=algorithm, generations=generations, seed=1)
    assert find_violations(better, tolerance_m=0.01) == []
    return better


@pytest.mark.parametrize("algorithm", ["auto", "ga", "adaptive"])
def test_turbines_climb_the_hill(algorithm):
    xy = optimized(hill(), algorithm, 3 if algorithm == "auto" else 15).layout.positions()
    assert np.hypot(*(xy - CORNER - 500).T).max() < 400


def test_no_turbine_goes_where_the_grid_has_no_data():
    xy = optimized(hill(30), generations=1).layout.positions() - CORNER
    assert xy.min(axis=1).max() <= 1450


def test_the_best_position_is_the_hilltop():
    project = hill()
    placed = add_at_best_position(project)
    assert np.hypot(*(placed.layout.positions()[0] - CORNER - 500)) < 60
    best_gwh = np.nanmax(best_position_map(project).gain_gwh)
    assert best_gwh == pytest.approx(wfdesigner.evaluate(placed).aep_gwh, rel=0.01)


def test_one_generation_is_enough_to_keep_the_limits_of_the_example():
    project = wfdesigner.load("hill-village")
    assert find_violations(project)
    for seed in range(16, 30):
        assert find_violations(wfdesigner.optimize(project, generations=1, seed=seed)) == []


def test_no_best_position_is_offered_while_a_house_is_too_loud():
    project = hamlets()
    house = project.site.receptors[-1]
    too_near = project.with_turbines([Turbine(x=house.x + 150, y=house.y)])
    with pytest.raises(InputError, match=f"no best position while .*{house.label} gets .* dB"):
        add_at_best_position(too_near)


def test_the_searchs_noise_and_flicker_are_near_the_exact_ones():
    project, rng = hamlets(), np.random.default_rng(0)
    problem = Problem(project)
    limits, flickering = LimitEstimator(problem), 0
    for xy in CORNER + rng.uniform(0, 2000, (40, 1, 2)):
        sums = limits.sums(np.array([1]))
        sum_afresh(limits.tables, sums, *np.array((xy - problem.centre).T))
        alone = project.with_turbines([Turbine(x=xy[0, 0], y=xy[0, 1], mode="102 dB")])
        for exact, (energy, hours, minutes) in zip(
            wfdesigner.evaluate(alone).receptors, sums.levels.T, strict=True
        ):
            if np.hypot(exact.x - xy[0, 0], exact.y - xy[0, 1]) > 350:
                assert 10 * np.log10(energy) == pytest.approx(exact.noise_db, abs=0.01)
                assert hours == pytest.approx(exact.flicker_hours, rel=0.1, abs=0.5)
                assert minutes == pytest.approx(exact.flicker_minutes, abs=3)
                flickering += exact.flicker_hours > 1
    assert flickering > 10


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_every_algorithm_keeps_the_limits_by_choosing_modes(algorithm):
    better = optimized(hamlets(7), algorithm)
    assert any(turbine.mode for turbine in better.layout.turbines)
    assert 37 < max(each.noise_db for each in wfdesigner.evaluate(better).receptors) < 38.01


def test_a_locked_turbine_keeps_its_mode_and_without_limits_others_run_freely():
    project = hamlets(3)
    quiet = [Turbine(x=x, y=CORNER[1] + 50, mode="99 dB") for x in CORNER[0] + [50, 800, 1950]]
    project = project.with_turbines([quiet[0].replace(locked=True), *quiet[1:]])
    better = optimized(project.replace(site=project.site.replace(receptors=())))
    assert [turbine.mode for turbine in better.layout.turbines] == ["99 dB", None, None]


def test_the_receptor_that_is_in_the_way_is_named():
    with pytest.raises(InputError, match=r"In the nearest: Receptor H\d+ gets [\d.]+ dB"):
        optimized(hamlets(limit_db=25), generations=1)
    on_a_roof = Turbine(x=CORNER[0] + 1000, y=CORNER[1] + 1050, locked=True)
    with pytest.raises(InputError, match=r"cannot be met.*Receptor H501"):
        optimized(hamlets().with_turbines([on_a_roof]))


def test_only_the_kernels_that_were_compiled_for_it_run(monkeypatch):
    project, called, call = hamlets(), {}, Kernel.__call__
    listed = {(each.kernel, each.signature()) for each in search_kernels(project, "auto")}

    def recording(self, *arguments):
        if self not in called:
            called[self] = tuple(map(self.dispatcher.typeof_pyval, arguments))
        return call(self, *arguments)

    monkeypatch.setattr(Kernel, "__call__", recording)
    optimized(project, generations=1)
    assert set(called.items()) <= listed


@pytest.mark.parametrize(
    ("name", "generations", "gwh"), [("ridge", 8, 134.8), ("village", 16, 125.4)]
)
def test_the_real_cases_reach_their_targets(shared, name, generations, gwh):
    project = wfdesigner.load(shared / "cases" / "onshore" / f"{name}.wfd")
    assert wfdesigner.evaluate(optimized(project, generations=generations)).aep_gwh > gwh
