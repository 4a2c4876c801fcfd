"""The chapters on energy, the layouts and the turbines' places."""

from dataclasses import replace

from wfdesigner.editing.modes import NO_MODE
from wfdesigner.editing.turbine_types import types_text
from wfdesigner.formats.coordinates import lon_lat
from wfdesigner.gui.report import blocks
from wfdesigner.gui.report.blocks import Strips
from wfdesigner.gui.report.charts import Waterfall
from wfdesigner.gui.report.facts import Facts, wake_loss
from wfdesigner.gui.report.lettering import SMALL, one_line
from wfdesigner.gui.report.maps import Map, Thumbnail, map_with_legend
from wfdesigner.gui.report.site import system_name
from wfdesigner.gui.report.tables import ReportColumn, table
from wfdesigner.gui.widgets.basic import counted, shown
from wfdesigner.result import gwh_per_year, ratio

_MOST_THUMBNAILS = 12
_MOST_LABELS, _LONGEST_LABEL = 150, 8  # more would cover each other on the map
_MOST_BREACHES = 40


def energy(facts: Facts) -> Strips:
    result, economics = facts.result, facts.project.economics
    gross = gwh_per_year(result.gross_power_kw)
    steps = [("Gross", gross)]
    rows = [["Gross energy, without wakes", "", "", f"{gross:,.2f}"]]
    blockage = result.blockage_loss or 0
    for name, loss in (
        *([] if result.blockage_loss is None else [("Blockage", blockage)]),
        ("Wakes", wake_loss(result.efficiency and result.efficiency / (1 - blockage)) or 0),
        ("Availability", economics.availability_loss),
        ("Electrical", economics.electrical_loss),
        ("Other", economics.other_loss),
    ):
        before = steps[-1][1]
        steps.append((name, before * (1 - loss)))
        rows.append([name, f"{loss:z.2%}", f"{before * loss:z,.2f}", f"{steps[-1][1]:,.2f}"])
    net = result.net_aep_gwh
    total = shown(wake_loss(ratio(net, gross)), "z.2%")
    rows.append(["Net energy", total, f"{gross - net:z,.2f}", f"{net:,.2f}"])
    caption = "From gross to net energy, in GWh a year. Each loss takes its share of what is left."
    if any(turbine.mode for turbine in result.turbines):
        caption += " Gross energy is that of the turbines in their modes, which hold all year."
    if result.blockage_loss is not None:
        caption += " Elsewhere in this report, wake loss includes blockage."
    yield from blocks.figures(170, (Waterfall([*steps, ("Net", net)]), caption), leads=True)
    columns = [ReportColumn("Step", is_text=True), ReportColumn("Loss")]
    columns += ReportColumn("Lost, GWh a year"), ReportColumn("Left, GWh a year")
    yield from table(columns, rows, strong=(0, len(rows) - 1))

    yield from blocks.section("Uncertainty")
    yield from blocks.paragraph(
        "Net energy is taken as normally distributed, with a standard deviation of "
        f"{100 * economics.uncertainty:.4g}%.",
        leads=True,
    )
    rows = []
    for level, gwh in (50, result.p50_gwh), (75, result.p75_gwh), (90, result.p90_gwh):
        factor = ratio(gwh, gwh_per_year(result.rated_kw or 0))
        rows.append([f"P{level}", f"{level}%", shown(factor, ".1%"), f"{gwh:,.2f}"])
    columns = [ReportColumn("Level", is_text=True), ReportColumn("Chance of more")]
    yield from table(
        [*columns, ReportColumn("Net capacity factor"), ReportColumn("GWh a year")], rows
    )


def layouts(facts: Facts) -> Strips:
    if len(facts.layouts) > 1:
        yield from _layout_table(facts)
        yield from _thumbnails(facts)
    else:
        yield from blocks.paragraph("The project has no other layout with turbines.", leads=True)
    yield from facts.model_check.strips()


def _layout_table(facts: Facts) -> Strips:
    project, own = facts.project, facts.result
    yield from blocks.paragraph(
        "All layouts are scored with the same wind, wake model and costs. The one in bold is the "
        "subject of this report, and the others' change in energy is measured from it.",
        leads=True,
    )
    columns = [
        ReportColumn("Layout", is_text=True),
        ReportColumn("Turbines", is_text=True),
        ReportColumn("Rated", "MW"),
        ReportColumn("Net, P50", "GWh a year"),
        ReportColumn("Energy", "change"),
        ReportColumn("Wake", "loss"),
        ReportColumn("Cost", f"{project.economics.currency}/MWh"),
        ReportColumn("Rules", "broken"),
    ]
    rows = [
        [
            each.layout.name,
            types_text(project, each.layout) or "none",
            shown(result.rated_kw and result.rated_kw / 1000, ",.1f"),
            f"{result.p50_gwh:,.2f}",
            ""
            if result is own
            else shown(ratio(result.p50_gwh - own.p50_gwh, own.p50_gwh), "+z.2%"),
            shown(wake_loss(result.efficiency), "z.1%"),
            shown(result.lcoe, ",.2f"),
            f"{len(result.violations):,}",
        ]
        for each, result, _ in facts.layouts
    ]
    active = [number for number, scored in enumerate(facts.layouts) if scored.result is own]
    yield from table(columns, rows, strong=active)


