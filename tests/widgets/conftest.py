import pytest
from interpreter import Interpreter
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QInputDialog


@pytest.fixture
def launch(qtbot):
    """Opens a new window, on a file if one is given."""
    users = []

    def start(path=None):
        users.append(user := Interpreter())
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


@pytest.fixture
def depth_user(launch, small_line):
    """In depth on the small line, from 2000 m/s, at x = 2000 m."""
    user = launch(small_line)
    user.press("Ctrl+K")
    user.dialog(QInputDialog).setDoubleValue(2000)
    user.dialog(QInputDialog).accept()
    user.wait()
    user.click(user.depth.model, (2000, 700))
    return user
