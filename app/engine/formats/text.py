"""Text files as people save them: the one place that decodes text and reads tables and numbers."""

import codecs
import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ..errors import MoveoutError, require
from .files import reading, writing

MOST_BYTES = 200_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"), (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
)  # fmt: skip
_GUARDED = re.compile(r"'+\s*[=+\-@]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def is_text(path: Path) -> bool:
    with reading(path), path.open("rb") as file:
        start = file.read(4096)
    text = start.decode(_encoding(start), "ignore")
    return bool(text) and not re.search(r"[\x00-\x08]", text)


def _encoding(raw: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if raw.startswith(mark)), "utf-8")
    if encoding == "utf-8" and raw[:200].count(0) > len(raw[:200]) // 3:
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return encoding


def read_lines(path: Path) -> list[str]:
    with reading(path):
        require(path.stat().st_size <= MOST_BYTES, f"{path.name} is too large to be a text table.")
        raw = path.read_bytes()
    try:
        text = raw.decode(_encoding(raw))
    except UnicodeDecodeError:
        text = raw.decode("latin-1")  # numbers and keywords are the same in every legacy code page
    require("\0" not in text, f"{path.name} is not a text file.")
    return re.split(r"\r*\n|\r", text.replace("\ufeff", "").replace("\xa0", " ").rstrip("\x1a"))


