"""Compiled code on disk, and compiling in other processes."""

import importlib
import os
import subprocess
import sys
import threading

import pytest

from wfdesigner.model.errors import Cancelled
from wfdesigner.numerics import kernel_cache, processor
from wfdesigner.numerics.jit import Kernel
from wfdesigner.numerics.precompile import Call, precompile

HELPER = """
from wfdesigner.numerics.jit import inline
FACTOR = {factor}
@inline
def scaled(x):
    return FACTOR * x + {offset}
"""
KERNEL = """
from wfdesigner.numerics.jit import kernel
from made_up_helper import scaled
@kernel
def twice_scaled(x):
    return scaled(scaled(x))
"""


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Imports a kernel anew, as another start would, with an empty cache."""
    monkeypatch.setenv(kernel_cache.FOLDER_VARIABLE, str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    kernel_cache.cache_folder.cache_clear()

    def start(factor=3, offset=0):
        (tmp_path / "made_up_helper.py").write_text(HELPER.format(**locals()), encoding="utf-8")
        (tmp_path / "made_up_kernel.py").write_text(KERNEL, encoding="utf-8")
        for name in "made_up_helper", "made_up_kernel":
            sys.modules.pop(name, None)
        importlib.invalidate_caches()
        return importlib.import_module("made_up_kernel").twice_scaled

    yield start
    kernel_cache.cache_folder.cache_clear()


def was_compiled(kernel: Kernel):
    return bool(kernel.dispatcher.stats.cache_misses)


def test_an_edit_in_another_file_is_noticed(fresh):
    assert fresh()(1.0) == 9
    again = fresh()
    assert again(1.0) == 9 and not was_compiled(again)
    assert fresh(factor=4)(1.0) == 16
    assert fresh(offset=1)(1.0) == 13


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: data[:500] + bytes(500) + data[1000:],
        lambda data: bytes(len(data)),
    ],
)
def test_a_damaged_file_is_compiled_again_and_mended(fresh, tmp_path, damage):
    fresh()(1.0)
    (path,) = (tmp_path / "kernels").iterdir()
    path.write_bytes(damage(path.read_bytes()))
    healed = fresh()
    assert healed(2.0) == 18 and was_compiled(healed)
    later = fresh()
    assert later(2.0) == 18 and not was_compiled(later)


def test_another_process_compiles_and_progress_is_told_only_then(fresh):
    told = []
    kernel = fresh()
    precompile([Call(kernel, (1.0,))], progress=told.append)
    assert told[0] == 0 and told[-1] == 1 and told == sorted(told)
    assert kernel(1.0) == 9 and not was_compiled(kernel)
    precompile([Call(fresh(), (1.0,))], progress=pytest.fail)


def test_compiling_goes_on_here_if_no_process_can_be_started(fresh, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    kernel = fresh()
    precompile([Call(kernel, (1.0,))])
    assert was_compiled(kernel) and kernel(1.0) == 9


def test_compiling_can_be_stopped(fresh):
    stop = threading.Event()
    with pytest.raises(Cancelled):
        precompile([Call(fresh(), (1.0,))], stop, lambda _: stop.set())


START = """
import pathlib, sys
from llvmlite import binding
from wfdesigner.numerics import processor
processor.BUILT_IN_KERNELS = pathlib.Path(sys.argv[1])
features = binding.get_host_cpu_features()
features.update(dict.fromkeys(sys.argv[2:], False))
binding.get_host_cpu_features = lambda: features
from made_up_kernel import twice_scaled
print(twice_scaled(1.0), len(twice_scaled.dispatcher.stats.cache_misses))
"""


@pytest.mark.skipif(processor.baseline() != processor.X86_64_V3, reason="needs x86-64-v3")
def test_built_in_kernels_are_used_only_where_the_processor_has_all_that_they_need(fresh, tmp_path):
    fresh()
    built_in, path = tmp_path / "built" / "kernels", os.pathsep.join(map(os.path.abspath, sys.path))

    def start(cache, *lacking, **variables):
        variables |= {"PYTHONPATH": path, kernel_cache.FOLDER_VARIABLE: str(tmp_path / cache)}
        command = sys.executable, "-c", START, built_in, *lacking
        return subprocess.check_output(command, env=os.environ | variables, text=True).split()

    assert start("built", **processor.X86_64_V3.environment()) == ["9.0", "1"]
    assert start("new user") == ["9.0", "0"]
    assert start("old processor", "bmi2") == ["9.0", "1"]
    assert len(list(built_in.iterdir())) == 1
