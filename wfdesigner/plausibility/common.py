"""What the checks share."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import ParamSpec

import numpy as np

from wfdesigner.model import TurbineType

TypesInUse = dict[int, TurbineType]  # by their index in the project

LOWEST_DENSITY, HIGHEST_DENSITY = 0.7, 1.6  # a plateau at 5,000 m, and an arctic coast
SAME_HEIGHT = 1.1  # a ratio of heights that changes the speed by about 1%

_Arguments = ParamSpec("_Arguments")


@dataclass(frozen=True)
class InputWarning:
    message: str  # a sentence that names the cause
    field: tuple[str | int, ...]  # its place in the project file: ("site", "air_density")


def figure(value: float) -> str:
    """Three digits, or all that stand before the point, and no exponent."""
    if abs(value) >= 100:
        return f"{value:,.0f}"
    return np.format_float_positional(value, precision=3, fractional=False, trim="-")


def remember_last(
    check: Callable[_Arguments, Iterable[InputWarning]],
) -> Callable[_Arguments, tuple[InputWarning, ...]]:
    """Unlike lru_cache, this compares without hashing: at once for a site that has not changed,
    however many shapes it has."""
    last: tuple[object, tuple[InputWarning, ...]] = None, ()

    @functools.wraps(check)
    def remembering(
        *args: _Arguments.args, **kwargs: _Arguments.kwargs
    ) -> tuple[InputWarning, ...]:
        nonlocal last
        arguments, warnings = last  # one read and one write, as threads share it
        if arguments != (args, kwargs):
            warnings = tuple(check(*args, **kwargs))
            last = (args, kwargs), warnings
        return warnings

    return remembering
