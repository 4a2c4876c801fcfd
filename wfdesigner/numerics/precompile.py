"""Compiling kernels on all cores. Numba compiles one at a time in a process, and holds Python's
lock meanwhile, so other processes do it and leave the results in the cache."""

import gc
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import Any, NamedTuple

from wfdesigner.model.errors import Cancelled
from wfdesigner.numerics.jit import Compiled
from wfdesigner.numerics.thread_pool import core_count

FLAG = "--compile-kernels"  # makes the frozen program run `serve`
_MOST_PROCESSES = 6  # each takes 250 MB, and the slowest kernel sets the pace

CompileProgress = Callable[[float], None]  # gets the fraction that is done


class Call(NamedTuple):
    """A kernel, with arguments of the types that it will get."""

    kernel: Compiled
    arguments: tuple[Any, ...] = ()
    work_s: float = 1.0  # about how long it takes to compile

    def signature(self) -> tuple[Any, ...]:
        import numba

        return tuple(map(numba.typeof, self.arguments))


def precompile(
    calls: Sequence[Call],
    stop: threading.Event | None = None,
    progress: CompileProgress | None = None,
) -> None:
    """Loads the kernels. `progress` is called only if some must be compiled, and then often."""
    calls = list({call.kernel: call for call in calls}.values())
    missing = [call for call in calls if not call.kernel.is_ready(call.signature())]
    if missing:
        _compile_elsewhere(missing, stop or threading.Event(), progress or (lambda _: None))
    for call in calls:  # this also compiles what the other processes could not
        call.kernel.compile(call.signature())


def _compile_elsewhere(calls: list[Call], stop: threading.Event, progress: CompileProgress) -> None:
    waiting, done = sorted(calls, key=lambda call: call.work_s), [0.0]
    total_s = sum(call.work_s for call in calls)

    def feed(process: subprocess.Popen[bytes]) -> None:
        assert process.stdin and process.stdout
        with suppress(IndexError, OSError):  # none is left, or the process has ended
            while True:
                call = waiting.pop()
                pickle.dump((call.kernel, call.signature()), process.stdin)
                process.stdin.flush()
                if not process.stdout.read(1):
                    return
                done.append(call.work_s)

    processes = []
    with ThreadPoolExecutor(_MOST_PROCESSES) as threads:
        try:
            progress(0.0)
            if stop.is_set():
                raise Cancelled
            with suppress(OSError):
                for _ in range(min(core_count(), len(calls), _MOST_PROCESSES)):
                    processes.append(_start_process())
            feeding = [threads.submit(feed, process) for process in processes]
            while wait(feeding, timeout=0.1).not_done:
                progress(sum(done) / total_s)
                if stop.is_set():
                    raise Cancelled
            for feeder in feeding:
                feeder.result()
        finally:
            for process in processes:
                process.kill()
    for process in processes:
        with suppress(OSError), process:  # closes its pipes
            pass
    progress(1.0)


def _start_process() -> subprocess.Popen[bytes]:
    from wfdesigner.numerics.kernel_cache import FOLDER_VARIABLE, cache_folder

    frozen = getattr(sys, "frozen", False)
    environment = {FOLDER_VARIABLE: str(cache_folder().parent)}
    if not frozen:
        environment["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
    return subprocess.Popen(
        [sys.executable, FLAG] if frozen else [sys.executable, "-P", "-m", __name__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def serve() -> int:
    """Compiles the kernels that standard input names, and answers each with a byte."""
    gc.set_threshold(500_000)  # numba makes millions of objects, and few of them are garbage
    with open(0, "rb") as orders, suppress(EOFError):
        while True:
            kernel, signature = pickle.load(orders)
            kernel.compile(signature)
            os.write(1, b".")
    return 0


if __name__ == "__main__":
    serve()
