"""Tests, builds and installs the Windows program on Debian, under wine.

This tries our code and its libraries on Windows' Python. It is no test of Windows itself, and what
it builds is not for handing out. Everything that it writes goes into the scratch folder.
"""

import argparse
import json
import os
import runpy
import shutil
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
USER = "Jörg Müller"  # so that Python, the libraries' data and every temporary file have such paths
PYTHON_VERSION = "3.11"  # 3.12 aborts in wine 8
QT = "PySide6-Essentials==6.9.3"  # later ones need icuuc.dll, which wine 8 lacks
PROGRAMS = "wfdesigner.exe", "wfdesigner-cli.exe"
TOOLS = {
    "wine": "apt-get install wine wine64 fonts-wine",
    "makensis": "apt-get install nsis",
    "ld": "apt-get install binutils",
    "git": "apt-get install git",
    "micromamba": "the conda-forge package of that name",
    "uv": "pip install uv",
}
FONTS = Path("/usr/share/fonts/truetype/dejavu")  # wine's own folder of fonts is empty

# Both run as Python starts. Qt would ask for the desktop's colours, and in wine 8 abort.
QT_WORKAROUND = """
import sys


class BeforeWidgets:
    def find_spec(self, name, *_):
        if name == "PySide6.QtWidgets":
            from PySide6.QtGui import QGuiApplication

            QGuiApplication.setDesktopSettingsAware(False)


sys.meta_path.insert(0, BeforeWidgets())
"""
# Windows' clock ticks 64 times a second, and Dask waits for ever if it finds a finer one.
CLOCK_WORKAROUND = """
import functools, time

time.time = functools.partial(lambda: time.time_ns() // 15_625_000 / 64)  # never a method
"""


class Wine:
    """A Windows of its own in the scratch folder, with one user."""

    def __init__(self, scratch: Path) -> None:
        self.scratch, self.source = scratch, scratch / "source"
        self.build = self.source / "dist" / "wfdesigner"
        self.drive = scratch / "prefix" / "drive_c"
        self.home = self.drive / "users" / USER
        self.python_folder = self.home / "Python"
        libraries = self.python_folder, self.python_folder / "Library" / "bin"
        self.environment = os.environ | {
            "USER": USER,
            "LC_ALL": "C.UTF-8",  # for the files' names; Windows' own code page is then 1252
            "WINEPREFIX": str(self.drive.parent),
            "WINEARCH": "win64",
            "WINEDEBUG": "-all",
            "WINEDLLOVERRIDES": "mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe=",
            "WINEPATH": ";".join(map(self.path, libraries)),
            "PYTHONPYCACHEPREFIX": self.path(self.drive / "pycache"),
            "NUMBA_CACHE_DIR": self.path(self.drive / "kernels"),
            "PYTHONUNBUFFERED": "1",
        }

    def path(self, path: Path) -> str:
        """As Windows spells it."""
        on_c = path.is_relative_to(self.drive)
        return (f"C:/{path.relative_to(self.drive)}" if on_c else f"Z:{path}").replace("/", "\\")

    def run(self, *command: str | Path, folder: Path | None = None) -> None:
        words = [self.path(word) if isinstance(word, Path) else word for word in command]
        with subprocess.Popen(
            ["wine", *words],
            cwd=folder or self.scratch,
            env=self.environment,
            stdin=subprocess.PIPE,  # Windows' Python does not start on other streams
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        ) as process:
            process.stdin.close()
            for line in process.stdout:
                print(line.decode("cp1252", "replace").rstrip(), flush=True)
        if process.returncode:
            sys.exit(f"FAILED with status {process.returncode}: {' '.join(words)}")

    def python(self, *arguments: str | Path, folder: Path | None = None) -> None:
        self.run(self.python_folder / "python.exe", *arguments, folder=folder)

    def start(self) -> None:
        """Ahead of the first program, whose pipes wine's services would hold for ever."""
        self.drive.parent.mkdir(parents=True, exist_ok=True)
        self.quietly("wineserver", "--persistent")
        self.quietly("wine", "wineboot")

    def stop(self) -> None:
        self.quietly("wineserver", "--kill")
        self.quietly("wineserver", "--wait")

    def quietly(self, *command: str) -> None:
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        subprocess.run(command, env=self.environment, check=False, **streams)


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, cwd=ROOT)


