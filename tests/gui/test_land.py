import math

import numpy as np
import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication

import wfdesigner
from tests.gui.clicks import cells, click, click_cell, type_in_cell
from tests.gui.villages import at, hilly_village
from wfdesigner.gui.map.layers.receptors import breach_summary, receptor_lines
from wfdesigner.gui.panels.optimizer import status_text
from wfdesigner.gui.theme import theme
from wfdesigner.physics.ground import surface_m
from wfdesigner.physics.impacts import Impacts
from wfdesigner.physics.noise import noise_db


@pytest.fixture
def user(open_window):
    return open_window(hilly_village())


def raster(user, name):
    user.wait(lambda: name in user.map.rasters.ready and not user.map.rasters.busy)
    return user.map.rasters.ready[name]


def is_red(user, xy):
    colour = user.map.grab().toImage().pixelColor(user.pixel(xy))
    return colour == QColor(theme().colours.bad)


def choose_layer(user, name, column=1):
    panel = user.panel("Layers")
    click_cell(user, panel.table, cells(panel.table)["Layer"].index(name), column)
    return panel


def sound_editor(user):
    panel = user.panel("Turbine")
    panel.go_to(panel.sound.modes)
    return panel.sound


def test_a_house_turns_red_and_the_contours_move_during_a_drag(user):
    assert not user.result().violations and not is_red(user, at(1800, 0))
    user.drag(at(0, 0), at(1450, 0), release=False)
    assert {breach.receptor for breach in user.result().violations} == {0}
    assert is_red(user, at(1800, 0)) and not is_red(user, at(-1800, 300))
    assert breach_summary(user.map.scene)[0].startswith("Noise: 1 receptor over")
    site, sources = user.project.site, Impacts.of(user.document.shown).sound_sources
    contours = raster(user, "noise").contours
    assert [each.label for each in contours] == ["35 dB", "40 dB", "45 dB"]
    for label, lines in contours:
        xy = np.concatenate(lines)
        exact = noise_db(site.noise, sources, xy, surface_m(site.terrain, xy), np.full(len(xy), 4))
        assert exact == pytest.approx(float(label.split()[0]), abs=0.15)
    user.press("Esc")
    assert not user.result().violations and not is_red(user, at(1800, 0))


def test_a_receptor_is_placed_moved_limited_and_deleted(user):
    start = user.project
    user.press("R")
    user.click(at(500, -1500))
    user.press("V")
    added = user.project.site.receptors[2]
    assert (added.flicker_limit_hours, added.flicker_limit_minutes) == (30, 30)
    assert added.noise_limit_db is None and user.document.receptor == 2
    user.drag((added.x, added.y), at(300, -1000))
    moved = user.project.site.receptors[2]
    assert math.dist((moved.x, moved.y), at(300, -1000)) < 30
    user.type(user.panel("Layers").receptors.form.editors["noise_limit_db"], "35")
    assert [r.noise_limit_db for r in user.project.site.receptors] == [40, 40, 35]
    assert ("noise", 2) in [(each.rule, each.receptor) for each in user.result().violations]
    assert "limit 35" in receptor_lines(user.map.scene, 2)[1][0]
    user.map.setFocus()
    user.press("Del")
    assert user.project == start
    user.press("Ctrl+Z")
    assert user.project.site.receptors[2].noise_limit_db == 35


def test_limits_are_set_for_a_layer_and_in_the_table(user):
    form = choose_layer(user, "Houses").receptors.form
    user.type(form.editors["noise_limit_db"], "20")
    table = user.panel("Receptors")
    type_in_cell(user, table.table, 1, 4, "")
    assert [r.noise_limit_db for r in user.project.site.receptors] == [20, None]
    expected = [f"{each.noise_db:.2f}" for each in user.result().receptors]
    user.wait(lambda: table.summary.text().startswith("1 of 2"))
    assert cells(table.table)["Noise, dB"] == expected
    assert set(table.table.items.cell_faults) == {(0, 0), (0, 3)}


