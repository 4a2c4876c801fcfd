"""Wind in NetCDF: the time series of ERA5, MERRA-2, NEWA and the like, or a rose as in windIO."""

import math
import re
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from wfdesigner.formats import coordinates, netcdf
from wfdesigner.formats.importing.imported import Reading
from wfdesigner.formats.netcdf import attribute, values_of
from wfdesigner.formats.readers.common import units, winds
from wfdesigner.formats.readers.common.choices import listed
from wfdesigner.formats.readers.common.evidence import FOOT_M
from wfdesigner.formats.readers.windio_resource import read_resource
from wfdesigner.formats.tables.words import words_of
from wfdesigner.formats.text import check_size, read_bytes
from wfdesigner.formats.yaml_files import Node
from wfdesigner.model import InputError
from wfdesigner.model.base import Floats

if TYPE_CHECKING:
    from netCDF4 import Dataset, Variable

# Each quantity's standard names in the CF conventions, and the names that models give it.
_QUANTITIES = {
    "east": ("eastward_wind|x_wind", r"u|ua|uas|uwnd|ugrd|u ?wind|wind u|eastward wind|x wind"),
    "north": ("northward_wind|y_wind", r"v|va|vas|vwnd|vgrd|v ?wind|wind v|northward wind|y wind"),
    "speed": ("wind_speed", r"ws|wspd?|wind ?speed|speed|si|sfcwind|ff?"),
    "direction": ("wind_(from_|to_)?direction", r"wd|wdir|wind ?dir(ection)?|direction|dd?"),
}
_NOT_A_MEAN = r"\b(neutral|gusts?|max\w*|min(imum)?|std\w*|sd|deviation|error|flag|current)\b"
_HEIGHTS = r"(?i)height\w*|h|z|alt(itude)?|lev(el)?s?|\w+_(height|level)s?"
_ROSE_NAMES = {  # those of PyWake and WindKit, and windIO's for them
    "weibull_a": "weibull_a|a",
    "weibull_k": "weibull_k|k",
    "sector_probability": "sector_probability|sector_frequency|wdfreq",
    "wind_direction": "wind_direction|wd|sector",
    "height": "height|h",
}
_DEGREES = {"tens of degrees": 10, "tenths of degrees": 0.1, "gon": 0.9}
_RECORDS_PER_READ = 20_000
_SAME_CLIMATE_M = 100_000

Variables = dict[str, "Variable"]


class _Sensor(NamedTuple):
    """One quantity at one height."""

    variable: "Variable"
    level: dict[str, int]  # its index along the dimension of heights, if it has one


def read(reading: Reading) -> None:
    content = read_bytes(reading.path)
    with netcdf.opened(content) as data:
        variables = netcdf.numeric_variables(data)
        if not {"weibull_a", "probability", "wdfreq"} & {name.lower() for name in variables}:
            _read_series(reading, data)
            return
    _read_rose(reading, netcdf.variables_of(content))


def _read_rose(reading: Reading, variables: dict[str, dict[str, list[str]]]) -> None:
    def renamed(name: str) -> str:
        names = _ROSE_NAMES.items()
        return next((own for own, theirs in names if re.fullmatch(theirs, name.lower())), name)

    if "gen_roughness" in variables:
        raise InputError("is a generalized wind climate; save it as a .lib file")
    resource = {
        renamed(name): value | {"dims": list(map(renamed, value["dims"]))}
        for name, value in variables.items()
        if name != "time"
    }
    read_resource(reading, Node(resource, (reading.path,)))


