"""The oldest macOS that the app runs on. Run as a script, installs the wheels that are for it."""

import re
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

_OLDEST = 14, 4  # netCDF4 has no arm64 wheel for a system before 14, and Qt 6.12 needs 14.4
VERSION = "{}.{}".format(*_OLDEST)

# PySide's bindings state the system that built them. Its tag and Qt's libraries say what it needs.
_BINDINGS = "PySide6/*.abi3.*", "shiboken6/*.abi3.*"


def install_wheels() -> None:
    """Left alone, pip takes the newest wheels that the building machine can run."""
    root = Path(__file__).resolve().parents[2]
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    wanted = *project["dependencies"], *project["optional-dependencies"]["build"]
    pip = sys.executable, "-m", "pip"
    options = "--only-binary", ":all:", "--platform", f"macosx_{_OLDEST[0]}_0_arm64"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*pip, "download", *options, "--dest", folder, *wanted], check=True)
        wheels = Path(folder).glob("*.whl")
        subprocess.run([*pip, "install", "--force-reinstall", "--no-deps", *wheels], check=True)


def check(packages: Iterable[metadata.Distribution], libraries: Iterable[str]) -> None:
    """Ends the build if a wheel's tag, or the header of a library in the app, asks for more."""
    needs, owners = [], {}
    for package in packages:
        wheel = f"{package.name} {package.version}"
        needs.append((wheel, _version_in_tags(package)))
        owners |= {Path(str(file.locate())).resolve(): wheel for file in package.files or ()}
    for path in map(Path, libraries):
        if not any(map(path.match, _BINDINGS)):
            needs.append((owners.get(path.resolve(), str(path)), _version_in_header(path)))
    if too_new := [
        f"  {name} needs macOS {major}.{minor}"
        for name, (major, minor) in sorted(set(needs))
        if (major, minor) > _OLDEST
    ]:
        advice = f"Run {Path(__file__).name} for older wheels, or raise the version in it."
        sys.exit("\n".join([f"The app is for macOS {VERSION}, but:", *too_new, advice]))


def _version_in_tags(package: metadata.Distribution) -> tuple[int, int]:
    tags = re.findall(r"macosx_(\d+)_(\d+)_(?:arm64|universal2)", package.read_text("WHEEL") or "")
    return min(((int(major), int(minor)) for major, minor in tags), default=(0, 0))


def _version_in_header(library: Path) -> tuple[int, int]:
    from macholib import MachO, mach_o  # comes with PyInstaller on macOS

    versions = [
        (command.minos >> 16, command.minos >> 8 & 0xFF)
        for header in MachO.MachO(str(library), allow_unknown_load_commands=True).headers
        for kind, command, _ in header.commands
        if kind.cmd == mach_o.LC_BUILD_VERSION
    ]
    return max(versions, default=(0, 0))


if __name__ == "__main__":
    install_wheels()
