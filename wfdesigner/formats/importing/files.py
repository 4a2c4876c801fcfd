"""Reading one file, whatever its format."""

import os
import re
from pathlib import Path

from wfdesigner.formats import coordinates
from wfdesigner.formats.errors import NeedsValue
from wfdesigner.formats.importing.choose_crs import imported_points
from wfdesigner.formats.importing.file_formats import TABLE
from wfdesigner.formats.importing.imported import Imported, ImportOptions, Reading, WindTarget
from wfdesigner.formats.importing.recognizing import recognized
from wfdesigner.formats.importing.unpacking import unpacked_file
from wfdesigner.formats.importing.wind_target import wind_target
from wfdesigner.formats.progress import Progress, no_progress
from wfdesigner.formats.tables.words import words_of
from wfdesigner.formats.text import read_bytes
from wfdesigner.model import InputError, Project, Sound
from wfdesigner.model.geometry import Shape
from wfdesigner.model.site import STANDARD_DENSITY
from wfdesigner.model.site_objects import SITE_OBJECTS
from wfdesigner.physics.local_wind import resource_of


def read_file(
    path: str | os.PathLike[str],
    options: ImportOptions | None = None,
    project: Project | None = None,
    progress: Progress | None = None,
    *,
    is_one_of_many: bool = False,
    target: WindTarget | None = None,
    keeps_grids: bool = False,
) -> Imported:
    """Reads any file. Raises NeedsValue if an option must be given, and otherwise InputError.

    `project` supplies the air, and the `target` if that is left out. With `is_one_of_many` the
    options are shared: `crs` holds only if this file names no system, and a column only if it
    has it.
    """
    path, options = Path(path), options or ImportOptions()
    found = Imported(path)
    density = project.site.air_density if project else STANDARD_DENSITY
    target = target or (wind_target(project) if project else WindTarget())
    hub_height, progress = options.hub_height or target.hub_height, progress or no_progress
    reading = Reading(
        path,
        options,
        found,
        density,
        progress,
        is_one_of_many,
        hub_height,
        project,
        target,
        keeps_grids,
    )
    try:
        if not read_bytes(path, 1):
            raise InputError("is empty")
        reading.progress(0.0)
        with unpacked_file(path, progress) as reading.path:
            file_format = recognized(reading.path)
            found.format = file_format.title
            file_format.read(reading)
        _take_placed_parts_apart(found)
        _check_bare_positions(reading)
        found.named = {
            option for option, value in reading.options if value and option in found.choices
        }
        _keep_wanted_part(reading)
        _settle_crs(reading)
        _finish_wind_and_exclusions(reading)
        _finish_turbine_types(reading)
        _warn_of_neighbours(reading)
    except InputError as error:
        error.args = (f"{path}: {error}",)
        if isinstance(error, NeedsValue):
            error.choices, error.chosen = found.choices, found.chosen
        raise
    reading.progress(1.0)
    return found


def _take_placed_parts_apart(found: Imported) -> None:
    """Those that came inside a whole project's site and wind, so that they can be converted."""
    if terrain := found.site_values.pop("terrain", None):
        found.terrain = found.site_values["terrain"] = terrain  # a greatest depth needs it at once
    for key in "receptors", "substations":
        if objects := found.site_values.pop(key, None):
            setattr(found, key, list(objects))
            found.site_values[key] = None
    if found.wind and (grids := resource_of(found.wind)):
        found.resource, found.wind = list(grids), found.wind.replace(resource=None)


def _check_bare_positions(reading: Reading) -> None:
    """Any two columns of numbers pass for positions, so an unknown format must show more."""
    found, options = reading.found, reading.options
    extensions = {suffix.lower() for suffix in reading.path.suffixes}
    is_unknown = found.format == TABLE.title and not extensions & set(TABLE.extensions)
    is_bare = re.fullmatch(r"Column \d+", found.chosen.get("x_column") or "")
    if is_unknown and is_bare and not (options.part or options.x_column):
        raise NeedsValue(
            "is of no known format, and has no header that says what its numbers are. "
            "If they are positions, say of what.",
            "part",
        )


