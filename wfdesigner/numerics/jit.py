"""How kernels are compiled. Numba is loaded when the first one runs, not when it is declared, so
any module may hold compiled code."""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from wfdesigner.numerics.kernel_cache import KernelCache

Function = Callable[..., Any]

_OPTIONS: dict[str, Any] = {
    # Every shortcut but those that assume there are no infinities or NaNs.
    "fastmath": {"contract", "reassoc", "nsz", "arcp"},
    "error_model": "numpy",
    # Callers hand in the work arrays. That lets numba drop its reference counting, which
    # otherwise costs more than the arithmetic in small inner functions.
    "_nrt": False,
}
_unregistered: list[tuple[Function, bool]] = []
_registering = threading.Lock()


def subroutine(function: Function) -> Any:
    """A function that kernels call. Python gets the plain one."""
    _unregistered.append((function, False))
    return function


def inline(function: Function) -> Any:
    """Likewise, but small: it becomes part of the kernels that call it."""
    _unregistered.append((function, True))
    return function


def _start_numba() -> None:
    from numba.extending import register_jitable

    from wfdesigner.numerics.processor import choose_processor

    with _registering:
        choose_processor()
        while _unregistered:
            function, is_inline = _unregistered.pop()
            register_jitable(forceinline=is_inline, no_cfunc_wrapper=True, **_OPTIONS)(function)


class Compiled:
    """A function whose machine code is kept between starts."""

    def __init__(self, function: Function) -> None:
        self.function, self.__module__ = function, function.__module__

    @cached_property
    def cache(self) -> "KernelCache":
        from wfdesigner.numerics.kernel_cache import KernelCache

        _start_numba()
        return KernelCache(self.function)

    @property
    def is_loaded(self) -> bool:
        raise NotImplementedError

    def compile(self, argument_types: tuple[Any, ...]) -> None:
        raise NotImplementedError

    def is_ready(self, argument_types: tuple[Any, ...]) -> bool:
        """Whether it is loaded, or can be without compiling."""
        raise NotImplementedError

    def __reduce__(self) -> str:
        """Another process finds it by its module and name."""
        return self.function.__name__


class Kernel(Compiled):
    """A compiled function that runs without the GIL and allocates nothing."""

    @cached_property
    def dispatcher(self) -> Any:
        import numba

        _start_numba()
        dispatcher = numba.njit(nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(self.function)
        dispatcher._cache = self.cache
        return dispatcher

    @property
    def _numba_type_(self) -> Any:
        """Lets another kernel call this one."""
        return self.dispatcher._numba_type_

    @property
    def is_loaded(self) -> bool:
        return bool(self.dispatcher.overloads)

    def compile(self, argument_types: tuple[Any, ...]) -> None:
        self.dispatcher.compile(argument_types)

    def is_ready(self, argument_types: tuple[Any, ...]) -> bool:
        return argument_types in self.dispatcher.overloads or self.cache.holds(argument_types)

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)


class PlugIn(Compiled):
    """A compiled function that kernels take as an argument, without being compiled anew for it."""

    def __init__(self, function: Function, signature: Any) -> None:
        from numba import types

        super().__init__(function)
        self.signature = signature
        self._numba_type_ = types.FunctionType(signature)

    @cached_property
    def _callback(self) -> Any:
        from numba.core.ccallback import CFunc

        _start_numba()
        signature = self.signature.args, self.signature.return_type
        callback = CFunc(self.function, signature, locals={}, options=dict(_OPTIONS))
        callback._cache = self.cache
        callback.compile()
        return callback

    @property
    def is_loaded(self) -> bool:
        return "_callback" in vars(self)

    def compile(self, argument_types: tuple[Any, ...] = ()) -> None:
        self.__wrapper_address__()

    def is_ready(self, argument_types: tuple[Any, ...] = ()) -> bool:
        return self.is_loaded or self.cache.holds(self.signature)

    def __wrapper_address__(self) -> int:
        return self._callback.address


def kernel(function: Function) -> Kernel:
    return Kernel(function)
