import pytest
from interpreter import Interpreter
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication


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
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def user(launch, small_line):
    user = launch(small_line)
    user.session.time.go_to(71)
    user.wait()
    return user
