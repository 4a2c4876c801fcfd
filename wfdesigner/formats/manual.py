"""The manual's Markdown pages: their order, a search through them, and the tutorial's files."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from wfdesigner.formats.atomic import write_bytes
from wfdesigner.model import InputError
from wfdesigner.paths import MANUAL

FIRST_PAGE = "index.md"
SAMPLE_FOLDER = "tutorial"

LINK = re.compile(r"\[([^\]]*)\]\(([^)]+)\)")
_HEADING_OR_CODE = re.compile(r"^```.*?^```|^#+ ([^\n]+)", re.MULTILINE | re.DOTALL)


class Section(NamedTuple):
    page: str
    heading: str
    text: str

    @property
    def address(self) -> str:
        return f"{self.page}#{anchor_of(self.heading)}"


def read_page(page: str) -> str:
    try:
        return (MANUAL / page).read_text("utf-8")
    except OSError as error:
        raise InputError(f"{MANUAL / page}: cannot be read: {error.strerror}") from error


def anchor_of(heading: str) -> str:
    """As GitHub makes it, so that one link serves there and in the window."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


@cache
def sections(page: str) -> list[Section]:
    text = read_page(page)
    headings = [found for found in _HEADING_OR_CODE.finditer(text) if found[1]]
    ends = [found.start() for found in headings[1:]] + [len(text)]
    return [
        Section(page, found[1].replace("`", ""), text[found.end() : end])
        for found, end in zip(headings, ends, strict=True)
    ]


def contents() -> dict[str, dict[str, str]]:
    """Each group's pages with their titles, as the first page lists them."""
    return {
        group.heading: {page: title for title, page in LINK.findall(group.text)}
        for group in sections(FIRST_PAGE)[1:]
    }


def titles() -> dict[str, str]:
    return {page: title for group in contents().values() for page, title in group.items()}


def search(words: list[str]) -> list[Section]:
    """The sections that hold every word. Words in the heading count most, then their number."""
    wanted = [word.casefold() for word in words]

    def matches() -> Iterator[tuple[tuple[int, int], Section]]:
        for page in titles():
            for section in sections(page):
                heading, text = section.heading.casefold(), LINK.sub(r"\1", section.text).casefold()
                if all(word in heading or word in text for word in wanted):
                    in_heading = sum(word in heading for word in wanted)
                    yield (in_heading, sum(map(text.count, wanted))), section

    return [section for _, section in sorted(matches(), key=lambda m: m[0], reverse=True)]


def copy_samples(parent: Path) -> Path:
    """Puts the tutorial's files into a new folder, so that none of the user's is overwritten."""
    names = (f"wfdesigner tutorial {number}".removesuffix(" 1") for number in count(1))
    try:
        folder = next(parent / name for name in names if not (parent / name).exists())
        folder.mkdir()
        for sample in (MANUAL / SAMPLE_FOLDER).iterdir():
            write_bytes(folder / sample.name, sample.read_bytes())
    except OSError as error:
        raise InputError(f"{parent}: the files cannot be put there: {error.strerror}") from error
    return folder
