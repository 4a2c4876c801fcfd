"""What goes into the frozen program, and what stays out."""

import re
import sys
import tomllib
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
WORK, DIST = ROOT / "build", ROOT / "dist"

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
VERSION = re.findall(r'"(.+)"', (ROOT / "wfdesigner" / "version.py").read_text("utf-8"))[0]

_UNUSED = {
    "PySide6": "QtConcurrent QtDBus QtDesigner QtHelp QtNetwork QtPrintSupport QtQml QtQuick "
    "QtQuickWidgets QtSql QtSvgWidgets QtTest QtUiTools QtXml",
    "scipy": "cluster datasets differentiate fftpack integrate interpolate io ndimage odr signal "
    "stats",
    "numba": "pycc testing tests np.ufunc.omppool np.ufunc.tbbpool",
    "pyqtgraph": "examples flowchart jupyter opengl",
}
# The last three would bring OpenSSL, and the program uses no network.
_UNUSED_STANDARD = "curses", "readline", "tkinter", "ssl", "_ssl", "_hashlib"


def own_modules() -> dict[str, Path]:
    """All of them: commands, wake models, algorithms, studies and formats are imported by name."""
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in sorted((ROOT / "wfdesigner").rglob("*.py"))
    }


def kernel_modules() -> list[str]:
    """These stay source files, as the kernel cache reads their text."""
    return ["wfdesigner.numerics.jit", "wfdesigner.numerics.simd"]


def dependencies() -> dict[str, metadata.Distribution]:
    """The packages that wfdesigner needs on this system, directly or not."""
    found: dict[str, metadata.Distribution] = {}
    waiting = list(PROJECT["dependencies"])
    while waiting:
        requirement = Requirement(waiting.pop())
        name, marker = canonicalize_name(requirement.name), requirement.marker
        if name not in found and (marker is None or marker.evaluate({"extra": ""})):
            found[name] = metadata.distribution(name)
            waiting += found[name].requires or ()
    return dict(sorted(found.items()))


def excluded_modules() -> list[str]:
    """Libraries import pandas, matplotlib and the like wherever they find them. So whatever is
    installed but is no dependency stays out, and any environment gives the same program."""
    needed = {"wfdesigner", *dependencies()}
    strangers = [
        module
        for module, owners in metadata.packages_distributions().items()
        if module.isidentifier()
        and module not in sys.stdlib_module_names
        and needed.isdisjoint(map(canonicalize_name, owners))
    ]
    unused = [f"{package}.{part}" for package, parts in _UNUSED.items() for part in parts.split()]
    return [*strangers, *unused, *_UNUSED_STANDARD]


def is_wanted(destination: str) -> bool:
    """The program speaks English only, draws without OpenGL, and has one font of icons."""
    path = Path(destination)
    if path.parts[:2] == ("qtawesome", "fonts"):
        return path.name.startswith("materialdesignicons6-")
    is_pyqtgraphs_logo = "peegee" in path.parts
    return path.suffix != ".qm" and path.name != "opengl32sw.dll" and not is_pyqtgraphs_logo
