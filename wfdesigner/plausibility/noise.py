"""Doubts about sound power, and about the receptors' places and limits."""

from collections.abc import Iterator

import numpy as np

from wfdesigner.editing.frames import gap_m
from wfdesigner.model import Receptor, Sound, TurbineType
from wfdesigner.model.geometry import Shape
from wfdesigner.model.site_objects import extent_points
from wfdesigner.plausibility.common import InputWarning, figure, remember_last

_OUT_OF_REACH_M = 20_000
_SMALL_ROTOR_M = 30


@remember_last
def check_sound(types: tuple[TurbineType, ...]) -> Iterator[InputWarning]:
    for index, turbine in enumerate(types):
        sounds = {(turbine.name, "sound"): turbine.sound}
        sounds |= {(f"{turbine.name} in {m.name}", "modes"): m.sound for m in turbine.modes}
        least_db = 70 if turbine.rotor_diameter < _SMALL_ROTOR_M else 88
        for (name, key), sound in sounds.items():
            if sound and (doubt := _doubt(sound, least_db)):
                yield InputWarning(f"{name}: {doubt}", ("turbine_types", index, key))


def _doubt(sound: Sound, least_db: float) -> str | None:
    levels = np.array(sound.octaves_db or [sound.total_db], dtype=float)
    total_db = 10 * np.log10(np.sum(10 ** (levels / 10)))
    if len(levels) > 1 and levels[0] > levels[1:].max() + 1:
        return "the 63 Hz band is the loudest. Are the bands A-weighted?"
    if not least_db <= total_db <= 120:
        return (
            f"the sound power is {figure(total_db)} dB, where turbines have about 95 to 112. Is it "
            "the level of the source, and not that at some distance?"
        )
    return None


@remember_last
def check_receptors(
    receptors: tuple[Receptor, ...], boundary: tuple[Shape, ...]
) -> Iterator[InputWarning]:
    layers: dict[str | None, list[tuple[float, float]]] = {}
    for receptor in receptors if boundary else ():
        layers.setdefault(receptor.layer, []).append((receptor.x, receptor.y))
    for layer, points in layers.items():
        if (metres := gap_m(np.array(points), extent_points(boundary))) > _OUT_OF_REACH_M:
            which = f'The receptors of "{layer}"' if layer else "The receptors"
            yield InputWarning(
                f"{which} lie {figure(metres / 1000)} km from the boundary, so they limit nothing. "
                "Are they in another coordinate system?",
                ("site", "receptors"),
            )
    limits = (receptor.noise_limit_db for receptor in receptors)
    if odd := [limit for limit in limits if limit is not None and not 25 <= limit <= 70]:
        yield InputWarning(
            f"A receptor has a noise limit of {figure(odd[0])} dB, where 35 to 55 are usual.",
            ("site", "receptors"),
        )
