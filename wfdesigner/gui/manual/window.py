"""The manual's window: its pages or a search's results at the left, and one page beside them."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, QStandardPaths, Qt, QUrl
from PySide6.QtGui import QColor, QDesktopServices, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QFileDialog,
    QGridLayout,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from wfdesigner.formats import manual
from wfdesigner.gui.manual.page import PageView
from wfdesigner.gui.preferences import preferences
from wfdesigner.gui.theme import theme
from wfdesigner.gui.widgets.basic import Banner, row, tool_button
from wfdesigner.model import InputError

_ADDRESS = Qt.ItemDataRole.UserRole


@dataclass
class _Visit:
    page: str
    scrolled_px: int = 0


class ManualWindow(QWidget):
    """It has no parent, so that it can lie behind the main window and be read beside a dialog."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Manual – wfdesigner")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._visits, self._current = [_Visit(manual.FIRST_PAGE)], 0
        self.view, self.entries, self.banner = PageView(), QListWidget(), Banner()
        self.search = QLineEdit(placeholderText="Search", clearButtonEnabled=True)
        self.search.setToolTip("Finds the sections that hold all of these words (Ctrl+F)")
        self.back = tool_button("arrow-left", "Back (Alt+Left)", partial(self._step, -1))
        self.forward = tool_button("arrow-right", "Forward (Alt+Right)", partial(self._step, 1))
        self._arrange()
        self.view.anchorClicked.connect(self._follow)
        self.search.textChanged.connect(self._list_entries)
        self.search.returnPressed.connect(self._open_next_result)
        self.entries.currentItemChanged.connect(self._open_entry)
        theme().changed.connect(self._restyle)
        keys = QKeySequence.StandardKey
        QShortcut(keys.Back, self, self.back.click)
        QShortcut(keys.Forward, self, self.forward.click)
        QShortcut(keys.Find, self, self._start_search)
        QShortcut(keys.Close, self, self.close)
        QShortcut(keys.Cancel, self, self.banner.hide)
        self._list_entries()
        self._show_visit()
        self.view.setFocus()

    @property
    def page(self) -> str:
        return self._visits[self._current].page

    def go_to(self, address: str) -> None:
        """Such as "land.md#terrain", or "#terrain" on the same page."""
        page, _, anchor = address.partition("#")
        self._remember_place()
        self._visits[self._current + 1 :] = [_Visit(page or self.page)]
        self._current += 1
        self._show_visit()
        self.view.scrollToAnchor(anchor)

    def _arrange(self) -> None:
        self.entries.setWordWrap(True)
        self.entries.setSpacing(1)
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        left = row(self.back, self.forward, self.search), self.entries
        grid = QGridLayout(self)
        grid.setContentsMargins(6, 6, 6, 6)
        for line, part in enumerate(left):
            part.setFixedWidth(230)
            grid.addWidget(part, line, 0)
        grid.addWidget(self.view, 0, 1, 2, 1)
        grid.addWidget(self.banner, 2, 0, 1, 2)
        self.resize(QSize(1180, 860).boundedTo(self.screen().availableSize() - QSize(60, 60)))

    def _remember_place(self) -> None:
        self._visits[self._current].scrolled_px = self.view.verticalScrollBar().value()

    def _step(self, steps: int) -> None:
        self._remember_place()
        self._current += steps
        self._show_visit()

    def _restyle(self) -> None:
        self._list_entries()
        self._step(0)

    def _show_visit(self) -> None:
        self.view.show_page(self.page)
        self.view.mark(self.search.text().split())
        self.view.verticalScrollBar().setValue(self._visits[self._current].scrolled_px)
        self.back.setEnabled(self._current > 0)
        self.forward.setEnabled(self._current < len(self._visits) - 1)
        self._select_page()

    def _select_page(self) -> None:
        for item in map(self.entries.item, range(self.entries.count())):
            if item.data(_ADDRESS) == self.page:
                self.entries.blockSignals(True)
                self.entries.setCurrentItem(item)
                self.entries.blockSignals(False)

    def _list_entries(self) -> None:
        words = self.search.text().split()
        self.entries.blockSignals(True)  # or clearing would step through the entries
        self.entries.clear()
        self.entries.blockSignals(False)
        if words:
            titles = manual.titles()
            found = manual.search(words)
            self._add_entry(f"Found: {len(found)}" if found else "Nothing was found")
            for section in found:
                self._add_entry(f"{section.heading}\n   in {titles[section.page]}", section.address)
        else:
            self._add_entry("Contents", manual.FIRST_PAGE)
            for group, pages in manual.contents().items():
                self._add_entry(group)
                for page, title in pages.items():
                    self._add_entry(f"   {title}", page)
        self.view.mark(words)
        self._select_page()

    def _add_entry(self, text: str, address: str = "") -> None:
        """One without an address is a heading."""
        item = QListWidgetItem(text, self.entries)
        item.setData(_ADDRESS, address)
        if not address:
            bold = item.font()
            bold.setBold(True)
            item.setFont(bold)
            item.setForeground(QColor(theme().colours.muted))
            item.setFlags(Qt.ItemFlag.NoItemFlags)

    def _open_entry(self, item: QListWidgetItem | None) -> None:
        if item and item.data(_ADDRESS):
            self.go_to(item.data(_ADDRESS))

    def _start_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def _open_next_result(self) -> None:
        if self.search.text().strip() and (results := self.entries.count() - 1):
            self.entries.setCurrentRow(max(0, self.entries.currentRow()) % results + 1)

    def _follow(self, link: QUrl) -> None:
        self.banner.hide()
        try:
            if link.scheme():
                if not QDesktopServices.openUrl(link):
                    self.banner.say(f"No browser is set up to open {link.toString()}")
            elif link.path() == manual.SAMPLE_FOLDER:
                self._save_samples()
            else:
                self.go_to(link.toString())
        except InputError as error:
            self.banner.say(str(error))

    def _save_samples(self) -> None:
        start = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        if chosen := QFileDialog.getExistingDirectory(self, "Save the tutorial's files in", start):
            folder = manual.copy_samples(Path(chosen))
            preferences().setValue("folder", str(folder))
            self.banner.say(f"The files are in {folder}. File > Import now opens there.")
