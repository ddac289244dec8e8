"""The project file, NAME.moveout: one SQLite database, to which each edit is committed as it is made."""

import hashlib
import io
import json
import os
import sqlite3
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, astuple, fields
from pathlib import Path
from typing import Any

import numpy as np

from ..data.depth import DepthHistory, DepthPass, DepthPick, Horizon
from ..data.events import Event
from ..data.outline import Outline
from ..data.picks import Pick, VelocityField, VelocityFunction
from ..data.project import Project
from ..data.settings import Conditioning, Fitting, ImportOptions, Inversion, Migration, Scan, Updating
from ..data.well import Well
from ..errors import MoveoutError, require
from .files import PathLike, reading, writing
from .models import model_from_arrays, model_to_arrays

EXTENSION = ".moveout"
FORMAT_VERSION = 1
_APPLICATION_ID = int.from_bytes(b"MVOT", "big")
_SETTINGS = {
    "options": ImportOptions,
    "conditioning": Conditioning,
    "scan": Scan,
    "migration": Migration,
    "depth_scan": Scan,
    "updating": Updating,
    "fitting": Fitting,
    "inversion": Inversion,
}
_SCHEMA = f"""
PRAGMA application_id = {_APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE settings (name TEXT PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE picks (
    cdp INTEGER NOT NULL, t0_s REAL NOT NULL, v_mps REAL NOT NULL, automatic INTEGER NOT NULL,
    eta REAL NOT NULL, sigma_v_mps REAL, event TEXT, PRIMARY KEY (cdp, t0_s)
) WITHOUT ROWID;
CREATE TABLE events (cdp INTEGER NOT NULL, name TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (cdp, name));
CREATE TABLE wells (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE passes (id INTEGER PRIMARY KEY, json TEXT NOT NULL);
CREATE TABLE models (id INTEGER PRIMARY KEY, npz BLOB NOT NULL);
"""


def fingerprint(path: Path) -> str:
    """A hash of a file's size and of sixteen blocks spread through it; quick on a file of any size."""
    with reading(path), path.open("rb") as file:
        size = path.stat().st_size
        digest = hashlib.sha256(str(size).encode())
        for start in np.linspace(0, max(size - 65_536, 0), 16):
            file.seek(int(start))
            digest.update(file.read(65_536))
    return digest.hexdigest()


def is_project(path: Path) -> bool:
    if path.suffix.lower() == EXTENSION:
        return True
    with reading(path), path.open("rb") as file:
        return file.read(15) == b"SQLite format 3"


def read_project(path: PathLike) -> Project:
    """The picks, settings and models of a project file."""
    with closing(ProjectFile(Path(path))) as file:
        return file.saved


class ProjectFile:
    """An open project file. `saved` is what it holds."""

    def __init__(self, path: Path) -> None:
        self.path = path.resolve()
        with reading(path):
            self._connection = sqlite3.connect(self.path, timeout=2, check_same_thread=False)
        try:
            self.saved = self._read()
        except (
            sqlite3.Error,
            ValueError,
            KeyError,
            TypeError,
            EOFError,
            OSError,
            zipfile.BadZipFile,
            zlib.error,
        ) as error:
            self.close()
            if isinstance(error, MoveoutError):
                raise
            raise MoveoutError(f"{path.name} is damaged, or is not a Moveout project ({error}).") from error

    @classmethod
    def create(cls, path: Path, project: Project) -> "ProjectFile":
        """Write a whole project, in place of any file at `path`."""
        with writing(path) as scratch, _saving(path), closing(sqlite3.connect(scratch)) as connection:
            connection.executescript(_SCHEMA)
            with connection:
                _write_changes(connection, path.resolve().parent, None, project)
        return cls(path)

    def save(self, project: Project) -> None:
        """Commit, as one transaction, whatever differs from the last successful save."""
        with _saving(self.path), self._connection:
            _write_changes(self._connection, self.path.parent, self.saved, project)
        self.saved = project

    def remember(self, name: str, value: Any) -> None:
        """Keep a note that is not an edit, such as the CDP on screen."""
        with _saving(self.path), self._connection:
            _write_setting(self._connection, name, value)

    def recall(self, name: str) -> Any:
        row = self._connection.execute("SELECT json FROM settings WHERE name = ?", (name,)).fetchone()
        return json.loads(row[0]) if row else None

    def close(self) -> None:
        self._connection.close()

    def _read(self) -> Project:
        query = self._connection.execute
        require(
            query("PRAGMA application_id").fetchone()[0] == _APPLICATION_ID,
            f"{self.path.name} is not a Moveout project.",
        )
        version = query("PRAGMA user_version").fetchone()[0]
        require(version <= FORMAT_VERSION, f"{self.path.name} was saved by a newer Moveout, in format {version}.")
        picks = defaultdict(list)
        for cdp, time, velocity, automatic, *more in query("SELECT * FROM picks"):
            picks[cdp].append(Pick(time, velocity, bool(automatic), *more))
        seismic = self.recall("seismic")
        beside = Path(os.path.normpath(self.path.parent / seismic["relative"]))
        passes = query("SELECT json, npz FROM passes JOIN models USING (id) ORDER BY id")
        return Project(
            # A project that was moved on its own still finds its seismic where it was.
            seismic=beside if beside.exists() or not Path(seismic["absolute"]).exists() else Path(seismic["absolute"]),
            fingerprint=seismic["fingerprint"],
            picks=VelocityField({cdp: VelocityFunction(tuple(each)) for cdp, each in picks.items()}),
            events=tuple(Event(**json.loads(text)) for (text,) in query("SELECT json FROM events ORDER BY cdp, name")),
            depth=DepthHistory(tuple(_read_pass(*row) for row in passes), self.recall("pass")),
            wells=tuple(Well(**json.loads(text)) for (text,) in query("SELECT json FROM wells ORDER BY id")),
            outline=Outline(**outline) if (outline := self.recall("outline")) else None,
            **{name: kind(**self.recall(name)) for name, kind in _SETTINGS.items()},
        )


