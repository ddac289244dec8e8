"""Tables as people save them: with headings in any order, or as bare columns of numbers."""

import csv
import io
import math
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from ..errors import MoveoutError, require
from ..units import METRES_IN
from .text import NUMBER, number

_GUARDED = re.compile(r"'+(\s*[=+\-@]|[\t\r])")
_METRIC = re.compile(r"(.*)_m(ps)?")
_COMMENT = re.compile(r'[\s"]*(//|#(?!N/A|[A-Z/0]+[!?]))')  # but not a spreadsheet's #REF!
_DELIMITERS = ",;\t| "


def table_text(headings: Sequence[str], rows: Iterable[Sequence[object]], units: str = "m") -> str:
    """CSV. NaN and None are left empty, and text that a spreadsheet would run as a formula gets a leading quote.

    In feet, each column in metres gains a twin at the end, so that programs find the columns that they know.
    """
    twins = [index for index, each in enumerate(headings) if _METRIC.fullmatch(each)] if units == "ft" else []

    def cell(value: object) -> object:
        if isinstance(value, float):
            return f"{value:.9g}" if math.isfinite(value) else ""
        return f"'{value}" if isinstance(value, str) and _GUARDED.match(f"'{value}") else value

    def cells(row: Sequence[Any]) -> list[object]:
        return [cell(each) for each in (*row, *(row[index] and row[index] / METRES_IN["ft"] for index in twins))]

    writer = csv.writer(buffer := io.StringIO(), lineterminator="\n")
    writer.writerow([*headings, *(_in_feet(headings[index]) for index in twins)])
    writer.writerows(map(cells, rows))
    return buffer.getvalue()


def _in_feet(heading: str) -> str:
    return _METRIC.sub(r"\1_ft\2", heading)


class Headings(dict[str, str]):
    """The heading that each quantity was found under. `all` are the table's, in order."""

    all: Sequence[str] = ()


