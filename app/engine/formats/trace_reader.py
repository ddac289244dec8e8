"""Read SEG-Y and SU traces through a memory map.

segyio is not used for this: it cannot detect byte order, misreads some revision 2 and IBM files, and holds the GIL.
"""

from dataclasses import replace
from pathlib import Path

import numpy as np

from ..arrays import Array
from ..data.axis import Axis, Domain
from ..data.gather import Gather
from ..data.settings import METRES_IN, ImportOptions
from ..data.survey import Survey
from ..errors import MissingSetting, require
from ..tasks import Progress, no_progress
from .files import PathLike, reading
from .header_geometry import GEOMETRY_FIELDS, apply_scalar, geometry_from_headers
from .trace_layout import IBM, TRACE_HEADER_BYTES, Layout, find_layout, trace_header_type

_FIELDS = (
    *GEOMETRY_FIELDS, "TraceIdentificationCode", "DelayRecordingTime", "ScalarTraceHeader", "TRACE_SAMPLE_COUNT",
    "TRACE_SAMPLE_INTERVAL",
)  # fmt: skip
_DEAD_CODES = (2, 3)


class TraceFile:
    """The traces of one file on a common time axis. Dead traces, and those with non-finite samples, read as zeros."""

    def __init__(self, raw: Array, layout: Layout, progress: Progress) -> None:
        self.layout = layout
        count, self.left_over = layout.whole_traces(len(raw))
        self._rows = raw[layout.first_byte :][: count * layout.trace_bytes].reshape(count, -1)
        self._header_type = trace_header_type(layout.order)
        self.columns = {name: np.empty(count, np.int64) for name in _FIELDS}
        for start in range(0, count, 20_000):
            progress(start / count)
            headers = self.headers(np.arange(start, min(start + 20_000, count)))
            for name, column in self.columns.items():
                column[start : start + len(headers)] = headers[name]
        self.dead = np.isin(self.columns["TraceIdentificationCode"], _DEAD_CODES)
        self._shifts = np.zeros(count)
        self._samples = layout.samples

    def align(self, interval: float) -> Axis:
        """Put the traces on one axis, which starts at the earliest delay, and return it."""
        delays = self.columns["DelayRecordingTime"] / 1000
        if self.layout.kind == "SEG-Y":  # SU keeps other things in the scalar's bytes
            scalar = self.columns["ScalarTraceHeader"]
            delays = apply_scalar(delays, np.where(np.isin(np.abs(scalar), (10, 100, 1000, 10_000)), scalar, 1))
        counts = self.columns["TRACE_SAMPLE_COUNT"]
        if np.ptp(counts):  # a header whose length is wrong, unlike the others', is garbled
            is_sound = np.isin(counts, (0, self.layout.samples))
            delays = np.where(is_sound, delays, np.median(delays[is_sound]) if is_sound.any() else 0)
        start = float(delays[~self.dead].min()) if not self.dead.all() else 0.0
        self._shifts = np.where(self.dead, 0, np.round((delays - start) / interval, 6))
        self._samples = self.layout.samples + int(np.ceil(self._shifts.max()))
        require(
            self._samples <= 10 * self.layout.samples + 10_000,
            f"The traces' delay times differ by {self._shifts.max() * interval:g} s, which cannot be right.",
        )
        return Axis(start, interval, self._samples)

    def headers(self, traces: Array) -> Array:
        return self._rows[traces, :TRACE_HEADER_BYTES].view(self._header_type)[:, 0]

    def read(self, traces: Array) -> Array:
        stored = self._rows[traces, self.layout.header_bytes :].view(self.layout.sample_type)
        with np.errstate(over="ignore", invalid="ignore"):
            data = _from_ibm(stored) if self.layout.sample_format == IBM else stored.astype(np.float32, copy=False)
        data[self.dead[traces] | ~np.isfinite(data).all(axis=1)] = 0
        if self._samples == self.layout.samples:
            return data
        samples = np.arange(self._samples)
        aligned = np.empty((len(data), self._samples), np.float32)
        for row, trace, shift in zip(aligned, data, self._shifts[traces], strict=True):
            row[:] = np.interp(samples - shift, samples[: len(trace)], trace, left=0, right=0)
        return aligned


