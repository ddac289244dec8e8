import pytest
from moveout import MoveoutError, Pick, VelocityField, VelocityFunction, read_picks, write_picks
from moveout.engine.formats.picks import PICK_FORMATS

FIELD = VelocityField(
    {7: VelocityFunction.from_arrays([0.5, 1.25], [1500, 2100.5]), 12: VelocityFunction.from_arrays([0.8], [1800])}
)


@pytest.mark.parametrize("extension", PICK_FORMATS)
def test_picks_survive_writing_and_reading(tmp_path, extension):
    write_picks(tmp_path / f"a{extension}", FIELD)
    assert read_picks(tmp_path / f"a{extension}") == FIELD


def test_csv_keeps_which_picks_are_automatic(tmp_path):
    field = VelocityField({1: VelocityFunction((Pick(1, 2000, True), Pick(2, 2500)))})
    write_picks(tmp_path / "a.csv", field)
    assert read_picks(tmp_path / "a.csv") == field


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_table_as_a_spreadsheet_saves_it(tmp_path, encoding):
    text = "Linha São João\r\nV (m/s);CDP;T0_S;\r\n1500;7;0,5;\r\n;;;\r\n# note\r\n2100,5;7;1,25;\r\n1800;12;0,8;\r\n"
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert read_picks(tmp_path / "a.csv") == FIELD


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("cdp,t0_s,v_mps\n1,1,2000\n1,x,3\n", "line 3: 'x' is not a number"),
        ("cdp,t0_s,v_mps\n1,1,2000\n1,1,2100\n", "line 3: CDP 1 has two velocities"),
        ("cdp,t0_s,v_mps\n1,800,2000\n", "milliseconds"),
        ("cdp,t0_s,v_mps\n1,1,2.5\n", "line 2: A pick cannot have a velocity of 2.5"),
        ("cdp,t0_s\n1,1\n", "no column named v_mps"),
        ("tnmo=0,1\nvnmo=1500\n", "line 2: 1 velocities follow 2 times"),
        ("cdp=1,2\ntnmo=0\nvnmo=1500\n", "cdp list"),
    ],
)
def test_bad_picks_name_their_cause(tmp_path, text, cause):
    (tmp_path / "a.txt").write_text(text)
    with pytest.raises(MoveoutError, match=cause):
        read_picks(tmp_path / "a.txt")


def test_par_files_as_their_authors_saved_them(data):
    assert read_picks(data / "picks" / "su_cdp301to701.par")[601].at(1.32) == 1767
    assert len(read_picks(data / "picks" / "su_alaska31-81_vpickorig.txt", "ft")) == 9
    assert len(read_picks(data / "picks" / "su_oz14_student.par", "ft")[1]) == 11
    with pytest.raises(MoveoutError, match="ft/s"):
        read_picks(data / "picks" / "su_demo_stkvel.p")
