import pytest

import wfdesigner
from tests.economics.farms import farm
from wfdesigner import InputError
from wfdesigner.model.offshore_presets import placeholders_in, with_offshore_presets

# From 10 m above the sea at x = 0 to 50 m below it at x = 6000.
SLOPE = {
    "origin": [0, 0],
    "pitch": [6000, 1000],
    "columns": 2,
    "rows": 2,
    "elevation": [[10, -50], [10, -50]],
}
FOUNDATIONS = {"foundation_cost": {"depths": [10, 30], "cost": [1e6, 3e6]}}


def test_foundations_and_cables_enter_the_investment_and_the_cost_of_energy():
    economics = FOUNDATIONS | {"discount_rate": 0, "life_years": 20}
    turbines, cables = [(500, 0), (3000, 0), (6000, 0)], [{"cost_per_m": 300}]
    result = wfdesigner.evaluate(farm(turbines, [(0, 0)], cables, economics, terrain=SLOPE))
    assert [turbine.water_depth for turbine in result.turbines] == pytest.approx([0, 20, 50])
    assert result.foundation_cost == pytest.approx(1e6 + 2e6 + 3e6)
    assert result.investment == pytest.approx(1e7 + 15 * 1.4e6 + 6000 * 300 + 6e6)
    yearly = result.investment / 20 + 2e5 + 15 * 4e4
    assert result.lcoe == pytest.approx(yearly / (1000 * result.net_aep_gwh))


def test_without_substations_the_cables_are_the_spanning_tree():
    result = wfdesigner.evaluate(farm([(0, 0), (300, 400)], []))
    assert (result.cables, result.cable_cost, result.foundation_cost) == ([], 500 * 200, 0)


def test_a_layout_without_turbines_has_no_cables():
    assert wfdesigner.evaluate(farm([], [(0, 0)])).cables == []


@pytest.mark.parametrize(
    ("substations", "economics", "message"),
    [
        ([], {"cables": [{"cost_per_m": 1}]}, "need a substation"),
        ([(0, 0)], {"cables": [{"capacity_mw": 7, "cost_per_m": 1}]}, 'no cable fits .* "8 MW"'),
        ([(0, 0)], {"cables": [{"max_turbines": 0, "cost_per_m": 1}]}, r"cables\[0\].max_turbines"),
        ([], {"foundation_cost": {"depths": [20, 10], "cost": [1, 2]}}, "depths must rise"),
        ([], {"foundation_cost": {"depths": [10, 20], "cost": [1]}}, "cost has 1 values"),
    ],
)
def test_impossible_costs_are_refused(substations, economics, message):
    with pytest.raises(InputError, match=message):
        farm([(500, 0, "8 MW")], substations, economics=economics)


def test_presets_are_known_as_placeholders_until_they_are_edited():
    economics = with_offshore_presets(wfdesigner.Economics(), has_substation=True)
    names = placeholders_in(economics)
    assert len(names) == 6 and names[-2:] == ["cable cost", "foundation cost"]
    assert "cost per MW" not in placeholders_in(economics.replace(cost_per_mw=3e6))


def test_one_cost_of_ones_own_leaves_the_others_placeholders():
    economics = wfdesigner.Economics(cost_per_mw=1.23e6)
    others = ["fixed cost", "yearly cost", "yearly cost per MW", "cable cost"]
    assert placeholders_in(economics) == others