def _read_series(reading: Reading, data: "Dataset") -> None:
    variables = netcdf.numeric_variables(data)
    sensors = _sensors(reading, variables)
    heights = [h for h in sensors["east"] if h in sensors["north"]]
    heights += list(sensors["speed"]) if heights or sensors["direction"] else []
    if not heights:
        lacking = "wind direction" if sensors["speed"] else "wind speed and direction, or u and v"
        raise InputError(f"has no {lacking}. Its variables are: {listed(list(variables), 20)}")
    height = winds.best_height(reading, set(heights))
    main = sensors["speed"].get(height) or sensors["east"][height]
    clock = netcdf.clock_of(data, main.variable.dimensions)
    time = _time_dimension(main.variable) if clock is None else clock.dimensions[0]
    place = _place(reading, variables, main, time)

    def series(quantity: str, at: float) -> Floats:
        sensor = sensors[quantity][at]
        values = _series(reading, sensor, time, place)
        if quantity != "direction":
            return values * _speed_factor(reading, sensor.variable)
        return _degrees_from(reading, sensor.variable, values)

    def wind(at: float) -> tuple[Floats, Floats]:
        if at in sensors["east"] and at in sensors["north"]:
            return winds.speed_and_direction(series("east", at), series("north", at))
        nearest = min(sensors["direction"] or sensors["east"], key=lambda h: abs(h - at))
        directions = series("direction", nearest) if sensors["direction"] else wind(nearest)[1]
        return series("speed", at), directions

    speeds, directions = wind(height)
    others = winds.heights_for_shear(reading, heights, height) if height else []
    if len(set(heights)) > 1:
        every = ", ".join(f"{h:g}" for h in sorted(set(heights)) if h)
        reading.note(f"Of the heights {every} m, {height:g} m is taken.")
    if not height and not reading.options.height:
        reading.warn("The file gives no height, so the wind is taken as the hubs'; see --height.")
    used = {sensor.variable.name for by_height in sensors.values() for sensor in by_height.values()}
    used |= {time, clock.name if clock is not None else ""}
    if unused := [k for k, v in variables.items() if time in v.dimensions and k not in used]:
        reading.note(f"Not used: {listed(unused)}.")
    times = netcdf.times_of(clock) if clock is not None else None
    by_height = {other: wind(other)[0] for other in others}
    winds.set_records(reading, speeds, directions, height or None, times, by_height)


def _sensors(reading: Reading, variables: Variables) -> dict[str, dict[float, _Sensor]]:
    """By quantity and height. A height of 0 is one that the file does not give."""
    sensors: dict[str, dict[float, _Sensor]] = {quantity: {} for quantity in _QUANTITIES}
    for name, variable in variables.items():
        words = re.sub(r"[\W_]+", " ", re.sub(r"\d+ ?m?", " ", name.lower())).strip()
        about = f"{words} {attribute(variable, 'long_name').lower()}"
        if not variable.dimensions or name in variable.dimensions or re.search(_NOT_A_MEAN, about):
            continue
        for quantity, (standard, usual) in _QUANTITIES.items():
            standard_name = attribute(variable, "standard_name")
            if re.fullmatch(standard, standard_name) or re.fullmatch(usual, words):
                for height, level in _levels(variables, name):
                    sensors[quantity].setdefault(height, _Sensor(variable, level))
                if standard_name == "x_wind":
                    reading.warn("The wind follows the model's grid, whose north may be turned.")
    return sensors


def _levels(variables: Variables, name: str) -> list[tuple[float, dict[str, int]]]:
    variable = variables[name]
    for key in (*variable.dimensions, *attribute(variable, "coordinates").split()):
        if key not in variables or not re.fullmatch(_HEIGHTS + "|plev|isobaric\\w*", key):
            continue
        axis, unit = variables[key], attribute(variables[key], "units").lower()
        metres = FOOT_M if unit in ("ft", "feet") else 1.0
        if not re.fullmatch(r"(m|met(er|re)s?|ft|feet)( .*)?", unit) and (
            unit or "lev" in key.lower()
        ):
            raise InputError(
                f'has its wind on pressure or model levels ("{key}"), not at heights above the '
                "ground. ERA5 has u100 and v100 among its single levels."
            )
        heights = values_of(axis).ravel() * metres
        if axis.dimensions in ((), (key,)) and (axis.dimensions or not re.search(r"\d", name)):
            return [(h, {key: i}) for i, h in enumerate(heights.round(2).tolist()) if 0 < h < 1e4]
    stated = re.search(r"(\d+)[ -]?m(et(er|re)s?)?\b", attribute(variable, "long_name"))
    stated = stated or re.search(r"(\d+)", name)
    surface = 10.0 if name.lower() in ("uas", "vas", "sfcwind") else 0.0
    return [(float(stated[1]) if stated else surface, {})]


def _time_dimension(wind: "Variable") -> str:
    for dimension in wind.dimensions:
        if "time" in dimension.lower():
            return dimension
    raise InputError(f"has no time series: {wind.name} is a map, or a mean over time")


