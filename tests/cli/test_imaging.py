import moveout
import numpy as np
import pytest
from synthetic import peak_position


def depth_in(path, near):
    found = np.load(path)
    axis = moveout.Axis(0.0, found["z_m"][1], len(found["z_m"]))
    return peak_position(found["image"][len(found["image"]) // 2], axis, near, 100)


def test_build_on_a_grid(moveout_command, small_line):
    printed = moveout_command("build", small_line, "--start", 2000, "--grid", "--iterations", 2, "-o", "m.npz").out
    coherences = [float(line.split()[3]) for line in printed.splitlines()[1:]]
    assert len(coherences) == 3
    assert coherences == sorted(coherences)
    assert moveout.read_model("m.npz").vertical_time(np.array([2000]), np.array([400]))[0] == pytest.approx(
        0.25, rel=0.04
    )
    assert (
        "not both"
        in moveout_command("build", small_line, "--start", 2000, "--grid", "--layers", 2, "-o", "m.npz", status=2).err
    )


@pytest.mark.parametrize("method", ["phase-shift", "gaussian-beam"])
def test_our_stack_is_migrated_from_gathers_or_from_its_file(moveout_command, small_line, method):
    moveout_command("pick", small_line, "--every", 20, "-o", "p.csv")
    moveout_command("stack", small_line, "--picks", "p.csv", "-o", "stack.sgy")
    for source in (("stack.sgy",), (small_line, "--picks", "p.csv"), (small_line,)):
        moveout_command("migrate", *source, "--velocity", 1600, "--method", method, "-o", "i.npz")
        assert depth_in("i.npz", 400) == pytest.approx(400, abs=4)


def test_a_table_of_layers_is_a_model(moveout_command, small_line, tmp_path):
    (tmp_path / "l.csv").write_text("cdp,layer,vnmo_mps,eta,delta,t0_s\n70,1,1600,0,0.1,0.5\n70,2,2200,,,0.92\n")
    warned = moveout_command("migrate", small_line, "--velocity", "l.csv", "--zmax", 600, "-o", "i.npz").err
    assert "δ needs a depth or a vertical velocity in layer 2" in warned
    assert depth_in("i.npz", 400) == pytest.approx(400 / 1.2**0.5, abs=4)
    thomsen = ("--epsilon", 0.1, "--delta", 0.1, "--zmax", 600)
    moveout_command("migrate", small_line, "--velocity", 1600 / 1.2**0.5, *thomsen, "-o", "i.npz")
    assert depth_in("i.npz", 400) == pytest.approx(400 / 1.2**0.5, abs=4)
