"""What the window can export. The menu is built from this table."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from ..engine.data.events import by_cdp
from ..engine.data.project import Project
from ..engine.data.section import Section
from ..engine.data.survey import Survey
from ..engine.fitting.fit import fit_event
from ..engine.fitting.stripping import strip_layers
from ..engine.formats.events import TABLE_FORMATS, write_events, write_fits, write_layers
from ..engine.formats.files import require_not_input
from ..engine.formats.models import write_model
from ..engine.formats.picks import PICK_FORMATS, write_picks
from ..engine.formats.results import save_gathers, save_section
from ..engine.interval.dix import eta_section, velocity_section
from ..engine.processing.stacking import stack_line, write_corrected
from ..engine.tasks import Progress, parallel_map
from ..engine.updating.events import AnalysisGathers
from .engine_thread import Job, Lane
from .workbench import Session


@dataclass(frozen=True)
class Snapshot:
    """The immutable state that an export works from."""

    survey: Survey
    project: Project
    image: Section | None
    gathers: AnalysisGathers | None


@dataclass(frozen=True)
class Export:
    name: str
    formats: dict[str, str]
    is_ready: Callable[[Snapshot], object]
    write: Callable[[Path, Snapshot, Progress], list[str] | None]


def _picks(path: Path, state: Snapshot, progress: Progress) -> list[str]:
    return write_picks(path, state.project.picks)


def _corrected(path: Path, state: Snapshot, progress: Progress) -> None:
    write_corrected(path, state.survey, state.project.picks, state.project.conditioning, progress)


def _stack(path: Path, state: Snapshot, progress: Progress) -> None:
    save_section(path, stack_line(state.survey, state.project.picks, state.project.conditioning, progress), "Stack")


def _rms(path: Path, state: Snapshot, progress: Progress) -> None:
    save_section(path, velocity_section(state.survey, state.project.picks), "RMS velocity in m/s")


def _interval(path: Path, state: Snapshot, progress: Progress) -> None:
    save_section(path, velocity_section(state.survey, state.project.picks, True), "Interval velocity in m/s")


def _eta(path: Path, state: Snapshot, progress: Progress) -> None:
    save_section(path, eta_section(state.survey, state.project.picks), "eta")


def _events(path: Path, state: Snapshot, progress: Progress) -> None:
    write_events(path, state.project.events)


def _fits(path: Path, state: Snapshot, progress: Progress) -> None:
    law, settings = state.project.conditioning.law, state.project.fitting
    write_fits(
        path,
        parallel_map(
            lambda each: fit_event(each, law, settings.solver, settings.robust), state.project.events, progress
        ),
    )


def _layers(path: Path, state: Snapshot, progress: Progress) -> None:
    law, method = state.project.conditioning.law, state.project.fitting.stripping
    columns = list(by_cdp(state.project.events).values())
    write_layers(path, parallel_map(lambda each: strip_layers(each, method, law), columns, progress))


def _model(path: Path, state: Snapshot, progress: Progress) -> None:
    assert state.project.model
    write_model(path, state.project.model)


def _image(path: Path, state: Snapshot, progress: Progress) -> None:
    assert state.image
    save_section(path, state.image, "Depth image")


def _gathers(path: Path, state: Snapshot, progress: Progress) -> None:
    assert state.gathers
    save_gathers(path, state.gathers.gathers)


_TRACES = {".sgy": "SEG-Y", ".su": "Seismic Unix"}
_ARRAYS = {**_TRACES, ".npz": "NumPy arrays"}
_MODELS = {".npz": "NumPy arrays, with the layers", **_TRACES, ".bin": "raw float32"}
EXPORTS = (
    Export("Picks", {key: PICK_FORMATS[key].label for key in sorted(PICK_FORMATS)}, lambda s: s.project.picks, _picks),
    Export("Corrected gathers", _TRACES, lambda state: state.project.picks, _corrected),
    Export("Stack", _ARRAYS, lambda state: state.project.picks, _stack),
    Export("RMS velocity", _ARRAYS, lambda state: state.project.picks, _rms),
    Export("Interval velocity", _ARRAYS, lambda state: state.project.picks, _interval),
    Export("Eta", _ARRAYS, lambda state: state.project.picks, _eta),
    Export("Events", TABLE_FORMATS, lambda state: state.project.events, _events),
    Export("Fits", TABLE_FORMATS, lambda state: state.project.events, _fits),
    Export("VTI layers", TABLE_FORMATS, lambda state: state.project.events, _layers),
    Export("Depth model", _MODELS, lambda state: state.project.model, _model),
    Export("Depth image", _ARRAYS, lambda state: state.image, _image),
    Export("Image gathers", _TRACES, lambda state: state.gathers, _gathers),
)


def snapshot(session: Session) -> Snapshot:
    return Snapshot(
        session.document.survey, session.document.project, session.depth.images.image, session.depth.images.analysis
    )


def start_export(session: Session, export: Export, path: Path, on_done: Callable[[str], object]) -> None:
    state = snapshot(session)
    require_not_input(path, state.project.seismic, session.document.path)
    session.engine.submit(
        Job(
            f"export {path}",
            lambda progress: export.write(path, state, progress),
            lambda warnings: on_done(" ".join([f"Wrote {path.name}.", *(warnings or ())])),
            Lane.LONG,
            f"Writing {path.name}",
        )
    )
