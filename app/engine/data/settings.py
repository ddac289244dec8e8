"""The choices that steer processing, scanning and migration. A value of None means "take it from the data"."""

import math
import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import require
from ..units import METRES_IN
from .model import require_plausible

MuteLine = tuple[tuple[float, float], ...]
"""Points (offset in m, time in s or depth in m), in order of offset."""

Curve = tuple[tuple[float, float], ...]
"""Points (time in s, velocity in m/s), in order of time. It is linear between them and constant beyond."""

MOST_VELOCITIES, MOST_LAYERS = 5000, 50
SPLINE_DEGREES = {"cubic": 3, "linear": 1}


def require_positive(value: float | None, name: str) -> None:
    require(value is None or (math.isfinite(value) and value > 0), f"The {name} must be above zero, not {value}.")


def mute_line(points: MuteLine) -> MuteLine:
    """The points in order, one to an offset."""
    require(np.isfinite(points).all(), "A mute's offsets and times must be finite numbers.")
    return tuple(sorted({abs(float(offset)): float(position) for offset, position in points}.items()))


@dataclass(frozen=True)
class Conditioning:
    """What is done to traces as they are read, in the order of the fields. The file is never changed.

    band: corner frequencies (Hz) of a zero-phase band-pass: low cut, low pass, high pass, high cut.
    time_power: amplitudes are multiplied by time to this power.
    agc: length (s) of the window of automatic gain control.
    top_mute: everything earlier than this line is zeroed.
    inner_mute: everything later than this line is zeroed, out to the offset of its last point.
    stretch_limit: the largest stretch that moveout correction may cause, as a ratio.
    supergather: how many adjacent CDPs are analysed together; an odd number. If None, the automatic picker
        chooses from the data, and everything else takes one.
    law: the moveout law with which events are fitted and gathers corrected. Where η is zero, all are the hyperbola.
    """

    band: tuple[float, ...] | None = None
    time_power: float = 0.0
    agc: float | None = None
    top_mute: MuteLine = ()
    inner_mute: MuteLine = ()
    stretch_limit: float = 1.5
    supergather: int | None = None
    law: str = "alkhalifah"

    def __post_init__(self) -> None:
        if self.band is not None:
            band = tuple(map(float, self.band))
            object.__setattr__(self, "band", band)
            require(
                len(band) == 4 and 0 <= band[0] <= band[1] < band[2] <= band[3] < math.inf,
                "A band-pass needs four rising frequencies, such as 5,10,60,80.",
            )
        object.__setattr__(self, "top_mute", mute_line(self.top_mute))
        object.__setattr__(self, "inner_mute", mute_line(self.inner_mute))
        require(abs(self.time_power) <= 5, "The power of the time gain must lie between -5 and 5.")
        require_positive(self.agc, "AGC window")
        require(1 < self.stretch_limit <= 10, "The stretch limit must be a ratio above 1 and at most 10, such as 1.5.")
        require(
            self.supergather is None or (self.supergather > 0 and self.supergather % 2),
            "A supergather needs an odd number of CDPs.",
        )


@dataclass(frozen=True)
class Scan:
    """Trial velocities (m/s), the coherence measure, and the length of its window (s, or m in depth).

    The window shows `second_measure`, if there is one, beside the first.
    """

    vmin: float | None = None
    vmax: float | None = None
    dv: float | None = None
    window: float | None = None
    measure: str = "semblance"
    second_measure: str | None = None

    def __post_init__(self) -> None:
        require_plausible(np.array([limit for limit in (self.vmin, self.vmax) if limit is not None]), "The scan")
        require_positive(self.dv, "velocity step")
        require_positive(self.window, "coherence window")
        if self.vmin and self.vmax:
            require(self.vmin < self.vmax, f"The scan must run upward, not from {self.vmin:g} to {self.vmax:g} m/s.")
            require(
                not self.dv or 2 <= (self.vmax - self.vmin) / self.dv < MOST_VELOCITIES,
                f"The velocity step must give between 3 and {MOST_VELOCITIES} trial velocities.",
            )

    @property
    def is_complete(self) -> bool:
        return None not in (self.vmin, self.vmax, self.dv, self.window)

    @property
    def velocities(self) -> Array:
        assert self.vmin and self.vmax and self.dv, "complete the scan first"
        return self.vmin + self.dv * np.arange(int((self.vmax - self.vmin) / self.dv + 1e-6) + 1, dtype=np.float64)


