"""Reading a file within the limits, and the one decoder under every text format."""

import codecs
import json
import os
import re
import stat
from pathlib import Path
from typing import Any

from wfdesigner.model import InputError
from wfdesigner.model.limits import MAX_FILE_BYTES, MAX_NESTING

TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING} levels"


def check_size(byte_count: int, state: str = "is") -> None:
    if byte_count > MAX_FILE_BYTES:
        raise InputError(f"{state} larger than the limit of {MAX_FILE_BYTES // 10**6} MB")


def read_bytes(path: str | os.PathLike[str], count: int = -1) -> bytes:
    """The content, or its first bytes. The caller puts the file's name before an error."""
    try:
        status = Path(path).stat()
        if not stat.S_ISREG(status.st_mode):  # a device or a pipe may never end
            raise InputError("is a folder" if stat.S_ISDIR(status.st_mode) else "is not a file")
        check_size(status.st_size)
        with Path(path).open("rb") as file:
            return file.read(count)
    except OSError as error:
        # Windows' C library gives one error for a file that is forbidden and for one in use.
        may_be_in_use = os.name == "nt" and isinstance(error, PermissionError)
        hint = ". If it is open in another program, close it there" if may_be_in_use else ""
        raise InputError(f"cannot be read: {error.strerror or error}{hint}") from None
    except ValueError as error:  # a name that no file can have
        raise InputError(str(error)) from None


def decode(content: bytes, encoding: str | None = None) -> tuple[str, str | None]:
    """The text with plain line ends, and the code page if that had to be assumed."""
    assumed, marked = None, json.detect_encoding(content)  # by its mark, or by its zero bytes
    try:
        text = content.decode(encoding if encoding and marked == "utf-8" else marked)
    except LookupError:
        raise InputError(f'"{encoding}" is not a known encoding') from None
    except UnicodeError as error:
        if encoding or not marked.startswith("utf-8"):
            raise InputError(f"is not valid {encoding or marked} text: {error}") from None
        text = content.decode("utf-8", "replace")
        sound = len(text) - len(text.encode("ascii", "ignore")) - text.count("\ufffd")
        if sound < text.count("\ufffd"):  # otherwise it is UTF-8 with a stray byte
            text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
            assumed = "Windows-1252"
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff").rstrip("\x1a\x00"), assumed


def parse_json(text: str, decoder: type[json.JSONDecoder] | None = None) -> Any:
    try:
        data = json.loads(text, cls=decoder, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        ends_early = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "the file is cut short" if ends_early else f"not valid JSON: {error.msg}"
        raise InputError(f"line {error.lineno}, column {error.colno}: {cause}") from None
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError as error:  # a repeated key, or a number of thousands of digits
        raise InputError(str(error)) from None
    level = [data] if isinstance(data, list | dict) else []
    for _ in range(MAX_NESTING):
        members = (item.values() if isinstance(item, dict) else item for item in level)
        level = [item for items in members for item in items if isinstance(item, list | dict)]
    if level:
        raise InputError(TOO_DEEP)
    return data


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f'the key "{key}" is given twice in one object')
        data[key] = value
    return data


def without_control_characters(text: str) -> str:
    """XML cannot hold them, even escaped."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]", "\ufffd", text)
