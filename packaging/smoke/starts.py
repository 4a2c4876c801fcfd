"""How soon a built program answers. These are timed, so the machine should be quiet."""

import shutil
import statistics
import time
from itertools import product

from smoke.commands import LAND, SEA, wake_models
from smoke.trial import Trial, require

_MOST_FIRST_TO_SECOND = 2.0
_MOST_BUILT_TO_INSTALLED = 1.5


def compare_first_starts(trial: Trial) -> None:
    """One generation with an empty home folder, and then again."""
    for example, model in product(("horns-rev-1", LAND, SEA), wake_models(trial)):
        shutil.copy(trial.carried(f"{example}.wfd"), trial.folder / "first.wfd")
        trial.edit("first.wfd", wake={"model": model})
        user = Trial(trial.window_program, trial.home / f"{example} {model}")
        command = "optimize", str(trial.folder / "first.wfd"), "-o", "out.wfd", "--generations", "1"
        first_s, second_s = _seconds(user, *command), _seconds(user, *command)
        print(f"{example}, {model}: {first_s:.1f} s, then {second_s:.1f} s", flush=True)
        require(first_s <= _MOST_FIRST_TO_SECOND * second_s, "the first start is too slow")


def compare_with_installed(trial: Trial, installed: Trial) -> None:
    """From the start to the first score, in turns, so that both meet the same noise."""
    rounds = [
        [_seconds(each, "evaluate", "horns-rev-1") for each in (trial, installed)] for _ in range(6)
    ]
    built_s, installed_s = map(statistics.median, zip(*rounds[1:], strict=True))
    ratio = built_s / installed_s
    print(f"second start: {built_s:.2f} s built, {installed_s:.2f} s installed, ratio {ratio:.2f}")
    require(ratio <= _MOST_BUILT_TO_INSTALLED, "the built program starts too slowly")


def _seconds(trial: Trial, *arguments: str) -> float:
    start = time.perf_counter()
    trial.run(*arguments)
    return time.perf_counter() - start
