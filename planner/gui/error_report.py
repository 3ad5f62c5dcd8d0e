"""What happens on an error that nobody expected: a log entry and a dialog, with the work left open."""

import sys
import traceback
from datetime import UTC, datetime
from types import TracebackType

from PySide6.QtWidgets import QWidget

from planner.gui.state import state_folder
from planner.gui.widgets import tell
from planner.support.version import __version__


class ErrorReporter:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._seen: set[str] = set()

    def report(self, kind: type[BaseException], fault: BaseException, trace: TracebackType | None) -> None:
        """Each error once, since one in painting comes again with every frame."""
        details = "".join(traceback.format_exception(kind, fault, trace))
        if details in self._seen:
            return
        self._seen.add(details)
        print(details, file=sys.stderr)
        log = state_folder() / "errors.log"
        try:
            log.parent.mkdir(parents=True, exist_ok=True)
            with log.open("a", encoding="utf-8") as stream:
                stream.write(f"{datetime.now(UTC):%Y-%m-%dT%H:%M:%SZ} Swath Planner {__version__}\n{details}\n")
            where = f"The details are in {log}."
        except OSError:
            where = "The log could not be written."
        tell(
            self._window,
            "Unexpected Error",
            f"Something went wrong: {fault!r}\n\nYour work is still open. {where}",
            details,
        )
