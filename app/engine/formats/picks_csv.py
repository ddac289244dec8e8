"""Picks as a table with the columns cdp, t0_s and v_mps."""

from collections.abc import Iterator, Sequence

from ..data.picks import VelocityField
from ..data.settings import METRES_IN
from .picks_rows import PickRow
from .text import read_table

_COLUMNS = {"cdp": ("cdp", "cmp"), "time": ("t0_s", "t0_ms"), "velocity": ("v_mps", "v_ftps")}


def read_rows(lines: Sequence[str], name: str) -> Iterator[PickRow]:
    for place, row in read_table(lines, name, _COLUMNS, optional=("automatic",)):
        yield PickRow(
            place,
            row["cdp"] if "cdp" in row else row["cmp"],
            row["t0_s"] if "t0_s" in row else row["t0_ms"] / 1000,
            row["v_mps"] if "v_mps" in row else row["v_ftps"] * METRES_IN["ft"],
            bool(row.get("automatic")),
        )


def to_text(picks: VelocityField) -> str:
    rows = [
        f"{cdp},{pick.time:.6f},{pick.velocity:.2f},{pick.automatic:d}"
        for cdp, function in picks.functions.items()
        for pick in function.picks
    ]
    return "\n".join(["cdp,t0_s,v_mps,automatic", *rows, ""])
