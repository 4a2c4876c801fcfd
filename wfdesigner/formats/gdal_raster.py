"""Reading a raster's rows through the GDAL that pyogrio carries for its vector formats."""

import ctypes
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from ctypes import POINTER, c_char_p, c_double, c_int, c_void_p
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from wfdesigner.formats.readers.gis import gdal_path, sibling
from wfdesigner.model import InputError
from wfdesigner.model.base import Floats

# Other drivers, such as VRT's, can read further files and addresses.
_DRIVERS = b"GTiff", b"GSBG", b"GS7BG"
_AS_RASTER, _BYTE, _FLOAT64 = 0x02, 1, 7
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, and then the arguments
    "GDALOpenEx": (c_void_p, c_char_p, c_int, c_void_p, c_void_p, c_void_p),
    "GDALClose": (None, c_void_p),
    "GDALGetRasterXSize": (c_int, c_void_p),
    "GDALGetRasterYSize": (c_int, c_void_p),
    "GDALGetRasterCount": (c_int, c_void_p),
    "GDALGetGeoTransform": (c_int, c_void_p, c_void_p),
    "GDALGetProjectionRef": (c_char_p, c_void_p),
    "GDALGetRasterBand": (c_void_p, c_void_p, c_int),
    "GDALGetRasterDataType": (c_int, c_void_p),
    "GDALGetRasterUnitType": (c_char_p, c_void_p),
    "GDALGetDescription": (c_char_p, c_void_p),
    "GDALGetMetadataItem": (c_char_p, c_void_p, c_char_p, c_char_p),
    "GDALGetRasterNoDataValue": (c_double, c_void_p, POINTER(c_int)),
    "GDALGetRasterScale": (c_double, c_void_p, c_void_p),
    "GDALGetRasterOffset": (c_double, c_void_p, c_void_p),
    "GDALRasterIO": (c_int, c_void_p, *[c_int] * 5, c_void_p, *[c_int] * 5),
    "CPLPushErrorHandler": (None, c_void_p),
    "CPLPopErrorHandler": (None,),
}


@cache
def _gdal() -> ctypes.CDLL:
    import pyogrio._io

    # Windows finds a function only in the library itself; elsewhere, also through one that uses it.
    package = Path(pyogrio.__file__).parent
    windows_libraries = package.with_name("pyogrio.libs").glob("gdal*.dll")
    library = ctypes.CDLL(str(next(windows_libraries, pyogrio._io.__file__)))
    try:
        for name, (result, *arguments) in _SIGNATURES.items():
            function = getattr(library, name)
            function.restype, function.argtypes = result, arguments
    except AttributeError:
        raise InputError("cannot be read with this pyogrio; install its wheel") from None
    return library


class GdalRaster:
    """Its first band."""

    def __init__(self, dataset: int) -> None:
        gdal, has_no_data = _gdal(), c_int()
        self.band_count = gdal.GDALGetRasterCount(dataset)
        if not self.band_count:
            raise InputError("has no band of values")
        self._band = band = gdal.GDALGetRasterBand(dataset, 1)
        self.counts = gdal.GDALGetRasterXSize(dataset), gdal.GDALGetRasterYSize(dataset)
        self.holds_bytes = gdal.GDALGetRasterDataType(band) == _BYTE
        self.wkt = _text(gdal.GDALGetProjectionRef(dataset))
        self.unit = _text(gdal.GDALGetRasterUnitType(band))
        texts = [gdal.GDALGetMetadataItem(band, name, None) for name in (b"long_name", b"units")]
        self.description = " ".join(map(_text, [gdal.GDALGetDescription(band), *texts]))
        no_data = gdal.GDALGetRasterNoDataValue(band, has_no_data)
        self._no_data = no_data if has_no_data else np.nan
        self._scale = gdal.GDALGetRasterScale(band, None)
        self._offset = gdal.GDALGetRasterOffset(band, None)
        # x and y by [1, column, row], counted from the first cell's outer corner.
        self.transform: Floats | None = np.zeros((2, 3))
        if gdal.GDALGetGeoTransform(dataset, self.transform.ctypes.data):
            self.transform = None

    def row(self, row: int, first: int, width: int) -> Floats:
        """NaN for no data."""
        values = np.empty(width)
        window, buffer = (first, row, width, 1), (values.ctypes.data, width, 1, _FLOAT64)
        if _gdal().GDALRasterIO(self._band, 0, *window, *buffer, 0, 0):
            raise InputError(f"is damaged or cut short, in row {row + 1:,}")
        with np.errstate(all="ignore"):
            is_empty = np.isclose(values, self._no_data, rtol=1e-7, atol=0)
            return np.where(is_empty, np.nan, values * self._scale + self._offset)


@contextmanager
def opened_raster(path: Path) -> Iterator[GdalRaster]:
    gdal = _gdal()
    # GDAL sees only these files beside it: overviews and masks could be of any format.
    world_files = filter(None, (sibling(path, extension) for extension in (".tfw", ".wld")))
    beside = [Path(gdal_path(file)).name.encode() for file in (path, *world_files)]
    gdal.CPLPushErrorHandler(ctypes.cast(gdal.CPLQuietErrorHandler, c_void_p))
    dataset = gdal.GDALOpenEx(
        gdal_path(path).encode(), _AS_RASTER, _list(_DRIVERS), None, _list(beside)
    )
    try:
        if not dataset:
            raise InputError("is damaged, or is no GeoTIFF, Surfer grid or Esri ASCII grid")
        yield GdalRaster(dataset)
    finally:
        if dataset:
            gdal.GDALClose(dataset)
        gdal.CPLPopErrorHandler()


def _list(texts: Sequence[bytes]) -> Any:
    return (c_char_p * (len(texts) + 1))(*texts, None)


def _text(content: bytes | None) -> str:
    return (content or b"").decode("utf-8", "replace")