@dataclass(frozen=True)
class Fitting:
    """How the window makes and fits events.

    feature: what a click snaps to. track: whether the first click follows the event across the offsets.
    stripping: how layers are made from events.
    """

    feature: str = "peak"
    track: bool = True
    solver: str = "lm"
    robust: bool = True
    stripping: str = "exact"


INVERSIONS = {"dix": "Dix", "svd": "SVD", "mre": "MRE"}


@dataclass(frozen=True)
class Inversion:
    """How picks become interval velocities.

    method: "dix", "svd" or "mre".
    prior: what `svd` and `mre` correct; if empty, a straight trend through each function. `prior_name` is its source.
    pick_error: the standard error of every pick, in percent; 0 fits them exactly. If None, each has its own, and
        picks of which none has one are exact.
    singular_values, damping: for `svd` on exact picks, how many to keep, and a damping as a share of the largest.
    spread: the nearest and furthest offset (m). If given, the picks are corrected for the stacking-velocity bias.
    smoothing: the shortest lateral change to keep, in CDPs.
    """

    method: str = "dix"
    prior: Curve = ()
    prior_name: str = ""
    pick_error: float | None = None
    singular_values: int | None = None
    damping: float = 0.0
    spread: tuple[float, float] | None = None
    smoothing: float | None = None

    def __post_init__(self) -> None:
        require(self.method in INVERSIONS, f"The method must be one of {', '.join(INVERSIONS)}, not {self.method}.")
        points = sorted(((float(time), float(value)) for time, value in self.prior), key=lambda point: point[0])
        object.__setattr__(self, "prior", tuple(points))
        require(all(0 <= time < math.inf for time, _ in points), "The prior's times cannot be negative.")
        require_plausible(np.array([value for _, value in points]), "The prior")
        require(self.pick_error is None or 0 <= self.pick_error <= 50, "The pick error must lie between 0 and 50%.")
        require_positive(self.singular_values, "number of singular values")
        require(0 <= self.damping <= 1, "The damping is a share of the largest singular value, from 0 to 1.")
        require(
            not (self.pick_error and (self.singular_values or self.damping)),
            "A pick error sets the damping itself, so it cannot go with a truncation or a damping.",
        )
        require_positive(self.smoothing, "smoothing length")
        if self.spread is not None:
            object.__setattr__(self, "spread", tuple(map(float, self.spread)))
            require(
                len(self.spread) == 2 and 0 <= self.spread[0] < self.spread[1] < math.inf,
                "A spread is the nearest offset and then the furthest.",
            )


@dataclass(frozen=True)
class Migration:
    """The image grid and the reach of the migration, in metres.

    aperture: the largest distance from a trace's midpoint to an image point.
    offset_bins: the number of traces in an image gather.
    max_dip: the steepest reflector to image, in degrees.
    mute: image gathers are used only below this line; by default out to an offset of 400 m plus 1.5 times the depth.
    """

    dx: float | None = None
    dz: float | None = None
    zmax: float | None = None
    aperture: float | None = None
    offset_bins: int | None = None
    max_dip: float = 60.0
    mute: MuteLine = ((400.0, 0.0), (1900.0, 1000.0))

    def __post_init__(self) -> None:
        object.__setattr__(self, "mute", mute_line(self.mute))
        require_positive(self.dx, "image trace spacing")
        require_positive(self.dz, "depth step")
        require_positive(self.zmax, "greatest depth")
        require_positive(self.aperture, "aperture")
        require_positive(self.offset_bins, "number of offset bins")
        require(5 <= self.max_dip <= 80, "The dip limit must lie between 5 and 80 degrees.")


