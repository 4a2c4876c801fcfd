"""The model behind every table, and a view of it that sorts."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QKeySequence, QPixmap
from PySide6.QtWidgets import QComboBox, QHeaderView, QStyledItemDelegate, QTableView, QWidget

from wfdesigner.gui.theme import theme
from wfdesigner.gui.widgets.basic import shown, tooltip
from wfdesigner.gui.widgets.forms import number_text
from wfdesigner.model import InputError

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
# As plain numbers, since the view asks for each role of each cell.
_DISPLAY, _EDIT, _TIP, _ALIGN, _COLOUR, _CHECK, _SWATCH = (
    int(getattr(Qt.ItemDataRole, f"{name}Role"))
    for name in (
        "Display",
        "Edit",
        "ToolTip",
        "TextAlignment",
        "Foreground",
        "CheckState",
        "Decoration",
    )
)


RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ROW_PX = 21


def tidy(view: QTableView) -> None:
    view.verticalHeader().hide()
    view.verticalHeader().setMinimumSectionSize(_ROW_PX)
    view.verticalHeader().setDefaultSectionSize(max(_ROW_PX, view.fontMetrics().height() + 4))
    view.horizontalHeader().setHighlightSections(False)
    view.horizontalHeader().setDefaultAlignment(RIGHT)
    view.setTabKeyNavigation(False)
    view.setWordWrap(False)


def claims_key(event: QEvent, also: Callable[[QKeyEvent], object] = lambda _: False) -> bool:
    """Keeps from the window's shortcuts the keys that start a number or turn a table's pages."""
    if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride):
        return False
    pages = event.matches(QKeySequence.StandardKey.MoveToNextPage) or event.matches(
        QKeySequence.StandardKey.MoveToPreviousPage
    )
    event.setAccepted(bool(pages or event.text() in set("+-.,") or also(event)))
    return event.isAccepted()


class TableColumn(NamedTuple):
    title: str
    help: str
    value: Callable[[int], Any]  # of an item, by its index
    form: str = ""  # of a number; "flag" for a check box; none for text
    change: Callable[[int, Any], object] | None = None
    choices: Callable[[int], list[str]] | None = None  # for an item
    text: Callable[[int], str] | None = None  # what is shown, where `form` cannot say it
    swatch: Callable[[int], str] | None = None  # a patch of colour before the text


class TableModel(QAbstractTableModel):
    failed = Signal(str)

    def __init__(self, columns: Sequence[TableColumn], parent: QWidget) -> None:
        super().__init__(parent)
        self.columns = columns
        self.order: list[int] = []  # the item in each row
        self.faults: dict[int, str] = {}  # items to show in red, and why
        self.cell_faults: dict[tuple[int, int], str] = {}  # likewise, by item and column
        self.editable = True

    def reset(self, columns: Sequence[TableColumn], order: list[int]) -> None:
        self.beginResetModel()
        self.columns, self.order = columns, order
        self.endResetModel()

    def rowCount(self, parent: Any = None) -> int:
        return len(self.order)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.columns)

    def headerData(self, section: int, way: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if way != Qt.Orientation.Horizontal or role not in (_DISPLAY, _TIP, _ALIGN):
            return None
        column = self.columns[section]
        return {_DISPLAY: column.title, _TIP: column.help, _ALIGN: _alignment(column)}[role]

    def flags(self, index: Any) -> Qt.ItemFlag:
        column, flag = self.columns[index.column()], Qt.ItemFlag
        usual = flag.ItemIsEnabled | flag.ItemIsSelectable
        if column.change is None or not self.editable:
            return usual
        return usual | (flag.ItemIsUserCheckable if column.form == "flag" else flag.ItemIsEditable)

    def data(self, index: Any, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _EDIT, _TIP, _ALIGN, _COLOUR, _CHECK, _SWATCH):
            return None
        column, item = self.columns[index.column()], self.order[index.row()]
        if role == _ALIGN:
            return _alignment(column)
        if role == _SWATCH:
            return _swatch(column.swatch(item)) if column.swatch else None
        fault = self.faults.get(item) or self.cell_faults.get((item, index.column()))
        if role == _COLOUR:
            return QColor(theme().colours.bad) if fault else None
        if role == _TIP:
            # A name can be too long for its column.
            return tooltip(fault or ("" if column.form else column.value(item)))
        if (column.form == "flag") != (role == _CHECK):
            return None
        if role == _DISPLAY and column.text:
            return column.text(item)
        value = column.value(item)
        if role == _CHECK:
            return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
        if not column.form:
            return value
        if role == _EDIT:
            return "" if value is None else number_text(value)
        return shown(value, column.form)

    def setData(self, index: Any, value: Any, role: int = _EDIT) -> bool:
        change = self.columns[index.column()].change
        if role == _CHECK:
            value = Qt.CheckState(value) == Qt.CheckState.Checked
        if change is None or not self.editable or value == self.data(index, _EDIT):
            return False
        try:
            change(self.order[index.row()], value)
        except InputError as error:
            self.failed.emit(f"Not applied: {error}")
            return False
        return True


def _swatch(colour: str) -> QIcon:
    patch, swatch = QPixmap(11, 11), QIcon()
    patch.fill(QColor(colour))
    for mode in QIcon.Mode.Normal, QIcon.Mode.Selected:  # or a selection would tint it
        swatch.addPixmap(patch, mode)
    return swatch


def _alignment(column: TableColumn) -> Qt.AlignmentFlag:
    return _LEFT if column.form in ("", "flag") else RIGHT


class _Delegate(QStyledItemDelegate):
    def initStyleOption(self, option: Any, index: Any) -> None:
        """A fault keeps its colour in a selected row."""
        super().initStyleOption(option, index)
        if colour := index.data(_COLOUR):
            option.palette.setColor(option.palette.ColorRole.HighlightedText, colour)

    def createEditor(self, parent: QWidget, option: Any, index: Any) -> QWidget:
        if (choices := index.model().columns[index.column()].choices) is None:
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        box.addItems(choices(index.model().order[index.row()]))
        box.activated.connect(lambda: self.commitData.emit(box))
        return box


class SortableTable(QTableView):
    chosen = Signal(list)  # the items that the user selected

    def __init__(
        self, name: str, columns: Sequence[TableColumn], stretching: Collection[int] = ()
    ) -> None:
        """The `stretching` columns share the width that the others' contents leave."""
        super().__init__()
        self.items = TableModel(columns, self)
        self._selected: set[int] = set()
        self._quiet = False
        self.on_delete: Callable[[], object] | None = None  # for the key that deletes turbines
        self.setModel(self.items)
        self.setAccessibleName(name)
        self.setItemDelegate(_Delegate(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setFrameShape(QTableView.Shape.NoFrame)
        tidy(self)
        header = self.horizontalHeader()
        header.setMinimumSectionSize(22)
        header.setResizeContentsPrecision(0)  # only the rows in view
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        for column in stretching:
            header.setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(lambda: self.display(len(self.items.order)))
        self.selectionModel().selectionChanged.connect(self._report_selection)

    def display(self, count: int) -> None:
        order = self._sorted(count)
        if order != self.items.order:
            self._quiet, scrolled = True, self.verticalScrollBar().value()
            self.items.reset(self.items.columns, order)
            self._quiet = False
            self._mark()
            self.verticalScrollBar().setValue(scrolled)
        header = self.horizontalHeader()
        header.setSortIndicatorShown(header.sortIndicatorSection() >= 0)  # it takes room in all
        header.resizeSections()
        self.viewport().update()

    def select_items(self, items: set[int]) -> None:
        if items != self._selected:
            self._selected = items
            self._mark()
            if items:
                self.scrollTo(self.currentIndex().siblingAtColumn(max(self.columnAt(0), 0)))

    def event(self, event: QEvent) -> bool:
        return claims_key(event, self._deletes) or super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.on_delete and self._deletes(event):
            self.on_delete()
        else:
            super().keyPressEvent(event)

    def _deletes(self, event: QKeyEvent) -> bool:
        return bool(self.on_delete) and event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)

    def _sorted(self, count: int) -> list[int]:
        header = self.horizontalHeader()
        if not 0 <= header.sortIndicatorSection() < len(self.items.columns):
            return list(range(count))
        value = self.items.columns[header.sortIndicatorSection()].value
        falling = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        return sorted(range(count), key=lambda item: _natural(value(item)), reverse=falling)

    def _mark(self) -> None:
        selection, model = QItemSelection(), self.items
        rows = [row for row, item in enumerate(model.order) if item in self._selected]
        for _, pairs in groupby(enumerate(rows), lambda pair: pair[1] - pair[0]):
            run = [row for _, row in pairs]
            selection.select(model.index(run[0], 0), model.index(run[-1], len(model.columns) - 1))
        self._quiet, flags = True, QItemSelectionModel.SelectionFlag
        self.selectionModel().select(selection, flags.ClearAndSelect)
        if rows and self.currentIndex().row() not in rows:
            self.selectionModel().setCurrentIndex(model.index(rows[0], 0), flags.NoUpdate)
        self._quiet = False

    def _report_selection(self) -> None:
        if not self._quiet:
            ranges: Any = self.selectionModel().selection()
            rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
            self._selected = {self.items.order[row] for row in rows}
            self.chosen.emit(sorted(self._selected))


def _natural(value: Any) -> Any:
    """So that T2 comes before T10, and what has no value before all."""
    if isinstance(value, str):
        parts = re.split(r"(\d{1,18})", value.casefold())
        return 2, [int(part) if number % 2 else part for number, part in enumerate(parts)]
    return (0, 0) if value is None else (1, value)
