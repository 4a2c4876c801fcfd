from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from tests.gui.clicks import shown
from wfdesigner.formats import turbine_library
from wfdesigner.gui.import_export.library import LibraryDialog

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def answer_next_question(user, text):
    def click():
        question = QApplication.activeModalWidget()
        user.qtbot.mouseClick(next(b for b in question.buttons() if b.text() == text), LEFT)

    QTimer.singleShot(0, click)


def library(user, name=None):
    user.menu("File > Turbine library")
    dialog = shown(user, LibraryDialog)
    if name:
        (item,) = dialog.types.findItems(name, Qt.MatchFlag.MatchExactly)
        place = dialog.types.visualItemRect(item).center()
        user.qtbot.mouseClick(dialog.types.viewport(), LEFT, NO_KEYS, place)
    return dialog


def test_a_library_turbine_is_used_or_added(user):
    dialog = library(user, "NREL 5 MW")
    assert "Jonkman" in dialog.credit.text()
    assert not dialog.delete.isEnabled()
    user.qtbot.mouseClick(dialog.use, LEFT)
    user.qtbot.mouseClick(library(user, "IEA 15 MW").add, LEFT)
    names = [each.name for each in user.project.turbine_types]
    assert (names[0], names[-1], user.document.undo_stack.count()) == ("NREL 5 MW", "IEA 15 MW", 2)
    assert set(user.project.type_indices(user.project.layout.turbines)) == {0}


def test_an_own_turbine_is_saved_and_deleted(user, tmp_path):
    own = user.project.turbine_types[0].replace(name="<b>Mine</b>", hub_height=123)
    user.document.edit("rename", user.project.replace(turbine_types=[own]))
    dialog = library(user)
    dialog.save.menu().actions()[0].trigger()
    assert dialog.entry.turbine == own
    assert dialog.entry.path.is_relative_to(tmp_path)
    for answer, left in ("Cancel", 1), ("&Delete", 0):
        answer_next_question(user, answer)
        user.qtbot.mouseClick(dialog.delete, LEFT)
        assert len(turbine_library.own_types()[0]) == left
    dialog.reject()
