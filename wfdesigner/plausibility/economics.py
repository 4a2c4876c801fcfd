"""Doubts about the losses and costs. The currency is any, so few sums can be judged."""

from collections.abc import Iterator

from wfdesigner.economics.costs import net_gwh
from wfdesigner.model import Economics, Project
from wfdesigner.plausibility.common import InputWarning, figure

_MOST_ON_A_CABLE = 20  # turbines; real strings have fewer


def check_economics(economics: Economics) -> Iterator[InputWarning]:
    lost = 1 - net_gwh(economics, 1.0)
    if lost > 0.4:
        losses = {
            "availability_loss": economics.availability_loss,
            "electrical_loss": economics.electrical_loss,
            "other_loss": economics.other_loss,
        }
        yield InputWarning(
            f"The losses take {lost:.0%} of the energy. Each is the share that is lost: "
            "an availability of 97% is a loss of 3%.",
            ("economics", max(losses, key=losses.__getitem__)),
        )
    # In whatever currency or multiple of it, a MW costs far more to build than to run for a year.
    if 0 < economics.cost_per_mw < economics.yearly_cost_per_mw:
        yield InputWarning(
            f"A MW costs {figure(economics.cost_per_mw)} {economics.currency} to build, but "
            f"{figure(economics.yearly_cost_per_mw)} a year to run. "
            "Is the first per kW, or in millions?",
            ("economics", "cost_per_mw"),
        )
    if economics.discount_rate > 0.3:
        yield InputWarning(
            f"The discount rate is {economics.discount_rate:.0%} a year, where about 4% to 12% "
            "is usual.",
            ("economics", "discount_rate"),
        )


def check_cables(project: Project) -> Iterator[InputWarning]:
    substations, turbines = len(project.site.substations), len(project.layout.turbines)
    if substations and not project.economics.cables and turbines > _MOST_ON_A_CABLE * substations:
        yield InputWarning(
            f"With no cable types, one cable may carry all {turbines:,} turbines, so the cables "
            "come out too short and too cheap.",
            ("economics", "cables"),
        )


def check_foundations(project: Project) -> Iterator[InputWarning]:
    table = project.economics.foundation_cost
    if table and len(set(table.cost)) > 1 and project.site.terrain is None:
        yield InputWarning(
            "Foundations are priced by depth, but there is no sea bed, so each costs "
            f"{figure(table.cost[0])} {project.economics.currency}, as in the shallowest water. "
            "Import it as terrain, or keep one row for the site's depth.",
            ("economics", "foundation_cost"),
        )
