"""What the readers of terrain share: the part that is wanted, and what its values mean."""

import re

import numpy as np

from wfdesigner.editing.frames import box_around, cropped, thinned
from wfdesigner.formats import coordinates
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.readers.common.evidence import FOOT_M
from wfdesigner.formats.readers.gis import sibling
from wfdesigner.formats.regridding import MOST_TERRAIN_NODES, TERRAIN_MARGIN_M, outline
from wfdesigner.formats.tables.words import words_of
from wfdesigner.formats.text import decode, read_bytes
from wfdesigner.model import Frame, InputError, Terrain
from wfdesigner.model.base import Floats

_DEEPEST_M, _HIGHEST_M = -11_000, 9_000
_NO_DATA_CODES = 0, -99, -999, -9999, 999, 9999
_GAP_M = 80  # a code this far from every other value is no ground
_SEA_ROUGHNESS_M = 0.002
_DEPTH = (
    r"\b(depths?|bathy\w*|sea ?(bed|floor)|(wasser)?tiefen?|diepte|dybde|profond\w+|profund\w+)\b"
)
_GROUND = r"(?<!above )\b(elev\w*|terrain|ground|dem|dtm|dgm|dsm|srtm|topo\w*|orograph\w*|relief)\b"
_NOT_GROUND = (
    r"\b((wind ?)?speeds?|m s|weibull|(power|air) density|roughness|slopes?|aspect|hillshade|"
    r"land ?(cover|use)|turbulence|aep|capacity factor|inclination|rix|\w*geschwindigkeit)\b"
)


def settle_system(reading: Reading, stated: str | None, corners: Floats) -> None:
    """From the file, a .prj beside it, or numbers that can only be degrees."""
    if not stated and (projection := sibling(reading.path, ".prj")):
        stated = decode(read_bytes(projection))[0]
    try:
        reading.found.crs = coordinates.crs_text(stated) if stated else None
    except NeedsValue:
        reading.warn("The file's coordinate system is a local or unknown one.")
    if not (reading.found.crs or reading.options.crs) and coordinates.look_like_degrees(corners):
        reading.warn("The file names no coordinate system; it is taken as longitude and latitude.")
        reading.found.crs = coordinates.WGS84


def site_box(reading: Reading, corners: Floats) -> Floats | None:
    """The site and a margin, in the file's coordinates. None if there is no boundary."""
    if (area := reading.target_value("area")) is None:
        return None
    own, given, site_crs = reading.found.crs, reading.options.crs, area.crs
    crs = (own or given) if reading.is_one_of_many else (given or own)
    if crs and not site_crs and coordinates.is_geographic(crs):  # as the project will be
        coordinates.check_on_earth(corners, crs)
        site_crs = coordinates.utm_zone(*coordinates.middle(corners, crs))
    around = outline(box_around(np.array(area.corners), TERRAIN_MARGIN_M))
    box = box_around(coordinates.mover(site_crs, crs)(around))
    return box if np.isfinite(box).all() else None


def wanted_frame(reading: Reading, frame: Frame) -> Frame:
    """Those of the file's nodes that are read."""
    box = site_box(reading, frame.corners())
    near = None if box is None else cropped(frame, box)
    if near and (near.columns, near.rows) != (frame.columns, frame.rows):
        reading.note(f"Cropped to the site and {TERRAIN_MARGIN_M / 1000:g} km around it.")
    wanted = thinned(near or frame, MOST_TERRAIN_NODES)
    if (step := round(wanted.pitch[0] / frame.pitch[0])) > 1:
        reading.note(
            f"One node in {step} is taken each way, for the limit of {MOST_TERRAIN_NODES:,}."
            + " With a boundary on it, less is needed and more detail is kept." * (not near)
        )
    return wanted


