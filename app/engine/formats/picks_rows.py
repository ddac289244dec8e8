"""What every reader of picks produces."""

from typing import NamedTuple


class PickRow(NamedTuple):
    """One pick as a file gives it. `place` names the file and line, for errors."""

    place: str
    cdp: float
    time: float
    velocity: float
    automatic: bool = False
    eta: float = 0.0
    sigma: float | None = None
