"""Uses a built program as a user would: from an empty folder, with no Python on the path.

It needs only the standard library, and makes its own files.
"""

import argparse
import shutil
import sys
import tempfile
import time
from pathlib import Path

from smoke import commands, starts, window
from smoke.trial import Trial, require

CHECKS = {
    "scores": commands.check_scores,
    "imports": commands.check_imports,
    "exports": commands.check_exports,
    "optimizer": commands.check_optimizer,
    "land": commands.check_land,
    "sea": commands.check_sea,
    "studies": commands.check_studies,
    "reports": commands.check_reports,
    "window": window.check_window,
}


def program_in(build: Path, scratch: Path) -> Path:
    """Unpacks or copies the build, so that it cannot lean on the checkout."""
    if build.name.endswith(".tar.gz"):
        shutil.unpack_archive(build, scratch, filter="tar")
        return scratch / "wfdesigner" / "wfdesigner"
    if build.is_file():
        return build
    copy = Path(shutil.copytree(build, scratch / build.name, symlinks=True))
    if build.suffix == ".app":
        return copy / "Contents" / "MacOS" / "wfdesigner"
    return copy / ("wfdesigner.exe" if sys.platform == "win32" else "wfdesigner")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a .tar.gz, a folder, an .app or a program")
    parser.add_argument("--installed", type=Path, help="pip's wfdesigner, to compare starts with")
    parser.add_argument("--first-starts", action="store_true", help="time them against the second")
    parser.add_argument("--only", nargs="*", choices=CHECKS, default=list(CHECKS))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        trial = Trial(program_in(arguments.build.absolute(), scratch), scratch / "home")
        for check in arguments.only:
            start = time.perf_counter()
            CHECKS[check](trial)
            require(not (names := trial.compiled_kernels()), f"it had to compile {names}")
            print(f"{check}: passed in {time.perf_counter() - start:.0f} s", flush=True)
        if arguments.first_starts:
            starts.compare_first_starts(trial)
        if arguments.installed:
            installed = Trial(arguments.installed.absolute(), scratch / "other")
            starts.compare_with_installed(trial, installed)


if __name__ == "__main__":
    main()
