"""Velocity models in depth."""

from pathlib import Path

import numpy as np

from ..arrays import round_step
from ..data.axis import Axis, Domain
from ..data.section import Section, VelocityModel
from ..errors import MoveoutError
from .arrays_npz import read_arrays, write_arrays
from .files import PathLike, by_extension
from .trace_writer import TRACE_FORMATS, write_section


def read_model(path: PathLike) -> VelocityModel:
    """A model from an .npz with `x_m`, `z_m` and `v_mps[x, z]`."""
    path = Path(path)
    arrays = read_arrays(path, "x_m", "z_m", "v_mps")
    try:
        return VelocityModel(arrays["x_m"], arrays["z_m"], arrays["v_mps"])
    except MoveoutError as error:
        raise MoveoutError(f"{path.name}: {error}") from None


def write_model(path: PathLike, model: VelocityModel) -> None:
    """Write a model as .npz, or on a regular depth axis as SEG-Y or SU."""
    path = Path(path)
    if by_extension({".npz": None, **TRACE_FORMATS}, path, "A model") is None:
        write_arrays(path, x_m=model.x, z_m=model.z, v_mps=model.velocity)
        return
    step = round_step(min(np.diff(model.z).min(initial=25), 25))
    axis = Axis(0.0, step, int(np.ceil(model.z[-1] / step)) + 1, Domain.DEPTH)
    section = Section(model.sample(model.x, axis.values), axis, 1 + np.arange(len(model.x)), model.x)
    write_section(path, section, "interval velocity in m/s")
