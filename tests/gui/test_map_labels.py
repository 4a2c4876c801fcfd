"""Nothing that is written on the map hides something else."""

from itertools import combinations

import numpy as np
from PySide6.QtCore import QRectF

import wfdesigner
from tests.gui.villages import hilly_village


def test_houses_close_together_get_their_labels_on_different_sides(open_window, monkeypatch):
    written = {}
    monkeypatch.setattr(
        "wfdesigner.gui.map.layers.receptors.label_writer",
        lambda scene: lambda painter, place, text, colour: written.update({text: place}),
    )
    project = hilly_village()
    first = project.site.receptors[0]
    houses = [first.replace(x=first.x + metres) for metres in range(6)]
    user = open_window(project.replace(site=project.site.replace(receptors=houses)))
    user.press("A")
    user.wait(lambda: user.map.grab() and written)
    assert len(written) == 4
    assert all((a - b).manhattanLength() > 10 for a, b in combinations(written.values(), 2))


def test_contour_labels_make_way_for_a_turbine_and_each_other(open_window, monkeypatch):
    written = {}
    monkeypatch.setattr(
        "wfdesigner.gui.map.layers.farm.write_backed",
        lambda painter, place, text, *colours: written.update({text: place.toTuple()}),
    )
    user = open_window("hill-village")
    user.wait(lambda: user.map.grab() and {"220 m", "40 dB"} <= written.keys())
    covered = user.map.viewport.metres(written["220 m"])
    written.clear()
    user.drag(user.xy[0], covered)
    user.wait(lambda: user.map.grab() and "220 m" in written)
    written.clear()
    user.map.redraw()
    user.map.grab()
    for one, other in combinations([*written.values(), user.map.viewport.pixels(covered)], 2):
        assert (np.abs(np.subtract(one, other)) > (40, 14)).any()


def test_a_notice_stands_below_the_breaches(open_window, monkeypatch):
    boxes = {}
    monkeypatch.setattr(
        "wfdesigner.gui.widgets.drawing.label_box", lambda _, box, *rest: boxes.update(reasons=box)
    )
    monkeypatch.setattr(
        "wfdesigner.gui.map.layers.selection.label_box",
        lambda _, box, *rest: boxes.update(notice=QRectF(box)),
    )
    user = open_window("hill-village")
    user.result()
    user.press("G")
    user.wait(lambda: user.map.grab() and len(boxes) == 2)
    assert boxes["notice"].top() > boxes["reasons"].bottom()


def test_the_site_is_fitted_above_the_key_of_its_cables(open_window):
    user = open_window(wfdesigner.load("sandbank"))
    user.result()
    lowest = user.map.viewport.pixels(user.project.site.boundary[0].points)[:, 1].max()
    assert lowest < user.map.height() - 105  # the scale bar, a turbine type and three cable types