def git(*arguments: str) -> str:
    return subprocess.check_output(["git", *arguments], cwd=ROOT, encoding="utf-8").strip("\0\n")


def set_up(wine: Wine) -> None:
    """Windows' Python with every library, and what wine 8 lacks to run them."""
    folder = wine.scratch / "python"
    for old in folder, wine.python_folder:
        shutil.rmtree(old, ignore_errors=True)
    source = "--platform", "win-64", "--override-channels", "--channel", "conda-forge"
    run("micromamba", "create", "-qy", "--prefix", folder, *source, f"python={PYTHON_VERSION}")
    for name in "lib", "bin":  # Linux's folders, of which the first would hide Lib
        shutil.rmtree(folder / name, ignore_errors=True)
    target = "--python-version", PYTHON_VERSION, "--python-platform", "x86_64-pc-windows-msvc"
    run(
        *("uv", "pip", "install", "--quiet", "--python", sys.executable, *target),
        *("--only-binary", ":all:", "--target", folder / "Lib" / "site-packages"),
        *("-r", "pyproject.toml", "--extra", "build", "--extra", "test", QT),
    )
    (folder / "Lib" / "sitecustomize.py").write_text(QT_WORKAROUND + CLOCK_WORKAROUND, "utf-8")
    folder.rename(wine.python_folder)

    wine.run("winecfg", "-v", "win10")
    for key in "Classes", r"Microsoft\Windows\CurrentVersion\Uninstall":  # Windows has them
        wine.quietly("wine", "reg", "add", rf"HKCU\Software\{key}", "/f")
    windows = wine.drive / "windows"
    for font in FONTS.glob("DejaVuSans*"):
        shutil.copy(font, windows / "Fonts")
    # Wine's C library lacks functions. Only these programs get Microsoft's: cmd.exe would hang.
    shutil.copy(wine.python_folder / "ucrtbase.dll", windows / "system32")
    for program in "python.exe", *PROGRAMS:
        key = rf"HKCU\Software\Wine\AppDefaults\{program}\DllOverrides"
        wine.run("reg", "add", key, "/v", "ucrtbase", "/d", "native,builtin", "/f")
    # Wheels written in Rust take their random numbers from this function.
    exports = wine.scratch / "bcryptprimitives.def"
    exports.write_text("EXPORTS\nProcessPrng = advapi32.SystemFunction036\n", "ascii")
    library = windows / "system32" / "bcryptprimitives.dll"
    run("ld", "-m", "i386pep", "--shared", "-e", "0", "-o", library, exports)


def test(wine: Wine, *arguments: str) -> None:
    """The checkout's tests: unless pytest's arguments are given, those that need no window."""
    chosen = arguments or ["--ignore=tests/gui"]
    wine.python("-m", "pytest", "-p", "no:cacheprovider", *chosen, folder=ROOT)


def build(wine: Wine) -> None:
    """From a copy of the checkout, whose own build/ and dist/ may be a Linux build's."""
    shutil.rmtree(wine.source, ignore_errors=True)
    for name in git("ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0"):
        if (ROOT / name).is_file():
            (wine.source / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, wine.source / name)
    shutil.copytree("/usr/share/common-licenses", wine.source / "build" / "common-licenses")
    print(f"Building {git('describe', '--always', '--dirty')}", flush=True)
    wine.python("packaging/build.py", "--no-pack", folder=wine.source)
    # A frozen program has no sitecustomize, but Python 3.11's `copy` tries to import this.
    (wine.build / "_internal" / "org.py").write_text(f"{QT_WORKAROUND}raise ImportError", "utf-8")


def smoke_test(wine: Wine, program: Path | None = None) -> None:
    wine.python(wine.source / "packaging" / "smoke_test.py", program or wine.build)