def _from_ibm(words: Array) -> Array:
    words = words.astype(np.uint32)
    magnitude = np.ldexp((words & 0xFFFFFF).astype(np.float32), 4 * (words >> 24 & 0x7F).astype(np.int32) - 280)
    return np.where(words >> 31, -magnitude, magnitude)


def open_traces(path: Path, progress: Progress = no_progress) -> TraceFile:
    with reading(path):
        raw = np.asarray(np.memmap(path, np.uint8, mode="r"))
        return TraceFile(raw, find_layout(raw, path.name), progress)


def open_survey(path: PathLike, options: ImportOptions | None = None, progress: Progress = no_progress) -> Survey:
    """Open a SEG-Y or SU file of either byte order and any trace order. Only the headers are read now."""
    path, options = Path(path), options or ImportOptions()
    traces = open_traces(path, progress)
    warnings = _file_warnings(traces)
    axis = traces.align(options.dt or _sample_interval(traces, path.name, warnings))
    units = options.units or ("ft" if traces.layout.feet else "m")
    geometry = geometry_from_headers(traces.columns, options, METRES_IN[units], warnings)
    return Survey(traces, axis, geometry, path, units, tuple(warnings))


def read_image_gathers(path: PathLike) -> list[Gather]:
    """Image gathers as `save_gathers` writes them: the sample interval field holds millimetres of depth."""
    survey = open_survey(path)
    survey.require_gathers()
    axis = Axis(1000 * survey.axis.start, round(1000 * survey.axis.step, 6), survey.axis.count, Domain.DEPTH)
    x = [None] * len(survey.cdps) if survey.cdp_x is None else survey.cdp_x.round(2).tolist()
    return [replace(survey.gather(cdp), axis=axis, x=place) for cdp, place in zip(survey.cdps, x, strict=True)]


def _file_warnings(traces: TraceFile) -> list[str]:
    warnings = []
    if traces.left_over:
        warnings.append(f"The file ends in the middle of a trace; its {len(traces.dead)} whole traces are used.")
    stated = traces.columns["TRACE_SAMPLE_COUNT"]
    wrong = stated[(stated != 0) & (stated != traces.layout.samples)]
    if wrong.size:
        warnings.append(
            f"{wrong.size} trace headers state {wrong[0]} samples, but the file's size gives {traces.layout.samples}."
        )
    if traces.dead.any():
        warnings.append(f"{traces.dead.sum()} traces are marked dead, and are left out.")
    return warnings


def _sample_interval(traces: TraceFile, name: str, warnings: list[str]) -> float:
    stated = traces.columns["TRACE_SAMPLE_INTERVAL"]
    values, counts = np.unique(stated[stated > 0], return_counts=True)
    in_traces = float(values[counts.argmax()]) / 1e6 if values.size else None
    in_file = traces.layout.interval
    if in_traces and in_file and in_traces != in_file:
        if (traces.columns["TRACE_SAMPLE_COUNT"] != traces.layout.samples).all():
            warnings.append(f"The trace headers are unreliable, so the binary header's {in_file * 1000:g} ms is used.")
            return in_file
        raise MissingSetting(
            f"{name} states a sample interval of {in_file * 1000:g} ms in its binary header and of "
            f"{in_traces * 1000:g} ms in its trace headers.",
            "dt",
        )
    interval = in_traces or in_file
    if not interval:
        raise MissingSetting(f"{name} states no sample interval.", "dt")
    if values.size > 1:
        warnings.append(f"Traces state {values.size} different sample intervals; {interval * 1000:g} ms is used.")
    return interval
