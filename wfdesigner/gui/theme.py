"""Colours and icons, light and dark."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import qtawesome
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from wfdesigner.gui.preferences import preferences


class Colours(NamedTuple):
    window: str
    base: str  # fields, tables and plots
    line: str
    text: str
    muted: str
    accent: str
    good: str
    bad: str
    warning: str
    outside: str  # the map beyond the boundary
    inside: str
    edge: str
    noise: str  # its contours, and the marks of quiet modes
    layers: tuple[str, ...]  # for the exclusions; green is for the land that is left
    picture_opacity: float  # of the background, which must not outshine what lies on it


LIGHT = Colours(
    window="#f3f5f8", base="#ffffff", line="#d3d9e1", text="#1c2530", muted="#5f6b7a",
    accent="#1a6fd1", good="#12794a", bad="#cc2f2f", warning="#a85f00",
    outside="#e6ebf1", inside="#fcfdfe", edge="#55687e", noise="#7b3fb3", picture_opacity=0.85,
    layers=("#b8690a", "#8a55b8", "#2a8fa8", "#b04a78", "#7a5c48", "#74801c"),
)  # fmt: skip
DARK = Colours(
    window="#22272e", base="#191d23", line="#3b434e", text="#e2e7ee", muted="#9aa6b5",
    accent="#58a6ff", good="#56d391", bad="#ff7b72", warning="#f0b04a",
    outside="#12151a", inside="#1e252e", edge="#8ba0b8", noise="#cfa6ff", picture_opacity=0.35,
    layers=("#f0b04a", "#c09af0", "#62c6de", "#f08ab4", "#c4a48c", "#bcc95a"),
)  # fmt: skip

# Okabe and Ito's colours, which stay apart for colour-blind readers.
SERIES = "#0a7fc2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#56b4e9", "#999999"

_STYLE = """
QToolBar {{ border: none; border-bottom: 1px solid {line}; padding: 2px 4px; spacing: 1px; }}
QToolBar::separator {{ background: {line}; width: 1px; margin: 5px 6px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 4px; padding: 3px; }}
QToolButton:hover {{ background: {line}; }}
QToolButton:focus {{ border-color: {accent}; }}
QToolButton:checked, QToolButton:pressed {{ background: {tint}; border-color: {accent}; }}
QToolButton[role="fold"] {{ color: {muted}; padding: 1px 4px 1px 0; }}
QToolButton[role="fold"]:checked {{ background: none; border-color: transparent; }}
QToolButton::menu-indicator {{ image: none; }}
QMainWindow::separator {{ background: {line}; width: 1px; height: 1px; }}
QDockWidget {{ color: {muted}; }}
QDockWidget::title {{ background: {window}; padding: 3px 8px; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {line}; }}
QTabBar::tab {{ padding: 5px 6px; color: {muted}; border-bottom: 2px solid transparent; }}
QTabBar::tab:hover {{ color: {text}; }}
QTabBar::tab:selected {{ color: {text}; border-bottom-color: {accent}; }}
QTabBar::tab:focus {{ background: {tint}; }}
QHeaderView::section {{ background: {window}; color: {muted}; border: none; padding: 3px 6px;
    border-bottom: 1px solid {line}; }}
QTableView, QListWidget {{ border: 1px solid {line}; gridline-color: {window};
    selection-background-color: {tint}; selection-color: {text}; }}
TextField {{ border: 1px solid {line}; border-radius: 3px; padding: 1px 2px; background: {base}; }}
TextField:focus {{ border-color: {accent}; }}
TextField:read-only {{ background: transparent; color: {muted}; }}
TextField[invalid="true"] {{ border-color: {bad}; }}
QCheckBox::indicator:unchecked, QAbstractItemView::indicator:unchecked {{ width: 12px;
    height: 12px; border: 1px solid {muted}; border-radius: 2px; background: {base}; }}
