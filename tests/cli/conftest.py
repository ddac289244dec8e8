import pytest
from moveout.cli import run


@pytest.fixture
def moveout_command(capsys, tmp_path, monkeypatch):
    """Runs a command in a scratch folder, checks its exit status, and returns what it printed."""
    monkeypatch.chdir(tmp_path)

    def call(*words, status=0):
        code = run([str(word) for word in words])
        printed = capsys.readouterr()
        assert code == status, printed.err
        return printed

    return call
