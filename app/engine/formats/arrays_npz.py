"""Named arrays in numpy's .npz."""

import zipfile
import zlib
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..errors import MoveoutError, require
from .files import reading, writing


def write_arrays(path: Path, **arrays: Array) -> None:
    with writing(path) as scratch, scratch.open("wb") as file:
        np.savez(file, allow_pickle=False, **arrays)


def read_arrays(path: Path, *required: str) -> dict[str, Array]:
    """Every numeric array of the file. Pickled objects are refused, since loading one can run code."""
    with reading(path):
        require(zipfile.is_zipfile(path), f"{path.name} is not an .npz file.")
        try:
            with np.load(path, allow_pickle=False) as archive:
                arrays = {name: np.asarray(archive[name]) for name in archive.files}
        except (ValueError, EOFError, zipfile.BadZipFile, zlib.error, MemoryError) as error:
            raise MoveoutError(f"{path.name} is damaged, or holds something other than arrays of numbers.") from error
    arrays = {name: values for name, values in arrays.items() if values.dtype.kind in "fiub"}
    missing = [name for name in required if name not in arrays]
    require(not missing, f"{path.name} has no array named {' or '.join(missing)}.")
    return arrays
