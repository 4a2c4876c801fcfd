"""Shapefiles and GeoPackages, through GDAL."""

import os
import warnings
from pathlib import Path

import shapely

from wfdesigner.formats import coordinates
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.progress import reported
from wfdesigner.formats.readers.common.choices import chosen_index
from wfdesigner.formats.readers.common.feature import Feature
from wfdesigner.formats.readers.common.gis_features import add_features
from wfdesigner.formats.text import check_size, decode, read_bytes
from wfdesigner.model import InputError

# GDAL goes by content, and some of what it can open points to other files or to the network.
_MARKS = {".shp": b"\0\0\x27\x0a", ".gpkg": b"SQLite format 3\0"}

Layer = tuple[Path, str]


def read(reading: Reading) -> None:
    path = reading.path
    if path.suffix.lower() not in _MARKS:
        path = sibling(path, ".shp") or path
    if path.suffix.lower() not in _MARKS:
        raise InputError("is one part of a shapefile, and its .shp is not beside it")
    add_features(reading, features_in(reading, [path]))


def sibling(path: Path, extension: str) -> Path | None:
    spellings = (path.with_suffix(extension), path.with_suffix(extension.upper()))
    return next((other for other in spellings if other.is_file()), None)


def gdal_path(path: Path) -> str:
    """GDAL takes a name as UTF-8, whatever the locale made of its bytes."""
    return os.fsencode(path.absolute()).decode("utf-8")


def _pyogrio_path(path: Path) -> str:
    """pyogrio cuts a path at these marks as it would an address, but leaves GDAL's own paths
    alone. This one means the file from its first byte on."""
    name = gdal_path(path)
    return f"/vsisubfile/0,{name}" if any(mark in name for mark in "!;") else name


def features_in(reading: Reading, paths: list[Path]) -> list[Feature]:
    """Of every layer or the chosen one, in the first layer's system, which becomes the file's."""
    from pyogrio.errors import DataLayerError, DataSourceError

    try:
        with warnings.catch_warnings(action="ignore"):  # GDAL's, of rings and measures
            layers = _chosen(reading, [layer for path in paths for layer in _layers(reading, path)])
            return [f for layer in layers for f in _read_layer(reading, layer)]
    except (DataSourceError, DataLayerError, shapely.errors.ShapelyError, UnicodeError) as error:
        raise InputError(f"is damaged: {error}") from None


def _layers(reading: Reading, path: Path) -> list[Layer]:
    import pyogrio

    extension = path.suffix.lower()
    head = read_bytes(path, 28)
    if not head.startswith(_MARKS[extension]):
        raise InputError(f"is not a {'shapefile' if extension == '.shp' else 'GeoPackage'}")
    if extension == ".shp":
        if 2 * int.from_bytes(head[24:28]) > path.stat().st_size:
            raise InputError("is cut short")
        if not sibling(path, ".shx"):
            raise InputError(f"needs {path.stem}.shx beside it; a shapefile is several files")
        check_size((sibling(path, ".dbf") or path).stat().st_size, "has a .dbf")
    layers = pyogrio.list_layers(_pyogrio_path(path))
    if tables := [name for name, geometry in layers if not geometry and name != "layer_styles"]:
        reading.note(f"Not read, as they have no geometry: {', '.join(tables)}.")
    return [(path, name) for name, geometry in layers if geometry]


def _chosen(reading: Reading, layers: list[Layer]) -> list[Layer]:
    names = [name for _, name in layers]
    if (index := chosen_index(reading, names, "layer")) is not None:
        return [layers[index]]
    if len(layers) > 1:
        reading.note(f"Layers: {', '.join(names)}.")
    return layers


def _read_layer(reading: Reading, layer: Layer) -> list[Feature]:
    from pyogrio.raw import read as read_raw

    path, name = layer
    # Told that it is Latin-1, GDAL passes the bytes on, and they go through the one decoder.
    encoding = "ISO-8859-1" if _is_decoded_here(reading, path) else None
    meta, _, shapes, fields = read_raw(_pyogrio_path(path), layer=name, encoding=encoding)
    geometries = shapely.from_wkb(shapes, on_invalid="fix")
    keys, columns = list(meta["fields"]), [field.tolist() for field in fields]
    if encoding:
        keys, *columns = [[_decoded(value, reading) for value in c] for c in (keys, *columns)]
    crs = _system(reading, meta["crs"], geometries)
    found = reading.found
    if crs and found.crs:
        geometries = shapely.transform(geometries, coordinates.mover(crs, found.crs))
    found.crs = found.crs or crs
    if missing := int(shapely.is_missing(geometries).sum()):
        reading.warn(f"Left out, as they have no geometry: {missing:,} features of {name}.")
    return [
        Feature(geometries[row], {k: c[row] for k, c in zip(keys, columns, strict=True)}, (name,))
        for row in reported(range(len(geometries)), reading.progress, 0.0, 0.4)
        if geometries[row] is not None
    ]


def _is_decoded_here(reading: Reading, path: Path) -> bool:
    """Else GDAL does it, by the .cpg or by the language byte of the .dbf."""
    if path.suffix.lower() != ".shp":
        return False
    if not (table := sibling(path, ".dbf")):
        reading.note(f"{path.stem}.dbf is not beside it, so the features have no names.")
        return False
    if reading.options.encoding or sibling(path, ".cpg"):
        return bool(reading.options.encoding)
    # Many programs write 3 or 87, "Windows", whatever the text is.
    return read_bytes(table, 30)[29:] in (b"\x00", b"\x03", b"\x57")


def _decoded(value: object, reading: Reading) -> object:
    if not isinstance(value, str) or value.isascii():
        return value
    text, assumed = decode(value.encode("latin-1", "replace"), reading.options.encoding)
    if assumed or reading.options.encoding:
        reading.found.chosen["encoding"] = reading.options.encoding or "cp1252"
    return text


def _system(reading: Reading, stated: str | None, geometries: object) -> str | None:
    try:
        if stated and "undefined" not in stated.lower():
            return coordinates.crs_text(stated)
    except NeedsValue:
        reading.warn("The file's coordinate system is a local or unknown one.")
    xy = shapely.get_coordinates(geometries)
    if not reading.options.crs and coordinates.look_like_degrees(xy):
        reading.warn("The file names no coordinate system; it is taken as longitude and latitude.")
        return coordinates.WGS84
    return None
