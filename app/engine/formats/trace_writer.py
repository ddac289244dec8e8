"""Write SEG-Y (revision 1, big-endian, IEEE) and SU (this machine's byte order, as Seismic Unix expects)."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..data.axis import Axis, Domain
from ..data.section import Section
from ..data.survey import Survey
from ..errors import require
from .files import PathLike, by_extension, writing
from .trace_layout import IEEE, TEXT_BYTES, trace_header_type

TRACE_FORMATS = {".sgy": ">", ".segy": ">", ".su": "="}
"""The byte order of each extension."""

_HEADER = trace_header_type(">")
_DEPTH_MARK = "DEPTH IN METRES; THE SAMPLE INTERVAL IS IN MILLIMETRES"


def new_headers(cdps: Array, offsets: Array, x: Array | None) -> Array:
    """Trace headers for these CDPs, signed offsets (m) and midpoints (m)."""
    headers = np.zeros(len(cdps), _HEADER)
    headers["CDP"], headers["offset"] = cdps, np.rint(offsets)
    headers["TraceIdentificationCode"] = headers["CoordinateUnits"] = headers["SourceGroupScalar"] = 1
    if x is not None:
        positions = {"SourceX": x - offsets / 2, "GroupX": x + offsets / 2, "CDP_X": x}
        values = np.concatenate(list(positions.values()))
        # Whole metres where they are exact, because many programs ignore the scalar.
        scale = 1 if np.allclose(values, np.rint(values), rtol=0, atol=0.005) else 100
        headers["SourceGroupScalar"] = 1 if scale == 1 else -scale
        for name, position in positions.items():
            headers[name] = np.rint(position * scale)
    return headers


def survey_headers(survey: Survey, traces: Array) -> Array:
    """The traces' own headers, with the CDPs and offsets that were worked out or given on import."""
    geometry = survey.geometry
    original = survey.source.headers(traces)
    if original is None:
        midpoints = None if geometry.midpoints is None else geometry.midpoints[traces]
        return new_headers(geometry.cdps[traces], geometry.offsets[traces], midpoints)
    headers = original.astype(_HEADER)
    headers["CDP"] = geometry.cdps[traces]
    headers["offset"] = np.rint(geometry.offsets[traces] / (0.3048 if survey.units == "ft" else 1))
    return headers


def write_traces(
    path: PathLike, blocks: Iterable[tuple[Array, Array]], axis: Axis, title: str, units: str = "m"
) -> None:
    """Write blocks of (headers, data), one at a time."""
    path = Path(path)
    order = by_extension(TRACE_FORMATS, path, "Traces")
    is_segy = order == ">"
    per_unit = 1000 if axis.domain is Domain.TIME else 1
    interval = round(axis.step * per_unit * 1000)
    require(axis.count < 2**16, f"{path.name} cannot hold traces of {axis.count} samples; the limit is 65535.")
    require(
        0 < interval < 2**15 and abs(interval / (axis.step * per_unit * 1000) - 1) < 1e-3,
        f"{path.name} cannot state a sample interval of {axis.step:g} {axis.domain.unit}.",
    )
    record = np.dtype([("header", trace_header_type(order)), ("data", order + "f4", (axis.count,))])
    written = 0
    with writing(path) as scratch, scratch.open("wb") as file:
        if is_segy:
            file.write(_file_header(axis, interval, title, units))
        for headers, data in blocks:
            records = np.empty(len(data), record)
            records["header"], records["data"] = headers, data
            header = records["header"]
            header["TRACE_SEQUENCE_LINE"] = header["TRACE_SEQUENCE_FILE"] = written + 1 + np.arange(len(data))
            header["TRACE_SAMPLE_COUNT"], header["TRACE_SAMPLE_INTERVAL"] = axis.count, interval
            header["DelayRecordingTime"], header["ScalarTraceHeader"] = round(axis.start * per_unit), 0
            if not is_segy:
                records.view(np.uint8).reshape(len(data), -1)[:, 180:240] = 0  # SU has its own fields here
                if axis.domain is Domain.DEPTH:
                    records.view(np.uint8).reshape(len(data), -1)[:, 180:188] = np.array(
                        [axis.step, axis.start], np.float32
                    ).view(np.uint8)
            file.write(records.tobytes())
            written += len(data)


def _file_header(axis: Axis, interval: int, title: str, units: str) -> bytes:
    lines = ["WRITTEN BY MOVEOUT", title.upper(), _DEPTH_MARK if axis.domain is Domain.DEPTH else "TWO-WAY TIME"]
    lines += ["CDP 21-24  OFFSET 37-40  SCALAR 71-72  SOURCE X 73-76  RECEIVER X 81-84"]
    lines += [""] * (38 - len(lines)) + ["SEG Y REV1", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {line}"[:80].ljust(80) for number, line in enumerate(lines, 1))
    binary = np.zeros(200, ">u2")
    fields = {3217: interval, 3221: axis.count, 3225: IEEE, 3255: 2 if units == "ft" else 1, 3501: 0x100, 3503: 1}
    for byte, value in fields.items():
        binary[(byte - 1 - TEXT_BYTES) // 2] = value
    return text.encode("cp037", "replace") + binary.tobytes()


def write_section(path: PathLike, section: Section, title: str = "section") -> None:
    """Write a stack, an image or a velocity field as SEG-Y or SU, one trace a position."""
    headers = new_headers(section.cdps, np.zeros(len(section.cdps)), section.x)
    write_traces(path, [(headers, section.data)], section.axis, title)


def write_survey(path: PathLike, survey: Survey, title: str = "prestack data") -> None:
    """Write every trace, in the survey's own order, as SEG-Y or SU."""
    blocks = np.array_split(np.arange(survey.trace_count), 1 + survey.trace_count // 2000)
    traces = ((survey_headers(survey, block), survey.source.read(block)) for block in blocks)
    write_traces(path, traces, survey.axis, title, survey.units)
