"""Read picks, whatever their layout, and write them in the layout that the extension names."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..data.picks import Pick, VelocityField, VelocityFunction
from ..data.settings import METRES_IN
from ..errors import MissingSetting, MoveoutError, require
from . import picks_csv, picks_par
from .files import PathLike, by_extension
from .picks_rows import PickRow
from .text import read_lines, write_text

_FASTEST_STACKING_VELOCITY = 7500.0
_LATEST_TIME = 60.0


@dataclass(frozen=True)
class PickFormat:
    label: str
    recognises: Callable[[Sequence[str]], bool]
    read_rows: Callable[[Sequence[str], str], Iterator[PickRow]]
    to_text: Callable[[VelocityField], str]
    states_units: bool = False
    holds_eta: bool = False


# Tried in this order; the table takes whatever is left, and says which column it lacks.
PICK_FORMATS = {
    ".par": PickFormat("Seismic Unix par", picks_par.recognises, picks_par.read_rows, picks_par.to_text),
    ".csv": PickFormat(
        "CSV table", lambda lines: True, picks_csv.read_rows, picks_csv.to_text, states_units=True, holds_eta=True
    ),
}


def read_picks(path: PathLike, pick_units: str | None = None) -> VelocityField:
    """Picks from a CSV or SU par file. `pick_units`, "m" or "ft", is for layouts that do not state their own."""
    path = Path(path)
    require(pick_units is None or pick_units in METRES_IN, f"The units must be m or ft, not {pick_units}.")
    lines = read_lines(path)
    layout = next(layout for layout in PICK_FORMATS.values() if layout.recognises(lines))
    rows = list(layout.read_rows(lines, path.name))
    require(rows, f"{path.name} holds no picks.")
    fastest = max(row.velocity for row in rows)
    if not layout.states_units and not pick_units and fastest > _FASTEST_STACKING_VELOCITY:
        raise MissingSetting(f"{path.name} has velocities up to {fastest:.0f}, which look like ft/s.", "pick_units")
    return _field(rows, 1.0 if layout.states_units else METRES_IN[pick_units or "m"])


def _field(rows: Iterable[PickRow], metres: float) -> VelocityField:
    found: dict[int, dict[float, Pick]] = defaultdict(dict)
    for row in rows:
        try:
            require(row.cdp == int(row.cdp) and abs(row.cdp) < 2**31, f"{row.cdp:g} is not a CDP number.")
            require(row.time <= _LATEST_TIME, f"A time of {row.time:g} s is too late; is it in milliseconds?")
            pick = Pick(row.time, row.velocity * metres, row.automatic, row.eta, row.sigma)
            earlier = found[int(row.cdp)].setdefault(pick.time, pick)
            require(earlier.velocity == pick.velocity, f"CDP {row.cdp:.0f} has two velocities at {pick.time:g} s.")
        except MoveoutError as error:
            raise MoveoutError(f"{row.place}: {error}") from None
    return VelocityField({cdp: VelocityFunction(tuple(picks.values())) for cdp, picks in found.items()})


def write_picks(path: PathLike, picks: VelocityField) -> list[str]:
    """Write picks as .csv or .par, in seconds and m/s. Returns warnings of what the layout cannot hold."""
    path = Path(path)
    layout = by_extension(PICK_FORMATS, path, "Picks")
    write_text(path, layout.to_text(picks))
    loses_eta = not layout.holds_eta and any(function.etas.any() for function in picks.functions.values())
    return [f"{path.name} has no place for η, so only the velocities are written; CSV keeps both."] * loses_eta