def test_limits_that_cannot_be_checked_are_refused_with_the_remedy(open_window):
    user = open_window()
    user.press("R")
    user.click((300, 300))
    (receptor,) = user.project.site.receptors
    assert not receptor.has_flicker_limit
    form = user.panel("Layers").receptors.form
    for name, remedy in ("noise_limit_db", "sound power"), ("flicker_limit_hours", "coordinate"):
        user.type(form.editors[name], "40")
        assert remedy in form.errors[name].text()
    assert user.project.site.receptors == (receptor,)


def test_the_calendar_and_the_flicker_map_agree_with_the_score(user):
    hours = user.result().receptors[0].flicker_hours
    user.click(at(1800, 0))
    plot = user.panel("Layers").receptors.calendar
    user.wait(lambda: plot.calendar)
    listed = [float(text.split()[-2]) for text, _ in plot.calendar.keys]
    assert hours > 1 and sum(listed) == pytest.approx(hours, abs=0.2)
    assert plot.calendar.hours.start > 12  # the turbines stand to the west
    user.map.setFocus()
    user.press("Shift+F")
    assert [each.label for each in raster(user, "flicker").contours] == ["30 h"]


def test_the_grids_are_layers(user):
    assert raster(user, "terrain").contours and raster(user, "resource").scale.high > 8
    choose_layer(user, "Terrain", column=0)
    assert "terrain" not in user.map.rasters.ready and user.project.site.terrain
    for name in "Terrain", "Wind grid":
        click(user, choose_layer(user, name).delete)
    assert not (user.project.site.terrain or user.project.wind.resource)
    assert "resource" not in user.map.rasters.ready


def test_the_pointer_gives_the_ground_and_the_wind_there(user):
    panel = user.panel("Wind")
    user.move(at(10, 10))
    user.wait(lambda: "pointer" in panel._mean.text() and "Elev" in user.window.pointer.text())
    assert float(panel._mean.text().split()[-2]) == pytest.approx(10 * math.gamma(1.5), abs=0.05)
    assert float(user.window.pointer.text().split()[-2]) == pytest.approx(250, abs=3)
    user.result()
    table = user.panel("Turbines").table
    user.wait(lambda: cells(table)["Ground, m"][0] == "250.0")
    before = user.project
    panel.tables.sectors.add_row()
    assert user.project is before and "grid" in panel.tables.sectors.error.text()


def test_the_speed_field_reaches_the_fastest_free_wind_of_a_grid(user):
    user.press("Shift+W")
    speed = user.window.scores.wind_case.speed
    assert raster(user, "field").scale.high == pytest.approx(1.25 * speed, rel=0.01)


def test_turbines_follow_their_mode_when_it_is_renamed_or_removed(user):
    def modes():
        return [turbine.mode for turbine in user.project.layout.turbines]

    loud = user.result()
    user.click(at(0, 0))
    user.listed("Edit > Mode")[1].trigger()
    assert modes() == ["Night", None, None]
    assert user.result().receptors[0].noise_db < loud.receptors[0].noise_db
    editor = sound_editor(user)
    user.choose(editor.modes, "Night")
    user.type(editor.form.editors["mode"], "SO2")
    assert modes() == ["SO2", None, None]
    click(user, editor.remove)
    assert modes() == [None] * 3 and not user.project.turbine_types[0].modes


def test_sound_and_a_mode_are_typed_and_pasted(user):
    editor = sound_editor(user)
    click(user, editor.add)
    octaves = editor.form.editors["octaves_db"]
    QApplication.clipboard().setText("80,5\n" + "90\n" * 7)
    octaves.setFocus()
    user.press("Ctrl+V", "Return")
    QApplication.clipboard().setText("4\t0\t0.8\n10\t2000\t0.7\n25\t2000\t0.1\n")
    editor.table.paste()
    mode = user.project.turbine_types[0].modes[1]
    assert mode.sound.octaves_db == (80.5, *[90] * 7)
    assert mode.power.kw == (0, 2000, 2000) and mode.thrust.ct == (0.8, 0.7, 0.1)
    user.type(octaves, "90 91")
    assert "8 bands" in editor.form.errors["octaves_db"].text()
    user.choose(editor.modes, "Full power")
    user.type(editor.form.editors["total_db"], "")
    assert "needs a sound power" in editor.form.errors["total_db"].text()


