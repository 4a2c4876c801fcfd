"""The table of formats that can be written, and writing a project by it."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from wfdesigner.formats import coordinates
from wfdesigner.formats.atomic import check_writable
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.progress import Progress, no_progress
from wfdesigner.formats.reprojecting import relabel_project
from wfdesigner.model import InputError, Project


class ExportFormat(NamedTuple):
    title: str
    write: Callable[[Project, Path, Progress], list[str]]  # returns the warnings
    extensions: tuple[str, ...]
    needs_crs: bool = False


def _table(project: Project, path: Path, progress: Progress) -> list[str]:
    from wfdesigner.formats.writers import table

    return table.write(project, path, progress)


def _geojson(project: Project, path: Path, progress: Progress) -> list[str]:
    from wfdesigner.formats.writers import geojson

    return geojson.write(project, path, progress)


def _kml(project: Project, path: Path, progress: Progress) -> list[str]:
    from wfdesigner.formats.writers import kml

    return kml.write(project, path, progress)


def _shapefile(project: Project, path: Path, progress: Progress) -> list[str]:
    from wfdesigner.formats.writers import shapefile

    return shapefile.write(project, path, progress)


def _geopackage(project: Project, path: Path, progress: Progress) -> list[str]:
    from wfdesigner.formats.writers import geopackage

    return geopackage.write(project, path, progress)


def _windio(project: Project, path: Path, progress: Progress) -> list[str]:
    from wfdesigner.formats.writers import windio

    return windio.write(project, path, progress)


def _receptor_table(project: Project, path: Path, progress: Progress) -> list[str]:
    from wfdesigner.formats.writers import receptor_table

    return receptor_table.write(project, path, progress)


def _cable_bill(project: Project, path: Path, progress: Progress) -> list[str]:
    from wfdesigner.formats.writers import cable_bill

    return cable_bill.write(project, path, progress)


TABLES = {  # written in place of the turbines
    "receptors": ExportFormat("Table of receptors", _receptor_table, (".csv", ".xlsx")),
    "cables": ExportFormat("Bill of cables", _cable_bill, (".csv", ".xlsx")),
}
FORMATS = (
    ExportFormat("CSV table", _table, (".csv",)),
    ExportFormat("Excel workbook", _table, (".xlsx",)),
    ExportFormat("GeoJSON", _geojson, (".geojson", ".json"), needs_crs=True),
    ExportFormat("KML", _kml, (".kml", ".kmz"), needs_crs=True),
    ExportFormat("Shapefile", _shapefile, (".shp",)),
    ExportFormat("Zipped shapefile", _shapefile, (".zip",)),
    ExportFormat("GeoPackage", _geopackage, (".gpkg",)),
    ExportFormat("windIO plant", _windio, (".yaml", ".yml")),
)
PICTURE_EXTENSIONS = (".png", ".svg")  # drawn by the window's code


def export(
    project: Project,
    path: str | os.PathLike[str],
    crs: str | None = None,
    progress: Progress = no_progress,
    table: str | None = None,
) -> list[str]:
    """Writes the format that the extension names, and returns what that could not hold.

    `crs` says which system a project without one is in. NeedsValue asks for it. If `progress`
    raises Cancelled, no file has changed.
    """
    path, extension = Path(path), Path(path).suffix.lower()
    entry = next((entry for entry in FORMATS if extension in entry.extensions), None)
    try:
        if table and (entry := TABLES.get(table)) is None:
            raise InputError(f'the table is {" or ".join(TABLES)}, not "{table}"')
        if entry is None:
            known = [*(e for entry in FORMATS for e in entry.extensions), *PICTURE_EXTENSIONS]
            raise InputError(f"the extension picks the format, and is one of {' '.join(known)}")
        project = _located(project, crs)
        if entry.needs_crs and not project.site.crs:
            raise NeedsValue(
                f"{entry.title} holds latitude and longitude, so the project needs a coordinate "
                "system",
                "crs",
            )
        if entry.needs_crs and project.site.crs:
            coordinates.check_on_earth(project.layout.positions(), project.site.crs)
        check_writable(path)
        return entry.write(project, path, progress)
    except InputError as error:
        if not str(error).startswith(str(path)):
            error.args = (f"{path}: {error}",)
        raise


def _located(project: Project, crs: str | None) -> Project:
    if not crs:
        return project
    crs, own = coordinates.crs_text(crs), project.site.crs
    if own and coordinates.crs_text(own) != crs:
        raise InputError(f"the project is in {own}, not in {crs}")
    return project if own else relabel_project(project, crs)
