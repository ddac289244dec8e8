import lzma
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from hypothesis import settings

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Keep preferences and unnamed projects out of the user's own folders."""
    monkeypatch.setenv("MOVEOUT_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def data():
    folder = Path(os.environ.get("MOVEOUT_TEST_DATA") or Path(__file__).parents[2] / "shared" / "data")
    if not folder.is_dir():
        stop = pytest.fail if os.environ.get("MOVEOUT_REQUIRE_TEST_DATA") else pytest.skip
        stop(f"there is no test data at {folder}; set MOVEOUT_TEST_DATA")
    return folder.resolve()


@pytest.fixture(scope="session")
def unpacked(data, tmp_path_factory):
    folder = tmp_path_factory.mktemp("lines")

    def unpack(name):
        if not (folder / name).exists():
            with lzma.open(data / "lines" / f"{name}.xz") as source, (folder / name).open("wb") as target:
                shutil.copyfileobj(source, target)
        return folder / name

    return unpack


@pytest.fixture(scope="session")
def small_line(tmp_path_factory):
    """A SEG-Y of `synthetic.SMALL_LINE`."""
    import moveout
    from synthetic import SMALL_LINE

    path = tmp_path_factory.mktemp("small") / "small.sgy"
    moveout.write_survey(path, moveout.synthesize(SMALL_LINE))
    return path


@pytest.fixture
def display():
    """The environment for a real window, on a screen of its own."""
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        (pytest.fail if os.environ.get("MOVEOUT_REQUIRE_TEST_DATA") else pytest.skip)("this needs Xvfb and xdotool")
    with subprocess.Popen(
        ["Xvfb", "-noreset", "-displayfd", "1", "-screen", "0", "1366x768x24"], stdout=subprocess.PIPE
    ) as screen:
        yield {"DISPLAY": f":{int(screen.stdout.readline())}", "QT_QPA_PLATFORM": "xcb"}
        screen.terminate()