QRadioButton::indicator:unchecked {{ width: 12px; height: 12px; border: 1px solid {muted};
    border-radius: 7px; background: {base}; }}
QLabel[role="muted"] {{ color: {muted}; }}
QLabel[role="error"] {{ color: {bad}; }}
QLabel[role="good"] {{ color: {good}; }}
QLabel[role="figure"] {{ font-weight: 600; }}
QLabel[role="warning"] {{ color: {warning}; }}
QLabel[role="heading"] {{ font-weight: 600; padding-top: 6px; qproperty-indent: 0; }}
QPushButton[role="primary"] {{ background: {accent}; color: {base}; font-weight: 600;
    border: none; border-radius: 4px; padding: 5px 12px; }}
QPushButton[role="primary"]:disabled {{ background: {line}; color: {muted}; }}
QProgressBar[role="thin"] {{ background: {line}; border: none; max-height: 4px; }}
QProgressBar[role="thin"]::chunk {{ background: {accent}; }}
QFrame#banner {{ background: {base}; border: 1px solid {warning}; border-left-width: 4px; }}
QStatusBar {{ border-top: 1px solid {line}; }}
QStatusBar::item {{ border: none; }}
"""


class Theme(QObject):
    """Follows the system, unless the user chose "light" or "dark"."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT
        self.choice = str(preferences().value("appearance", "system"))
        self._applied = False
        # Icons read these when they are painted, so changing them in place recolours them all.
        self.icon_colour, self.disabled_icon_colour = QColor(LIGHT.text), QColor(LIGHT.line)
        QApplication.styleHints().colorSchemeChanged.connect(self.apply)

    def choose(self, choice: str) -> None:
        self.choice = choice
        preferences().setValue("appearance", choice)
        self.apply()

    def apply(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = self.choice == "dark" or (self.choice == "system" and system_is_dark)
        colours, application = DARK if dark else LIGHT, QApplication.instance()
        if (self._applied and colours is self.colours) or not isinstance(application, QApplication):
            return
        if not self._applied:
            application.setStyle("Fusion")
        self.colours, self._applied = colours, True
        self.icon_colour.setRgba(faded(colours.text, 0.85).rgba())
        self.disabled_icon_colour.setRgba(faded(colours.text, 0.3).rgba())
        tint = faded(colours.accent, 0.16).name(QColor.NameFormat.HexArgb)
        application.setPalette(_palette(colours))
        application.setStyleSheet(_STYLE.format(**colours._asdict(), tint=tint))
        self.changed.emit()


@cache
def theme() -> Theme:
    return Theme()


def icon(name: str, colour: str | None = None) -> QIcon:
    """One of the Material Design Icons, by its name."""
    icon_colour = colour or theme().icon_colour
    return _icon_font().icon(
        f"mdi6.{name}", color=icon_colour, color_disabled=theme().disabled_icon_colour
    )


@cache
def _icon_font() -> qtawesome.IconicFont:
    """`qtawesome.icon` would load twelve fonts, and on Windows install them for the user. A font
    whose folder is given is only read into this process."""
    folder = Path(qtawesome.__file__).with_name("fonts")
    font, names = (next(folder.glob(f"materialdesignicons6-*.{end}")) for end in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", font.name, names.name, str(folder)))


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def _palette(colours: Colours) -> QPalette:
    palette, role = QPalette(QColor(colours.window), QColor(colours.window)), QPalette.ColorRole
    for colour, roles in (
        (colours.base, (role.Base, role.ToolTipBase, role.HighlightedText)),
        (colours.window, (role.AlternateBase,)),
        (colours.text, (role.Text, role.WindowText, role.ButtonText, role.ToolTipText)),
        (colours.muted, (role.PlaceholderText,)),
        (colours.accent, (role.Highlight, role.Link, role.Accent)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in role.Text, role.WindowText, role.ButtonText:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(colours.text, 0.4))
    return palette
