"""Moveout: seismic velocity analysis. What this module exports is the public API, which docs/api.md lists."""

from .engine.data.axis import Axis, Domain
from .engine.data.depth import DepthPass, DepthPick, Horizon
from .engine.data.events import Event
from .engine.data.gather import Gather
from .engine.data.model import Layers, VelocityModel
from .engine.data.picks import Pick, VelocityField, VelocityFunction
from .engine.data.section import Section
from .engine.data.settings import Conditioning, ImportOptions, Migration, Scan, Updating
from .engine.data.spectrum import Spectrum
from .engine.data.survey import Survey
from .engine.errors import MoveoutError
from .engine.fitting.fit import Fit, compare_laws, fit_event
from .engine.fitting.laws import moveout_time
from .engine.fitting.stripping import VtiLayer, strip_layers
from .engine.fitting.tracking import snap_point, track_along_line, track_event
from .engine.formats.events import read_events, write_events, write_fits, write_layers
from .engine.formats.models import read_model, write_model
from .engine.formats.picks import read_picks, write_picks
from .engine.formats.project_file import read_project
from .engine.formats.results import save_gathers, save_section, save_spectrum
from .engine.formats.synthetic_description import read_description
from .engine.formats.trace_reader import open_survey, read_image_gathers
from .engine.formats.trace_writer import write_survey
from .engine.imaging.continuation import continue_gather
from .engine.imaging.kirchhoff import migrate
from .engine.interval.dix import dix_faults, dix_model, dix_velocity, velocity_section
from .engine.modelling.description import SyntheticLayer, SyntheticLine
from .engine.modelling.rays import synthesize
from .engine.processing.conditioning import condition
from .engine.processing.nmo import correct_moveout
from .engine.processing.stacking import stack_line, stack_panels, write_corrected
from .engine.spectra.defaults import spectrum_at
from .engine.spectra.depth_spectrum import depth_spectrum, horizon_coherence
from .engine.spectra.eta_panels import eta_spectrum, velocity_eta_panel
from .engine.spectra.line_picking import pick_line
from .engine.spectra.spectrum import velocity_spectrum
from .engine.updating.editing import track_horizon
from .engine.updating.loop import DepthLoop, build_model, start_pass
from .engine.updating.update import KnownLayer

__version__ = "0.1.0"

__all__ = [
    "Axis", "Conditioning", "DepthLoop", "DepthPass", "DepthPick", "Domain", "Event", "Fit", "Gather", "Horizon",
    "ImportOptions", "KnownLayer", "Layers", "Migration", "MoveoutError", "Pick", "Scan", "Section", "Spectrum",
    "Survey", "SyntheticLayer", "SyntheticLine", "Updating", "VelocityField", "VelocityFunction", "VelocityModel",
    "VtiLayer", "build_model", "compare_laws", "condition", "continue_gather", "correct_moveout", "depth_spectrum",
    "dix_faults", "dix_model", "dix_velocity", "eta_spectrum", "fit_event", "horizon_coherence", "migrate",
    "moveout_time", "open_survey", "pick_line", "read_description", "read_events", "read_image_gathers", "read_model",
    "read_picks", "read_project", "save_gathers", "save_section", "save_spectrum", "snap_point", "spectrum_at",
    "stack_line", "stack_panels", "start_pass", "strip_layers", "synthesize", "track_along_line", "track_event",
    "track_horizon", "velocity_eta_panel", "velocity_section", "velocity_spectrum", "write_corrected", "write_events",
    "write_fits", "write_layers", "write_model", "write_picks", "write_survey",
]  # fmt: skip