@contextmanager
def _saving(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise MoveoutError(f"{path.name} cannot be saved: {error}.") from error


def _write_setting(connection: sqlite3.Connection, name: str, value: Any) -> None:
    connection.execute("INSERT OR REPLACE INTO settings VALUES (?, ?)", (name, json.dumps(value)))


def _write_changes(connection: sqlite3.Connection, folder: Path, old: Project | None, new: Project) -> None:
    if old is None or (old.seismic, old.fingerprint) != (new.seismic, new.fingerprint):
        absolute = new.seismic.resolve()
        same_drive = absolute.anchor == folder.anchor
        relative = Path(os.path.relpath(absolute, folder)) if same_drive else absolute
        places = {"relative": relative.as_posix(), "absolute": absolute.as_posix()}
        _write_setting(connection, "seismic", {**places, "fingerprint": new.fingerprint})
    for name in _SETTINGS:
        if old is None or getattr(old, name) != getattr(new, name):
            _write_setting(connection, name, asdict(getattr(new, name)))
    before = old.picks if old else VelocityField()
    for cdp in {*before.functions, *new.picks.functions} if before is not new.picks else ():
        if before[cdp] != new.picks[cdp]:
            connection.execute("DELETE FROM picks WHERE cdp = ?", (cdp,))
            rows = [(cdp, *astuple(pick)) for pick in new.picks[cdp].picks]
            connection.executemany("INSERT INTO picks VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
    if old is None or old.events is not new.events:
        had, has = set(old.events if old else ()), set(new.events)
        connection.executemany(
            "DELETE FROM events WHERE cdp = ? AND name = ?", [(each.cdp, each.name) for each in had - has]
        )
        added = [(each.cdp, each.name, json.dumps(asdict(each))) for each in has - had]
        connection.executemany("INSERT INTO events VALUES (?, ?, ?)", added)
    if old is None or old.outline != new.outline:
        _write_setting(connection, "outline", new.outline and asdict(new.outline))
    if old is None or old.wells is not new.wells:
        connection.execute("DELETE FROM wells")
        wells = [json.dumps({field.name: getattr(each, field.name) for field in fields(Well)}) for each in new.wells]
        connection.executemany("INSERT INTO wells VALUES (?, ?)", enumerate(wells))
    if old is None or old.depth is not new.depth:
        _write_history(connection, old.depth.passes if old else (), new.depth)


def _write_history(connection: sqlite3.Connection, old: tuple[DepthPass, ...], new: DepthHistory) -> None:
    _write_setting(connection, "pass", new.index)
    for table in ("passes", "models"):
        connection.execute(f"DELETE FROM {table} WHERE id >= ?", (len(new.passes),))
    for place, state in enumerate(new.passes):
        before = old[place] if place < len(old) else None
        if before is not state:
            horizons = [
                {**vars(each), "picks": [tuple(vars(pick).values()) for pick in each.picks]} for each in state.horizons
            ]
            facts = {name: value for name, value in vars(state).items() if name != "model"} | {"horizons": horizons}
            connection.execute("INSERT OR REPLACE INTO passes VALUES (?, ?)", (place, json.dumps(facts)))
        if before is None or before.model is not state.model:
            arrays: dict[str, Any] = model_to_arrays(state.model)
            if state.model.layers and not state.model.has_background:
                del arrays["v_mps"]  # a hundred times the size of the layers that give it back
            buffer = io.BytesIO()
            np.savez_compressed(buffer, **arrays)
            connection.execute("INSERT OR REPLACE INTO models VALUES (?, ?)", (place, buffer.getvalue()))


def _read_pass(text: str, npz: bytes) -> DepthPass:
    facts = json.loads(text)
    horizons = (
        Horizon(**each | {"picks": [DepthPick(*pick) for pick in each["picks"]]}) for each in facts.pop("horizons")
    )
    return DepthPass(
        model_from_arrays(dict(np.load(io.BytesIO(npz), allow_pickle=False))), horizons=tuple(horizons), **facts
    )
