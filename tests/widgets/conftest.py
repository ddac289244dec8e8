import pytest
from interpreter import Interpreter


@pytest.fixture
def launch(qtbot):
    """Opens a new window, on a file if one is given."""
    users = []

    def start(path=None):
        users.append(user := Interpreter(qtbot))
        if path:
            user.open(path)
        return user

    yield start
    for user in users:
        user.window.workbench.shut_down()
        user.window.close()
        user.window.deleteLater()


@pytest.fixture
def user(launch, small_line):
    user = launch(small_line)
    user.session.time.go_to(71)
    user.wait()
    return user