def _keep_wanted_part(reading: Reading) -> None:
    found, part = reading.found, reading.options.part
    if part == "neighbour":
        first = found.turbine_types[0].name if found.turbine_types else None
        found.neighbours = [
            farm.replace(turbines=[t.replace(type=t.type or first) for t in farm.turbines])
            for farm in found.layouts[:1]
        ]
    if part == "exclusion" and not found.exclusions:
        found.exclusions = found.boundary
    if (held := found.parts) and part and part not in held:
        raise InputError(f"holds no {part}, but this: {', '.join(held)}")
    if not held:
        raise InputError(f"holds no {part or 'turbine, wind, layout or shape'}")
    if part:
        _note_other_parts(reading, part)
        found.is_plant, found.name, found.wake, found.site_values = False, None, None, {}
        found.terrain = found.terrain if part == "terrain" else None
        if part not in ("wind", "resource"):
            found.wind, found.resource = None, []
        found.layouts = found.layouts if part == "layout" else []
        for kind in SITE_OBJECTS:
            if kind.part != part and (kind.part, part) != ("exclusion", "boundary"):
                setattr(found, kind.key, kind.as_value([]))
        found.turbine_types = found.turbine_types if part in ("turbine", "neighbour") else []
    found.chosen["part"] = part or (held[0] if len(held) == 1 and held != ["background"] else None)


def _note_other_parts(reading: Reading, part: str) -> None:
    # These come along with the part, or are the part under another name.
    along = {"boundary": ["exclusion"], "neighbour": ["turbine", "layout"]}.get(part, [])
    along += ["wind", "resource"] * (part in ("wind", "resource"))
    along += ["boundary"] * (reading.found.exclusions is reading.found.boundary)
    if others := [held for held in reading.found.parts if held not in (part, *along)]:
        reading.note(f"Only the {part} is taken, and not the {', the '.join(others)}.")


def _settle_crs(reading: Reading) -> None:
    found, given = reading.found, reading.options.crs
    xy = imported_points(found)
    if not len(xy):
        return
    if given and not (reading.is_one_of_many and found.crs):
        own, given = found.crs, coordinates.crs_text(given)
        if own and coordinates.is_geographic(own) and not coordinates.is_geographic(given):
            reading.warn(f"The coordinates are in degrees, so {given} cannot be their system.")
        else:
            found.crs = given
            if own and own != given:
                reading.warn(f"The file's own system, {coordinates.crs_title(own)}, is overruled.")
    found.chosen["crs"] = found.crs
    if found.crs:
        coordinates.check_on_earth(xy, found.crs)
        reading.note(f"The coordinates are in {coordinates.crs_title(found.crs)}.")


def _warn_of_neighbours(reading: Reading) -> None:
    says_so = re.search(r"\b(neighbou?r|nachbar|voisin)", words_of(reading.stem))
    if says_so and reading.found.parts == ["layout"] and not reading.options.part:
        reading.warn(
            "The turbines become this project's layout. If they are a neighbouring farm, as the "
            "file's name suggests, import them with --as neighbour."
        )


def _finish_wind_and_exclusions(reading: Reading) -> None:
    found, options = reading.found, reading.options
    if found.wind:
        if found.wind.shear_exponent:  # the file has several heights
            reading.target_value("hub_height")
        for option in "speed_unit", "direction_unit", "direction_convention":
            if getattr(options, option) and option not in found.chosen:
                reading.warn(f"The {option.replace('_', ' ')} that was given is not used here.")
        found.wind = found.wind.replace(
            height=found.wind.height or options.height,
            **(
                {} if options.shear_exponent is None else {"shear_exponent": options.shear_exponent}
            ),
        )
        found.chosen |= {"height": found.wind.height, "shear_exponent": found.wind.shear_exponent}
    if found.exclusions:
        found.chosen["setback"] = options.setback
        if options.setback is not None:
            found.exclusions = [s.replace(setback=options.setback) for s in found.exclusions]
        if any(_has_no_area(shape) and not shape.setback for shape in found.exclusions):
            reading.warn("A line or a point excludes nothing until it is given a setback.")


def _finish_turbine_types(reading: Reading) -> None:
    found, total_db = reading.found, reading.options.sound_power
    if found.turbine_types and total_db is not None:
        sound = Sound(total_db=total_db)
        reading.note(f"Sound power, as given: {total_db:g} dB.")
        found.turbine_types = [
            t.replace(sound=(t.sound or sound) if index else sound)
            for index, t in enumerate(found.turbine_types)
        ]
    if found.turbine_types:
        own = found.turbine_types[0].sound
        found.chosen["sound_power"] = own and own.total_db


def _has_no_area(shape: Shape) -> bool:
    return shape.kind == "line" or (shape.kind == "circle" and shape.radius < 1)
