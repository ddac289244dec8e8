"""Everything that a project holds."""

from dataclasses import dataclass, field
from pathlib import Path

from .picks import VelocityField
from .section import VelocityModel
from .settings import Conditioning, ImportOptions, Migration, Scan


@dataclass(frozen=True)
class Project:
    """An interpreter's work on one seismic file. `fingerprint` tells whether that file is still the same."""

    seismic: Path
    fingerprint: str = ""
    options: ImportOptions = field(default_factory=ImportOptions)
    conditioning: Conditioning = field(default_factory=Conditioning)
    scan: Scan = field(default_factory=Scan)
    migration: Migration = field(default_factory=Migration)
    picks: VelocityField = field(default_factory=VelocityField)
    model: VelocityModel | None = None

    @property
    def holds_work(self) -> bool:
        """Whether there is anything here that opening the seismic afresh would not give back."""
        mutes = self.conditioning.top_mute or self.conditioning.inner_mute
        return bool(self.picks or mutes or self.model or self.options != ImportOptions())