def _thumbnails(facts: Facts) -> Strips:
    maps = []
    for project, *_ in facts.layouts[:_MOST_THUMBNAILS]:
        scene = replace(facts.scene, project=project, scored=None, flow_result=None)
        maps.append((Thumbnail(scene), one_line(project.layout.name, 70)))
    across = 2 if len(maps) in (2, 4) else 3
    for first in range(0, len(maps), across):
        yield from blocks.figures(460 // across, *maps[first : first + across], across=across)
    if len(facts.layouts) > len(maps):
        drawn = f"The first {len(maps)} of {len(facts.layouts)} are drawn."
        yield from blocks.paragraph(drawn, SMALL)


def positions(facts: Facts) -> Strips:
    layout = facts.project.layout
    if not layout.turbines:
        yield from blocks.paragraph("This layout has no turbines.")
        return
    labels = [layout.label(index) for index in range(len(layout.turbines))]
    has_room = len(labels) <= _MOST_LABELS and max(map(len, labels)) <= _LONGEST_LABEL
    scene = replace(
        facts.scene, overlays=frozenset({"cables", "farm-labels"} if has_room else {"cables"})
    )
    caption = "The cables are the shortest tree that joins all turbines: an estimate, not a route."
    if facts.result.cables:
        caption = (
            "The cables are routed to the substations, round the exclusions where they can be."
        )
    yield from map_with_legend(facts, Map(scene), 440, caption)
    yield from _turbine_table(facts, labels)
    if facts.result.violations:
        yield from blocks.section("Broken rules")
    breaches = [each for each in facts.result.violations if each.receptor is None]
    if over := len(facts.result.violations) - len(breaches):
        yield from blocks.paragraph(
            f"The table of receptors shows {counted(over, 'broken limit')}."
        )
    if breaches:
        worst = sorted(breaches, key=lambda breach: -(breach.metres or 0))[:_MOST_BREACHES]
        columns = ReportColumn("Rule", "", True, 90), ReportColumn("Breach", "", True, 570)
        yield from table(
            columns, [[each.rule.replace("_", " ").capitalize(), each.message] for each in worst]
        )
        if len(breaches) > len(worst):
            yield from blocks.paragraph(f"The largest {len(worst)} of {len(breaches):,}.", SMALL)


def _turbine_table(facts: Facts, labels: list[str]) -> Strips:
    project, scores = facts.project, facts.result.turbines
    crs, turbines = project.site.crs, project.layout.turbines
    cells = {ReportColumn("Turbine", is_text=True): labels}
    is_mixed, first = len(facts.type_counts()) > 1, project.turbine_types[0].name
    if any(turbine.mode for turbine in turbines):  # beside the type, as the page is full
        cells[ReportColumn("Type, mode" if is_mixed else "Mode", is_text=True)] = [
            one_line(f"{t.type or first}, " * is_mixed + (t.mode or NO_MODE), 90) for t in turbines
        ]
    elif is_mixed:
        cells[ReportColumn("Type", is_text=True)] = [
            one_line(t.type or first, 60) for t in turbines
        ]
    cells[ReportColumn("Easting", "m")] = [f"{t.x:z,.1f}" for t in turbines]
    cells[ReportColumn("Northing", "m")] = [f"{t.y:z,.1f}" for t in turbines]
    note = f"Coordinate system: {system_name(crs)}."
    if any(places := [lon_lat(crs, t.x, t.y) for t in turbines]):
        note += " Latitude and longitude are in WGS 84."
        for name, unit, axis in ("Latitude", "° north", 1), ("Longitude", "° east", 0):
            cells[ReportColumn(name, unit)] = [shown(p[axis] if p else None, ".6f") for p in places]
    if project.site.terrain and all(score.water_depth for score in scores):
        cells[ReportColumn("Depth", "m")] = [f"{score.water_depth:,.1f}" for score in scores]
    elif project.site.terrain:
        cells[ReportColumn("Ground", "m")] = [f"{score.elevation:z,.1f}" for score in scores]
    cells[ReportColumn("Speed", "m/s")] = [f"{score.mean_speed:.2f}" for score in scores]
    cells[ReportColumn("Energy", "MWh a year")] = [
        f"{1000 * gwh_per_year(score.power_kw):,.0f}" for score in scores
    ]
    cells[ReportColumn("Wake", "loss")] = [shown(wake_loss(s.efficiency), "z.1%") for s in scores]
    yield from blocks.paragraph(
        f"{note} The mean speed and the energy are after wakes.", leads=True
    )
    yield from table(list(cells), list(zip(*cells.values(), strict=True)))
