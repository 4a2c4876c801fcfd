"""What it costs that the executables' kernels are for a baseline, and not for this processor.

    python benchmarks/baseline_processor.py [--rounds N]

The two take turns, each in a process of its own and on one core. Times are the least of the rounds.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial

from llvmlite.binding import get_host_cpu_name

import wfdesigner
from wfdesigner.evaluation import evaluate
from wfdesigner.numerics.processor import baseline


def jobs() -> dict[str, Callable[[], object]]:
    farm, found = wfdesigner.load("horns-rev-1"), {}
    for model in wfdesigner.models():
        project = farm.replace(wake=wfdesigner.Wake(model=model))
        found[f"scoring horns-rev-1, {model}"] = partial(evaluate, project, threads=1)
    for example in "iea37-64", "hill-village", "sandbank":
        found[f"5 generations of {example}"] = partial(
            wfdesigner.optimize, wfdesigner.load(example), generations=5, seed=1, threads=1
        )
    return found


def least_ms(job: Callable[[], object]) -> float:
    """Of as many calls as fit in a second, after one that loads the kernels."""
    job()
    seconds: list[float] = []
    while sum(seconds) < 1:
        start = time.perf_counter()
        job()
        seconds.append(time.perf_counter() - start)
    return 1000 * min(seconds)


def times_with(environment: dict[str, str]) -> dict[str, float]:
    command = sys.executable, __file__, "--once"
    return json.loads(subprocess.check_output(command, env=os.environ | environment))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--once", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.once:
        print(json.dumps({name: least_ms(job) for name, job in jobs().items()}))
        return
    if not (processor := baseline()):
        sys.exit("This processor is older than the baseline.")
    rounds = [
        (times_with({}), times_with(processor.environment())) for _ in range(arguments.rounds)
    ]
    print(f"| job | {get_host_cpu_name()}, ms | {processor.name}, ms | cost |\n|---|--:|--:|--:|")
    for name in rounds[0][0]:
        own_ms, baseline_ms = (min(pair[side][name] for pair in rounds) for side in (0, 1))
        print(f"| {name} | {own_ms:,.1f} | {baseline_ms:,.1f} | {baseline_ms / own_ms - 1:+.0%} |")


if __name__ == "__main__":
    main()
