"""How inner loops are compiled.

Kernels are serial and release the GIL; `tasks.parallel_map` spreads them over the cores. Numba's own `parallel=True`
would abort the process on its workqueue layer as soon as two threads used it at once. The cache notices edits only in a
kernel's own file and in `vectors.py`, so a kernel and its helpers stay in one module. Fast math assumes that no NaN
occurs. Kernels use no linear algebra, sets, dictionaries or random numbers, which need more than `_Cache` sets up.
Those that picking needs also do without numpy's reductions, whose module makes numba import scipy.linalg.
"""

import zlib
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.event import Listener, install_listener
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

_VECTORS = zlib.crc32(Path(__file__).with_name("vectors.py").read_bytes())


class _Cache(FunctionCache):
    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Without first importing all that the compiler could need, which takes longer than most commands do."""
        with suppress(AttributeError, OSError):
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        return super().load_overload(sig, target_context)

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (*super()._index_key(sig, codegen), _VECTORS)


def kernel(function: Function) -> Function:
    options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(**options)(function)
    with suppress(RuntimeError):  # no writable folder for the cache
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


class _FirstCompilation(Listener):
    def __init__(self, then: Callable[[], object]) -> None:
        self._due = [then]

    def on_start(self, event: Any) -> None:
        if self._due:
            self._due.pop()()

    def on_end(self, event: Any) -> None:
        """Only the start is news."""


def when_compiling(then: Callable[[], object]) -> AbstractContextManager[Any]:
    """Meanwhile, `then` is called once if any kernel is missing from the cache."""
    return install_listener("numba:compile", _FirstCompilation(then))
