"""How inner loops are compiled.

Kernels are serial and release the GIL; `tasks.parallel_map` spreads them over the cores. Numba's own `parallel=True`
would abort the process on its workqueue layer as soon as two threads used it at once. Numba's cache notices edits
only in a kernel's own file, so a kernel and its helpers stay in one module. Fast math assumes that no NaN occurs.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    options: dict[str, Any] = {"nogil": True, "fastmath": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no writable folder for the cache
        return cast(Function, numba.njit(**options)(function))