def set_terrain(reading: Reading, frame: Frame, values: Floats, said: str = "") -> None:
    """`values` are by row from the south, and column. `said` is the file's own word on them."""
    words = words_of(f"{reading.stem} {said}")
    _ask_if_not_ground(reading, words)
    values = _without_codes(reading, values, _metres_per_unit(reading, words))
    if np.isnan(values).all():
        raise InputError("has no value that can be an elevation, or none near the site")
    _warn_if_not_ground(reading, values, words)
    if _are_depths(reading, values, words):
        values = -values
    reading.found.terrain = Terrain.parse({**dict(frame), "elevation": values.round(2)})
    reading.note(
        f"Terrain: {frame.columns:,} by {frame.rows:,} nodes, from {np.nanmin(values):,.0f} to "
        f"{np.nanmax(values):,.0f} m."
    )


def _metres_per_unit(reading: Reading, words: str) -> float:
    unit, crs = reading.options.elevation_unit, reading.options.crs or reading.found.crs
    if not unit and re.search(r"(?<!\d )\b(ft|feet|foot)\b", words):  # "2 ft" is a cell's size
        unit = "ft"
        reading.note("The file says that its values are in feet.")
    is_said = unit or re.search(r"(?<!\d )\b(m|met(re|er)s?)\b", words)
    if not is_said and crs and coordinates.metres_per_unit(crs) != 1:
        raise NeedsValue("its coordinates are in feet. Are its elevations too?", "elevation_unit")
    reading.found.chosen["elevation_unit"] = unit or "m"
    return FOOT_M if unit == "ft" else 1.0


def _without_codes(reading: Reading, values: Floats, metres_per_unit: float) -> Floats:
    """In metres, with NaN for what stands for no data though the file does not say so."""
    metres = values * metres_per_unit
    is_code = (metres < _DEEPEST_M) | (metres > _HIGHEST_M)
    ordinary = values[~is_code & ~np.isnan(values) & ~np.isin(values, _NO_DATA_CODES)]
    for code in _NO_DATA_CODES if len(ordinary) else ():
        is_shore = code == 0 and ordinary.max() < 0  # land in a chart of depths
        if not is_shore and np.abs(ordinary - code).min() > _GAP_M:
            is_code |= values == code
    if is_code.any():
        reading.warn(
            f"{is_code.sum():,} cells hold a value such as {values[is_code][0]:g}, far from all "
            "the others. They are taken as having no data, which the file does not declare."
        )
    return np.where(is_code, np.nan, metres)


def _other_quantity(words: str) -> str | None:
    """What the file calls its values, if that is not ground."""
    named = re.search(_NOT_GROUND, words)
    return named[0] if named and not re.search(f"{_GROUND}|{_DEPTH}", words) else None


def _ask_if_not_ground(reading: Reading, words: str) -> None:
    if (quantity := _other_quantity(words)) and reading.options.part != "terrain":
        raise NeedsValue(
            f'does not look like terrain: its name or metadata say "{quantity}". A raster can only '
            "be terrain; wind over the site comes from a .wrg or .rsf file. If these are "
            "elevations after all, import it as terrain.",
            "part",
        )


def _warn_if_not_ground(reading: Reading, values: Floats, words: str) -> None:
    low, high = np.nanmin(values), np.nanmax(values)
    if re.search(f"{_GROUND}|{_DEPTH}", words):
        return
    if quantity := _other_quantity(words):
        sign = f'the file says "{quantity}"'
    elif 2 < low < high < 13:
        sign = "wind speeds have that range"
    elif 0 <= low < high <= 2:
        sign = "roughness lengths have that range"
    else:
        return
    reading.warn(
        f"This may not be ground: the values run from {low:.3g} to {high:.3g}, and {sign}. They "
        "are taken as elevations all the same."
    )


def _are_depths(reading: Reading, values: Floats, words: str) -> bool:
    meaning = reading.options.values_are
    if not meaning and np.sum(values > 0) > 4 * np.sum(values < 0):
        at_sea = reading.project and reading.project.site.roughness < _SEA_ROUGHNESS_M
        if named := re.search(_DEPTH, words):
            meaning = "depths"
            reading.warn(
                f'The values are positive and the file says "{named[0]}", so they are taken as '
                "depths below the sea. If they are not, use --values-are elevations."
            )
        elif at_sea:
            raise NeedsValue(
                "its values are positive, but the site has the roughness of the sea. Are they "
                "depths or elevations?",
                "values_are",
            )
    reading.found.chosen["values_are"] = meaning or "elevations"
    return meaning == "depths"
