"""Everything that a project holds."""

from dataclasses import dataclass, field
from pathlib import Path

from .depth import DepthHistory
from .events import Event
from .model import VelocityModel
from .outline import Outline
from .picks import VelocityField
from .settings import Conditioning, Fitting, ImportOptions, Inversion, Migration, Scan, Updating
from .well import Well


@dataclass(frozen=True)
class Project:
    """An interpreter's work on one seismic file. `fingerprint` tells whether that file is still the same.

    A project without seismic has an `outline` in its place, and `seismic` is the file that it was started from.
    `units`, "m" or "ft", are those in which the work is shown and exported.
    """

    seismic: Path
    fingerprint: str = ""
    options: ImportOptions = field(default_factory=ImportOptions)
    conditioning: Conditioning = field(default_factory=Conditioning)
    scan: Scan = field(default_factory=Scan)
    migration: Migration = field(default_factory=Migration)
    picks: VelocityField = field(default_factory=VelocityField)
    events: tuple[Event, ...] = ()
    fitting: Fitting = field(default_factory=Fitting)
    depth_scan: Scan = field(default_factory=Scan)
    updating: Updating = field(default_factory=Updating)
    depth: DepthHistory = field(default_factory=DepthHistory)
    inversion: Inversion = field(default_factory=Inversion)
    wells: tuple[Well, ...] = ()
    outline: Outline | None = None
    units: str = "m"

    @property
    def model(self) -> VelocityModel | None:
        return self.depth.current.model if self.depth.current else None

    @property
    def holds_work(self) -> bool:
        """Whether there is anything here that opening the seismic afresh would not give back."""
        mutes = self.conditioning.top_mute or self.conditioning.inner_mute
        in_depth = any(each.horizons or each.model.velocity.size > 1 for each in self.depth.passes)
        return bool(
            self.picks
            or self.events
            or self.wells
            or self.inversion.prior
            or mutes
            or in_depth
            or self.options != ImportOptions()
        )
