import os
import re
import subprocess
import sys

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QProgressDialog

import wfdesigner
from wfdesigner import Circle, Economics, InputError, Layout, Line, ThrustCurve, Turbine
from wfdesigner.editing.layouts import renamed
from wfdesigner.gui.plots.curves import sampled_curves
from wfdesigner.gui.report import commands, model_check
from wfdesigner.gui.report.pages import HEIGHT, WIDTH, paginate
from wfdesigner.gui.report.tables import ReportColumn, table
from wfdesigner.gui.report.writing import write_report


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


@pytest.fixture
def report(qapp, tmp_path):
    def written(project):
        count = write_report(project, tmp_path / "report.pdf")
        pages = pages_of(tmp_path / "report.pdf")
        assert len(pages) == count
        return pages

    return written


def test_it_holds_the_figures_and_the_assumptions(report, tmp_path):
    project = wfdesigner.load("horns-rev-1").replace(economics=Economics(other_loss=0.05))
    pages = report(project)
    text = " ".join(pages)
    net = 662.934426 * 0.97 * 0.98 * 0.95
    for figure in "662.93", f"{net:.2f}", f"{net * (1 - 0.128155):.2f}", "160.0", "10.9%":
        assert figure in pages[0]
    assert "not yet set for this project" in pages[0] and "losses other than wakes" not in pages[0]
    assert "0.03 for farmland" not in text  # a tooltip
    for fact in (
        "Wind rose",
        "Model Jensen.",
        "Combination root of the sum of squares",
        "Thrust coefficient",
        "Gross energy, without wakes 744.04",
        "1 423,974.0 6,151,447.0 55.50",
        "Roughness length 0.0002 m",
        "Expansion 0.04 m/m",
        "Other losses 5%",
        "Cost per MW 1,400,000 EUR/MW",
        f"wfdesigner {wfdesigner.__version__}",
    ):
        assert fact in text
    listed = re.findall(r"(\d \D+?) (\d)", pages[0].partition("Contents")[2])[:8]
    assert len(listed) == 8
    assert all(chapter in pages[int(number) - 1] for chapter, number in listed)
    assert not any(page.images for page in PdfReader(tmp_path / "report.pdf").pages)


def test_400_turbines_are_all_listed_under_headers_on_numbered_pages(report, monkeypatch):
    monkeypatch.setattr(model_check, "MOST_TURBINES", 399)
    project = wfdesigner.load("liu-400")
    pages = report(project)
    assert "more than 399 turbines is not checked" in " ".join(pages)
    for number, page in enumerate(pages, 1):
        assert f"Page {number} of {len(pages)}" in page
    for number, turbine in enumerate(project.layout.turbines, 1):
        row = f" {number} {turbine.x:,.1f} {turbine.y:,.1f} "
        (page,) = (page for page in pages if row in page)
        assert "Easting" in page


def test_layouts_are_compared_with_the_active_one(report):
    project = wfdesigner.load("mosetti-a")
    alone = Layout(name="Alone", turbines=project.layout.turbines[:1])
    text = " ".join(report(project.replace(layouts=[alone, project.layout], active_layout=1)))
    assert f"Alone 1 × Mosetti – 4.27 {518.4 / 14311.7424 - 1:.2%} 0.0%" in text


def test_an_empty_layout_is_left_out_and_each_names_its_types(report):
    project = wfdesigner.load("iea37-16")
    (first,), turbines = project.turbine_types, project.layout.turbines
    mixed = Layout(name="Mixed", turbines=(turbines[0].replace(type="Other"), *turbines[1:]))
    layouts = [Layout(name="Nothing yet", turbines=()), project.layout, mixed]
    types = [first, first.replace(name="Other")]
    text = " ".join(report(project.replace(turbine_types=types, layouts=layouts, active_layout=1)))
    assert "Nothing yet" not in text and "-100" not in text
    assert f"Mixed 15 × {first.name}, 1 × Other 53.6" in text
    assert "Under other wake models This layout's energy" in text and "TurbOPark" in text


def test_a_gain_is_checked_under_other_models_and_a_doubtful_one_warned_of(report):
    project = wfdesigner.load("iea37-16")
    better = wfdesigner.optimize(project, generations=1, seed=1)
    review, pages = wfdesigner.review(project, better), report(better)
    for gain in review.gains[1:]:
        row = f"{gain.check} {gain.before:.2f} {gain.after:.2f} {gain.gain:+z.2%}"
        assert row in " ".join(pages)
    assert len(review.gains) == 7 and review.warnings[0] in pages[0]


def test_the_gain_is_over_the_layout_that_the_run_started_from(report):
    project = wfdesigner.load("iea37-16")
    shrunk = [t.replace(x=0.9 * t.x, y=0.9 * t.y) for t in project.layout.turbines]
    project = project.with_layout_added(Layout(name="Second", turbines=shrunk))
    better = wfdesigner.optimize(project, algorithm="monte-carlo", generations=1, seed=1)
    better = renamed(better, 1, "By hand")
    assert 'compared with "By hand"' in " ".join(report(better))


