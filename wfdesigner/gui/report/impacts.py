"""The chapter on noise and shadow flicker."""

import threading
from contextlib import suppress

from wfdesigner.constraints.receptors import RULES
from wfdesigner.editing.receptors import LEFT_OUT
from wfdesigner.gui.map.layers.impacts import flicker_raster, noise_raster
from wfdesigner.gui.map.scene import Raster
from wfdesigner.gui.report import blocks
from wfdesigner.gui.report.blocks import Strips
from wfdesigner.gui.report.facts import Facts
from wfdesigner.gui.report.lettering import SMALL, one_line
from wfdesigner.gui.report.maps import raster_map, raster_view
from wfdesigner.gui.report.tables import ReportColumn, table
from wfdesigner.gui.widgets.basic import counted, shown
from wfdesigner.model import InputError, Project

_MOST_RECEPTORS = 500
_FLICKER_POINTS = 8000
_METHOD = (
    "Noise follows ISO 9613-2 (1996), with nothing added across a valley. Flicker is counted at a "
    "point 2 m above the ground, with each rotor facing the sun. Neighbours count in both."
)


def impact_rasters(project: Project, stop: threading.Event) -> dict[str, Raster]:
    """Those that the project has the data for."""
    if not project.site.receptors:
        return {}
    view = raster_view(project)
    rasters = {"noise": noise_raster(project, view)}
    with suppress(InputError):  # a coordinate system that is not known
        rasters["flicker"] = flicker_raster(project, view, _FLICKER_POINTS, stop)
    return {name: each for name, each in rasters.items() if each.contours or each.scale}


def impacts(facts: Facts) -> Strips:
    yield from blocks.paragraph(_verdict(facts), leads=True)
    yield from blocks.paragraph(f"{LEFT_OUT} {_METHOD}")
    captions = {
        "noise": f"Noise, A-weighted, {facts.project.site.noise.receptor_height:g} m above the "
        "ground. Quiet modes are named.",
        "flicker": "Shadow flicker, in the worst case. The map is coarser than the table.",
    }
    for name, raster in facts.impact_rasters.items():
        caption = f"{captions[name]} A red house is over a limit of either kind."
        yield from raster_map(facts, {name: raster}, caption, "receptor-labels")
    yield from _receptor_table(facts)


def _verdict(facts: Facts) -> str:
    receptors, found = facts.project.site.receptors, facts.result.receptors
    limited = sum(r.noise_limit_db is not None or r.has_flicker_limit for r in receptors)
    over = {each.receptor for each in facts.result.violations} - {None}
    text = f"The site has {counted(len(receptors), 'receptor')}, {limited or 'none'} with limits."
    if limited:
        text += f" The layout breaks those of {len(over)}." if over else " The layout keeps all."
    if facts.result.turbine_count and found[0].noise_db is None:
        text += " Noise is not known, because a turbine type has no sound power."
    if found[0].flicker_hours is None:
        text += " Flicker is not known, because it needs the site's coordinate system."
    return text


def _receptor_table(facts: Facts) -> Strips:
    site, results = facts.project.site, facts.result.receptors
    broken = {(each.receptor, each.rule) for each in facts.result.violations}
    over = {index for index, _ in broken}
    by_need = sorted(
        range(len(results)), key=lambda i: (i not in over, -(results[i].noise_db or 0))
    )
    listed, rows = sorted(by_need[:_MOST_RECEPTORS]), []
    for index in listed:
        own, found = site.receptors[index], results[index]
        values = found.noise_db, found.flicker_hours, found.flicker_minutes
        limits = own.noise_limit_db, own.flicker_limit_hours, own.flicker_limit_minutes
        row = [one_line(site.receptor_label(index), 60), f"{own.x:z,.0f}", f"{own.y:z,.0f}"]
        for rule, value, limit, form in zip(
            RULES, values, limits, (".2f", ",.1f", "d"), strict=True
        ):
            row += "over: " * ((index, rule) in broken) + shown(value, form), shown(limit, "g")
        rows.append(row)
    columns = [ReportColumn("Receptor", is_text=True)]
    columns += ReportColumn("Easting", "m"), ReportColumn("Northing", "m")
    for title, unit in ("Noise", "dB"), ("Flicker", "h a year"), ("Worst day", "min"):
        columns += ReportColumn(title, unit), ReportColumn("Limit", unit)
    yield from blocks.section("Receptors")
    yield from table(columns, rows, strong=[n for n, index in enumerate(listed) if index in over])
    if len(listed) < len(results):
        chosen = f"{len(listed)} of {len(results):,}: first those over a limit, then the loudest."
        yield from blocks.paragraph(chosen, SMALL)
