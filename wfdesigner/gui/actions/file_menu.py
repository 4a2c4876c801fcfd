"""The File menu. What is slow to load is imported on first use."""

import json
from functools import partial

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from wfdesigner.formats import exporting
from wfdesigner.formats.examples import example_paths
from wfdesigner.gui.actions.action import Action, Menu, Place, menu_text
from wfdesigner.gui.document import Document
from wfdesigner.gui.image_export.figures import figure_as_shown
from wfdesigner.gui.import_export.importing import Importer
from wfdesigner.gui.map.view import MapView
from wfdesigner.gui.project_files import ProjectFiles, recent
from wfdesigner.gui.recovery.recovery import Recovery
from wfdesigner.gui.widgets.forms import Field, FormDialog, ValueForm
from wfdesigner.gui.widgets.messages import Messages
from wfdesigner.gui.widgets.pictures import ask_and_save_picture
from wfdesigner.gui.workers.optimizer_run import Optimizer

_FARMS = "hill-village", "horns-rev-1", "lillgrund", "sandbank"  # listed before the papers' cases
_PICTURES = (
    ("&Map…", "map-outline", "map"),
    ("&Wind rose…", "weather-windy", "wind-rose"),
    ("&Energy rose…", "lightning-bolt-outline", "energy-rose"),
    ("Power and thrust &curves…", "chart-bell-curve-cumulative", "curves"),
    ("Turbine &speeds…", "chart-bar", "speeds"),
    ("Optimizer's &objective…", "chart-line", "objective"),
    ("Optimizer's &power…", "chart-line", "power"),
    ("Optimizer's e&fficiency or cables…", "chart-line", "efficiency"),
    ("Optimizer's &turbine count…", "chart-line", "count"),
)


def file_menu(
    window: QWidget,
    document: Document,
    files: ProjectFiles,
    importer: Importer,
    recovery: Recovery,
    messages: Messages,
    outputs: list[Action | Menu],
) -> Menu:
    def recent_files() -> list[Action]:
        return [
            Action(menu_text(str(path)), "", partial(files.open_file, path)) for path in recent()
        ]

    def examples() -> list[Action]:
        titles = {
            name: json.loads(path.read_bytes())["name"] for name, path in example_paths().items()
        }
        return [
            Action(menu_text(title), "", partial(files.open_example, name))
            for name, title in sorted(titles.items(), key=lambda pair: pair[0] not in _FARMS)
        ]

    def show_library() -> None:
        from wfdesigner.gui.import_export.library import LibraryDialog

        LibraryDialog(window, document, messages).open()

    bar, recover = Place.TOOLBAR, partial(recovery.look, "There is no unsaved work to recover.")
    items = [
        Action("&New", "file-outline", files.new, "Ctrl+N", also=bar),
        Action("&Open…", "folder-open-outline", files.ask_and_open, "Ctrl+O", also=bar),
        Menu("Open recen&t", icon="history", listed=recent_files),
        Menu("E&xamples", icon="book-open-outline", listed=examples),
        Action("Reco&ver unsaved work…", "backup-restore", recover),
        None,
        Action("&Save", "content-save-outline", files.save, "Ctrl+S", also=bar),
        Action("Save &as…", "content-save-edit-outline", files.save_as, "Ctrl+Shift+S"),
        Action("Na&me and notes…", "note-edit-outline", partial(_describe, window, document)),
        None,
        Action("&Import…", "file-import-outline", importer.ask_and_import, "Ctrl+I", "idle", bar),
        Action("Turbine &library…", "bookshelf", show_library, "Ctrl+T", "idle"),
        *outputs,
        None,
        Action("&Quit", "exit-to-app", window.close, "Ctrl+Q"),
    ]
    return Menu("&File", items)


def output_items(
    window: QWidget, document: Document, map_view: MapView, optimizer: Optimizer, messages: Messages
) -> list[Action | Menu]:
    """The exports, the pictures and the report."""

    def export(what: str) -> None:
        from wfdesigner.gui.import_export.exporting import ask_and_export

        ask_and_export(window, document, messages, what)

    def save_picture(name: str) -> None:
        figure, size = figure_as_shown(map_view, optimizer, name)
        ask_and_save_picture(window, figure, size, f"{document.project.name} {name}")

    def report() -> None:
        from wfdesigner.gui.report.commands import ask_and_write

        ask_and_write(window, document, map_view.scores, messages)

    exports = [
        Action(f"{each.title}…", "file-export-outline", partial(export, each.extensions[0]))
        for each in exporting.FORMATS
    ]
    for name, table in exporting.TABLES.items():
        also = Place.RECEPTORS_PANEL if name == "receptors" else Place.NOWHERE
        exports.append(
            Action(f"{table.title}…", "table-arrow-right", partial(export, name), also=also)
        )
    pictures = [Action(text, icon, partial(save_picture, name)) for text, icon, name in _PICTURES]
    return [
        Menu("&Export", exports, "file-export-outline"),
        Menu("Save &picture", pictures, "image-outline"),
        Action("&Report…", "file-pdf-box", report, "Ctrl+P"),
    ]


def _describe(parent: QWidget, document: Document) -> None:
    name = Field("name", "Name", "Shown in the title and on reports.", value_type=str)
    form, notes = ValueForm(document.project, [name]), QPlainTextEdit(document.project.notes)
    notes.setPlaceholderText("Notes: sources, assumptions, anything to remember")
    notes.setTabChangesFocus(True)
    dialog = FormDialog(parent, "Name and notes", form, below=notes)

    def apply() -> None:
        described = document.project.replace(name=form.value.name, notes=notes.toPlainText())
        document.edit("change name and notes", described)

    dialog.accepted.connect(apply)
    dialog.resize(520, 300)
    dialog.open()