def test_layers_rules_sources_and_warnings_are_stated(report):
    project = wfdesigner.new_project().with_turbines([Turbine(x=3000, y=2000)])
    houses = [Circle(center=(1000, 1000), radius=0.001, setback=500, layer="Houses")] * 42
    road = Line(points=((2000, -500), (2000, 3500)), setback=50, layer="Roads")
    far = Circle(center=(90_000, 0), radius=10, layer="Elsewhere")
    site = project.site.replace(exclusions=[*houses, road, far], air_density=1.0)
    plain = " ".join(report(project.replace(site=site)))
    assert "Rotors inside" not in plain and "records no imported files" in plain

    project = project.replace(
        site=site.replace(rotors_inside=True, spacing_to_neighbours=True),
        sources=[{"part": "exclusion", "file": "houses.shp", "name": "Houses"}],
    )
    pages = report(project)
    assert wfdesigner.evaluate(project).warnings[0] in pages[0]
    assert "Houses, 500 m setback" in pages[0] and "Elsewhere" not in pages[0]
    assert "Land left for towers 10.91 km²" in plain
    for fact in (
        "Houses Exclusion 42 points 500 0.79",
        "Roads Exclusion 1 line 50 0.30",
        "Elsewhere Exclusion 1 circle 0 0.00",
        "Rotors inside Turbines keep",
        "Spacing to neighbours The spacing holds",
        "Exclusion Houses houses.shp",
    ):
        assert fact in " ".join(pages)


def test_curves_end_soon_after_the_cut_out(qapp):
    parked = ThrustCurve(speeds=(3, 25, 26, 100), ct=(0.8, 0.1, 0.03, 0.03))
    turbine_type = wfdesigner.load("horns-rev-1").turbine_types[0].replace(thrust=parked)
    assert sampled_curves(turbine_type, 1.225)[0][-1] == pytest.approx(26)


def test_names_stay_text(report):
    names = "<b>x</b> &amp; <img src=a>", "Ветропарк Север", "Αιολικό πάρκο", "Łódź Ærø"
    project = wfdesigner.load("iea37-16")
    turbines = [t.replace(label=n) for t, n in zip(project.layout.turbines, names, strict=False)]
    pages = report(project.with_turbines(turbines).replace(name=names[0], notes="风\n\0🌬" * 300))
    assert names[0] in pages[0]
    assert all(name in " ".join(pages[1:]) for name in names)


def test_chinese_and_japanese_can_be_searched_for(report):
    if not QFontDatabase.families(QFontDatabase.WritingSystem.SimplifiedChinese):
        pytest.skip("no font here has Chinese")
    name = "大山风电场 青森風力"
    assert name in report(wfdesigner.load("mosetti-a").replace(name=name))[0]


def test_an_empty_farm_and_broken_rules_are_told_on_the_first_page(report):
    project = wfdesigner.load("iea37-16")
    assert "has no turbines" in report(project.with_turbines([]))[0]
    outside = project.layout.turbines[0].replace(x=5000)
    pages = report(project.with_turbines([outside]))
    assert "breaks the site's rules in 1 place" in pages[0]
    assert "Broken rules" in " ".join(pages)


def test_no_cell_overflows_a_page(qapp):
    columns = [ReportColumn("Name", is_text=True), *[ReportColumn("Number")] * 8]
    pages = paginate(table(columns, [["W" * WIDTH * 5, *["1" * 40] * 8]] * 14))
    assert len(pages) > 1
    assert all(sum(strip.height for strip in page) <= HEIGHT for page in pages)


def test_a_failure_leaves_the_old_file(qapp, tmp_path):
    project, path = wfdesigner.load("iea37-16"), tmp_path / "old.pdf"
    path.write_bytes(b"old")

    def interrupt(fraction, text):
        if "page 2" in text:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_report(project, path, progress=interrupt)
    with pytest.raises(InputError, match=r"should end in \.pdf"):
        write_report(project, tmp_path / "farm.wfd")
    with pytest.raises(InputError, match="cannot be written"):
        write_report(project, tmp_path / "absent" / "report.pdf")
    assert [(each, each.read_bytes()) for each in tmp_path.iterdir()] == [(path, b"old")]


def test_the_command_needs_no_display(tmp_path):
    displays = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    environment = {key: value for key, value in os.environ.items() if key not in displays}
    command = [sys.executable, "-m", "wfdesigner", "report", "iea37-16", tmp_path / "a.pdf"]
    subprocess.run(command, env=environment, check=True)
    assert "366.94" in pages_of(tmp_path / "a.pdf")[0]


def test_the_window_writes_it_and_can_cancel(user, monkeypatch, tmp_path):
    path = tmp_path / "report.pdf"
    monkeypatch.setattr(commands, "ask_where_to_save", lambda *_: path)
    user.result()
    user.press("Ctrl+P")
    user.window.findChild(QProgressDialog).canceled.emit()
    user.wait(lambda: not user.window.findChild(QProgressDialog))
    assert not path.exists()
    user.menu("File > Report")
    user.wait(lambda: "Wrote" in user.window.statusBar().currentMessage())
    assert "366.94" in pages_of(path)[0]
