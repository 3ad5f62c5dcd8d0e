"""How far three propagators' predictions drift apart."""

from collections.abc import Callable
from typing import Any

import pyqtgraph as pg

from planner.engineering.drift import drift_of
from planner.gui.analysis.base import DASHES, Analysis, set_key, style_plot
from planner.gui.compute import Findings
from planner.gui.results import Results
from planner.gui.selection import Selection
from planner.gui.theme import Look
from planner.gui.widgets import row
from planner.gui.worker import Worker
from planner.support.task import Task

_PAIRS = {
    "kepler_to_numerical_km": "Kepler to numerical",
    "j2_to_numerical_km": "J2 to numerical",
    "kepler_to_j2_km": "Kepler to J2",
}


class DriftPlot(Analysis):
    def __init__(self, selection: Selection, results: Results, worker: Worker, look: Look) -> None:
        super().__init__(selection, results, worker)
        self._look = look
        self.plot = pg.PlotWidget(enableMenu=False)
        self.plot.setLogMode(y=True)
        self.curves = {key: self.plot.plot(antialias=True, connect="finite") for key in _PAIRS}
        self.remark.setFixedWidth(230)
        self.setLayout(row(self.plot, self.remark, margin=4))
        look.changed.connect(self.show_answer)

    def work(self, findings: Findings, satellite: int, sensor: int) -> Callable[[Task], Any]:
        return lambda _: drift_of(findings.windows.scenario, satellite)

    def show_answer(self) -> None:
        theme = self._look.theme
        style_plot(self.plot, theme)
        set_key(self.plot, list(_PAIRS.values()), theme)
        for ink, dash, (key, curve) in zip(theme.satellites, DASHES, self.curves.items(), strict=False):
            curve.setVisible(self.answer is not None)
            if self.answer:
                hours = (self.answer["time_utc_s"] - self.answer["time_utc_s"][0]) / 3600
                curve.setData(hours, self.answer[key].clip(0.1), pen=pg.mkPen(ink, width=2, style=dash))
        if self.answer:
            ends = [
                f"{title}: {self.answer[key][-1]:,.1f} km".replace("nan km", "it has re-entered")
                for key, title in _PAIRS.items()
            ]
            self.remark.setText(
                "\n".join(
                    [
                        "Km apart, by hours from the start. All three leave from one state at the epoch.\n",
                        "At the stop:",
                        *ends,
                    ]
                )
            )
