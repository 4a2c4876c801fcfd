"""Saving the map or a plot as PNG or SVG."""

import os
import re
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QBuffer, QRect, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtWidgets import QFileDialog, QWidget

from wfdesigner.formats.atomic import write_bytes
from wfdesigner.formats.file_names import allowed_name
from wfdesigner.gui.preferences import preferences
from wfdesigner.gui.widgets.basic import Banner
from wfdesigner.model import InputError

_PNG_DENSITY = 2
PICTURE_FILTERS = {"PNG picture (*.png)": ".png", "SVG drawing (*.svg)": ".svg"}


class Figure(Protocol):
    def draw(self, painter: QPainter, size: QSize) -> None:
        """Paints from the painter's origin, in units of a screen's pixels."""


def save_picture(figure: Figure, size: QSize, path: str | os.PathLike[str]) -> None:
    """The extension picks the format."""
    buffer, suffix = QBuffer(), Path(path).suffix.lower()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if suffix == ".png":
        image = QImage(size * _PNG_DENSITY, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_DENSITY)
        image.fill("white")
        with QPainter(image) as painter:
            figure.draw(painter, size)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    elif suffix == ".svg":
        from PySide6.QtSvg import QSvgGenerator

        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        drawing.setOutputDevice(buffer)
        drawing.setResolution(96)
        drawing.setSize(size)
        drawing.setViewBox(QRect(0, 0, size.width(), size.height()))
        drawing.setTitle(Path(path).stem)
        drawing.setDescription("Drawn by wfdesigner")
        with QPainter(drawing) as painter:
            figure.draw(painter, size)
    else:
        raise InputError(f"{path}: a picture's name should end in .png or .svg")
    content = bytes(buffer.data().data())
    if suffix == ".svg":  # Qt's name for a font may mean nothing to another program
        content = re.sub(rb'( font-family="[^"<>]*)"(?=[^<>]*>)', rb'\1, sans-serif"', content)
    write_bytes(path, content)


def ask_where_to_save(
    parent: QWidget, title: str, name: str, filters: dict[str, str]
) -> Path | None:
    """`filters` gives each file type's extension, which is added if the user leaves it out."""
    safe_name = allowed_name(name)
    suggested = Path(str(preferences().value("folder", "")), safe_name)
    dialog = QFileDialog(parent, title, str(suggested.parent), ";;".join(filters))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(filters.values())))
    # A dot in the name would pass for an extension.
    dialog.selectFile(safe_name + (next(iter(filters.values())) if "." in safe_name else ""))
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(filters[chosen]))
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    if path:
        preferences().setValue("folder", str(path.parent))
    return path


def ask_and_save_picture(parent: QWidget, figure: Figure, size: QSize, name: str) -> None:
    """A failure is told in the nearest window above `parent` that has a banner."""
    if path := ask_where_to_save(parent, "Save picture", name, PICTURE_FILTERS):
        try:
            save_picture(figure, size, path)
        except InputError as error:
            if (banner := _nearest_banner(parent)) is None:
                raise
            banner.say(str(error))


def _nearest_banner(widget: QWidget) -> Banner | None:
    window = widget.window()
    for banner in window.findChildren(Banner):
        if banner.window() is window:
            return banner
    parent = window.parentWidget()
    return _nearest_banner(parent) if parent else None
