"""The table of windows."""

from functools import partial
from typing import Any

from numpy.typing import NDArray
from PySide6.QtWidgets import QWidget

from planner.access.windows import Windows
from planner.gui.results import Results
from planner.gui.tables.base import Column, SortedModel, TableView, alphabetical_ranks
from planner.gui.widgets import column, sentence
from planner.gui.wording import duration_text, time_text

_TIME, _ANGLE, _AT_BEST = "0000-00-00 00:00:00.000", "{:.1f}".format, "At the best time."
_exact_time = partial(time_text, milliseconds=True)
_COLUMNS = (
    Column("satellite", "Satellite", "Landsat 8/9 (nominal)", is_figure=False),
    Column("sensor", "Sensor", "Camera", is_figure=False),
    Column("target", "Target", "Perito Moreno Glacier", is_figure=False),
    Column("start", "Start, UTC", _TIME, _exact_time),
    Column("stop", "Stop, UTC", _TIME, _exact_time),
    Column("duration_s", "Duration", "00 min 00 s", duration_text),
    Column("off_nadir_deg", "Off nadir, °", "00.0", _ANGLE, "The least in the window."),
    Column("roll_deg", "Roll, °", "-00.0", _ANGLE, f"{_AT_BEST} Positive to the right."),
    Column("incidence_deg", "Incidence, °", "00.0", _ANGLE, f"{_AT_BEST} From the vertical at the target."),
    Column("range_km", "Range, km", "00,000", "{:,.0f}".format, _AT_BEST),
    Column("sun_elevation_deg", "Sun, °", "-00.0", _ANGLE, f"{_AT_BEST} Its elevation at the target."),
    Column("direction", "Direction", "descending", tip=_AT_BEST, is_figure=False),
    Column("side", "Side", "right", tip=_AT_BEST, is_figure=False),
    Column("best_time", "Best time, UTC", _TIME, _exact_time, "When the off-nadir angle is least."),
    Column(
        "clipped",
        "Clipped",
        "yes",
        lambda flag: "yes" if flag else "",
        "Cut by an end of the scenario or the orbit.",
    ),
)
_TIMES = ("start", "stop", "best_time")


class WindowModel(SortedModel):
    def __init__(self, results: Results) -> None:
        super().__init__(_COLUMNS)
        self._results = results
        self.windows: Windows | None = None

    def refresh(self) -> None:
        self.windows = self._results.findings.windows if self._results.findings else None
        self.rearrange()

    def record_count(self) -> int:
        return len(self.windows or ())

    def value(self, record: int, key: str) -> Any:
        assert self.windows
        return (
            self.windows.raw(key)[record] if key in _TIMES else self.windows.column(key, slice(record, record + 1))[0]
        )

    def sort_keys(self, key: str) -> NDArray[Any]:
        assert self.windows
        if self.windows.is_text(key):
            labels, codes = self.windows.coded(key)
            return alphabetical_ranks(labels)[codes]
        return self.windows.raw(key) if key in _TIMES else self.windows.column(key)

    def is_stale(self, key: str) -> bool:
        return self._results.looks_stale


class WindowTable(QWidget):
    def __init__(self, results: Results) -> None:
        super().__init__()
        self._results = results
        self.model = WindowModel(results)
        self.view = TableView(self.model, self.why_empty)
        self.setLayout(column(self.view, margin=4))
        results.found.connect(self._refresh)
        results.staleness_changed.connect(self.view.viewport().update)

    def _refresh(self) -> None:
        self.view.clearSelection()
        self.model.refresh()
        self.view.viewport().update()

    def why_empty(self) -> str:
        if findings := self._results.current_findings:
            return sentence(f"no windows: {findings.windows.why_empty()}")
        return sentence(self._results.refusal or "no result yet")
