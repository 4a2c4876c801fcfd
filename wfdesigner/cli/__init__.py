"""The `wfdesigner` command, a thin layer over the public functions. Each subcommand is a file."""

import argparse
import errno
import io
import os
import sys
from collections.abc import Sequence
from typing import Protocol

from wfdesigner.cli.common import flag
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.model import InputError
from wfdesigner.model.errors import Cancelled
from wfdesigner.version import __version__


class Subcommand(Protocol):
    """A module in this package."""

    def add_arguments(self, parser: argparse.ArgumentParser, /) -> None: ...

    def run(self, arguments: argparse.Namespace, /) -> int | None: ...


def _subcommands() -> dict[str, tuple[Subcommand, str]]:
    from wfdesigner.cli import (
        cables,
        evaluate,
        examples,
        export,
        import_files,
        models,
        new,
        optimize,
        report,
        resource,
        study,
    )

    return {
        "examples": (examples, "list the bundled examples"),
        "models": (models, "list the wake models"),
        "new": (new, "write a project to start from"),
        "evaluate": (evaluate, "score the active layout"),
        "optimize": (optimize, "search for a better layout"),
        "cables": (cables, "route the cables thoroughly"),
        "import": (import_files, "take turbines, wind, layouts or site data from other files"),
        "resource": (resource, "work out the wind over the terrain from one mast"),
        "export": (export, "write the layout, the plant or a picture in another format"),
        "study": (study, "run a study"),
        "report": (report, "write a PDF report"),
    }


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # names in any script, on any console
    try:
        if arguments and arguments[0] in _subcommands():
            return _run_subcommand(arguments[0], arguments[1:])
        return _open_window(arguments)
    except NeedsValue as error:
        print(f"wfdesigner: {str(error).rstrip('.')} (use {flag(error.option)})", file=sys.stderr)
        return 2
    except InputError as error:
        print(f"wfdesigner: {error}", file=sys.stderr)
        return 2
    except (KeyboardInterrupt, Cancelled):
        return 130
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1


def _is_closed_pipe(error: OSError) -> bool:
    """The reader, such as `head` or `more`, has seen enough. Windows calls that invalid."""
    is_invalid = error.errno == errno.EINVAL and not error.filename and not sys.stdout.isatty()
    return isinstance(error, BrokenPipeError) or (os.name == "nt" and is_invalid)


def _run_subcommand(name: str, arguments: list[str]) -> int:
    subcommand, summary = _subcommands()[name]
    parser = argparse.ArgumentParser(prog=f"wfdesigner {name}", description=summary.capitalize())
    subcommand.add_arguments(parser)
    status = subcommand.run(parser.parse_intermixed_args(arguments)) or 0
    print(end="", flush=True)  # so that a closed pipe shows now, and not as Python ends
    return status


def _open_window(arguments: list[str]) -> int:
    listing = "\n".join(f"  {name:10}{summary}" for name, (_, summary) in _subcommands().items())
    parser = argparse.ArgumentParser(
        prog="wfdesigner",
        usage="wfdesigner [PROJECT]\n       wfdesigner COMMAND ...",
        description="Lay out a wind farm and optimize it. With no command, opens the window.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("project", nargs="?", metavar="PROJECT", help="a file, or an example")
    parser.add_argument("--version", action="version", version=f"wfdesigner {__version__}")
    project = parser.parse_args(arguments).project

    from wfdesigner.gui.app import run_window

    return run_window(project)
