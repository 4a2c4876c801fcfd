"""`wfdesigner import`."""

import argparse
import glob
import os
import sys
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from wfdesigner.api import import_files, load, save
from wfdesigner.cli.common import add_output, add_project, flag, warn
from wfdesigner.formats.importing.imported import ImportOptions


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_project(parser)
    parser.add_argument("files", nargs="+", metavar="FILE", help="the files, in any order")
    add_output(parser)
    for option, field in ImportOptions.model_fields.items():
        unit = field.json_schema_extra["unit"]  # type: ignore[index]
        help = f"{field.description} In {unit}." if unit else field.description
        parser.add_argument(flag(option), dest=option, help=help, **_values(field.annotation))


def _values(annotation: Any) -> dict[str, Any]:
    kind = get_args(annotation)[0]
    if get_origin(kind) is Literal:
        return {"choices": get_args(kind)}
    return {"metavar": "NAME"} if kind is str else {"type": float, "metavar": "NUMBER"}


def run(arguments: argparse.Namespace) -> None:
    options = {key: getattr(arguments, key) for key in ImportOptions.model_fields}
    progress = _show_progress if sys.stderr.isatty() else None
    files = [file for name in arguments.files for file in _matching(name)]
    result = import_files(load(arguments.project), files, progress=progress, **options)
    save(result.project, arguments.output)
    for found in result.files:
        _print(f"{found.path.name} ({found.format})", found.notes, found.warnings)
    _print(f"Wrote {arguments.output}", result.merged.notes, result.merged.warnings)


def _matching(name: str) -> list[str]:
    """Windows' shells leave * and ? to the program. To them, a bracket is a letter."""
    if os.path.lexists(name):
        return [name]
    return sorted(glob.glob(name.replace("[", "[[]"))) or [name]  # noqa: PTH207


def _show_progress(path: Path, fraction: float) -> None:
    line = f"Reading {path.name}: {fraction:.0%}"
    _show_line(line if fraction < 1 else " " * len(line))


@lru_cache(maxsize=1)  # a parser may report the same a million times
def _show_line(line: str) -> None:
    print(line, end="\r", file=sys.stderr, flush=True)


def _print(title: str, notes: list[str], warnings: list[str]) -> None:
    print(title, *notes, sep="\n  ", flush=True)
    warn(warnings, indent="  ")
