from pathlib import Path

import pytest
import qtawesome
from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QIcon

from wfdesigner.gui import theme


@pytest.fixture
def fonts_installed(qapp, monkeypatch):
    """Stands in for the step by which qtawesome installs its fonts on Windows."""
    calls, folder = [], str(Path(qtawesome.__file__).with_name("fonts"))
    monkeypatch.setattr(
        qtawesome.IconicFont, "_get_fonts_directory", lambda _: calls.append(folder) or folder
    )
    theme._icon_font.cache_clear()
    yield calls
    theme.theme().choose("system")


def test_icons_install_no_font(fonts_installed):
    assert not theme.icon("wind-turbine").isNull()
    assert not fonts_installed


@pytest.mark.parametrize("density", [1, 2])
@pytest.mark.parametrize("mode", [QIcon.Mode.Normal, QIcon.Mode.Disabled])
def test_an_icon_follows_the_theme_and_looks_as_qtawesome_draws_it(fonts_installed, mode, density):
    def picture(icon):
        return icon.pixmap(QSize(20, 20), density, mode).toImage()

    icon, pictures = theme.icon("wind-turbine"), []
    opacity = 0.3 if mode == QIcon.Mode.Disabled else 0.85
    for choice, colours in ("light", theme.LIGHT), ("dark", theme.DARK):
        theme.theme().choose(choice)
        colour = theme.faded(colours.text, opacity).name(QColor.NameFormat.HexArgb)
        expected = qtawesome.icon("mdi6.wind-turbine", color=colour, color_disabled=colour)
        pictures.append(picture(icon))
        assert pictures[-1] == picture(expected)
        assert pictures[-1].width() == 20 * density
    assert pictures[0] != pictures[1]
