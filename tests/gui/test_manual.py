"""The manual's pages, and the window that shows them."""

import re

import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QAction, QDesktopServices, QTextCursor
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu

from wfdesigner.formats import manual
from wfdesigner.gui.manual.window import ManualWindow
from wfdesigner.gui.preferences import preferences
from wfdesigner.gui.theme import DARK, theme
from wfdesigner.paths import MANUAL

PAGES = sorted(path.name for path in MANUAL.glob("*.md"))
LEFT = Qt.MouseButton.LeftButton


def links_in(text):
    prose = re.sub(r"```.*?```", "", text, flags=re.S)
    return [target for _, target in manual.LINK.findall(prose) if "://" not in target]


@pytest.fixture
def window(qtbot):
    theme().apply()
    window = ManualWindow()
    qtbot.addWidget(window)
    window.resize(900, 600)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    return window


def click_text(qtbot, window, text):
    cursor = window.view.document().find(text)
    cursor.setPosition(cursor.selectionStart())
    window.view.setTextCursor(cursor)
    place = window.view.cursorRect().center() + QPoint(6, 0)
    qtbot.mouseClick(window.view.viewport(), LEFT, pos=place)


def top_line(window):
    return window.view.cursorForPosition(QPoint(30, 8)).block().text()


@pytest.mark.parametrize("page", [*PAGES, "../README.md"])
def test_every_link_anchor_and_picture_resolves(page):
    for link in links_in(manual.read_page(page)):
        name, _, anchor = link.partition("#")
        target = ((MANUAL / page).parent / name if name else MANUAL / page).resolve()
        assert target.exists(), link
        if anchor:
            addresses = [section.address for section in manual.sections(target.name)]
            assert f"{target.name}#{anchor}" in addresses, link
        if page in PAGES:  # the window has only the manual's folder, and shows only these
            assert target.is_relative_to(MANUAL), link
            assert target.suffix in (".md", ".png") or name == manual.SAMPLE_FOLDER, link


def test_the_folder_holds_only_what_the_manual_uses():
    assert sorted([manual.FIRST_PAGE, *manual.titles()]) == PAGES
    texts = "".join(map(manual.read_page, [*PAGES, "../README.md"]))
    assert [path.name for path in (MANUAL / "images").iterdir() if path.name not in texts] == []
    assert list(MANUAL.rglob("*.py")) == []


@pytest.mark.parametrize("page", PAGES)
def test_a_page_fits_the_window_and_loses_no_heading(window, page):
    window.go_to(page)
    assert window.view.horizontalScrollBar().maximum() < 5
    shown = window.view.document().toHtml()
    for section in manual.sections(page):
        assert f'name="{manual.anchor_of(section.heading)}"' in shown


def test_every_menu_entry_and_key_that_a_page_names_exists(user):
    text = " ".join(" ".join(map(manual.read_page, PAGES)).split())
    menus = {menu.title().replace("&", ""): menu for menu in user.window.findChildren(QMenu)}
    titles = "|".join(each.text().replace("&", "") for each in user.window.menuBar().actions())
    for title, rest in re.findall(rf"\b({titles}) > (?=(.{{50}}))", text):
        entries = (each.text().replace("&", "").rstrip("…") for each in menus[title].actions())
        assert rest.startswith(tuple(filter(None, entries))), f"{title} > {rest}"
    keys = {k.toString() for each in user.window.findChildren(QAction) for k in each.shortcuts()}
    assert set(re.findall(r"\b(?:Ctrl\+|Shift\+)+[A-Z0-9]+\b", text)) <= keys


def test_f1_opens_one_manual(user):
    def manuals():
        return [w for w in QApplication.topLevelWidgets() if isinstance(w, ManualWindow)]

    user.press("F1")
    user.menu("Help > Manual")
    (shown,) = (each for each in manuals() if each.isVisible())
    assert "From four files to a report" in shown.view.toPlainText()


def test_links_lead_to_their_heading_and_back_returns_to_the_place(qtbot, window):
    window.go_to("tutorial-sea.md")
    click_text(qtbot, window, "the blockage model")
    assert (window.page, top_line(window)) == ("models.md", "Blockage")
    qtbot.keySequence(window.view, "Alt+Left")
    assert window.page == "tutorial-sea.md"
    qtbot.mouseClick(window.forward, LEFT)
    assert (window.page, top_line(window)) == ("models.md", "Blockage")
    assert not window.forward.isEnabled()


def test_a_search_puts_the_heading_first_and_marks_the_words(qtbot, window):
    qtbot.keySequence(window.view, "Ctrl+F")
    qtbot.keyClicks(window.focusWidget(), "quiet SOUND\r")
    assert (window.page, top_line(window)) == ("land.md", "Sound and quiet modes")
    marked = {mark.cursor.selectedText().lower() for mark in window.view.extraSelections()}
    assert marked == {"quiet", "sound"}
    qtbot.keyClicks(window.search, " (*[\r")
    assert window.entries.item(0).text() == "Nothing was found"
    window.search.clear()
    assert window.entries.currentItem().text().strip() == "On land"


def test_a_click_on_a_picture_shows_it_larger(qtbot, window):
    def picture_width():
        cursor = window.view.document().find("\N{OBJECT REPLACEMENT CHARACTER}")
        return QTextCursor(cursor).charFormat().toImageFormat().width()

    window.go_to("window.md")
    fitted = picture_width()
    click_text(qtbot, window, "\N{OBJECT REPLACEMENT CHARACTER}")
    assert picture_width() > window.view.width() > fitted


def test_the_samples_are_saved_beside_an_earlier_copy(qtbot, window, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(tmp_path))
    window.go_to("tutorial.md")
    click_text(qtbot, window, "save the four")
    (tmp_path / "wfdesigner tutorial" / "mast.csv").write_text("mine", "utf-8")
    click_text(qtbot, window, "save the four")
    assert (tmp_path / "wfdesigner tutorial" / "mast.csv").read_text("utf-8") == "mine"
    second = tmp_path / "wfdesigner tutorial 2"
    assert len(list(second.iterdir())) == 4 and preferences().value("folder") == str(second)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(second / "mast.csv"))
    click_text(qtbot, window, "save the four")
    assert "cannot be put there" in window.banner.message.text()


def test_an_outside_link_goes_to_the_browser(window, monkeypatch):
    opened = []
    monkeypatch.setattr(QDesktopServices, "openUrl", opened.append)
    window.view.anchorClicked.emit(QUrl("https://example.org/"))
    assert opened == [QUrl("https://example.org/")] and window.page == manual.FIRST_PAGE


def test_it_turns_dark_in_place(window):
    window.go_to("models.md#blockage")
    theme().choose("dark")
    shown, line = window.view.document().toHtml(), top_line(window)
    theme().choose("system")
    assert DARK.accent in shown and line == "Blockage"
