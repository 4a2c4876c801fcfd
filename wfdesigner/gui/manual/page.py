"""One page of the manual. Qt reads the Markdown; its spacing, tables and pictures are set here."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontDatabase,
    QImage,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
    QTextTableCellFormat,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from wfdesigner.formats.manual import anchor_of, read_page
from wfdesigner.gui.theme import faded, theme
from wfdesigner.paths import MANUAL

_WIDEST_TEXT_PX = 880
_MARGIN_PX = 20
_HEADING_SCALES = {1: 1.8, 2: 1.35}
_PLAIN_DOTS_PER_M = 96 / 0.0254  # a picture with more was taken for a high-density screen


class PageView(QTextBrowser):
    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        # A bar that came and went would change the pictures' width, and so the need for it.
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self._pictures: list[tuple[QTextCursor, str, QImage]] = []
        self._shrinks_pictures = True

    def show_page(self, page: str) -> None:
        """A Markdown page, or a picture by itself at its full size."""
        self._shrinks_pictures = page.endswith(".md")
        bars = Qt.ScrollBarPolicy  # a table may reach a pixel into the margin
        self.setHorizontalScrollBarPolicy(
            bars.ScrollBarAlwaysOff if self._shrinks_pictures else bars.ScrollBarAsNeeded
        )
        document, font = QTextDocument(self), QFont(self.font())
        font.setPointSizeF(font.pointSizeF() + 1)
        document.setDefaultFont(font)
        document.setUndoRedoEnabled(False)
        document.setMarkdown(read_page(page) if self._shrinks_pictures else f"![picture]({page})")
        for block in _blocks(document):
            _style_block(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _style_table(frame)
        self._pictures = [
            (cursor, name, QImage(str(MANUAL / name)))
            for block in _blocks(document)
            for cursor in _runs(block)
            if (name := cursor.charFormat().toImageFormat().name())
        ]
        previous = self.document()
        was_ours = previous.parent() is self
        self.setExtraSelections([])
        self.setDocument(document)
        if was_ours:
            previous.deleteLater()
        self._fit()

    def mark(self, words: list[str]) -> None:
        marks = []
        for word in words:
            found = self.document().find(word)
            while not found.isNull():
                mark = QTextEdit.ExtraSelection()
                mark.cursor = found
                mark.format.setBackground(faded(theme().colours.warning, 0.3))
                marks.append(mark)
                found = self.document().find(word, found)
        self.setExtraSelections(marks)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()

    def _fit(self) -> None:
        """Keeps lines short enough to read, and the pictures within them."""
        document, room, density = self.document(), self.viewport().width(), self.devicePixelRatio()
        text_width = max(1, room - 2 * _MARGIN_PX)
        if self._shrinks_pictures:
            text_width = min(text_width, _WIDEST_TEXT_PX)
        for cursor, name, picture in self._pictures:
            width = picture.width() / max(1, picture.dotsPerMeterX() / _PLAIN_DOTS_PER_M)
            form = cursor.charFormat().toImageFormat()
            if self._shrinks_pictures:
                width = min(width, text_width)
                form.setAnchor(True)
                form.setAnchorHref(name)
                form.setToolTip("Click for the full size")
            # Scaled here, as Qt's own scaling drops pixels.
            smooth = Qt.TransformationMode.SmoothTransformation
            scaled = picture.scaledToWidth(round(width * density), smooth)
            scaled.setDevicePixelRatio(density)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), scaled)
            form.setWidth(scaled.width() / density)
            form.setHeight(scaled.height() / density)
            cursor.setCharFormat(form)
        frame = document.rootFrame().frameFormat()
        frame.setMargin(_MARGIN_PX)
        frame.setLeftMargin((room - text_width) // 2)
        frame.setRightMargin((room - text_width) // 2)
        document.rootFrame().setFrameFormat(frame)
        document.size()  # lays it all out now, so that any place can be scrolled to


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _runs(block: QTextBlock) -> Iterator[QTextCursor]:
    """Selects each stretch of one format."""
    for run in block.textFormats():
        cursor, start = QTextCursor(block), block.position() + run.start
        cursor.setPosition(start)
        cursor.setPosition(start + run.length, QTextCursor.MoveMode.KeepAnchor)
        yield cursor


def _is_code(block: QTextBlock) -> bool:
    return block.blockFormat().hasProperty(QTextFormat.Property.BlockCodeLanguage)


def _style_block(block: QTextBlock) -> None:
    cursor, form = QTextCursor(block), block.blockFormat()
    level, size_pt = form.headingLevel(), block.document().defaultFont().pointSizeF()
    if level:
        form.setTopMargin(0 if level == 1 else 22)
    elif _is_code(block):  # each line is a block
        form.setBackground(QColor(theme().colours.window))
        form.setNonBreakableLines(False)
        form.setTextIndent(6)
        form.setTopMargin(0 if _is_code(block.previous()) else 10)
        form.setBottomMargin(0 if _is_code(block.next()) else 10)
    elif not cursor.currentTable():
        form.setTopMargin(3 if block.textList() else 10)
        form.setBottomMargin(3 if block.textList() else 10)
        form.setLineHeight(3, QTextBlockFormat.LineHeightTypes.LineDistanceHeight.value)
    cursor.setBlockFormat(form)
    for run in _runs(block):
        letters = run.charFormat()
        if letters.fontFixedPitch() or _is_code(block):
            fixed = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
            letters.setFontFamilies([fixed.family()])
            letters.setFontPointSize(size_pt - 1)
        if level:
            letters.clearProperty(QTextFormat.Property.FontSizeAdjustment)
            letters.setFontPointSize(size_pt * _HEADING_SCALES.get(level, 1.1))
            letters.setAnchor(True)
            letters.setAnchorNames([anchor_of(block.text())])
        run.setCharFormat(letters)


def _style_table(table: QTextTable) -> None:
    """Thin lines between the rows, and none between the columns."""
    form = table.format()
    form.setBorder(0)
    form.setBorderCollapse(True)
    form.setCellSpacing(0)
    form.setCellPadding(5)
    form.setTopMargin(4)
    form.setBottomMargin(8)
    table.setFormat(form)
    for row in range(table.rows()):
        for column in range(table.columns()):
            cell = QTextTableCellFormat()
            cell.setBottomBorder(1)
            cell.setBottomBorderStyle(form.BorderStyle.BorderStyle_Solid)
            cell.setBottomBorderBrush(QColor(theme().colours.line))
            cell.setRightPadding(12)
            if row == 0:
                cell.setBackground(QColor(theme().colours.window))
            table.cellAt(row, column).setFormat(cell)
