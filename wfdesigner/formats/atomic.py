"""Writing a file so that a failure leaves the old one whole."""

import os
import re
import secrets
import shutil
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from wfdesigner.formats.file_names import windows_objection
from wfdesigner.model import InputError

_DRAFT = re.compile(r"\.wfd-(?:([0-9]{1,9})-)?[0-9a-f]{12}(\.[^.]*)?")
_LONGEST_SAVE_S = 600
_ON_WINDOWS = os.name == "nt"
_LONGEST_WINDOWS_PATH = 259  # unless an administrator has allowed more
_SHARING_VIOLATION = 32
_RENAME_ATTEMPTS = 10
_IN_USE = "it is open in another program; close it there, or choose another name"


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` if all goes well."""
    check_writable(path)
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = target.parent / f".wfd-{os.getpid()}-{secrets.token_hex(6)}{target.suffix}"
    _clear_left_drafts(target.parent)
    try:
        yield draft
        with draft.open("r+b") as written:
            os.fsync(written.fileno())
        with suppress(OSError):  # a new file, or a file system without permissions
            shutil.copymode(target, draft)
        _rename(draft, target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {_cause(error)}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def check_writable(path: str | os.PathLike[str]) -> None:
    """Better to hear of it before a long run than after."""
    try:
        obstacle = _obstacle(Path(path))
    except OSError as error:
        obstacle = _cause(error)
    if obstacle:
        raise InputError(f"{path}: cannot be written: {obstacle}")


def _obstacle(path: Path) -> str | None:
    if _ON_WINDOWS and (objection := windows_objection(path.name)):
        return objection
    target = Path(os.path.realpath(path))
    if target.is_dir():
        return "it is a folder"
    if not target.parent.is_dir():
        return "its folder does not exist"
    if target.exists() and not os.access(target, os.W_OK):
        return "the file is read-only"
    if _ON_WINDOWS and target.exists():
        try:
            _rename(target, target)  # changes nothing, and fails if Excel, say, holds the file
        except OSError as error:
            return _IN_USE if _is_in_use(error) else None
    return None


def _rename(source: Path, target: Path) -> None:
    """Windows renames no file that is open, and a virus scanner opens each new one for a moment."""
    for _ in range(_RENAME_ATTEMPTS - 1):
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(0.1)
    source.replace(target)


def _is_in_use(error: OSError) -> bool:
    return getattr(error, "winerror", None) == _SHARING_VIOLATION


def _cause(error: OSError) -> str:
    if _is_in_use(error):
        return _IN_USE
    longest = max(len(str(name)) for name in (error.filename, error.filename2))
    if _ON_WINDOWS and longest > _LONGEST_WINDOWS_PATH and not isinstance(error, PermissionError):
        return "the path is too long for Windows; choose a shorter name, or a folder higher up"
    return error.strerror or str(error)


def _clear_left_drafts(folder: Path) -> None:
    """Those of saves that were killed: their process is gone, or they have long lain untouched."""
    with suppress(OSError):
        for path in folder.glob(".wfd-*"):
            if (draft := _DRAFT.fullmatch(path.name)) and (
                time.time() - path.lstat().st_mtime > _LONGEST_SAVE_S or _has_ended(draft[1])
            ):
                path.unlink()


def _has_ended(process: str | None) -> bool:
    if not process or _ON_WINDOWS:  # there, any signal ends a process
        return False
    try:
        os.kill(int(process), 0)
    except OSError as error:
        return isinstance(error, ProcessLookupError)
    return False


def write_bytes(path: str | os.PathLike[str], content: bytes | bytearray) -> None:
    with replacing(path) as draft:
        draft.write_bytes(content)
