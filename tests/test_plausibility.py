import contextlib
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import wfdesigner
from wfdesigner.model import Circle, InputError, Project, Turbine
from wfdesigner.plausibility import check
from wfdesigner.plausibility import site as site_checks

SPEEDS = list(range(3, 26))
KW = [min(2000, 1.3 * speed**3) for speed in SPEEDS]
TYPE = {
    "name": "T",
    "rotor_diameter": 80,
    "hub_height": 70,
    "power": {"kind": "table", "speeds": SPEEDS, "kw": KW},
    "thrust": 0.8,
}
CUBIC = {"kind": "polynomial", "coefficients": [0, 0, 0, 1.3], "cut_in": 3, "cut_out": 25}
WIND = {
    "kind": "weibull",
    "directions": [0, 90, 180, 270],
    "frequency": [0.25] * 4,
    "scale": [9] * 4,
    "shape": [2] * 4,
}
STEADY = {"kind": "table", "directions": [0], "speeds": [20], "frequency": [[1]]}
LONG_ROW = [{"x": 500_000 + 400 * i, "y": 6e6} for i in range(200)]
ROW = LONG_ROW[:6]
SUBSTATION = {"substations": [{"x": 500_000, "y": 6_000_500}]}


def square(x, y, side, **more):
    corners = [(x, y), (x + side, y), (x + side, y + side), (x, y + side)]
    return {"kind": "polygon", "points": corners, **more}


FENCE = square(499_000, 5_999_000, 4000)


def project(turbine=(), site=(), wind=WIND, turbines=ROW, more_types=(), **parts):
    return Project.parse(
        {
            "name": "P",
            "turbine_types": [TYPE | dict(turbine), *more_types],
            "site": {"roughness": 0.03} | dict(site),
            "wind": wind,
            "wake": {"model": "jensen"},
            "layouts": [{"name": "L", "turbines": turbines}],
        }
        | parts
    )


def table(speeds=SPEEDS, kw=KW, **more):
    return {"power": {"kind": "table", "speeds": speeds, "kw": kw, **more}}


TALL = TYPE | {"name": "Tall", "hub_height": 119}
POWER, THRUST = "turbine_types.0.power", "turbine_types.0.thrust"
SLIPS = [
    ({"turbine": table(kw=[1000 * kw for kw in KW])}, POWER, "Betz"),
    ({"turbine": table(kw=[kw / 1000 for kw in KW])}, POWER, "in kW"),
    ({"turbine": {"rotor_diameter": 40}}, POWER, "Betz"),
    ({"turbine": {"power": {"kind": "cp", "speeds": [3, 25], "cp": [45, 5]}}}, POWER, "fraction"),
    ({"turbine": table(speeds=[3.6 * u for u in SPEEDS])}, POWER, "in m/s"),
    ({"turbine": table(SPEEDS[:11], KW[:11])}, POWER, "ends at 13 m/s"),
    ({"turbine": table(kw=[*KW[:-1], 20_000])}, POWER, "20,000 kW at 25 m/s"),
    ({"turbine": table(air_density=12.25)}, f"{POWER}.air_density", "12.2 kg/m³"),
    ({"turbine": {"power": CUBIC | {"rated_speed": 13, "rated_kw": 2000}}}, POWER, "above its rat"),
    ({"turbine": {"power": CUBIC | {"rated_speed": 9, "rated_kw": 2000}}}, POWER, "jumps"),
    ({"turbine": {"thrust": 80}}, THRUST, "percent"),
    ({"turbine": {"thrust": 0}}, THRUST, "too small"),
    ({"turbine": {"thrust": {"speeds": [3, 10], "ct": [0.8, 0.8]}}}, THRUST, "no wake"),
    ({"turbine": {"hub_height": 35}}, "turbine_types.0.hub_height", "reach the ground"),
    ({"turbine": {"hub_height": 230}}, "turbine_types.0.hub_height", "in metres"),
    ({"site": {"air_density": 1.0}}, f"{POWER}.air_density", "1 kg/m³ has no effect on T"),
    ({"site": {"air_density": 0.0765}}, "site.air_density", "0.0765"),
    ({"site": {"roughness": 3}}, "site.roughness", "class"),
    ({"site": {"turbulence": 0.001}}, "site.turbulence", "0.1%"),
    ({"site": {"min_spacing": 4}}, "site.min_spacing", "not in diameters"),
    (
        {
            "site": {"min_spacing": 160},
            "more_types": [TYPE | {"name": "Large", "rotor_diameter": 100}],
            "turbines": [*ROW[1:], ROW[0] | {"type": "Large"}],
        },
        "site.min_spacing",
        "1.6 rotor diameters of Large",
    ),
    ({"site": {"min_spacing": 4000}}, "site.min_spacing", "50 rotor diameters"),
    ({"site": {"boundary": [square(8.1, 55.4, 0.05)]}}, "site.boundary", "degrees"),
    ({"site": {"boundary": [FENCE, square(0, 0, 100)]}}, "site.boundary", "one coordinate system"),
    (
        {"site": {"boundary": [FENCE], "exclusions": [FENCE, square(8, 55, 1, layer="Roads")]}},
        "site.exclusions.1",
        '"Roads" excludes nothing',
    ),
    ({"site": {"neighbours": [{"name": "N", "turbines": ROW[2:]}]}}, "site.neighbours.0", "twice"),
    (
        {"site": {"neighbours": [{"name": "N", "turbines": [{"x": 500_000, "y": 0}]}]}},
        "site.neighbours.0",
        "6,000 km away",
    ),
    ({"wind": WIND | {"scale": [30] * 4}}, "wind.scale", "26.6 m/s"),
    ({"wind": WIND | {"scale": [2] * 4, "shape": [9] * 4}}, "wind.shape", "swapped"),
    ({"wind": STEADY | {"speeds": [43]}}, "wind.speeds", "no power"),
    ({"wind": WIND | {"directions": [0, 1.57, 3.14, 4.71]}}, "wind.directions", "radians"),
    ({"wind": WIND | {"height": 40}}, "wind.shear_exponent", "at 40 m .* hub of 70 m"),
    ({"wind": WIND | {"height": 40, "shear_exponent": 1.4}}, "wind.shear_exponent", "1.4"),
    ({"wind": WIND | {"height": 650, "shear_exponent": 0.1}}, "wind.height", "above the ground"),
    ({"wind": WIND | {"shear_exponent": 0.2}}, "wind.height", "no effect"),
    (
        {"more_types": [TALL], "turbines": [ROW[0], ROW[1] | {"type": "Tall"}]},
        "wind.height",
        "70 m and 119 m get the same wind",
    ),
    ({"turbines": [{"x": 8 + i / 100, "y": 55} for i in range(5)]}, "layouts.0", "degrees"),
    ({"turbines": [*ROW, ROW[1]]}, "layouts.0.turbines.1", "2 and 7 are 0 m apart"),
    ({"turbines": [*LONG_ROW, ROW[1]]}, "layouts.0.turbines.1", "2 and 201 are 0 m apart"),
    ({"turbines": [*ROW, {"x": 510_000, "y": 6e6}]}, "layouts.0.turbines.6", "7 is 8.8 km"),
    (
        {"turbines": [*ROW, {"x": 6e6, "y": 500_000}, {"x": 6e6, "y": 500_400}]},
        "layouts.0.turbines.6",
        "1 more",
    ),
    ({"wake": {"model": "jensen", "expansion": 4}}, "wake.expansion", "is 4,"),
    ({"economics": {"availability_loss": 0.97}}, "economics.availability_loss", "97%"),
    ({"economics": {"cost_per_mw": 1400}}, "economics.cost_per_mw", "per kW"),
    ({"economics": {"discount_rate": 0.6}}, "economics.discount_rate", "60%"),
    ({"site": SUBSTATION, "turbines": LONG_ROW[:21]}, "economics.cables", "all 21 turbines"),
    (
        {"economics": {"foundation_cost": {"depths": [10, 40], "cost": [5e6, 8e6]}}},
        "economics.foundation_cost",
        "no sea bed, so each costs 5,000,000 EUR",
    ),
]


