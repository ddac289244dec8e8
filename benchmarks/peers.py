"""What the benchmarks share: the test data, timing, and running Seismic Unix."""

import lzma
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import contextmanager
from pathlib import Path

DATA = Path(os.environ.get("MOVEOUT_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    """The least of several runs (s), which leaves out compiling and other programs' interference."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def has_seismic_unix(*programs: str) -> bool:
    return all(map(shutil.which, programs))


def seismic_unix(program: str, source: Path, target: Path, **parameters: object) -> None:
    with source.open("rb") as given, target.open("wb") as result:
        words = [program, *(f"{name}={value}" for name, value in parameters.items())]
        subprocess.run(words, stdin=given, stdout=result, stderr=subprocess.DEVNULL, check=True, cwd=target.parent)


@contextmanager
def threads(count: int):
    before = os.environ.get("MOVEOUT_THREADS", "")
    os.environ["MOVEOUT_THREADS"] = str(count)
    try:
        yield
    finally:
        os.environ["MOVEOUT_THREADS"] = before


@contextmanager
def unpacked(name: str):
    """One of the test data's packed lines, as a file in a scratch folder."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        (Path(folder) / name).write_bytes(lzma.decompress((DATA / "lines" / f"{name}.xz").read_bytes()))
        yield Path(folder) / name
