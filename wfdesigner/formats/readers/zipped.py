"""KMZ files and zipped shapefiles."""

import shutil
import tempfile
from pathlib import Path, PurePosixPath
from zipfile import ZipFile

from wfdesigner.formats.archives import opened_zip
from wfdesigner.formats.coordinates import WGS84
from wfdesigner.formats.file_names import allowed_name
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers import gis, kml
from wfdesigner.formats.readers.common.choices import listed
from wfdesigner.formats.readers.common.feature import Feature
from wfdesigner.formats.readers.common.gis_features import add_features
from wfdesigner.model import InputError

_GIS_EXTENSIONS = (".shp", ".shx", ".dbf", ".prj", ".cpg", ".gpkg")
_OTHER_DATA = (".kml", ".kmz", ".geojson", ".dxf", ".gpx", ".csv", ".xlsx", ".zip")


def read(reading: Reading) -> None:
    with opened_zip(reading.path) as archive:
        # macOS adds a hidden twin of each file.
        names = [
            name for name in archive.namelist() if not PurePosixPath(name).name.startswith(".")
        ]
        documents = [name for name in names if name.lower().endswith(".kml")]
        if any(name.lower().endswith((".shp", ".gpkg")) for name in names):
            features = _gis_features(reading, archive, names)
            if others := [n for n in names if n.lower().endswith(_OTHER_DATA)]:
                reading.warn(f"Not read: {listed(others)}. Unpack them to import them.")
        elif documents:
            reading.found.crs = WGS84
            features = [
                f for name in documents for f in kml.features_in(reading, archive.read(name))
            ]
        else:
            raise InputError(
                f"is a zip of {listed(names, 5) or 'nothing'}, with no shapefile, GeoPackage "
                "or KML; unpack it and import its files"
            )
    add_features(reading, features)


def _gis_features(reading: Reading, archive: ZipFile, names: list[str]) -> list[Feature]:
    with tempfile.TemporaryDirectory() as scratch:
        folders: dict[PurePosixPath, Path] = {}
        unpacked = []
        for name in names:
            entry = PurePosixPath(name.replace("\\", "/"))
            if entry.suffix.lower() in _GIS_EXTENSIONS:
                # An entry's folder is never used as a path, so it cannot lead out of the scratch.
                folder = folders.setdefault(entry.parent, Path(scratch, str(len(folders))))
                folder.mkdir(exist_ok=True)
                unpacked.append(folder / f"{allowed_name(entry.stem)}{entry.suffix.lower()}")
                with archive.open(name) as source, unpacked[-1].open("wb") as target:
                    shutil.copyfileobj(source, target)
        main = [path for path in unpacked if path.suffix in (".shp", ".gpkg")]
        return gis.features_in(reading, main)
