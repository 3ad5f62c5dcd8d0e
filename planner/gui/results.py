"""Keeps results in step with the document: every edit asks the worker for new ones."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from planner.gui.compute import Findings, compute
from planner.gui.document import Document
from planner.gui.worker import Job, Worker
from planner.sensors.drawing import Drawing
from planner.support.cache import Cache

_CACHE_BYTES = 256 << 20
_GRACE_MS = 250  # Results that come sooner are never shown as out of date, so nothing flickers.


class Results(QObject):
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
        document.changed.connect(self.recompute)

    @property
    def current_findings(self) -> Findings | None:
        """The findings, only if they are of the scenario as it now stands."""
        is_current = self.findings and self.findings.windows.scenario is self._document.scenario
        return self.findings if is_current else None

    def recompute(self) -> None:
        self.refusal = None
        self._grace.start()
        self._worker.submit(
            Job(partial(compute, self._document.scenario, self.cache), self._land, self._refuse, "results")
        )

    def _land(self, result: Findings | Drawing) -> None:
        if isinstance(result, Drawing):
            self.drawing = result
            self.drawn.emit()
        else:
            self.findings = result
            self.found.emit()
            self._update_staleness()

    def _refuse(self, message: str) -> None:
        self.refusal, self.drawing, self.findings = message, None, None
        self.drawn.emit()
        self.found.emit()

    def _update_staleness(self) -> None:
        if self.looks_stale != (self.current_findings is None):
            self.looks_stale = not self.looks_stale
            self.staleness_changed.emit()
