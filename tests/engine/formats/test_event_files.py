import pytest
from moveout import (
    Event,
    MoveoutError,
    Pick,
    VelocityField,
    VelocityFunction,
    read_events,
    read_picks,
    write_events,
    write_picks,
)


@pytest.mark.parametrize("name", ["1", 'top, "salt"', "=cmd()", "-1", "'=x", "água"])
def test_names_survive_and_never_become_formulas(tmp_path, name):
    events = [Event(7, name, ((100, 1.0), (200, 1.012345)))]
    write_events(tmp_path / "e.csv", events)
    assert read_events(tmp_path / "e.csv") == events
    assert not any(f",{sign}" in (tmp_path / "e.csv").read_text(encoding="utf-8") for sign in "=+-@")


def test_other_units_and_signed_offsets(tmp_path):
    (tmp_path / "e.csv").write_text("T (ms);Offset (ft);Event;CDP\n1200,5;-1000;a;3\n")
    assert read_events(tmp_path / "e.csv") == [Event(3, "a", ((304.8, 1.2005),))]


def test_a_bad_row_is_named(tmp_path):
    (tmp_path / "e.csv").write_text("cdp,event,offset_m,t_s\n1,a,100,1.2\n1,a,200,1210\n")
    with pytest.raises(MoveoutError, match=r"line 3.*milliseconds"):
        read_events(tmp_path / "e.csv")


def test_csv_keeps_eta_and_par_says_that_it_cannot(tmp_path):
    picks = VelocityField({1: VelocityFunction((Pick(1, 2000, eta=-0.05, sigma=3.5),))})
    assert write_picks(tmp_path / "p.csv", picks) == []
    assert read_picks(tmp_path / "p.csv") == picks
    assert "no place for η" in write_picks(tmp_path / "p.par", picks)[0]