@dataclass(frozen=True)
class Updating:
    """How the depth loop turns picks into a model.

    rule: "ray", "velocity", "slowness" or "tomography".
    identified: whether the `velocity` and `slowness` rules may take a horizon to be the same event as in the last
        pass. The `ray` rule works from reflection times, and does not need to know.
    interpolation: "cubic" or "linear", between analysis locations.
    smoothing: the shortest lateral change of velocity to keep (m); by default one and a half longest offsets.
    spacing: the distance between analysis locations (m).
    layers: how many horizons automatic picking looks for; by default those there are, or else every clear one.
    locked_depth: tomography changes nothing above this (m).
    """

    rule: str = "ray"
    identified: bool = True
    interpolation: str = "cubic"
    smoothing: float | None = None
    spacing: float | None = None
    layers: int | None = None
    locked_depth: float | None = None

    @property
    def is_tomography(self) -> bool:
        return self.rule == "tomography"

    def __post_init__(self) -> None:
        require_positive(self.locked_depth, "locked depth")
        require(self.interpolation in SPLINE_DEGREES, "The interpolation must be cubic or linear.")
        require_positive(self.smoothing, "smoothing length")
        require_positive(self.spacing, "spacing of the analysis locations")
        require(self.layers is None or 0 < self.layers <= MOST_LAYERS, f"There can be 1 to {MOST_LAYERS} layers.")


HEADER_WORDS = {
    "cdp": "CDP", "offset": "offset", "record": "FieldRecord", "scalar": "SourceGroupScalar", "sx": "SourceX",
    "sy": "SourceY", "gx": "GroupX", "gy": "GroupY", "cdpx": "CDP_X", "cdpy": "CDP_Y", "inline": "INLINE_3D",
    "crossline": "CROSSLINE_3D",
}  # fmt: skip
"""The words of a trace header that can be said to lie elsewhere, with segyio's names for them."""


def parse_header_bytes(text: str) -> tuple[tuple[str, int, int], ...]:
    """From such as "cdp=9, offset=181:2": each word's first byte, and its length if that is not four."""
    words = []
    for item in re.findall(r"[^,;\s]+", re.sub(r"\s*([=:])\s*", r"\1", text.lower())):
        found = re.fullmatch(r"(\w+)[=:](\d{1,3})(?::(\d))?", item)
        require(found, f"Header bytes are given as cdp=21,offset=37:4, and {item!r} is not of that form.")
        assert found
        words.append((found[1], int(found[2]), int(found[3] or (2 if found[1] == "scalar" else 4))))
    return tuple(words)


@dataclass(frozen=True)
class ImportOptions:
    """Overrides for what a seismic file states wrongly or not at all.

    units: "m" or "ft", the unit of the file's distances, and of the distances given here.
    dt: sample interval (s).
    offsets: (first, step), which restart at each shot record.
    single_gather: treat the whole file as one gather.
    cdp_spacing: the size of the bins to make from the coordinates; the CDP spacing where there are none.
    offsets_from_coordinates: pass over the offsets in the headers.
    sample_format: "ibm" or "ieee", in place of the binary header's.
    header_bytes: (word, first byte from 1, length of 2 or 4) for any of `HEADER_WORDS`.
    """

    units: str | None = None
    dt: float | None = None
    offsets: tuple[float, float] | None = None
    single_gather: bool = False
    cdp_spacing: float | None = None
    offsets_from_coordinates: bool = False
    sample_format: str | None = None
    header_bytes: tuple[tuple[str, int, int], ...] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "header_bytes", tuple(map(tuple, self.header_bytes)))
        for word, byte, size in self.header_bytes:
            require(word in HEADER_WORDS, f"There is no header word {word}; there are {', '.join(HEADER_WORDS)}.")
            require(
                size in (2, 4) and 1 <= byte <= 241 - size, f"The word {word} must be 2 or 4 bytes within 1 to 240."
            )
        require(self.sample_format in (None, "ibm", "ieee"), "The sample format must be ibm or ieee.")
        require(
            not (self.offsets and self.offsets_from_coordinates), "Offsets are given, or else taken from coordinates."
        )
        require(self.units is None or self.units in METRES_IN, f"The units must be m or ft, not {self.units}.")
        require_positive(self.dt, "sample interval")
        require(not self.dt or self.dt < 0.1, f"The sample interval is in seconds, and {self.dt} s is too long.")
        require_positive(self.cdp_spacing, "CDP spacing")
        if self.offsets is not None:
            object.__setattr__(self, "offsets", tuple(map(float, self.offsets)))
            require(
                len(self.offsets) == 2 and np.isfinite(self.offsets).all(), "Offsets need a first value and a step."
            )
