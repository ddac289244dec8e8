"""PNG pictures of gathers, spectra and sections. They need no display, and no Qt."""

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np

from ..arrays import Array, clip_level
from ..data.axis import Axis
from ..data.gather import Gather
from ..data.picks import VelocityFunction
from ..data.section import Section
from ..data.settings import Curve
from ..data.spectrum import Spectrum
from ..interval.inversion import IntervalVelocity
from ..processing.display import SectionPicture, gather_picture, section_picture
from ..spectra.coherence import MEASURES
from ..spectra.eta_panels import EtaPanel
from ..units import METRES_IN, in_units, is_metric
from .files import writing

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@contextmanager
def figure(
    path: Path | BinaryIO, columns: int = 1, size: tuple[float, float] = (11, 6), units: str = "m"
) -> Iterator[list["Axes"]]:
    from matplotlib.figure import Figure  # slow to import, and the window never needs it

    page = Figure(size, layout="constrained")
    yield list(page.subplots(1, columns, sharey=True, squeeze=False)[0])
    for axes in page.axes if units != "m" else ():
        axes.set_title(in_units(axes.get_title(), units))
        for axis in (axes.xaxis, axes.yaxis):
            if is_metric(label := axis.get_label_text()):
                axis.set_label_text(units if label == "m" else in_units(label, units))
                _tick_in(axis, METRES_IN[units])
    with writing(path) if isinstance(path, Path) else nullcontext(path) as scratch:
        page.savefig(scratch, format="png", dpi=110)


def _tick_in(axis: Any, metres: float) -> None:
    from matplotlib.ticker import MaxNLocator

    low, high = sorted(axis.get_view_interval() / metres)
    ticks = [tick for tick in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high) if low <= tick <= high]
    axis.set_ticks(metres * np.array(ticks), [f"{tick:g}" for tick in ticks])


def _show(
    axes: "Axes", data: Array, across: Array | tuple[float, float], axis: Axis, colours: str,
    limits: tuple[float, float], label: str = "", alpha: float = 1.0,
) -> None:  # fmt: skip
    margin = 0.5 * (across[-1] - across[0]) / max(len(data) - 1, 1) or 0.5
    extent = (across[0] - margin, across[-1] + margin, axis.stop + axis.step / 2, axis.start - axis.step / 2)
    image = axes.imshow(data.T, colours, aspect="auto", extent=extent, vmin=limits[0], vmax=limits[1], alpha=alpha)
    if label:
        axes.figure.colorbar(image, ax=axes, label=label, aspect=40, pad=0.02)
    if axes is axes.figure.axes[0]:
        axes.set_ylabel(axis.domain.label)


def draw_gather(axes: "Axes", gather: Gather, title: str) -> None:
    picture = gather_picture(gather)
    _show(axes, picture.columns, picture.span, gather.axis, "gray_r", (-picture.clip, picture.clip))
    axes.set(xlabel="Offset (m)", title=title)


def draw_spectrum(axes: "Axes", spectrum: Spectrum, picks: VelocityFunction | None = None) -> None:
    measure, top = MEASURES[spectrum.measure], clip_level(spectrum.coherence, 99.9)
    colours, limits = ("gray_r", (-top, top)) if measure.signed else ("viridis", (0.0, top))
    _show(axes, spectrum.coherence, spectrum.velocities, spectrum.axis, colours, limits, measure.label)
    if picks:
        axes.plot(picks.velocities, picks.times, "o-", color="white", markerfacecolor="none", linewidth=1)
    axes.set(xlabel="Velocity (m/s)", title=f"CDP {spectrum.cdp}")


def draw_eta_panel(axes: "Axes", panel: EtaPanel) -> None:
    axis = Axis(panel.rows[0], panel.rows[1] - panel.rows[0], len(panel.rows))
    _show(axes, panel.coherence, panel.etas, axis, "viridis", (0.0, clip_level(panel.coherence, 99.9)), "Semblance")
    axes.set(xlabel="η", ylabel="Velocity (m/s)" if panel.time else axis.domain.label)


def draw_section(axes: "Axes", section: Section, title: str, velocity: Array | None = None) -> None:
    """`velocity`, on the section's own grid, is laid over it in colour."""
    across = section.cdps if section.x is None else section.x
    clip = clip_level(section.data)
    _show(axes, section.data, across, section.axis, "gray_r", (-clip, clip))
    if velocity is not None:
        low, high = np.percentile(velocity, [0.5, 99.5])
        _show(axes, velocity, across, section.axis, "viridis", (low, high), "Velocity (m/s)", 0.45)
    axes.set(xlabel="CDP" if section.x is None else "Position (m)", title=title)


def draw_field(axes: "Axes", section: Section, title: str, unit: str, style: str = "values") -> None:
    """`style` is "values", "seismic" or "difference"; the last two are centred on zero."""
    across = section.cdps if section.x is None else section.x
    order = np.argsort(across)
    picture: SectionPicture = section_picture(section.data[order], across[order], section.axis, style != "values")
    colours = {"values": "viridis", "seismic": "gray_r", "difference": "RdBu_r"}[style]
    _show(axes, picture.columns, picture.span, section.axis, colours, picture.levels, unit)
    axes.set(xlabel="CDP" if section.x is None else "Position (m)", title=title)


def draw_interval(axes: "Axes", result: IntervalVelocity, title: str, well: Curve, has_prior: bool) -> None:
    times = result.axis.values
    if well:
        axes.plot(*np.array(well).T[::-1], color="0.55", linewidth=0.7, label="well")
    if result.band:
        axes.fill_betweenx(times, result.band.low, result.band.high, alpha=0.2, linewidth=0, label="95% band")
    if has_prior:
        axes.plot(result.prior, times, "--", color="tab:green", linewidth=1, label="prior")
    axes.plot(result.velocity, times, label="interval")
    axes.plot(result.rms, times, color="tab:orange", linewidth=1, label="RMS given back")
    axes.plot(result.picked, result.times, "k.", label="picks")
    axes.set(xlabel="Velocity (m/s)", title=title, ylim=(times[-1], 0))
    if axes is axes.figure.axes[0]:
        axes.set_ylabel(result.axis.domain.label)
