"""Turning widgets and pages into small picture files."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, ImageQt
from pypdf import PdfReader
from PySide6.QtGui import QImage
from scipy.cluster.vq import kmeans, vq

from wfdesigner.paths import MANUAL

IMAGES = MANUAL / "images"
DENSITY = 2  # pixels for each of the window's, to be sharp on a high-density screen
_FRAME = "#b8c0ca"


def as_picture(image: QImage) -> Image.Image:
    return ImageQt.fromqimage(image).convert("RGB")


def palette_of(picture: Image.Image) -> np.ndarray:
    """Pillow's own ways leave bands in the wakes, or lose rare colours such as the turbines'."""
    counts, colours = map(np.array, zip(*picture.getcolors(1 << 24), strict=True))
    sample = np.repeat(colours, np.ceil(np.sqrt(counts)).astype(int), axis=0)
    start = Image.fromarray(sample[None].astype(np.uint8)).quantize(240, Image.Quantize.MAXCOVERAGE)
    first_guess = np.reshape(start.getpalette(), (-1, 3)).astype(float)
    fitted = kmeans(sample.astype(float), first_guess, thresh=0.01)[0].round()
    return np.unique([*fitted, *colours[counts.argsort()[-15:]]], axis=0)  # plain areas stay exact


def in_palette(picture: Image.Image, palette: np.ndarray) -> Image.Image:
    nearest, _ = vq(np.asarray(picture, np.float32).reshape(-1, 3), palette.astype(np.float32))
    result = Image.fromarray(nearest.astype(np.uint8).reshape(picture.height, picture.width))
    result.putpalette(palette.astype(np.uint8).tobytes())
    return result


def save(name: str, *pictures: Image.Image) -> None:
    """Side by side, each in a thin frame."""
    framed, gap = [ImageOps.expand(each, DENSITY, _FRAME) for each in pictures], 8 * DENSITY
    width = sum(each.width + gap for each in framed) - gap
    joined, left = Image.new("RGB", (width, max(each.height for each in framed)), "white"), 0
    for each in framed:
        joined.paste(each, (left, 0))
        left += each.width + gap
    small = in_palette(joined, palette_of(joined))
    small.save(IMAGES / f"{name}.png", optimize=True, dpi=(96 * DENSITY,) * 2)


def pages_of(pdf: Path, *phrases: str) -> list[Image.Image]:
    """For each phrase, the last page that has it."""
    texts = [" ".join(page.extract_text().split()) for page in PdfReader(pdf).pages]
    pages = []
    with tempfile.TemporaryDirectory() as folder:
        for phrase in phrases:
            number = str(max(n for n, text in enumerate(texts, 1) if phrase in text))
            options = "-png", "-singlefile", "-r", "120", "-f", number, "-l", number
            subprocess.run(["pdftoppm", *options, pdf, Path(folder, "page")], check=True)
            with Image.open(Path(folder, "page.png")) as page:
                pages.append(page.convert("RGB"))
    return pages
