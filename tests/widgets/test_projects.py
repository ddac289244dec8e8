import sqlite3
from contextlib import closing

import moveout
import pytest
from interpreter import LEFT
from moveout.widgets.settings_form import SettingsForm
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDockWidget, QInputDialog, QMessageBox

FIELD_PEAKS = [(1520, 0.39), (1640, 0.68), (1970, 2.07), (2090, 2.68), (2430, 3.78)]


def test_pick_undo_export_close_and_reopen_field_data(launch, data, tmp_path):
    user = launch(data / "gathers" / "cdp601to610.su")
    for peak in FIELD_PEAKS:
        user.click(user.time.spectrum, peak)
    user.press("Ctrl+Z")
    user.press("Ctrl+S")
    user.choose_file(tmp_path / "día uno")
    user.press("N")
    user.click(user.time.spectrum, FIELD_PEAKS[1])
    picks = user.project.picks
    assert (len(picks[601]), len(picks[602])) == (4, 1)
    published = moveout.read_picks(data / "picks" / "su_cdp301to701.par")[601]
    assert picks[601].velocities == pytest.approx(published.at(picks[601].times), rel=0.03)
    user.press("Ctrl+E")
    user.choose_file(tmp_path / "picks.par")
    assert moveout.read_picks(tmp_path / "picks.par") == picks
    user.window.close()

    again = launch(tmp_path / "día uno.moveout")
    assert again.project.picks == picks
    assert again.session.time.cdp == 602
    assert len(again.time.spectrum.editor.points) == 1


def test_every_edit_is_in_the_file_at_once(user):
    user.click(user.time.spectrum, (1600, 0.5))
    assert moveout.read_project(user.session.document.path).picks == user.project.picks
    user.press("Ctrl+Z")
    assert not moveout.read_project(user.session.document.path).picks


def test_unnamed_work_comes_back_from_the_first_screen_or_with_its_seismic(user, launch, small_line):
    user.click(user.time.spectrum, (1600, 0.5))
    picks = user.project.picks
    user.window.close()
    again = launch()
    recent = again.window.welcome.recent
    assert "Unnamed" in recent.item(0).text()
    assert "small.sgy" in recent.item(1).text()
    QTest.mouseClick(recent.viewport(), LEFT, pos=recent.visualItemRect(recent.item(0)).center())
    again.wait()
    assert again.project.picks == picks
    again.press("Ctrl+W")
    again.open(small_line)
    assert again.project.picks == picks


def test_a_project_cannot_be_open_twice(user, launch):
    other = launch(user.session.document.path)
    assert "another Moveout window" in other.dismiss()
    assert other.session is None


def test_a_failed_save_keeps_the_work_to_be_saved_elsewhere(user, tmp_path):
    with closing(sqlite3.connect(user.session.document.path)) as intruder:
        intruder.execute("BEGIN EXCLUSIVE")
        user.click(user.time.spectrum, (1600, 0.5))
    assert "cannot be saved" in user.dismiss()
    assert not user.window.close()
    next(button for button in user.dialog(QMessageBox).buttons() if "elsewhere" in button.text()).click()
    user.choose_file(tmp_path / "safe.moveout")
    assert moveout.read_project(tmp_path / "safe.moveout").picks.pick_count == 1


def test_an_unreadable_file_gets_a_sentence_and_the_open_work_stays(user, tmp_path):
    (tmp_path / "notes.sgy").write_text("not seismic\n" * 500)
    user.open(tmp_path / "notes.sgy")
    assert "neither SEG-Y nor SU" in user.dismiss()
    assert user.project.seismic.name == "small.sgy"


def test_missing_offsets_are_asked_for(launch, data):
    user = launch(data / "gathers" / "ozdata.14.su")
    form = user.dialog().findChild(SettingsForm)
    form.inputs["single_gather"].click()
    user.choose(form.inputs["units"], "feet")
    user.type(form.inputs["offsets"], "11030, -220")
    assert user.time.gather.picture.gather.offsets.max() == pytest.approx(11030 * 0.3048)


def test_imported_picks_in_feet_are_asked_about(user, data):
    user.press("Ctrl+I")
    user.choose_file(data / "picks" / "su_demo_stkvel.p")
    next(button for button in user.dialog(QMessageBox).buttons() if button.text() == "ft/s").click()
    user.wait()
    assert user.project.picks[1500].velocities[0] == pytest.approx(1524)


def test_layout_and_theme_are_remembered(user, launch, small_line):
    user.window.findChild(QDockWidget, "Workflow").close()
    user.press("Ctrl+T")
    user.window.close()
    again = launch(small_line)
    assert not again.window.findChild(QDockWidget, "Workflow").isVisible()
    assert again.window.findChild(QDockWidget, "Inspector").isVisible()
    assert again.window.palette().window().color().lightness() > 200


def test_the_cdp_spacing_is_asked_for_before_migrating(launch, data):
    user = launch(data / "gathers" / "cdp601to610.su")
    user.press("A")
    user.press("Ctrl+D")
    user.dialog(QInputDialog).setDoubleValue(13.3)
    user.dialog(QInputDialog).accept()
    user.wait()
    assert user.depth.isVisible()
    assert user.depth.model.seismic.span == pytest.approx((0, 9 * 13.3))
    assert user.depth.gather.picture.gather.data.any()
