"""Remake the screenshots in docs/images from the real window, on the demo line."""

import os
import tempfile
from pathlib import Path

import moveout
from moveout.widgets.main_window import MainWindow
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

IMAGES = Path(__file__).parent / "images"
LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def main():
    application = QApplication([])
    application.setStyle("Fusion")
    window = MainWindow()
    window.resize(1366, 768)
    window.show()

    def do(step, *arguments):
        step(*arguments)
        while not window.workbench.engine.is_idle:
            QTest.qWait(50)
        QTest.qWait(300)

    def save(name, panel, point):
        window.status.notice.clear()
        do(QTest.mouseMove, panel.plot.viewport(), panel.plot.to_pixels(*point).toPoint())
        window.grab().save(str(IMAGES / name))

    do(window.action["demo"].trigger)
    session, page = window.workbench.session, window.workspace.time_page
    do(window.action["pick_line"].trigger)
    do(session.time.go_to, 171)
    for pick in session.time.function.picks[:3]:
        do(session.time.picking.add, pick.velocity, pick.time)
    save("time.png", page.spectrum, (2050, 1.66))

    do(window.action["depth"].trigger)
    page = window.workspace.depth_page
    do(window.action["pick_line"].trigger)
    save("depth-start.png", page.spectrum, (1700, 770))
    do(window.action["converge"].trigger)
    save("depth-flat.png", page.gather, (1200, 1290))

    line = Path(os.environ["MOVEOUT_HOME"]) / "vti.sgy"
    moveout.write_survey(line, moveout.synthesize(moveout.read_description("vti")))
    do(window.workbench.open, line)
    do(window.action["event"].trigger)
    page = window.workspace.time_page
    for time in (0.67, 1.21, 1.545, 1.92):
        do(QTest.mouseClick, page.gather.plot.viewport(), LEFT, PLAIN, page.gather.plot.to_pixels(100, time).toPoint())
    save("events.png", page.corrected, (1500, 1.92))
    window.close()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MOVEOUT_HOME"] = folder
        main()
