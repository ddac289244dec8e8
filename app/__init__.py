"""Moveout: seismic velocity analysis. What this module exports is the public API, which docs/api.md lists."""

from .engine.data.axis import Axis, Domain
from .engine.data.depth import DepthPass, DepthPick, Horizon, ResidualPick
from .engine.data.events import Event
from .engine.data.gather import Gather
from .engine.data.model import Layers, VelocityModel
from .engine.data.picks import Pick, VelocityField, VelocityFunction
from .engine.data.project import Project
from .engine.data.section import Section
from .engine.data.settings import Conditioning, ImportOptions, Inversion, Migration, Scan, Updating
from .engine.data.spectrum import Spectrum
from .engine.data.survey import Survey
from .engine.data.well import Well
from .engine.errors import MoveoutError
from .engine.fitting.fit import Fit, compare_laws, fit_event
from .engine.fitting.laws import moveout_time
from .engine.fitting.layer_model import layer_model
from .engine.fitting.stripping import VtiLayer, strip_layers
from .engine.fitting.tracking import snap_point, track_along_line, track_event
from .engine.formats.events import read_events, read_layers, write_events, write_fits, write_layers
from .engine.formats.intervals import read_prior, write_intervals
from .engine.formats.models import read_model, write_model
from .engine.formats.picks import read_picks, write_picks
from .engine.formats.project_file import read_project, relink
from .engine.formats.report import write_report
from .engine.formats.results import save_gathers, save_section, save_spectrum
from .engine.formats.synthetic_description import read_description
from .engine.formats.trace_reader import open_survey, read_image_gathers
from .engine.formats.trace_writer import write_survey
from .engine.formats.well_log import read_well
from .engine.imaging.continuation import continue_gather
from .engine.imaging.kirchhoff import migrate
from .engine.imaging.poststack import migrate_stack
from .engine.interval.dix import dix_faults, dix_velocity
from .engine.interval.inversion import IntervalVelocity, invert_interval
from .engine.interval.line import dix_model, interval_model, interval_section, invert_line, velocity_section
from .engine.modelling.description import SyntheticLayer, SyntheticLine
from .engine.modelling.rays import synthesize
from .engine.processing.conditioning import condition
from .engine.processing.nmo import correct_moveout
from .engine.processing.stacking import stack_line, stack_panels, write_corrected
from .engine.qc.checking import check_model, check_picks
from .engine.qc.comparing import compare_models, compare_picks
from .engine.qc.findings import Finding
from .engine.qc.residuals import flatness_maps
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
    "Axis", "Conditioning", "DepthLoop", "DepthPass", "DepthPick", "Domain", "Event", "Finding", "Fit", "Gather",
    "Horizon", "ImportOptions", "IntervalVelocity", "Inversion", "KnownLayer", "Layers", "Migration", "MoveoutError",
    "Pick", "Project", "ResidualPick", "Scan", "Section", "Spectrum", "Survey", "SyntheticLayer", "SyntheticLine",
    "Updating", "VelocityField", "VelocityFunction", "VelocityModel", "VtiLayer", "Well", "build_model", "check_model",
    "check_picks", "compare_laws", "compare_models", "compare_picks", "condition", "continue_gather", "correct_moveout",
    "depth_spectrum", "dix_faults", "dix_model", "dix_velocity", "eta_spectrum", "fit_event", "flatness_maps",
    "horizon_coherence", "interval_model", "interval_section", "invert_interval", "invert_line", "layer_model",
    "migrate", "migrate_stack", "moveout_time", "open_survey", "pick_line", "read_description", "read_events",
    "read_image_gathers", "read_layers", "read_model", "read_picks", "read_prior", "read_project", "read_well",
    "relink", "save_gathers", "save_section", "save_spectrum", "snap_point", "spectrum_at", "stack_line",
    "stack_panels", "start_pass", "strip_layers", "synthesize", "track_along_line", "track_event", "track_horizon",
    "velocity_eta_panel", "velocity_section", "velocity_spectrum", "write_corrected", "write_events", "write_fits",
    "write_intervals", "write_layers", "write_model", "write_picks", "write_report", "write_survey",
]  # fmt: skip
