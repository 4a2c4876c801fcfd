# The one PyInstaller spec, for every system. build.py runs it, after it has made the icons.

import sys

sys.path.insert(0, SPECPATH)

import contents
import kernels
import notices
from contents import HERE, PROJECT, ROOT, VERSION, WORK
from macos import oldest_system

analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[
        (str(ROOT / "resources"), "wfdesigner/resources"),
        (str(ROOT / "docs"), "wfdesigner/docs"),
        (str(kernels.FOLDER), "wfdesigner/resources/kernels"),
    ],
    hiddenimports=list(contents.own_modules()),
    hookspath=[str(HERE / "hooks")],
    runtime_hooks=[str(HERE / "hooks" / "at_start.py")],
    excludes=contents.excluded_modules(),
    module_collection_mode=dict.fromkeys(contents.kernel_modules(), "py"),
)
binaries = [entry for entry in analysis.binaries if contents.is_wanted(entry[0])]
datas = [entry for entry in analysis.datas if contents.is_wanted(entry[0])]
if sys.platform == "darwin":
    libraries = [source for _, source, kind in binaries if kind != "SYMLINK"]
    oldest_system.check(contents.dependencies().values(), libraries)
notices.write([source for _, source, kind in binaries if kind == "BINARY"])
datas.append((notices.PATH.name, str(notices.PATH), "DATA"))
modules = PYZ(analysis.pure)


def program(name, **options):
    return EXE(modules, analysis.scripts, exclude_binaries=True, name=name, upx=False, **options)


def windows_program(name, console):
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, VERSION.split(".")[:3]), 0)
    texts = {
        "FileDescription": name,
        "FileVersion": VERSION,
        "OriginalFilename": f"{name}.exe",
        "ProductName": "wfdesigner",
        "ProductVersion": VERSION,
        "Comments": PROJECT["description"],
    }
    english = info.StringTable("040904B0", [info.StringStruct(*pair) for pair in texts.items()])
    version = info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[
            info.StringFileInfo([english]),
            info.VarFileInfo([info.VarStruct("Translation", [0x0409, 1200])]),
        ],
    )
    return program(name, console=console, icon=str(WORK / "wfdesigner.ico"), version=version)


if sys.platform == "win32":
    programs = [windows_program("wfdesigner", False), windows_program("wfdesigner-cli", True)]
else:  # in a terminal, a macOS app has its streams all the same
    programs = [program("wfdesigner", console=sys.platform != "darwin")]
folder = COLLECT(*programs, binaries, datas, name="wfdesigner", upx=False)

if sys.platform == "darwin":
    project_type = "org.wfdesigner.project"
    BUNDLE(
        folder,
        name="wfdesigner.app",
        icon=str(WORK / "wfdesigner.icns"),
        bundle_identifier="org.wfdesigner.wfdesigner",
        version=VERSION,
        info_plist={
            "CFBundleVersion": VERSION,
            "LSMinimumSystemVersion": oldest_system.VERSION,
            "NSHighResolutionCapable": True,
            "NSPrincipalClass": "NSApplication",
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "wfdesigner project",
                    "CFBundleTypeIconFile": "wfdesigner.icns",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                    "LSItemContentTypes": [project_type],
                }
            ],
            "UTExportedTypeDeclarations": [
                {
                    "UTTypeIdentifier": project_type,
                    "UTTypeDescription": "wfdesigner project",
                    "UTTypeConformsTo": ["public.json"],
                    "UTTypeTagSpecification": {"public.filename-extension": ["wfd"]},
                }
            ],
        },
    )
