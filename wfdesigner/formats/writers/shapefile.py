"""The layout and its results as a shapefile, zipped or not."""

import os
import tempfile
import zipfile
from contextlib import ExitStack
from pathlib import Path

import shapely

from wfdesigner.formats.atomic import check_writable, replacing
from wfdesigner.formats.progress import Progress
from wfdesigner.formats.writers.gdal_layer import NO_CRS, write_layer
from wfdesigner.formats.writers.results import columns_of, left_behind, scored, turbine_rows
from wfdesigner.model import Project

_SHORT_NAMES = {"rotor_diameter": "diameter", "gross_power_kw": "gross_kw"}  # ten letters at most
_LONGEST_TEXT_BYTES = 254


def write(project: Project, path: Path, progress: Progress) -> list[str]:
    columns, *rows = (
        {_SHORT_NAMES.get(key, key): value for key, value in row.items()}
        for row in (
            columns_of(project, with_place=False),
            *turbine_rows(project, scored(project, progress)),
        )
    )
    warnings = left_behind(project) + [NO_CRS] * (not project.site.crs)
    texts = (row[key] or "" for row in rows for key in ("label", "type"))
    if any(len(text.encode()) > _LONGEST_TEXT_BYTES for text in texts):
        warnings.append(f"A shapefile cuts labels and names off after {_LONGEST_TEXT_BYTES} bytes.")
    with tempfile.TemporaryDirectory() as scratch:
        points = shapely.points(project.layout.positions())
        main = Path(scratch, "turbines.shp")
        write_layer(main, main.stem, points, rows, columns, project.site.crs)
        written = sorted(Path(scratch).iterdir())
        (_zip if path.suffix.lower() == ".zip" else _put_in_place)(written, path)
    return warnings


def _zip(files: list[Path], path: Path) -> None:
    with replacing(path) as draft, zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED) as zipped:
        for file in files:
            zipped.write(file, path.stem + file.suffix)


def _put_in_place(files: list[Path], path: Path) -> None:
    # An earlier export's system or index would belie this one.
    unwritten = {".prj", ".qix", ".sbn", ".sbx"} - {file.suffix for file in files}
    stale = [old for old in map(path.with_suffix, unwritten) if os.path.lexists(old)]
    for old in stale:
        check_writable(old)
    with ExitStack() as drafts:  # no file takes its place until all are written
        for file in files:
            target = path if file.suffix == ".shp" else path.with_suffix(file.suffix)
            drafts.enter_context(replacing(target)).write_bytes(file.read_bytes())
    for old in stale:
        old.unlink(missing_ok=True)
