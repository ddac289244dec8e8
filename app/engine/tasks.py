"""Progress reports, and spreading work over the cores."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

Progress = Callable[[float], None]
"""Called with the fraction done. To cancel the work, raise from it."""


def no_progress(fraction: float) -> None:
    """The default `Progress`."""


def part(progress: Progress, start: float, stop: float) -> Progress:
    """The `Progress` of a step that takes the whole from `start` to `stop`."""
    return lambda fraction: progress(start + fraction * (stop - start))


def core_count() -> int:
    """How many threads to compute on: `MOVEOUT_THREADS`, or every core that this process may use."""
    asked = os.environ.get("MOVEOUT_THREADS", "")
    if asked.isdigit() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def parallel_map(
    function: Callable[[Item], Result], items: Sequence[Item], progress: Progress = no_progress
) -> Iterator[Result]:
    """`function` of each item, in order. Only a few are under way at a time, which bounds memory and cancels fast."""
    workers = core_count()
    pool = ThreadPoolExecutor(workers, thread_name_prefix="moveout-kernel")
    pending: deque[Future[Result]] = deque()
    try:
        for done in range(len(items)):
            for item in items[done + len(pending) : done + 2 * workers]:
                pending.append(pool.submit(function, item))
            result = pending.popleft().result()
            progress((done + 1) / len(items))
            yield result
    finally:
        pool.shutdown(cancel_futures=True)
