from dataclasses import replace

import numpy as np
import pytest
from moveout import MoveoutError, Well, read_prior, read_well
from moveout.engine.errors import MissingSetting


def las(unit=".US/F", value=100.0, rows=None):
    rows = rows or [f"{100 + 0.5 * index} {value} 60" for index in range(400)]
    header = f"~V\nVERS. 2.0:\nWRAP. NO:\n~W\nNULL. -999.25:\nWELL. A 1:\n~C\nDEPT.M :\nDT {unit} :\nGR.GAPI :\n~A\n"
    return header + "\n".join(rows)


def read(tmp_path, text, name="well.las", **options):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return read_well(tmp_path / name, **options)


@pytest.mark.parametrize(
    ("name", "top", "base", "typical"),
    [
        ("L-30.las", 350.7, 4238, 3540),
        ("F03-02.las", 305.1, 2146, 2185),
        ("1001178549_wrapped.las", 543.6, 543.9, 5530),
        ("viking_well4.log", 1012, 3114, 3190),
        ("viking_well4.blk", 0, 3072.5, 2270),
    ],
)
def test_field_logs_are_read(data, name, top, base, typical):
    well = read_well(data / "logs" / name)
    assert (well.top, well.base) == pytest.approx((top, base), abs=0.6)
    assert np.median(well.velocities) == pytest.approx(typical, rel=0.01)
    assert 1400 < min(well.velocities) < max(well.velocities) < 6500


@pytest.mark.parametrize(
    ("name", "cause"),
    [("24034.las", "no sonic"), ("cwls_1.2_wrapped.las", "null"), ("PB_logexe.las", "contradict their unit.*km/s")],
)
def test_the_others_are_refused_with_the_cause(data, name, cause):
    with pytest.raises(MoveoutError, match=cause):
        read_well(data / "logs" / name)


def test_a_wrong_unit_can_be_put_right(data):
    assert np.median(read_well(data / "logs" / "PB_logexe.las", log_units="km/s").velocities) == pytest.approx(
        5950, rel=0.03
    )


def test_a_blocked_log_keeps_its_steps(data):
    depths, velocities = read_well(data / "logs" / "viking_well4.blk").log
    assert np.interp([360, 390, 970], depths, velocities) == pytest.approx([1500, 1760.6, 1760.6], abs=0.1)


@pytest.mark.parametrize(
    ("unit", "value"),
    [(".US/F", 100), (".  us/ft", 100), (".USEC/M", 328.084), (".µs/ft", 100), (".M/S", 3048), (".FT/S", 1e4)],
)
def test_units_are_understood_however_spelled(tmp_path, unit, value):
    np.testing.assert_allclose(read(tmp_path, las(unit, value)).velocities, 3048, atol=0.1)


@pytest.mark.parametrize(
    ("unit", "value"), [(".US/F", 328), (".US/M", 100), (".M/S", 10_000), (".M/S", 3.0), (".", 100)]
)
def test_values_that_contradict_their_unit_are_asked_about(tmp_path, unit, value):
    with pytest.raises(MissingSetting) as refusal:
        read(tmp_path, las(unit, value))
    assert refusal.value.setting == "log_units"


def test_gaps_and_spikes_are_taken_out(tmp_path):
    values = [100] * 100 + [-999.25] * 40 + [100] * 100 + [-9999, 0, 45, 45, 2] + [100] * 100
    well = read(tmp_path, las(rows=[f"{100 + 0.5 * index} {value} 60" for index, value in enumerate(values)]))
    np.testing.assert_allclose(well.velocities, 3048)
    assert any("gaps" in each for each in well.warnings)


def test_a_short_row_is_named(tmp_path):
    with pytest.raises(MoveoutError, match="line 13"):
        read(tmp_path, las(rows=["100 100 60", "101 100", "102 100 60", "103 100 60"]))


@pytest.mark.parametrize(
    "text",
    [
        "depth_m,vp_mps\n100,2000\n400,2000\n",
        "A well\nVp (km/s);Depth (m)\n2,0;100\n2,0;400\n",
        "# MD [ft]\tDT [us/ft]\n328.084\t152.4\n1312.34\t152.4\n",
    ],
)
def test_plain_columns(tmp_path, text):
    well = read(tmp_path, text, "well.txt")
    assert (well.top, well.base, max(well.velocities)) == pytest.approx((100, 400, 2000), abs=0.01)


def test_bare_columns_need_their_units(tmp_path):
    for options, setting in (({}, "depth_units"), ({"depth_units": "m"}, "log_units")):
        with pytest.raises(MissingSetting) as refusal:
            read(tmp_path, "100 2000\n400 2000\n", "well.txt", **options)
        assert refusal.value.setting == setting
    assert read(tmp_path, "100 2000\n400 2000\n", "well.txt", depth_units="m", log_units="m/s").base == 400


def test_a_log_is_timed_with_the_velocity_above_it():
    well = Well("a", 330, 830, (2500, 2500), elevation=30)
    assert well.times == pytest.approx([0.24, 0.64])
    assert well.timing_warnings()
    stated = replace(well, velocity_above=1500)
    assert stated.times == pytest.approx([0.4, 0.8])
    assert np.interp([0.2, 0.6], *np.array(stated.in_time).T) == pytest.approx([1500, 2500])
    assert not stated.timing_warnings()


def test_a_prior_is_read_from_a_table(tmp_path):
    (tmp_path / "prior.csv").write_text("Vint (ft/s);T (ms)\n10000;1000\n5000;0\n")
    assert np.array(read_prior(tmp_path / "prior.csv")) == pytest.approx(np.array([(0, 1524), (1, 3048)]))
    (tmp_path / "prior.csv").write_text("t_s,vint_mps\n0,1500\n1,2.5\n")
    with pytest.raises(MoveoutError, match="line 3"):
        read_prior(tmp_path / "prior.csv")
