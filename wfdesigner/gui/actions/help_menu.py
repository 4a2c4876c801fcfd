"""The Help menu."""

import html
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from wfdesigner.gui.actions.action import Action, Menu
from wfdesigner.gui.recovery.unexpected_errors import show_log
from wfdesigner.gui.widgets.messages import Messages
from wfdesigner.version import __version__

_ON_THE_MAP = (
    ("Drag", "Move turbines, or select those in a box"),
    ("Shift+click", "Add a turbine to the selection, or take it out"),
    ("Double-click", "Add a turbine; on a grid, one click places or removes"),
    ("Drag the handle", "Rotate the selection; with Shift, in steps of 15°"),
    ("Arrows", "Nudge by 10 m or one cell; Shift: 100 m; Ctrl: 1 m. With no selection, pan"),
    ("Right-drag, Space+drag", "Pan"),
    ("Wheel", "Zoom at the pointer; over the dial, change the wind speed"),
    ("Enter", "End a drawing"),
    ("Esc", "Cancel a drag or a drawing, leave a tool, or select nothing"),
    ("Alt+letter", "Open a menu: every action is in one"),
)
_ABOUT = f"""
<h2>wfdesigner {__version__}</h2>
<p>Lay out a wind farm by hand, and watch a genetic algorithm improve it.</p>
<p>Built with Qt for Python, pyqtgraph, NumPy, Numba, SciPy, Shapely and PROJ.
The icons are Material Design Icons by Pictogrammers.</p>
"""


def help_menu(window: QWidget, messages: Messages, other_menus: Sequence[Menu]) -> Menu:
    @cache
    def manual() -> QWidget:
        from wfdesigner.gui.manual.window import ManualWindow

        made = ManualWindow()
        made.setWindowIcon(window.windowIcon())
        window.destroyed.connect(made.deleteLater)
        return made

    def show_manual() -> None:
        manual().setWindowState(manual().windowState() & ~Qt.WindowState.WindowMinimized)
        manual().show()
        manual().raise_()
        manual().activateWindow()

    def show_keys() -> None:
        _show_keys(window, [*other_menus, menu])

    show_about = partial(_show_page, window, "About wfdesigner", _ABOUT, 440, 220)
    items = [
        Action("&Manual", "book-open-page-variant-outline", show_manual, "F1"),
        Action("&Keys and mouse", "keyboard-outline", show_keys, "Shift+F1"),
        Action("&Error log", "text-box-search-outline", partial(show_log, messages)),
        Action("&About wfdesigner", "information-outline", show_about),
    ]
    menu = Menu("&Help", items)
    return menu


def _keys_in(menu: Menu, prefix: str = "") -> Iterator[tuple[str, str]]:
    for item in menu.items:
        if isinstance(item, Menu):
            yield from _keys_in(item, f"{item.text}: ")
        elif isinstance(item, Action) and item.keys:
            first = QKeySequence.listFromString(item.keys)[0]
            keys = first.toString(QKeySequence.SequenceFormat.NativeText)
            yield keys, f"{prefix}{item.text}".replace("&", "").removesuffix("…")


def _show_keys(window: QWidget, menus: Iterable[Menu]) -> None:
    sections = {"On the map": list(_ON_THE_MAP)}
    sections |= {menu.text.replace("&", ""): list(_keys_in(menu)) for menu in menus}
    rows = []
    for title, entries in sections.items():
        rows += [f"<tr><td colspan=2><h3>{title}</h3></td></tr>"] if entries else []
        rows += [
            f"<tr><td><b>{html.escape(keys)}</b></td><td>{html.escape(text)}</td></tr>"
            for keys, text in entries
        ]
    _show_page(window, "Keys and mouse", f"<table cellpadding=3>{''.join(rows)}</table>", 640, 600)


def _show_page(window: QWidget, title: str, page: str, width: int, height: int) -> None:
    dialog, text = QDialog(window), QTextBrowser()
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text.setHtml(page)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(text)
    layout.addWidget(buttons)
    dialog.resize(width, height)
    dialog.show()
