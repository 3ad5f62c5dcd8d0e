"""What the map really paints, read back from its pixels."""

import numpy as np
import pytest
from cases import cone, elements, scattered, scenario, target, tle, windows_of
from driver import LEFT
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.gui.theme import LIGHT


def test_land_and_sea_are_where_they_should_be(start):
    app = start(scenario() | {"satellites": []})
    for lat_deg, lon_deg in (-25, 135), (-83, 40), (66, 110):
        assert app.map_colour(lat_deg, lon_deg).name() == LIGHT.land
    for lat_deg, lon_deg in (-20, -130), (87, 10), (39, 51.3):
        assert app.map_colour(lat_deg, lon_deg).name() == LIGHT.ocean


@pytest.mark.parametrize(
    "orbit", [tle(inclination_deg=90), elements(42164.0, inclination_deg=40.0, mean_anomaly_deg=340.0)]
)
def test_the_painted_swath_has_the_windows_also_at_the_poles_and_the_date_line(start, orbit):
    values = scenario(orbit, cone(55), hours=3)
    app = start(values)
    places = scattered(np.random.default_rng(0), 150)
    places += [target(lat, lon) for lat in range(-86, 87, 4) for lon in (-178, 178)]
    places += [target(lat, lon) for lat in (-86, 86) for lon in range(-170, 171, 20)]
    painted = app.window.map.view.viewport().grab().toImage()
    app.window.map.view.passes.hide()
    bare = app.window.map.view.viewport().grab().toImage()
    judged = {True: 0, False: 0}
    for place in places:
        lat, lon = place["lat_deg"], place["lon_deg"]
        around = [
            target(lat + north, lon + east) for north in (-2.5, 0, 2.5) for east in (-2.5, 0, 2.5) if abs(lat) < 87
        ]
        seen = len(set(windows_of(values | {"targets": around})["target"]))
        if around and seen in (0, 9):
            point = app.map_point(lat, lon)
            assert (painted.pixel(point) != bare.pixel(point)) == bool(seen), place
            judged[bool(seen)] += 1
    assert min(judged.values()) > 30


def test_the_wheel_zooms_a_drag_pans_and_the_world_comes_back(start):
    app = start(scenario())
    view = app.window.map.view
    world, centre = view.box.viewRect(), app.map_point(45, 10)
    modifiers, phase = Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase
    at = QPointF(centre), QPointF(view.viewport().mapToGlobal(centre))
    QApplication.sendEvent(
        view.viewport(), QWheelEvent(*at, QPoint(), QPoint(0, 720), Qt.MouseButton.NoButton, modifiers, phase, False)
    )
    app.settle()
    zoomed = view.box.viewRect()
    assert zoomed.width() < world.width() / 4
    assert (app.map_point(45, 10) - centre).manhattanLength() < 6

    QTest.mousePress(view.viewport(), LEFT, pos=centre)
    for step in range(1, 6):
        QTest.qWait(15)
        QTest.mouseMove(view.viewport(), centre + QPoint(20 * step, 0))
    QTest.mouseRelease(view.viewport(), LEFT, pos=centre + QPoint(100, 0))
    assert (zoomed.left() - view.box.viewRect().left()) * view.px_per_unit == pytest.approx(100, abs=2)
    app.shortcut(Qt.Key.Key_0)
    assert view.box.viewRect().width() == pytest.approx(world.width())


def test_clicking_a_target_selects_its_row(start):
    app = start(scenario(targets=[target(0, 20), target(45, 200)]))
    app.click_map(45, -160)
    assert app.window.targets.view.selected_rows() == [1]
