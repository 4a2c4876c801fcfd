"""Compiled code on disk. It stands in for numba's own cache, which misses edits in the functions
that a kernel calls, and crashes on a file that a full disk has cut short."""

import hashlib
import inspect
import os
import pickle
import sys
import tempfile
import types
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import compiler, serialize
from numba.core.registry import cpu_target

from wfdesigner.numerics import jit, processor, simd

FOLDER_VARIABLE = "NUMBA_CACHE_DIR"
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache:
    """A file for each signature, named after everything that the machine code depends on."""

    def __init__(self, function: jit.Function) -> None:
        self._function = function

    @property
    def cache_path(self) -> str:
        return str(cache_folder())

    def holds(self, signature: Any) -> bool:
        return self._read(signature) is not None

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        target_context.refresh()
        if (payload := self._read(signature)) is None:
            return None
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(payload))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            raise TypeError(f"{self._function.__name__} holds addresses, so it cannot be kept")
        payload, path = serialize.dumps(result._reduce()), cache_folder() / self._name(signature)
        draft = path.with_suffix(f".{os.getpid()}")
        try:
            draft.write_bytes(hashlib.sha256(payload).digest() + payload)
            draft.replace(path)
        except OSError:  # the next start compiles again
            with suppress(OSError):
                draft.unlink()

    def _read(self, signature: Any) -> bytes | None:
        name = self._name(signature)
        return _checked(processor.BUILT_IN_KERNELS / name) or _checked(cache_folder() / name)

    def _name(self, signature: Any) -> str:
        arguments = getattr(signature, "args", signature)
        fields = [getattr(argument, "fields", ()) for argument in arguments]
        triple, *cpu = cpu_target.target_context.codegen().magic_tuple()
        system = triple.rstrip("0123456789.")  # on macOS it ends in the running system's version
        key = repr((self._code_digest, [*map(str, arguments)], fields, system, cpu))
        digest = hashlib.sha256(key.encode()).hexdigest()[:24]
        return f"{self._function.__name__.strip('_')}-{digest}.kernel"

    @cached_property
    def _code_digest(self) -> str:
        return code_digest(self._function)


def _checked(path: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, payload = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
    return payload if hashlib.sha256(payload).digest() == checksum else None


def code_digest(function: jit.Function) -> str:
    """Changes with the function, with every function and constant that it reaches, and with the
    way in which they are compiled."""
    digest = hashlib.sha256(_compiler_digest())
    for part in _parts(function, set()):
        digest.update(repr(part).encode())
    return digest.hexdigest()


def _parts(value: Any, seen: set[Any]) -> Iterator[object]:
    if isinstance(value, jit.Compiled):
        yield from _parts(value.function, seen)
    elif isinstance(value, types.FunctionType) and value.__module__.split(".")[0] != "numpy":
        if value not in seen:
            seen.add(value)
            code, known = value.__code__, value.__globals__
            yield value.__module__, value.__name__, code.co_code, code.co_names, value.__defaults__
            yield code.co_consts
            for used in (known[name] for name in code.co_names if name in known):
                yield from _parts(used, seen)
                if isinstance(used, types.ModuleType) and used.__name__.startswith("wfdesigner"):
                    for name in filter(vars(used).__contains__, code.co_names):
                        yield from _parts(getattr(used, name), seen)
    elif isinstance(value, np.ndarray):
        yield value.tolist()
    elif isinstance(value, int | float | str | tuple | np.generic):
        yield value


@cache
def _compiler_digest() -> bytes:
    versions = sys.version_info[:2], numba.__version__, llvmlite.__version__
    sources = [Path(inspect.getfile(module)).read_bytes() for module in (jit, simd)]
    return hashlib.sha256(repr((versions, sources)).encode()).digest()


@cache
def cache_folder() -> Path:
    base = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_dir("wfdesigner", False)
    folder = Path(base, "kernels")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f"probe.{os.getpid()}"  # on Windows, tempfile would try names for hours
        probe.touch()
        probe.unlink(missing_ok=True)
    except OSError:
        folder = Path(_scratch_folder().name, "kernels")
        folder.mkdir()
    return folder


@cache
def _scratch_folder() -> tempfile.TemporaryDirectory[str]:
    """Where nothing can be kept, each start compiles again, which beats not starting."""
    return tempfile.TemporaryDirectory(prefix="wfdesigner-", ignore_cleanup_errors=True)
