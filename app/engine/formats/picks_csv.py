"""Picks as a table with the columns cdp, t0_s and v_mps, and optionally eta, sigma_v_mps and automatic."""

from collections.abc import Iterator, Sequence

from ..data.picks import VelocityField
from ..data.settings import METRES_IN
from .picks_rows import PickRow
from .text import read_table, table_text

_COLUMNS = {"cdp": ("cdp", "cmp"), "time": ("t0_s", "t0_ms"), "velocity": ("v_mps", "v_ftps")}


def read_rows(lines: Sequence[str], name: str) -> Iterator[PickRow]:
    for place, row in read_table(lines, name, _COLUMNS, optional=("automatic", "eta", "sigma_v_mps")):
        yield PickRow(
            place,
            row["cdp"] if "cdp" in row else row["cmp"],
            row["t0_s"] if "t0_s" in row else row["t0_ms"] / 1000,
            row["v_mps"] if "v_mps" in row else row["v_ftps"] * METRES_IN["ft"],
            bool(row.get("automatic")),
            row.get("eta", 0.0),
            row.get("sigma_v_mps"),
        )


def to_text(picks: VelocityField) -> str:
    rows = (
        (cdp, pick.time, pick.velocity, pick.eta, pick.sigma, int(pick.automatic))
        for cdp, function in picks.functions.items()
        for pick in function.picks
    )
    return table_text(("cdp", "t0_s", "v_mps", "eta", "sigma_v_mps", "automatic"), rows)
