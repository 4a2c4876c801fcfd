"""Real clicks and keys for the panels' widgets."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QCheckBox

LEFT = Qt.MouseButton.LeftButton


def click(user, widget):
    QApplication.processEvents()
    assert widget.isVisible()
    on_box = QPoint(7, widget.height() // 2) if isinstance(widget, QCheckBox) else QPoint()
    user.qtbot.mouseClick(widget, LEFT, pos=on_box)


def click_cell(user, view, row, column):
    QApplication.processEvents()
    cell = view.visualRect(view.model().index(row, column))
    user.qtbot.mouseClick(view.viewport(), LEFT, pos=QPoint(cell.left() + 9, cell.center().y()))


def type_in_cell(user, view, row, column, text):
    view.setFocus()
    view.setCurrentIndex(view.model().index(row, column))
    user.press("F2")
    user.type(user.window.focusWidget(), text)
    QApplication.processEvents()


def cells(view):
    """The texts of the columns that are not hidden, by their titles."""
    model, across = view.model(), Qt.Orientation.Horizontal
    return {
        model.headerData(j, across): [model.index(i, j).data() for i in range(model.rowCount())]
        for j in range(model.columnCount())
        if not view.isColumnHidden(j)
    }


def shown(user, kind):
    def find():
        return [dialog for dialog in user.window.findChildren(kind) if dialog.isVisible()]

    user.wait(find)
    return find()[-1]
