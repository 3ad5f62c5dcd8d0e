"""Two thousand random things that a user might do, without waiting for the results in between."""

import random

import numpy as np
import pytest
from cases import cone, elements, scattered, scenario, tle
from driver import CONTROL, LEFT
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractItemView, QApplication, QComboBox, QDialog, QLineEdit, QMenu, QTabBar

import planner
from planner.access.figures import target_figures
from planner.formats.wording import count_text

ACTIONS = 2000
TEXTS = ["", "-", "0", "1", "3", "0.2", "12", "45", "-30", "89", "x", "1e9", "1,234", "<b>", "2026-03-01 03:00"]
KEYS = [
    getattr(Qt.Key, f"Key_{name}")
    for name in ("Up", "Down", "Left", "Right", "Return", "Escape", "F2", "Delete", "Plus", "Home")
]
SHORTCUTS = [
    getattr(Qt.Key, f"Key_{name}")
    for name in [*"ZZZYDWTBGJP0FCM", "BracketRight", "BracketRight", "BracketLeft", "PageDown"]
]


class Monkey:
    def __init__(self, app, rng):
        self.app, self.window, self.rng = app, app.window, rng

    def shown(self, kind):
        return [each for each in self.window.findChildren(kind) if each.isVisible() and each.isEnabled()]

    def point_in(self, widget):
        return QPoint(self.rng.randrange(max(widget.width(), 1)), self.rng.randrange(max(widget.height(), 1)))

    def surface(self):
        window = self.window
        return self.rng.choice([window.map.view, window.map.view, window.timeline.plot, *self.shown(QAbstractItemView)])

    def type(self):
        # A long span would only make the test slow.
        field = self.rng.choice([each for each in self.shown(QLineEdit) if each is not self.window.span.span])
        QTest.keyClick(field, Qt.Key.Key_A, CONTROL)
        QTest.keyClicks(field, self.rng.choice(TEXTS))
        QTest.keyClick(field, self.rng.choice(KEYS))

    def choose(self):
        combo = self.rng.choice([each for each in self.shown(QComboBox) if each is not self.window.span.unit])
        QTest.keyClick(combo, self.rng.choice(KEYS[:2]))

    def tab(self):
        bar = self.rng.choice(self.shown(QTabBar))
        self.app.click_tab(bar, self.rng.randrange(bar.count()))

    def click(self):
        viewport = self.surface().viewport()
        QTest.mouseClick(viewport, LEFT, pos=(point := self.point_in(viewport)))
        if self.rng.random() < 0.3:
            QTest.mouseDClick(viewport, LEFT, pos=point)
            QTest.mouseRelease(viewport, LEFT, pos=point)

    def drag(self):
        viewport = self.surface().viewport()
        self.app.drag(viewport, self.point_in(viewport), self.point_in(viewport))

    def wheel(self):
        viewport = self.surface().viewport()
        self.app.wheel(viewport, self.point_in(viewport), self.rng.randint(-6, 6))

    def key(self):
        QTest.keyClick(self.surface(), self.rng.choice(KEYS))

    def shortcut(self):
        self.app.shortcut(self.rng.choice(SHORTCUTS))

    def command(self):
        window = self.window
        own = window.fleet.add_satellite, window.fleet.add_sensor, window.targets.add, window.windows.filter.clear
        self.rng.choice([*own, *own, *window.map.layers.actions(), *window.commands.examples.actions()[3:]]).trigger()

    def cancel(self):
        QTest.mouseClick(self.window.status.cancel, LEFT)

    def act(self):
        self.rng.choice(
            [self.type, self.choose, self.tab, self.click, self.key, self.shortcut] * 3
            + [self.drag, self.wheel, self.command, self.command, self.cancel]
        )()
        QApplication.processEvents()
        for dialog in self.shown(QDialog):
            dialog.reject()
        for popup in [QApplication.activePopupWidget(), *self.shown(QMenu)]:
            if popup:
                popup.hide()


@pytest.mark.parametrize("seed", [1])
def test_random_use_raises_nothing_and_ends_on_the_right_results(start, seed):
    values = scenario(tle(), cone(40), scattered(np.random.default_rng(seed), 12), hours=5)
    values["satellites"].append(
        {"name": "b", "orbit": elements(), "sensors": [cone(2, mode="agile", max_off_nadir_deg=50)]}
    )
    app = start(values)
    window, monkey, compared = app.window, Monkey(app, random.Random(seed)), 0
    window.files.may_discard = lambda draft: True
    for done in range(1, ACTIONS + 1):
        monkey.act()
        if done % 100:
            continue
        window.clock.set_playing(False)
        app.reveal(window.targets)  # A whole Earth's coverage would only make the test slow.
        app.settle()
        if window.status.resume.isVisible():
            QTest.mouseClick(window.status.resume, LEFT)
            app.settle()
        fresh, table = planner.find_windows(app.scenario), window.windows.model
        assert list(table.windows) == list(fresh)
        assert table.order.tolist() == table.arrangement.rows(fresh).tolist()
        passes = target_figures(fresh).passes[window.targets.model.order]
        assert app.column(window.targets, "passes") == [count_text(count) for count in passes]
        compared += len(fresh)
    assert compared > 50
