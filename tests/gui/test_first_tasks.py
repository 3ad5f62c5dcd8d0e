"""What a new user meets on the way to a first answer."""

import cases
import shapely
from driver import CONTROL, LEFT
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtTest import QTest

from planner.gui.study.dialog import StudyDialog


def test_an_optical_preset_asks_for_daylight(start):
    values = cases.scenario(targets=[cases.target(40, 0)], hours=48, sensor=cases.cone(55))
    values["satellites"][0]["name"] = "SENTINEL-2A"
    app = start(values)
    assert "passes by night count too" in app.window.notice.text.text()
    assert app.window.focus.windows["sun_elevation_deg"].min() < 0
    app.reveal(app.window.constraints.daylight)
    QTest.keyClick(app.window.constraints.daylight, Qt.Key.Key_Space)
    app.settle()
    assert app.window.focus.windows["sun_elevation_deg"].min() >= 0
    assert not app.window.notice.isVisible()


def test_a_field_leaves_the_window_its_shortcuts(start):
    field = start(cases.scenario()).window.span.start
    for key, is_kept in (Qt.Key.Key_E, False), (Qt.Key.Key_K, False), (Qt.Key.Key_C, True):
        event = QKeyEvent(QEvent.Type.ShortcutOverride, key, CONTROL)
        event.setAccepted(True)
        field.event(event)
        assert event.isAccepted() == is_kept


def test_coverage_starts_with_the_area_and_says_how_long(start):
    app = start(cases.scenario(sensor=cases.cone(55), targets=[cases.area(shapely.box(6, 46, 10, 48), "Box")]))
    app.reveal(app.window.coverage)
    app.settle()
    assert app.window.coverage.region.currentText() == "Box"
    assert "after" in app.window.coverage.summary.text().splitlines()[-1]


def test_a_short_study_warns_of_luck_and_can_be_lengthened(start):
    app = start(cases.scenario(targets=[cases.target(30, 31)]))
    tab = app.window.study
    for button, days in (tab.new, "1"), (tab.edit, "30"):
        app.press(button)
        dialog = app.dialog(StudyDialog)
        app.type(dialog.days, days)
        QTest.mouseClick(dialog.ok, LEFT)
        app.settle()
        assert ("luck" in tab.summary.text()) == (days == "1")
    assert "Best by total dwell: inclination 30°" in tab.summary.text()