def test_retyping_drops_a_mode_and_refuses_a_type_without_sound(open_window):
    project = hilly_village()
    own = project.turbine_types[0]
    plain, mute = (
        own.replace(name="Plain", modes=()),
        own.replace(name="Mute", sound=None, modes=()),
    )
    project = project.replace(turbine_types=[own, plain, mute])
    user = open_window(
        project.with_turbines(t.replace(mode="Night") for t in project.layout.turbines)
    )
    user.click(at(0, 0))
    user.listed("Edit > Turbine type")[2].trigger()
    assert '"Mute" needs a sound power' in user.window.messages.banner.message.text()
    user.listed("Edit > Turbine type")[1].trigger()
    assert [t.mode for t in user.project.layout.turbines] == [None, "Night", "Night"]
    panel = user.panel("Turbine")
    user.choose(panel.types, own.name)
    click(user, panel._remove)
    assert [t.mode for t in user.project.layout.turbines] == [None] * 3


def test_a_noise_preset_shifts_the_levels_and_says_what_it_leaves_out(user):
    before = user.result().receptors[0].noise_db
    user.menu("Site > Noise settings")
    settings = user.panel("Site").noise
    user.choose(settings.preset.editors["preset"], "UK")
    assert user.result().receptors[0].noise_db == pytest.approx(before - 2)
    assert "valley" in settings.note.text()


def test_steep_slopes_become_a_layer(user):
    user.menu("Site > Exclude slopes")
    user.answer(degrees="8")
    user.wait(lambda: user.project.site.exclusions)
    assert any(0 not in each.turbines for each in user.result().violations)


def test_a_click_places_the_mast_for_a_wind_grid(open_window):
    project = hilly_village()
    user = open_window(project.replace(wind=project.wind.replace(resource=())))
    user.menu("Site > Wind grid")
    user.click(at(-2000, -1000))
    user.answer()
    user.wait(lambda: user.project.wind.resource)
    assert user.window.controls.tool_name == "select"
    assert (
        user.result().aep_gwh
        > wfdesigner.evaluate(project.replace(wind=user.project.wind.replace(resource=()))).aep_gwh
    )


def test_the_panel_says_that_the_search_seeks_the_limits(user):
    user.press("F5")
    assert status_text(user.window.optimizer) == "Seeking a layout within the limits…"


def test_a_project_with_grids_is_saved_and_opened_off_the_windows_thread(
    user, tmp_path, monkeypatch
):
    monkeypatch.setattr("wfdesigner.gui.workers.waiting._UNNOTICED_S", 0)
    user.document.path = path = tmp_path / "village.wfd"
    user.press("N", "Left", "Ctrl+S")
    saved = user.project
    assert not user.document.modified and wfdesigner.load(path) == saved
    user.window.open_file(path)
    assert user.project == saved and user.project is not saved
    path.write_text("{", encoding="utf-8")
    user.window.open_file(path)
    assert user.project == saved and "village.wfd" in user.window.messages.banner.message.text()


def test_the_table_of_receptors_is_exported(user, tmp_path, monkeypatch):
    path = tmp_path / "houses.csv"
    monkeypatch.setattr("wfdesigner.gui.import_export.exporting.ask_where_to_save", lambda *_: path)
    user.menu("File > Export > Table of receptors")
    user.wait(path.exists)
    assert len(path.read_text(encoding="utf-8").splitlines()) == 3


def test_the_recovery_copy_holds_the_grids_and_an_edited_receptor(user):
    user.drag(at(1800, 0), at(1500, 400))
    copy = user.window.recovery.autosave.copy
    user.wait(copy.file.exists)
    assert user.document.modified and copy.read()[0].project == user.project
