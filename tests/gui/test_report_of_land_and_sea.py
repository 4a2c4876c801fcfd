import pytest
from pypdf import PdfReader

import wfdesigner
from wfdesigner import Terrain, Turbine
from wfdesigner.gui.report import model_check
from wfdesigner.gui.report.writing import write_report
from wfdesigner.model import CableType, FoundationCost, Substation


@pytest.fixture
def report(qapp, tmp_path, monkeypatch):
    monkeypatch.setattr(model_check, "MOST_TURBINES", 0)

    def text_of(project):
        write_report(project, tmp_path / "report.pdf")
        pages = PdfReader(tmp_path / "report.pdf").pages
        return " ".join(word for page in pages for word in page.extract_text().split())

    return text_of


def test_on_land_it_holds_the_local_wind_the_modes_and_the_receptors(report):
    project = wfdesigner.load("hill-village")
    first, *others = project.layout.turbines
    project = project.with_turbines([first.replace(mode="100 dB"), *others])
    project = project.replace(wind=project.wind.replace(scale=[3] * 12))  # which plays no part
    result, text = wfdesigner.evaluate(project), report(project)
    mill, over = result.receptors[-1], {each.receptor for each in result.violations}
    for fact in (
        f"over a limit at {len(over)} receptors",
        f"{mill.noise_db:.2f} 40 over: {mill.flicker_hours:.1f} 30 over: {mill.flicker_minutes} 30",
        f"1 100 dB {first.x:,.1f}",
        f" {result.turbines[0].elevation:.1f} {result.turbines[0].mean_speed:.2f} ",
        "Made-up 4 MW 100 dB 1 2,800 100.0",
        "The mean speed at 110 m is 6.",
        "Mean wind at 110 m",
        "35 dB",
        "Flicker, hours a year",
        "no permit study",
        "Ground factor 0.5",
        "this project: cost per MW, fixed cost, yearly cost, yearly cost per MW, cable cost, los",
    ):
        assert fact in text
    assert "ground is flat" not in text
    assert text.count("West Farm") == 3  # on the maps of noise and flicker, and in the table


def test_it_says_why_noise_and_flicker_are_not_known(report):
    project = wfdesigner.new_project().with_turbines([Turbine(x=500, y=500)])
    text = report(project.replace(site=project.site.replace(receptors=[{"x": 0, "y": 0}])))
    assert "1 receptor, none with limits" in text
    assert "has no sound power" in text
    assert "needs the site's coordinate system" in text


def test_at_sea_the_cables_foundations_and_blockage_add_up(report):
    project = wfdesigner.new_project().with_turbines(Turbine(x=x, y=0) for x in (500, 1000, 1500))
    bed = Terrain(origin=(0, 0), pitch=(2000, 1), columns=2, rows=1, elevation=[[-10, -50]])
    cables = [
        CableType(name="Thin", max_turbines=2, cost_per_m=100),
        CableType(name="Thick", cost_per_m=150),
    ]
    foundations = FoundationCost(depths=(0, 100), cost=(0, 1e7))
    project = project.replace(
        site=project.site.replace(terrain=bed, substations=[Substation(x=0, y=0)]),
        economics=project.economics.replace(cables=cables, foundation_cost=foundations),
        wake=project.wake.replace(blockage=True),
    )
    result, text = wfdesigner.evaluate(project), report(project)
    for fact in (
        "Foundations, by depth 9,000,000",
        "Cables, routed 1.5 km 175,000",
        f"Investment {result.investment:,.0f}",
        "Thin 2 turbines 2 1,000 100 100,000 Thick no limit 1 500 150 75,000",
        f"Blockage {result.blockage_loss:z.2%}",
        f"{result.aep_gwh:.2f} Availability",
        "3 1,500.0 0.0 40.0",
        "the terrain does not change the wind",
    ):
        assert fact in text
    assert "spanning tree" not in text