def write_text(path: Path, text: str) -> None:
    with writing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def table_text(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """CSV. NaN and None are left empty, and text that a spreadsheet would run as a formula gets a leading quote."""

    def cell(value: object) -> object:
        if isinstance(value, float):
            return f"{value:.9g}" if math.isfinite(value) else ""
        return f"'{value}" if isinstance(value, str) and _GUARDED.match(f"'{value}") else value

    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows([headings, *(map(cell, row) for row in rows)])
    return buffer.getvalue()


def number(text: str, place: str, decimal_comma: bool = False) -> float:
    """`place` says where the text stands, for the error."""
    cleaned = text.strip().replace("\N{MINUS SIGN}", "-")
    if decimal_comma:
        cleaned = cleaned.replace(",", ".")
    require(
        _NUMBER.fullmatch(cleaned) and math.isfinite(float(cleaned)),
        f"{place}: {text.strip()[:40]!r} is not a number." if cleaned else f"{place}: a value is missing.",
    )
    return float(cleaned)


def read_table(
    lines: Sequence[str],
    name: str,
    required: Mapping[str, Sequence[str]],
    optional: Sequence[str] = (),
    text: Sequence[str] = (),
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each row's place, for errors, and its numbers by heading; the columns in `text` hold names instead.

    `required` gives, for each quantity, the headings that it may stand under. The header is the first line that has
    one of each, in any order and letter case. What is above it, comments and blank rows are passed over.
    """
    start, delimiter, headings = _find_header(lines, name, required)
    wanted = [
        heading for heading in (*(h for each in required.values() for h in each), *optional) if heading in headings
    ]
    for heading in wanted:
        require(headings.count(heading) == 1, f"{name} has two columns named {heading}.")
    for index, line in enumerate(lines[start + 1 :], start + 2):
        cells = _cells(line, delimiter)
        if not any(cells) or line.lstrip(' \t"').startswith("#") or list(map(_heading, cells)) == headings:
            continue
        place = f"{name}, line {index}"
        require(not any(cells[len(headings) :]), f"{place}: there are more values than columns.")
        row = dict(zip(headings, cells + [""] * len(headings), strict=False))
        given = [heading for heading in wanted if row[heading] or heading not in optional]
        require(all(row[heading] for heading in text), f"{place}: a name is missing.")
        names = {heading: row[heading][1:] if _GUARDED.match(row[heading]) else row[heading] for heading in text}
        yield (
            place,
            {heading: number(row[heading], place, delimiter != ",") for heading in given if heading not in text}
            | names,
        )


def has_columns(lines: Sequence[str], required: Mapping[str, Sequence[str]]) -> bool:
    try:
        _find_header(lines, "", required)
    except MoveoutError:
        return False
    return True


def number_rows(
    lines: Sequence[str], name: str, may_be_empty: bool = False
) -> tuple[list[str], list[tuple[str, list[float]]]]:
    """The lines above the first row of numbers, and each row with its place. Empty cells, if allowed, are NaN."""
    header: list[str] = []
    rows: list[tuple[str, list[float]]] = []
    delimiter = None
    for index, line in enumerate(lines, 1):
        text, place = re.split(r"#|//|^\s*[!*%]", line)[0], f"{name}, line {index}"
        if not rows:
            delimiter = next((each for each in (*";\t|,", " ") if _is_number_row(text, each)), None)
            if not delimiter:
                header.append(line)
                continue
        assert delimiter
        cells = _cells(text, delimiter)
        if not any(cells) or line in header or re.fullmatch(r"\s*(end|eof|[-=_]{3,})\s*", text, re.IGNORECASE):
            continue
        width = (
            len(rows[0][1]) if rows else len(cells) if may_be_empty else max(i + 1 for i, c in enumerate(cells) if c)
        )
        require(
            len(cells) >= width and not any(cells[width:]),
            f"{place}: there are {sum(map(bool, cells))} values, where the first row has {width}.",
        )
        row = [
            math.nan if may_be_empty and _is_gap(cell) else number(cell, place, delimiter != ",")
            for cell in cells[:width]
        ]
        rows.append((place, row))
    require(rows, f"{name} holds no rows of numbers.")
    # A first row with a slip in it would otherwise pass for part of the header.
    last = next((index for index in reversed(range(len(header))) if header[index].strip()), None)
    if last is not None and delimiter and re.match(r"\s*[-+.]?\d", header[last]):
        cells = [cell for cell in _cells(header[last], delimiter) if cell]
        for cell in (
            cells if len(cells) == len(rows[0][1]) and sum(bool(_NUMBER.match(each)) for each in cells) > 1 else ()
        ):
            number(cell, f"{name}, line {last + 1}", delimiter != ",")
    return header, rows


def _is_gap(cell: str) -> bool:
    return cell.lower() in ("", "nan", "na", "n/a", "null", "-")


def _is_number_row(text: str, delimiter: str) -> bool:
    cells = [cell.replace("\N{MINUS SIGN}", "-") for cell in _cells(text, delimiter) if not _is_gap(cell)]
    return len(cells) > 1 and all(
        _NUMBER.fullmatch(cell if delimiter == "," else cell.replace(",", ".")) for cell in cells
    )


def split_headings(line: str, count: int) -> list[str]:
    """A line as `count` headings, however they are separated; empty if it cannot be that."""
    line = line.strip("#!*%/ ")
    splits = [_cells(line, delimiter) for delimiter in ";\t|,"]
    splits += [re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line), re.split(r"\s{2,}", line)]
    return next((cells[:count] for cells in splits if sum(map(bool, cells)) == count), [])


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit of "Vp (km/s)" or "vp_km/s"; the unit is empty if there is none."""
    units = r"(?:[uµ]s(?:ec)?|km|m|ft|f)(?:_?per_?|[/_p])(?:ft|f|m|s|sec)|msec|ms|sec|s|m|ft"
    found = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", heading) or re.fullmatch(
        rf"(.+?)[_ ]({units})", heading, re.IGNORECASE
    )
    return (found[1], found[2].strip()) if found else (heading, "")


def _find_header(lines: Sequence[str], name: str, required: Mapping[str, Sequence[str]]) -> tuple[int, str, list[str]]:
    missing = list(required)
    for index, line in enumerate(lines[:200]):
        for delimiter in ",;\t| ":
            headings = [_heading(cell) for cell in _cells(line.lstrip("# ") if "#" in line[:3] else line, delimiter)]
            absent = [quantity for quantity, names in required.items() if not set(names) & set(headings)]
            if not absent:
                return index, delimiter, headings
            missing = min(missing, absent, key=len)
    raise MoveoutError(f"{name} has no column named {' or '.join(required[quantity][0] for quantity in missing)}.")


def _cells(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split() if delimiter == " " else [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(
            csv.reader([line.strip() if delimiter == " " else line], delimiter=delimiter, skipinitialspace=True)
        )
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def _heading(cell: str) -> str:
    return "_".join(re.findall(r"[a-z0-9]+", cell.lower().replace("/s", "ps")))
