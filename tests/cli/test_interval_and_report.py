import moveout
import numpy as np
import pytest


@pytest.fixture
def picks(tmp_path):
    (tmp_path / "p.csv").write_text("cdp,t0_s,v_mps\n1,0.5,1500\n1,1.0,1800\n9,0.5,1500\n9,1.202,1900\n")
    return "p.csv"


def table(name):
    return np.genfromtxt(name, delimiter=",", names=True)


@pytest.mark.parametrize("prior", ["2000", "1500:3000", "prior.csv"])
def test_interval_writes_a_row_a_sample_that_gives_the_picks_back(moveout_command, picks, tmp_path, prior):
    (tmp_path / "prior.csv").write_text("t_s,vint_mps\n0,1400\n1,2600\n")
    moveout_command("interval", picks, "--method", "mre", "--prior", prior, "-o", "v.csv")
    rows = table("v.csv")
    first = rows[rows["cdp"] == 1]
    assert rows.dtype.names[:4] == ("cdp", "t_s", "vint_mps", "z_m")
    assert np.allclose(np.diff(first["t_s"]), 0.004) and first["t_s"][-1] >= 1.202
    assert np.sqrt(np.mean(first["vint_mps"][1:251] ** 2)) == pytest.approx(1800, rel=1e-7)
    assert first["z_m"][250] == pytest.approx(0.002 * first["vint_mps"][1:251].sum())


def test_interval_takes_a_log_and_a_pick_error(moveout_command, picks, data):
    log = data / "logs" / "viking_well4.log"
    words = ("interval", picks, "--method", "svd", "--prior", log, "--pick-error", 1, "-o", "v.csv")
    assert "No velocity is given" in moveout_command(*words).err
    printed = moveout_command(*words, "--velocity-above", 1600, "--diagnostics")
    assert not printed.err and "condition number" in printed.out
    rows = table("v.csv")
    assert (rows["vint_low_mps"] < rows["vint_mps"]).all() and (rows["z_high_m"] >= rows["z_m"]).all()
    refusal = moveout_command("interval", picks, "--prior", data / "logs" / "PB_logexe.las", "-o", "v.csv", status=2)
    assert "--log-units" in refusal.err


def test_report_judges_picks_or_a_model_alone(moveout_command, data, tmp_path):
    printed = moveout_command("report", data / "picks" / "su_oz14_student.par", "--pick-units", "ft", "-o", "r.html")
    assert "Imaginary interval velocity at CDP 1, 3.321 s" in printed.out
    model = moveout.VelocityModel([0, 100], [0, 500, 1000], [[1500, 2000, 9000], [1500, 2000, 2500]])
    moveout.write_model("m.npz", model)
    moveout_command("report", "m.npz", "--against", "m.npz", "-o", "r.html")
    assert "9000 m/s" in (tmp_path / "r.html").read_text(encoding="utf-8")
