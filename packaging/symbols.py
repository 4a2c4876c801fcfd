"""Takes the debugging symbols out of a Linux build's libraries."""

import shutil
import subprocess
import tempfile
from pathlib import Path


def strip_all(folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        stripped = Path(scratch, "library")
        for library in folder.rglob("*.so*"):
            if library.is_symlink() or library.is_dir():
                continue
            subprocess.run(["strip", "-o", stripped, library], check=True)
            if stripped.stat().st_size < library.stat().st_size and _can_be_loaded(stripped):
                shutil.copyfile(stripped, library)


def _can_be_loaded(library: Path) -> bool:
    """`strip` misaligns some libraries that a wheel's makers have patched, such as OpenBLAS."""
    headers = subprocess.check_output(["readelf", "--segments", "--wide", library], text=True)
    segments = [line.split() for line in headers.splitlines() if line.lstrip().startswith("LOAD ")]
    return all(
        (int(offset, 16) - int(address, 16)) % int(alignment, 16) == 0
        for _, offset, address, *_, alignment in segments
    )
