"""Placeholders for a farm of 10 MW turbines at sea, in EUR. docs/sea.md gives their sources."""

from wfdesigner.model.cables import CableType
from wfdesigner.model.economics import Economics, FoundationCost

CABLES = (
    CableType(name="66 kV, 95 mm² (placeholder)", capacity_mw=34, cost_per_m=706),
    CableType(name="66 kV, 240 mm² (placeholder)", capacity_mw=54, cost_per_m=787),
    CableType(name="66 kV, 500 mm² (placeholder)", capacity_mw=74, cost_per_m=906),
)
MONOPILES = FoundationCost(
    depths=(10, 20, 30, 40, 50, 60), cost=(4.9e6, 6.1e6, 7.1e6, 8.1e6, 9.0e6, 9.9e6)
)
COSTS = {"cost_per_mw": 2.2e6, "yearly_cost_per_mw": 7e4}  # without cables and foundations


def with_offshore_presets(economics: Economics, has_substation: bool) -> Economics:
    """Cable types need a substation, and are left out without one."""
    cables = CABLES if has_substation else ()
    return economics.replace(**COSTS, currency="EUR", cables=cables, foundation_cost=MONOPILES)


def placeholders_in(economics: Economics) -> list[str]:
    """The titles of the costs that are still these placeholders, or those of a new project."""
    new = Economics()

    def is_unchanged(key: str) -> bool:
        return getattr(economics, key) in (getattr(new, key), COSTS.get(key))

    has_cable_presets = any(cable in CABLES for cable in economics.cables)
    uses = {
        "cost per MW": is_unchanged("cost_per_mw"),
        "fixed cost": is_unchanged("fixed_cost"),
        "yearly cost": is_unchanged("yearly_cost"),
        "yearly cost per MW": is_unchanged("yearly_cost_per_mw"),
        "cable cost": has_cable_presets if economics.cables else is_unchanged("cable_cost_per_m"),
        "foundation cost": economics.foundation_cost == MONOPILES,
    }
    return [name for name, is_used in uses.items() if is_used]