def read_table(
    lines: Sequence[str],
    name: str,
    required: Mapping[str, str],
    optional: Mapping[str, str] | None = None,
    needed: Collection[str] = (),
    text: Collection[str] = (),
) -> tuple[Headings, Iterator[tuple[str, dict[str, Any]]]]:
    """The headings, and each row's place, for errors, with its numbers by quantity; those in `text` are names.

    `required` and `optional` give the pattern of each quantity's heading, in lower case with _ between its words.
    An optional column may have empty cells unless it is `needed`. What is above the headings, comments and blank
    rows are passed over.
    """
    start, delimiter, found = _find_header(lines, name, required)
    headings = Headings()
    headings.all = found
    for quantity, pattern in {**required, **(optional or {})}.items():
        matching = [each for each in found if re.fullmatch(pattern, each)]
        matching = [each for each in matching if each == quantity] or matching
        require(len(matching) < 2, f"{name} has two columns for one quantity: {' and '.join(matching[:2])}.")
        if matching:
            headings[quantity] = matching[0]

    has_decimal_commas = delimiter != "," and any(re.search(r"\d,\d", line) for line in lines[start + 1 : start + 200])

    def rows() -> Iterator[tuple[str, dict[str, Any]]]:
        for index, line in enumerate(lines[start + 1 :], start + 2):
            cells = _cells(line, delimiter)
            if _is_blank(line, cells) or (line == lines[start]):
                continue
            place, row = f"{name}, line {index}", dict(zip(found, cells + [""] * len(found), strict=False))
            beyond = next((cell for cell in cells[len(found) :] if cell), "#")
            require(beyond.startswith("#"), f"{place}: there are more values than columns.")
            values: dict[str, Any] = {}
            for quantity, heading in headings.items():
                if quantity in text:
                    require(cell := row[heading], f"{place}: a name is missing.")
                    values[quantity] = cell[1:] if _GUARDED.match(cell) else cell
                elif row[heading] or quantity in required or quantity in needed:
                    require(
                        not (has_decimal_commas and re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", row[heading])),
                        f"{place}: beside decimal commas, the point in {row[heading]} may mark thousands; take it out.",
                    )
                    values[quantity] = value = number(row[heading].partition(" #")[0], place, delimiter != ",")
                    if _METRIC.fullmatch(heading) and (twin := row.get(_in_feet(heading))):
                        in_feet = number(twin, place, delimiter != ",")
                        require(
                            abs(in_feet * METRES_IN["ft"] - value) <= 1,
                            f"{place}: {heading} and {_in_feet(heading)} disagree; delete one of the two columns.",
                        )
            yield place, values

    return headings, rows()


def has_columns(lines: Sequence[str], required: Mapping[str, str]) -> bool:
    try:
        _find_header(lines, "", required, strict=True)
    except MoveoutError:
        return False
    return True


def _is_blank(line: str, cells: Sequence[str]) -> bool:
    return not any(cells) or bool(_COMMENT.match(line)) or not line.strip("-=_|+ \t")


def _find_header(
    lines: Sequence[str], name: str, required: Mapping[str, str], strict: bool = False
) -> tuple[int, str, list[str]]:
    """A title may have the same words, so the line that is nearest above rows of its own width is taken."""
    missing, best = list(required), None
    for index, line in enumerate(lines[:200]):
        for delimiter in _DELIMITERS if len(line) < 10_000 else ():
            headings = [
                _heading(cell) for cell in _heading_cells(line.lstrip("#% ") if "#" in line[:3] else line, delimiter)
            ]
            absent = [key for key, form in required.items() if not any(re.fullmatch(form, each) for each in headings)]
            missing = min(missing, absent, key=len)
            if absent:
                continue
            following = (
                cells for each in lines[index + 1 : index + 50] if not _is_blank(each, cells := _cells(each, delimiter))
            )
            first = next(following, None)
            width = sum(map(bool, headings))
            fits = first is None or (1 < sum(map(bool, first)) <= width <= len(first) and any(map(NUMBER.match, first)))
            if fits or not (best or (strict and delimiter == " ")):
                best = (fits, index, delimiter, headings)
                break
        if best and best[0] and index > best[1] and re.match(r"\W*\d", line):
            break
    if best:
        return best[1:]
    raise MoveoutError(f"{name} has no column named {' or '.join(missing)}.")


def _heading_cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " " and '"' not in line:
        return re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", line)
    return _cells(line, delimiter)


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
    return "_".join(re.findall(r"[a-z0-9]+", cell.lower().replace("/s", "ps").replace("η", "eta")))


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
        headed = len(next(filter(None, (split_headings(each, len(cells)) for each in header[-2:])), ()))
        width = len(rows[0][1]) if rows else headed or max(column + 1 for column, cell in enumerate(cells) if cell)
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
            cells if len(cells) == len(rows[0][1]) and sum(bool(NUMBER.match(each)) for each in cells) > 1 else ()
        ):
            number(cell, f"{name}, line {last + 1}", delimiter != ",")
    return header, rows


def _is_gap(cell: str) -> bool:
    return cell.lower() in ("", "nan", "na", "n/a", "null", "-")


def _is_number_row(text: str, delimiter: str) -> bool:
    cells = [cell.replace("\N{MINUS SIGN}", "-") for cell in _cells(text, delimiter) if not _is_gap(cell)]
    return len(cells) > 1 and all(
        NUMBER.fullmatch(cell if delimiter == "," else cell.replace(",", ".")) for cell in cells
    )


def split_headings(line: str, count: int) -> list[str]:
    """A line as `count` headings, however they are separated; empty if it cannot be that."""
    line = line.strip("#!*%/ ")
    splits = [_cells(line, delimiter) for delimiter in ";\t|,"]
    splits += [_heading_cells(line, " "), re.split(r"\s{2,}", line)]
    return next((cells[:count] for cells in splits if sum(map(bool, cells)) == count), [])


def split_heading(heading: str) -> tuple[str, str]:
    """The name and the unit of "Vp (km/s)" or "vp_km/s"; the unit is empty if there is none."""
    units = r"(?:[uµ]s(?:ec)?|km|m|ft|f)(?:_?per_?|[/_p])(?:ft|f|m|s|sec)|msec|ms|sec|s|m|ft"
    found = re.fullmatch(r"(.*?)\s*[(\[](.*)[)\]]", heading) or re.fullmatch(
        rf"(.+?)[_ ]({units})", heading, re.IGNORECASE
    )
    return (found[1], found[2].strip()) if found else (heading, "")
