"""The first page: the key figures, the map, and what the reader must be warned of."""

from datetime import date
from functools import partial

from PySide6.QtGui import QPainter

from wfdesigner.economics.costs import net_gwh
from wfdesigner.gui.report import blocks
from wfdesigner.gui.report.blocks import WARNING, Strips
from wfdesigner.gui.report.facts import Facts, wake_loss
from wfdesigner.gui.report.lettering import one_line
from wfdesigner.gui.report.maps import Map, map_with_legend
from wfdesigner.gui.report.pages import WIDTH, Strip
from wfdesigner.gui.widgets.basic import counted, shown
from wfdesigner.model import Economics
from wfdesigner.model.offshore_presets import placeholders_in
from wfdesigner.physics.local_wind import resource_of

_MAP_HEIGHT, _LEAST_MAP_HEIGHT = 540, 340  # warnings take their room from the map
_WARNING = WARNING._replace(size=11)


def summary(facts: Facts) -> Strips:
    project, result, wind_case = facts.project, facts.result, facts.scene.wind_case
    money = project.economics.currency
    scaled = ", which the resource grid scales at each turbine" if resource_of(project.wind) else ""
    yield from blocks.title(
        project.name, f"{date.today()}  ·  Layout: {one_line(project.layout.name, 160)}"
    )
    yield from blocks.tiles(
        ("Net energy, P50", f"{result.p50_gwh:,.2f}", "GWh a year"),
        ("Net energy, P90", f"{result.p90_gwh:,.2f}", "GWh a year"),
        ("Wake loss", shown(wake_loss(result.efficiency), "z.1%"), "of gross energy"),
        ("Cost of energy", shown(result.lcoe, ",.2f"), f"{money}/MWh, levelized"),
    )
    yield from blocks.tiles(
        ("Turbines", f"{result.turbine_count:,}", _types(facts)),
        ("Rated power", shown(result.rated_kw and result.rated_kw / 1000, ",.1f"), "MW"),
        ("Energy after wakes", f"{result.aep_gwh:,.2f}", "GWh a year"),
        ("Capacity factor", shown(result.capacity_factor, ".1%"), "after wakes"),
    )
    caption = (
        f"The wakes in the most frequent wind, from {wind_case.direction:.4g}° "
        f"at {wind_case.speed:g} m/s{scaled}. "
        "Each turbine is coloured by its wake loss over the whole year."
    )
    warnings = list(_as_bullets(_warnings(facts)))
    height = max(_MAP_HEIGHT - sum(strip.height for strip in warnings), _LEAST_MAP_HEIGHT)
    figure = Map(facts.scene, with_wakes=True)
    yield from warnings
    yield from map_with_legend(facts, figure, round(height), caption)


def _types(facts: Facts) -> str:
    count = len(facts.type_counts())
    return facts.project.main_type.name if count == 1 else counted(count, "type")


def _warnings(facts: Facts) -> list[str]:
    result, warnings = facts.result, []
    if not result.turbine_count:
        warnings.append("This layout has no turbines.")
    if placed := sum(each.receptor is None for each in result.violations):
        breaches = counted(placed, "place")
        warnings.append(f"The layout breaks the site's rules in {breaches}, marked in red.")
    if over := {each.receptor for each in result.violations} - {None}:
        receptors = counted(len(over), "receptor")
        warnings.append(f"Noise or flicker is over a limit at {receptors}, marked in red.")
    return [*warnings, *result.warnings, *facts.model_check.warnings, *_placeholders(facts)]


def _placeholders(facts: Facts) -> list[str]:
    economics, usual = facts.project.economics, Economics()
    names = placeholders_in(economics)
    if net_gwh(economics, 1) == net_gwh(usual, 1):
        names.append("losses other than wakes")
    if economics.uncertainty == usual.uncertainty:
        names.append("uncertainty")
    return [f"Placeholders, not yet set for this project: {', '.join(names)}."] if names else []


def _as_bullets(warnings: list[str]) -> Strips:
    def paint(text: str, is_first: bool, painter: QPainter) -> None:
        if is_first:
            _WARNING.draw(painter, 2, 0, "•")
        _WARNING.draw(painter, 14, 0, text)

    for warning in warnings:
        for number, line in enumerate(_WARNING.wrapped(one_line(warning, 800), WIDTH - 14)):
            yield Strip(_WARNING.line_height, partial(paint, line, number == 0))
    if warnings:
        yield Strip(10)
