import runpy
import struct
from importlib import metadata
from pathlib import Path

import pytest

pytest.importorskip("macholib")
check = runpy.run_path(Path(__file__).parents[1] / "packaging/macos/oldest_system.py")["check"]


def installed(folder, tag, library, major, minor):
    """A wheel with one arm64 library, whose one load command is LC_BUILD_VERSION."""
    info, path = folder / "sample-1.2.dist-info", folder / library
    info.mkdir()
    (info / "METADATA").write_text("Name: sample\nVersion: 1.2\n", "utf-8")
    (info / "WHEEL").write_text(f"Tag: cp312-abi3-{tag}\n", "utf-8")
    (info / "RECORD").write_text(f"{library},,\n", "utf-8")
    header = struct.pack("<8I", 0xFEEDFACF, 0x0100000C, 0, 6, 1, 24, 0, 0)
    path.parent.mkdir()
    path.write_bytes(header + struct.pack("<6I", 0x32, 24, 1, major << 16 | minor << 8, 0, 0))
    return [metadata.Distribution.at(info)], [str(path)]


@pytest.mark.parametrize(
    "wheel",
    [
        ("macosx_11_0_arm64", "sample/a.dylib", 11, 0),
        ("macosx_14_0_universal2", "PySide6/QtCore", 14, 4),
        ("macosx_14_0_universal2", "PySide6/QtCore.abi3.so", 26, 0),
    ],
)
def test_a_wheel_for_the_oldest_system_passes(tmp_path, wheel):
    check(*installed(tmp_path, *wheel))


@pytest.mark.parametrize(
    ("wheel", "needed"),
    [
        (("macosx_15_0_arm64", "sample/a.dylib", 11, 0), "15.0"),
        (("macosx_14_0_arm64", "sample/a.abi3.so", 14, 5), "14.5"),
    ],
)
def test_a_wheel_for_a_newer_system_is_named(tmp_path, wheel, needed):
    with pytest.raises(SystemExit, match=rf"sample 1\.2 needs macOS {needed}"):
        check(*installed(tmp_path, *wheel))


def test_a_library_from_no_wheel_is_named_by_its_path(tmp_path):
    _, libraries = installed(tmp_path, "any", "lib/libpython.dylib", 15, 0)
    with pytest.raises(SystemExit, match=r"libpython\.dylib needs macOS 15\.0"):
        check([], libraries)
