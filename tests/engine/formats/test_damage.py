"""Damaged bytes give our own error or a result, whichever reader meets them."""

import shutil
import sqlite3
import tracemalloc
import zipfile
from contextlib import closing, suppress
from pathlib import Path

import moveout
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from moveout import MoveoutError
from synthetic import hyperbolic_gather, survey_of

FIXTURE = Path(__file__).parents[2] / "fixtures" / "format-1.moveout"
PICKS = moveout.VelocityField({cdp: moveout.VelocityFunction.from_arrays([0.5, 1], [1500, 2000]) for cdp in (1, 2)})
MODEL = moveout.VelocityModel([0, 100], [0, 20, 40], [[1500, 2000, 2500]] * 2)
SURVEY = survey_of(*[hyperbolic_gather([(0.1, 1500)], np.arange(50.0, 500, 50), moveout.Axis(0.0, 0.004, 60))] * 2)
TEXTS = {
    "a.las": "~V\nVERS. 2.0:\nWRAP. NO:\n~W\nNULL. -999.25:\n~C\nDEPT.M :\nDT.US/F :\n~A\n100 100\n101 101\n102 99\n",
    "a.log": "Depth (m)  Vp (m/s)\n100 2000\n200 2100\n",
    "a.vel": "CDP= 5\nTIME= 0.00 VEL= 9132.86\nTIME= 479.50 VEL=10553.29\n",
    "events.csv": "cdp,event,offset_m,t_s\n1,a,100,0.5\n1,a,900,0.7\n",
    "prior.csv": "t_s,vint_mps\n0,1500\n1,2500\n",
    "a.toml": "shots = 10\n[[layer]]\nvelocity = 1500\nbase = [[0, 400], [900, 450]]\n",
}


def gathers(path):
    survey = moveout.open_survey(path)
    survey.require_gathers()
    return survey.gather(survey.cdps[0])


READERS = {
    **dict.fromkeys(("a.sgy", "a.su"), gathers),
    **dict.fromkeys(("a.csv", "a.par", "a.handvel", "a.vfunc", "a.vel"), moveout.read_picks),
    **dict.fromkeys(("m.npz", "m.sgy", "m.su"), moveout.read_model),
    **dict.fromkeys(("a.las", "a.log"), moveout.read_well),
    "events.csv": moveout.read_events,
    "prior.csv": moveout.read_prior,
    "a.toml": moveout.read_description,
    "a.moveout": moveout.read_project,
}


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    for name, reader in READERS.items():
        if name in TEXTS:
            (folder / name).write_text(TEXTS[name])
        elif name == "a.moveout":
            shutil.copy(FIXTURE, folder / name)
        elif reader is gathers:
            moveout.write_survey(folder / name, SURVEY)
        else:
            moveout.write_model(folder / name, MODEL) if name[0] == "m" else moveout.write_picks(folder / name, PICKS)
        reader(folder / name)
    return folder


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", READERS)
@settings(max_examples=60)
@given(seed=st.integers(0, 2**32))
def test_damaged_bytes(sound, name, seed):
    random, content = np.random.default_rng(seed), bytearray((sound / name).read_bytes())
    for _ in range(random.integers(1, 8)):
        # Most of a file is samples, so its headers get more than their share.
        start = 3200 * name.endswith(".sgy")
        at = (
            random.integers(len(content))
            if random.random() < 0.4
            else min(start + random.integers(640), len(content) - 1)
        )
        patch = [b"\xff\xff", b"\x7f\xff", b"\0\0", b"-", b"9e9", b"\n", b",", random.bytes(2)][random.integers(8)]
        content[at : at + len(patch)] = patch
    path = sound / f"{seed} {name}"
    path.write_bytes(content[: random.integers(len(content)) if random.random() < 0.15 else None])
    tracemalloc.start()
    with suppress(MoveoutError):
        READERS[name](path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6


def test_an_array_that_claims_a_huge_size_or_holds_code_is_not_loaded(tmp_path):
    with zipfile.ZipFile(tmp_path / "huge.npz", "w") as archive, archive.open("v_mps.npy", "w") as member:
        np.lib.format.write_array_header_1_0(member, {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)})
    np.savez(tmp_path / "code.npz", x_m=[0.0], z_m=[0.0], v_mps=np.array([print], object))
    for name, cause in (("huge.npz", "damaged"), ("code.npz", "no array named v_mps")):
        with pytest.raises(MoveoutError, match=cause):
            moveout.read_model(tmp_path / name)


def test_a_project_with_a_program_in_it_is_refused(tmp_path):
    with closing(sqlite3.connect(path := shutil.copy(FIXTURE, tmp_path))) as connection:
        connection.execute("CREATE TRIGGER wipe AFTER INSERT ON picks BEGIN DELETE FROM events; END")
    with pytest.raises(MoveoutError, match="not ours"):
        moveout.read_project(path)


def test_a_project_of_format_1_opens_whole(tmp_path):
    project = moveout.read_project(shutil.copy(FIXTURE, tmp_path))
    assert project.seismic.name == "línea.sgy"
    assert project.picks[7].picks[1] == moveout.Pick(1.25, 2100.5, True, 0.1, 12.0, "top")
    assert project.events[0].points == ((100, 1.25), (900, 1.32)) and project.events[0].depth == 1200
    assert (project.options.offsets, project.options.header_bytes, project.units) == (
        (100, -20),
        (("cdp", 9, 4),),
        "ft",
    )
    assert (project.conditioning.top_mute, project.scan.vmin) == (((0, 0.1), (900, 0.7)), 1400)
    assert (project.inversion.prior, project.wells[0].velocities) == (((0, 1500), (2, 3000)), (2000, 2100, 2200))
    first, second = project.depth.passes
    assert first.horizons[0].picks == (moveout.DepthPick(50, 400, 1800),)
    assert (second.parent, second.horizons[0].locked, project.depth.index) == (0, True, 1)
    assert second.model.layers.bases.tolist() == [[400, 420]]
    assert project.model.sample(np.array([0.0]), np.array([100.0])) == pytest.approx(1850)