@pytest.mark.parametrize(("slip", "field", "says"), SLIPS)
def test_a_slip_draws_one_warning_that_names_its_cause_and_field(slip, field, says):
    (warning,) = check(project(**slip))
    assert ".".join(map(str, warning.field)) == field
    assert re.search(says, warning.message)


@pytest.mark.parametrize(
    "sound",
    [
        {},
        {"turbines": []},
        {"wind": STEADY},
        {"wind": WIND | {"height": 67}},
        {"wind": WIND | {"height": 10, "shear_exponent": 0.2}},
        {"site": {"air_density": 1.0}, "turbine": table(air_density=1.225)},
        {"more_types": [TALL]},
        {"site": SUBSTATION},
        {"economics": {"foundation_cost": {"depths": [30], "cost": [7e6]}}},
        {
            "site": {
                "min_spacing": 100,
                "spacing_ellipse": {"long_axis": 400, "short_axis": 240, "bearing": 0},
            }
        },
        {"wake": {"model": "niayifar", "expansion": 4}},
        {
            "site": {"boundary": [FENCE, square(510_000, 6e6, 50)]},
            "turbines": [*ROW, {"x": 510_000, "y": 6e6}],
        },
    ],
)
def test_a_sound_project_gets_none(sound):
    assert check(project(**sound)) == []


def test_the_examples_and_a_new_project_get_none():
    projects = [wfdesigner.new_project(), *map(wfdesigner.load, wfdesigner.examples())]
    assert [warning for each in projects for warning in check(each)] == []


def test_of_the_shared_cases_only_thin_air_and_the_ridge_get_one(shared):
    warned = {}
    for path in sorted((shared / "cases").rglob("*.wfd")):
        with contextlib.suppress(InputError):
            warned[path.stem] = [warning.field[-1] for warning in check(wfdesigner.load(path))]
    assert {name: found for name, found in warned.items() if found} == {
        "thin-air": ["air_density"],
        "ridge": ["resource"],
    }


def test_evaluate_lists_the_warnings():
    doubtful = project(site={"air_density": 1.0})
    assert wfdesigner.evaluate(doubtful).warnings == [check(doubtful)[0].message]


def test_moving_a_turbine_does_not_look_at_the_shapes_again(monkeypatch):
    houses = [Circle(center=(499_500 + i, 5_999_500), radius=1) for i in range(50)]
    before = project(site={"boundary": [FENCE], "exclusions": houses})
    check(before)
    monkeypatch.setattr(site_checks, "site_layers", None)
    assert check(before.with_turbines([Turbine(x=500_000, y=6e6)])) == []


_ANY_SIZE = st.floats(1e-300, 10_000)


@given(
    _ANY_SIZE, st.floats(0.04, 10_000), st.floats(1e-300, 1e6), st.floats(1e-300, 1e6), _ANY_SIZE
)
def test_any_valid_project_is_judged_without_an_error(diameter, hub, scale, shape, height):
    wind = WIND | {"scale": [scale] * 4, "shape": [shape] * 4, "height": height}
    found = check(project({"rotor_diameter": diameter, "hub_height": hub}, wind=wind))
    assert not any(re.search(r"\b(nan|inf)\b|\de[-+]\d", warning.message) for warning in found)