def try_installer(wine: Wine) -> None:
    """Installs, smoke-tests and uninstalls, after which nothing may be left."""
    installer, folder = _make_installer(wine), wine.home / "Meine Programme 风电" / "wfdesigner"
    folder.parent.mkdir(exist_ok=True)
    before = _files_and_registry(wine)
    wine.run(installer, "/S", *f"/D={wine.path(folder)}".split())  # NSIS takes no quotes here
    opener = f'"{wine.path(folder / "wfdesigner.exe")}" "%1"'
    if (registered := _command_for(".wfd", _registry(wine))) != opener:
        sys.exit(f"FAILED: a .wfd file is opened by {registered}, and not by {opener}")
    print(f"Installed into {wine.path(folder)}, and .wfd is registered", flush=True)
    smoke_test(wine, folder / "wfdesigner.exe")

    wine.run(folder / "uninstall.exe", "/S")
    deadline = time.monotonic() + 120  # it returns at once, and a copy of it does the work
    while left := _files_and_registry(wine) - before:
        if time.monotonic() > deadline:
            sys.exit("\n  ".join(["FAILED: uninstalling left", *sorted(left)[:20]]))
        time.sleep(2)
    print("Uninstalled, and no file, font or registry key is left")


def _make_installer(wine: Wine) -> Path:
    """For 64 bits, as Debian's wine has 32 only on request, and not compressed, to save minutes."""
    lines = (wine.source / "packaging/windows/installer.nsi").read_text("utf-8").splitlines()
    kept = [line for line in lines if not line.startswith(("Unicode", "SetCompressor"))]
    script, installer = wine.scratch / "installer.nsi", wine.scratch / "wine-setup.exe"
    script.write_text("\n".join(["Target amd64-unicode", "SetCompress off", *kept]), "utf-8")
    values = {
        "VERSION": runpy.run_path(str(wine.source / "wfdesigner" / "version.py"))["__version__"],
        "SOURCE": wine.build,
        "ICON": wine.source / "build" / "wfdesigner.ico",
        "OUTPUT": installer,
    }
    run("makensis", "-V2", "-WX", *(f"-D{key}={value}" for key, value in values.items()), script)
    return installer


def _registry(wine: Wine) -> dict[str, list[str]]:
    """The user's keys, each with a line for every value."""
    wine.quietly("wine", "reg", "export", "HKCU", wine.path(wine.scratch / "user.reg"), "/y")
    blocks = (wine.scratch / "user.reg").read_text("utf-16").strip().split("\n\n")[1:]
    return {key.strip("[]"): values for key, *values in map(str.splitlines, blocks)}


def _command_for(extension: str, registry: dict[str, list[str]]) -> str | None:
    def default(key: str) -> str | None:
        values = registry.get(rf"HKEY_CURRENT_USER\Software\Classes\{key}", [])
        return next((json.loads(line[2:]) for line in values if line.startswith("@=")), None)

    return default(rf"{default(extension)}\shell\open\command")


def _files_and_registry(wine: Wine) -> set[str]:
    ours = wine.python_folder, wine.home / "Temp", wine.drive / "pycache", wine.drive / "kernels"
    found = set()
    for folder, subfolders, files in os.walk(wine.drive):
        subfolders[:] = [name for name in subfolders if Path(folder, name) not in ours]
        found |= {wine.path(Path(folder, name)) for name in (*subfolders, *files)}
    for key, values in _registry(wine).items():
        found |= {key, *(f"{key}: {value}" for value in values)}
    return found


STAGES = {
    "setup": set_up,
    "tests": test,
    "build": build,
    "smoke": smoke_test,
    "installer": try_installer,
}


def check_machine() -> None:
    missing = [f"{tool}: {source}" for tool, source in TOOLS.items() if not shutil.which(tool)]
    if not FONTS.is_dir():
        missing.append("fonts: apt-get install fonts-dejavu-core")
    if not os.environ.get("DISPLAY"):
        missing.append("a display: apt-get install xvfb xauth, and start this with `xvfb-run -a`")
    if missing:
        sys.exit("\n  ".join(["This needs", *missing]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scratch", type=Path, help="a folder outside the checkout; takes 4 GB")
    parser.add_argument("--only", nargs="+", choices=STAGES, default=STAGES, help="these stages")
    parser.add_argument("--pytest", nargs=argparse.REMAINDER, default=[], help="its arguments")
    arguments = parser.parse_args()
    check_machine()
    wine = Wine(arguments.scratch.resolve())
    if "setup" not in arguments.only and not wine.python_folder.is_dir():
        sys.exit(f"{wine.scratch} is not set up: run the stage setup first.")
    wine.start()
    try:
        for name, stage in (STAGES | {"tests": lambda wine: test(wine, *arguments.pytest)}).items():
            if name in arguments.only:
                print(f"== {name}", flush=True)
                stage(wine)
    finally:
        wine.stop()


if __name__ == "__main__":
    main()
