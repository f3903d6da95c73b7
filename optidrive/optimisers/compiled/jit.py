"""Compiles a kernel when its module is imported, and keeps the machine code for later runs."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, cast

import numba
from numba.core import caching, event
from numba.core.runtime import rtsys

inlined = numba.njit(inline="always", error_model="numpy")
"""For a helper of kernels. Numba finds a cache stale by the date of the kernel's file, and of no other."""


class _QuickCache(caching.FunctionCache):
    """Loads machine code without Numba's compiler, which takes longer to import than a small search to run."""

    def load_overload(self, signature: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        return self._load_overload(signature, target_context)


def kernel(signature: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """The cache is beside the source if that folder can be written, else in the user's cache folder, else none."""

    def compiled(function: Callable[..., Any]) -> Callable[..., Any]:
        options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        with suppress(Exception):  # a Numba that keeps its cache in another way, or as below
            dispatcher = numba.njit(**options)(function)
            if isinstance(dispatcher._cache, caching.NullCache):
                dispatcher._cache = _QuickCache(function)
                dispatcher.compile(signature)
                dispatcher.disable_compile()
                return cast(Callable[..., Any], dispatcher)
        with suppress(Exception):  # no folder for the cache, a full disk, or a damaged file in it
            return numba.njit(signature, cache=True, **options)(function)
        return numba.njit(signature, **options)(function)

    return compiled


class _FirstCompilation(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self._waiting = [announce]

    def on_start(self, _: Any) -> None:
        if self._waiting:
            self._waiting.pop()()

    def on_end(self, _: Any) -> None:
        pass


@contextmanager
def announcing(announce: Callable[[], None]) -> Iterator[None]:
    """Calls `announce` before the first kernel that is not in the cache is compiled."""
    with event.install_listener("numba:compile", _FirstCompilation(announce)):
        yield
