"""Builds the program for this system into dist/, and packs it for handing out."""

import argparse
import os
import platform
import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import kernels
import notices
import symbols
from contents import DIST, HERE, ROOT, VERSION, WORK

ICON = ROOT / "resources" / "icons" / "wfdesigner.svg"
FOLDER = DIST / "wfdesigner"


def run(*command: str | Path) -> None:
    subprocess.run(command, check=True, cwd=ROOT)


def make_icons() -> None:
    from PIL import Image
    from PySide6.QtGui import QImage, QPainter
    from PySide6.QtSvg import QSvgRenderer

    image = QImage(1024, 1024, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        QSvgRenderer(str(ICON)).render(painter)
    image.save(str(WORK / "wfdesigner.png"))
    with Image.open(WORK / "wfdesigner.png") as picture:
        for name in "wfdesigner.ico", "wfdesigner.icns":
            picture.save(WORK / name)


def freeze() -> None:
    places = "--distpath", DIST, "--workpath", WORK
    options = "--noconfirm", "--clean", "--log-level", "WARN"
    run(sys.executable, "-m", "PyInstaller", *options, *places, HERE / "wfdesigner.spec")
    shutil.copy(notices.PATH, FOLDER)
    if sys.platform == "linux":
        symbols.strip_all(FOLDER)
        for path in ICON, *(HERE / "linux").iterdir():
            shutil.copy(path, FOLDER)


def pack_for_windows(name: str) -> Path:
    installer = DIST / f"{name}-setup.exe"
    usual = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    compiler = shutil.which("makensis") or shutil.which("makensis", path=usual)
    if not compiler:
        sys.exit(f"The program is in {FOLDER}, but its installer needs NSIS (makensis).")
    values = {"VERSION": VERSION, "SOURCE": FOLDER, "ICON": WORK / "wfdesigner.ico"}
    defines = [f"-D{key}={value}" for key, value in {**values, "OUTPUT": installer}.items()]
    run(compiler, "-V2", "-WX", *defines, HERE / "windows" / "installer.nsi")
    return installer


def pack_for_macos(name: str) -> Path:
    image = DIST / f"{name}.dmg"
    with tempfile.TemporaryDirectory() as folder:
        run("ditto", DIST / "wfdesigner.app", Path(folder, "wfdesigner.app"))  # keeps the signature
        shutil.copy(notices.PATH, folder)
        Path(folder, "Applications").symlink_to("/Applications")
        options = "-volname", "wfdesigner", "-fs", "HFS+", "-format", "UDZO", "-ov"
        run("hdiutil", "create", *options, "-srcfolder", folder, image)
    return image


def pack_for_linux(name: str) -> Path:
    path = DIST / f"{name}.tar.gz"
    with tarfile.open(path, "w:gz", compresslevel=6) as archive:
        archive.add(FOLDER, FOLDER.name)
    return path


def megabytes(*paths: Path) -> str:
    return f"{sum(path.lstat().st_size for path in paths if not path.is_dir()) / 1e6:,.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--no-pack", action="store_true", help="make no installer or archive")
    arguments = parser.parse_args()
    WORK.mkdir(exist_ok=True)
    make_icons()
    kernels.compile_for_baseline()
    freeze()
    print(f"{FOLDER}: {megabytes(*FOLDER.rglob('*'))}")
    if not arguments.no_pack:
        system, pack = {
            "win32": ("windows", pack_for_windows),
            "darwin": ("macos", pack_for_macos),
        }.get(sys.platform, ("linux", pack_for_linux))
        packed = pack(f"wfdesigner-{VERSION}-{system}-{platform.machine().lower()}")
        print(f"{packed}: {megabytes(packed)}")


if __name__ == "__main__":
    main()
