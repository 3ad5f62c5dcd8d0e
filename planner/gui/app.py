"""Starting Qt and the main window."""

import os
import signal
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QMessageLogContext, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from planner.gui.main_window import MainWindow
from planner.gui.widgets import tell
from planner.scenario.model import Scenario


def run(scenario: Scenario | None, path: Path | None, explain_failure: Callable[[str], str]) -> int:
    application = start_application(explain_failure)
    window = MainWindow(scenario, path)
    window.show()

    def report(kind: type[BaseException], fault: BaseException, trace: TracebackType | None) -> None:
        details = "".join(traceback.format_exception(kind, fault, trace))
        print(details, file=sys.stderr)
        tell(window, "Unexpected Error", f"Something went wrong: {fault!r}\nYour work is still open.", details)

    sys.excepthook = report
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return application.exec()


def start_application(explain_failure: Callable[[str], str]) -> QApplication:
    complaints: list[str] = []

    def watch(kind: QtMsgType, _: QMessageLogContext, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            # Qt would abort the process, with a core dump and advice to reinstall.
            print(
                f"swath-planner: {explain_failure('; '.join(complaints) or message)}",
                file=sys.stderr,
                flush=True,
            )
            os._exit(2)
        complaints.append(message.strip().rstrip("."))

    qInstallMessageHandler(watch)
    application = QApplication(["swath-planner"])
    qInstallMessageHandler(None)
    application.setApplicationName("Swath Planner")
    # The GUI thread needs the GIL many times a frame, and would wait 5 ms for a busy worker each time.
    sys.setswitchinterval(0.0005)
    return application
