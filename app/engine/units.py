"""Feet, for readers, writers and labels. Everything inside is in metres."""

import re

METRES_IN = {"m": 1.0, "ft": 0.3048}

_NUMBER = r"\d+(?:\.\d+)?"
_QUANTITY = re.compile(rf"(?<![\w.])({_NUMBER}(?:(?: to | and | ± | by ){_NUMBER})*) m(/s)?(?![\w/]|\.\w)")
_UNIT = re.compile(r"(?<=\()m(?=(/s)?\))|(?<![\w/])m(?=/s\b)")


def in_units(text: str, units: str) -> str:
    """A sentence or a label that is written in m and m/s, with those lengths and velocities in `units`."""
    if units == "m":
        return text

    def converted(number: re.Match[str]) -> str:
        return f"{float(number[0]) / METRES_IN[units]:.{min(len(number[0].partition('.')[2]), 2)}f}"

    text = _QUANTITY.sub(lambda found: f"{re.sub(_NUMBER, converted, found[1])} {units}{found[2] or ''}", text)
    return _UNIT.sub(units, text)


def is_metric(label: str) -> bool:
    """Whether a heading or an axis is of a length or a velocity."""
    return label == "m" or bool(_UNIT.search(label))
