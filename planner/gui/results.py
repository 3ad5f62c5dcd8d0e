"""Keeps results in step with the document: every edit asks the worker for new ones."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from planner.earth.time import Span
from planner.gui.compute import Findings, compute
from planner.gui.document import Document
from planner.gui.worker import Job, Worker
from planner.scenario.model import Scenario
from planner.sensors.drawing import Drawing
from planner.support.cache import Cache

_MOST_KEPT = 4
_REDRAW_MS = 150
_CACHE_BYTES = 256 << 20
_GRACE_MS = 250  # Results that come sooner are never shown as out of date, so nothing flickers.


class Results(QObject):
    invalidated = Signal()  # The findings are no longer those of the scenario.
    drawn = Signal()
    found = Signal()
    staleness_changed = Signal()

    def __init__(self, document: Document, worker: Worker) -> None:
        super().__init__()
        self.drawing: Drawing | None = None
        self.findings: Findings | None = None
        self.refusal: str | None = None
        self.looks_stale = False
        self.cache = Cache(_CACHE_BYTES)
        self._document, self._worker = document, worker
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._grace.timeout.connect(self._update_staleness)
        self._kept: list[Findings] = []
        self._drawn_utc_s: Span | None = None
        self._redraw = QTimer(self, singleShot=True, interval=_REDRAW_MS)
        self._redraw.timeout.connect(self._submit_when_found)
        document.switched.connect(self._forget)
        document.changed.connect(self.recompute)

    @property
    def current_findings(self) -> Findings | None:
        """The findings, only if they are of the scenario as it now stands."""
        is_current = self.findings and self.findings.windows.scenario is self._document.scenario
        return self.findings if is_current else None

    @property
    def is_waiting(self) -> bool:
        return self._redraw.isActive()

    def known(self, scenario: Scenario) -> Findings | None:
        return next((findings for findings in self._kept if findings.windows.scenario is scenario), None)

    def keep(self, findings: Findings) -> None:
        """The last few, so that undo and switching tabs need no search."""
        self._kept = [findings, *(each for each in self._kept if each is not findings)][:_MOST_KEPT]

    def recompute(self) -> None:
        self.refusal, scenario = None, self._document.scenario
        if self.findings and not self.known(scenario) and (same := self.findings.carried_to(scenario)):
            self.keep(same)
        self._grace.start()
        self.invalidated.emit()
        self._submit()
        if known := self.known(self._document.scenario):
            self._land(known)

    def draw_only(self, span_utc_s: Span | None) -> None:
        """Draw the swaths of this span; with None, from the scenario's start."""
        if span_utc_s != self._drawn_utc_s:
            self._drawn_utc_s = span_utc_s
            if not self._redraw.isActive():
                self._redraw.start()

    def _submit_when_found(self) -> None:
        """A new range must not restart a search that is under way."""
        if self.current_findings:
            self._submit()
        elif self._worker.is_busy:
            self._redraw.start()

    def _submit(self) -> None:
        scenario = self._document.scenario
        work = partial(compute, scenario, self._drawn_utc_s, self.known(scenario) is not None, self.cache)
        self._worker.submit(Job(work, self._land, self._refuse, "results"))

    def _forget(self) -> None:
        """Another scenario's results are no stand-in, even for a moment."""
        self.drawing = self.findings = None
        self.drawn.emit()
        self.found.emit()

    def _land(self, result: Findings | Drawing) -> None:
        if isinstance(result, Drawing):
            self.drawing = result
            self.drawn.emit()
        else:
            self.findings = result
            self.keep(result)
            self._update_staleness()
            self.found.emit()

    def _refuse(self, message: str) -> None:
        self.refusal = message
        self._forget()

    def _update_staleness(self) -> None:
        if self.looks_stale != (self.current_findings is None):
            self.looks_stale = not self.looks_stale
            self.staleness_changed.emit()
