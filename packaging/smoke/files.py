"""Small files of the kinds that the program imports but does not export, with made-up figures."""

import bz2
import gzip
import lzma
import struct
import zlib
from datetime import datetime, timedelta


def _lines(*lines: str) -> bytes:
    return "\n".join([*lines, ""]).encode()


def _png() -> bytes:
    """One grey pixel."""
    chunks = b"IHDR" + struct.pack(">IIB4x", 1, 1, 8), b"IDAT" + zlib.compress(b"\0\x80"), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )


def _jpeg() -> bytes:
    """Likewise. Each of its two Huffman tables has one code, which says that nothing differs."""
    table = b"\1" + bytes(16)
    frame, scan = struct.pack(">B2H4B", 8, 1, 1, 1, 1, 0x11, 0), bytes([1, 1, 0, 0, 63, 0])
    segments = [(0xDB, b"\0" + b"\1" * 64), (0xC0, frame), (0xC4, b"\0" + table + b"\x10" + table)]
    parts = [
        struct.pack(">2BH", 0xFF, marker, len(data) + 2) + data
        for marker, data in (*segments, (0xDA, scan))
    ]
    return b"\xff\xd8" + b"".join(parts) + b"\x3f\xff\xd9"


def _tiff(data: bytes, shorts: dict[int, int], *more_tags: tuple[int, int, int, int]) -> bytes:
    """Two by two pixels, which are the first bytes of `data`."""
    shorts = {256: 2, 257: 2, 262: 1, 273: 8, 279: shorts[258] // 2} | shorts
    tags = [(tag, 3, 1, value) for tag, value in sorted(shorts.items())] + list(more_tags)
    directory = struct.pack("<H", len(tags)) + b"".join(struct.pack("<HHII", *t) for t in tags)
    return b"II*\0" + struct.pack("<I", 8 + len(data)) + data + directory + bytes(4)


def _netcdf(**variables: list[float]) -> bytes:
    """The classic format, with doubles along one dimension that is named after the first."""

    def numbers(*values: int) -> bytes:
        return struct.pack(f">{len(values)}i", *values)

    def name(text: str) -> bytes:
        return numbers(len(text)) + text.encode() + b"\0" * (-len(text) % 4)

    dimension, count = next((key, len(values)) for key, values in variables.items())
    head = b"CDF\1" + numbers(0, 10, 1) + name(dimension) + numbers(count, 0, 0, 11, len(variables))
    start = len(head) + sum(len(name(key)) + 28 for key in variables)
    for place, key in enumerate(variables):
        head += name(key) + numbers(1, 0, 0, 0, 6, 8 * count, start + 8 * count * place)
    data = b"".join(struct.pack(f">{count}d", *values) for values in variables.values())
    return head + data + bytes(4096)  # the library reads ahead


def _geotiff() -> bytes:
    """Two by two floats, 100 m wide, in the project's system."""
    data = struct.pack("<4f9d", -5, -6, -7, -8, 100, 100, 0, 0, 0, 0, 425_000, 6_149_000, 0)
    return _tiff(data, {258: 32, 339: 3}, (33550, 12, 3, 24), (33922, 12, 6, 48))


def _has_terrain(project) -> bool:
    return "terrain" in project["site"]


def _has_rotor(metres: float):
    return lambda project: project["turbine_types"][0]["rotor_diameter"] == metres


def _has_directions(count: int):
    return lambda project: len(project["wind"]["directions"]) == count


def _has_turbines(count: int):
    return lambda project: len(project["layouts"][-1]["turbines"]) == count


_CURVE = (4, 100), (8, 1200), (12, 3000), (25, 3000)  # m/s and kW
_WTG = _lines(
    '<WindTurbineGenerator Description="Trial" RotorDiameter="101">',
    '<PerformanceTable AirDensity="1.225">',
    *(
        f'<DataPoint WindSpeed="{speed}" PowerOutput="{kw}000" ThrustCoEfficient="0.7"/>'
        for speed, kw in _CURVE
    ),
    "</PerformanceTable></WindTurbineGenerator>",
)
_TRBX = _lines(
    "<WindTurbineGenerator><Name>Trial</Name><RotorDiameter>104</RotorDiameter><PerformanceTable>",
    *(
        f"<DataPoint><WindSpeed>{speed}</WindSpeed><PowerOutput>{kw}000</PowerOutput></DataPoint>"
        for speed, kw in _CURVE
    ),
    "</PerformanceTable></WindTurbineGenerator>",
)
_POW = _lines("Trial", "105", "0", "25", "3", *(str(min(2 * u**3, 3000)) for u in range(1, 31)))
_CURVE_TABLE = _lines("Wind speed (m/s),Power (kW),Ct", *(f"{u},{kw},0.7" for u, kw in _CURVE))
_FLORIS = _lines(
    "turbine_type: trial",
    "rotor_diameter: 103",
    "hub_height: 90",
    "power_thrust_table:",
    f"  wind_speed: {[speed for speed, _ in _CURVE]}",
    f"  power: {[kw for _, kw in _CURVE]}",
    "  thrust_coefficient: [0.8, 0.8, 0.5, 0.1]",
)
_TAB = _lines(
    "Trial", "55 8 70", "4 1.0 0.0", "25 25 25 25", "5 400 400 400 400", "10 600 600 600 600"
)
_WRG = _lines("1 1 0 0 100", "Node 0 0 0 70 9.0 2.0 500 5" + " 200 90 200" * 5)
_ROSE = _lines("Direction,Frequency,A,k", *(f"{45 * i},0.125,9,2" for i in range(8)))
_SERIES = _lines(
    "Time,Wind speed,Wind direction",
    *(
        f"{datetime(2020, 1, 1) + timedelta(hours=i)},{3 + i % 13},{37 * i % 360}"
        for i in range(999)
    ),
)
_RESOURCE = _netcdf(
    wind_direction=[60.0 * i for i in range(6)],
    sector_probability=[1 / 6] * 6,
    weibull_a=[9.0] * 6,
    weibull_k=[2.0] * 6,
)
_ATLAS = _lines("Trial", "1 1 3", "0.03", "100", "30 30 40", "9 9 9", "2 2 2")
_CONTOURS = _lines("Trial", "0 0 0 0", "1 0 1 0", "1 0", "20 3", "0 0 900 0 0 900")
_GPX = _lines("<gpx>", *(f'<wpt lat="55.48" lon="7.8{i}"/>' for i in range(3)), "</gpx>")
_POINTS = (f"0 POINT 10 {425_000 + 600 * i} 20 6149000" for i in range(4))
_DXF = _lines(*f"0 SECTION 2 ENTITIES {' '.join(_POINTS)} 0 ENDSEC 0 EOF".split())
_AREA = _lines(
    '{"type": "Polygon", "coordinates": [[[7.8, 55.47], [7.9, 55.47], [7.85, 55.5], [7.8, 55.47]]]}'
)
_ESRI = _lines("ncols 2", "nrows 2", "xllcorner 425000", "yllcorner 6149000", "cellsize 900")
_SURFER = struct.pack("<4s2h6d", b"DSBB", 2, 2, 425e3, 426e3, 6149e3, 615e4, -8, -5)
_HOUSES = _lines("Name,x,y,Max flicker hours", "Mühle,423000,6149000,8")
_GIF = b"GIF89a\1\0\1\0\x80\0\0" + bytes(6) + b",\0\0\0\0\1\0\1\0\0\2\2D\1\0;"
PICTURES = {
    "chart.png": _png(),
    "photo.jpg": _jpeg(),
    "scan.tif": _tiff(bytes(4), {258: 8}),
    "sketch.gif": _GIF,
}

# The file's name, its content, the command's options, and what must hold of the project after it.
CASES = (
    ("vindmøller.csv", _lines("Lat;Lon", "55,48;7,82", "55,49;7,84"), (), _has_turbines(2)),
    ("turbine.wtg", _WTG, (), _has_rotor(101)),
    ("turbine.trbx.gz", gzip.compress(_TRBX), (), _has_rotor(104)),
    ("turbine.pow.bz2", bz2.compress(_POW), (), _has_rotor(105)),
    ("curve.csv", _CURVE_TABLE, ("--rotor-diameter", "102"), _has_rotor(102)),
    ("floris.yaml", _FLORIS, (), _has_rotor(103)),
    ("climate.tab", _TAB, (), _has_directions(4)),
    ("atlas.lib", _ATLAS, (), _has_directions(3)),
    ("walk.gpx.xz", lzma.compress(_GPX), (), _has_turbines(3)),
    ("drawing.dxf", _DXF, (), _has_turbines(4)),
    ("grid.wrg", _WRG, (), _has_directions(5)),
    (
        "windio.yaml",
        _lines("name: Trial", "wind_resource: !include wind.nc"),
        (),
        _has_directions(6),
    ),
    ("rose.csv", _ROSE, (), _has_directions(8)),
    ("mast.csv", _SERIES, (), lambda project: project["wind"]["kind"] == "table"),
    (
        "a.geojson",
        _AREA,
        ("--as", "boundary"),
        lambda p: len(p["site"]["boundary"][0]["points"]) < 5,
    ),
    ("b.geojson", _AREA, ("--as", "exclusion"), lambda project: project["site"]["exclusions"]),
    ("depth.tif", _geotiff(), (), _has_terrain),
    ("contours.map", _CONTOURS, ("--values-are", "elevations"), _has_terrain),
    ("seabed.asc", _ESRI + b"-5 -6 -7 -8", (), _has_terrain),
    ("seabed.grd", _SURFER + struct.pack("<4f", -5, -6, -7, -8), (), _has_terrain),
    ("houses.csv", _HOUSES, ("--as", "receptor"), lambda project: project["site"]["receptors"]),
    ("b.csv", _HOUSES, ("--as", "substation"), lambda project: project["site"]["substations"]),
    *((name, data, (), lambda p: p["site"]["background"]) for name, data in PICTURES.items()),
)
_WORLD = _lines("5000", "0", "0", "-5000", "426000", "6149000")
SIDECARS = {
    "windio.yaml": {"wind.nc": _RESOURCE},
    **{name: {f"{name[:-4]}.wld": _WORLD} for name in PICTURES},
}