def _place(reading: Reading, variables: Variables, sensor: _Sensor, time: str) -> dict[str, int]:
    """The index along each other dimension: nearest the site, or else in the middle."""
    sizes = dict(zip(sensor.variable.dimensions, sensor.variable.shape, strict=True))
    sizes = {k: n for k, n in sizes.items() if k not in (time, "expver", *sensor.level)}
    place = {key: size // 2 for key, size in sizes.items()}
    site = reading.target_value("lon_lat")
    lon, lat = (_grid(variables, name, sizes, time) for name in ("lon(g|gitude)?", "lat(itude)?"))
    count, where = math.prod(sizes.values()), ""
    if lon is not None and lat is not None and np.isfinite(lon + lat).any():
        lon, lat = np.broadcast_arrays(lon, lat)
        if site:
            distances = coordinates.great_circle_m(site, lon, lat)
            nearest = np.unravel_index(np.nan_to_num(distances, nan=np.inf).argmin(), lon.shape)
            place = dict(zip(sizes, map(int, nearest), strict=True))
            if (metres := float(distances[nearest])) > _SAME_CLIMATE_M:
                reading.warn(f"The wind is of a place {metres / 1000:,.0f} km from the site.")
        at = tuple(
            min(index, size - 1) for index, size in zip(place.values(), lon.shape, strict=True)
        )
        where = coordinates.lon_lat_text(
            coordinates.WGS84, float(lon[at] + 180) % 360 - 180, float(lat[at])
        )
    if count > 1 and site and where:
        reading.note(f"Of {count:,} places, the nearest to the site is taken: {where}.")
    elif count > 1:
        reading.warn(
            f"Of {count:,} series along {' and '.join(sizes)}, the middle one is taken"
            + (f": {where}. A project that has its site gets the nearest." if where else ".")
        )
    return place


def _grid(variables: Variables, pattern: str, sizes: dict[str, int], time: str) -> Floats | None:
    """A coordinate, with an axis for each of the dimensions."""
    for name, variable in variables.items():
        own = [key for key in variable.dimensions if key != time]
        if re.fullmatch(f"x?{pattern}", name.lower()) and own == [k for k in sizes if k in own]:
            check_size(8 * math.prod(sizes.values()), "has a grid")
            index = tuple(0 if key == time else slice(None) for key in variable.dimensions)
            shape = [size if key in own else 1 for key, size in sizes.items()]
            return values_of(variable, index or ...).reshape(shape)
    return None


def _series(reading: Reading, sensor: _Sensor, time: str, place: dict[str, int]) -> Floats:
    variable, picked = sensor.variable, place | sensor.level
    if time not in variable.dimensions or set(variable.dimensions) - {time, "expver", *picked}:
        raise InputError(f"{variable.name} is not given at the times and places of the other wind")
    count = variable.shape[variable.dimensions.index(time)]
    check_size(8 * count, "has a series")
    kept = [key for key in variable.dimensions if key not in picked]
    parts = [np.zeros(0)]
    for start in range(0, count, _RECORDS_PER_READ):
        reading.progress(start / count)
        index = picked | {time: slice(start, start + _RECORDS_PER_READ), "expver": slice(None)}
        values = values_of(variable, tuple(index[key] for key in variable.dimensions))
        # ERA5 keeps its latest months apart, under another "expver", with gaps in the other.
        parts.append(np.fmax.reduce(values, kept.index("expver")) if "expver" in kept else values)
    return np.concatenate(parts)


def _speed_factor(reading: Reading, variable: "Variable") -> float:
    stated = attribute(variable, "units")
    unit = reading.options.speed_unit or units.speed_unit_in([words_of(stated)])
    if not unit:
        reading.warn(
            f'The unit of {variable.name}, "{stated:.20}", is taken as m/s; see --speed-unit.'
        )
    elif unit != "m/s":
        reading.note(f"The speeds are converted from {unit}.")
    reading.found.chosen["speed_unit"] = unit or "m/s"
    return units.in_m_s(unit or "m/s")


def _degrees_from(reading: Reading, variable: "Variable", values: Floats) -> Floats:
    options, chosen = reading.options, reading.found.chosen
    is_radians = attribute(variable, "units").lower().startswith("rad")
    unit = chosen["direction_unit"] = options.direction_unit or (
        "radians" if is_radians else "degrees"
    )
    values = np.degrees(values) % 360 if unit == "radians" else values * _DEGREES.get(unit, 1)
    about = f"{attribute(variable, 'standard_name')} {attribute(variable, 'long_name')}".lower()
    stated = "towards" if re.search(r"wind[ _]to[ _]dir|\btowards?\b", about) else "from"
    chosen["direction_convention"] = options.direction_convention or stated
    if chosen["direction_convention"] == "from":
        return values
    reading.note("The file says where the wind blows to, so its directions are turned by 180°.")
    return np.where(np.abs(values) <= 360, (values + 180) % 360, np.nan)
