"""The commands that compute something from a scenario."""

from argparse import Namespace

import numpy as np

from planner.access.filtering import WindowFilter
from planner.access.windows import Windows
from planner.cli.output import emit, require_output, terminal_task, warn
from planner.formats.export.files import EVERYTHING, TABLE, TABLE_AND_LAYERS
from planner.formats.export.products import figures_product, swath_product, track_product, windows_product
from planner.scenario.file import load
from planner.scenario.model import Scenario
from planner.sensors.platform import Platform
from planner.support.cache import Cache
from planner.support.task import Task


def write_windows(arguments: Namespace) -> None:
    from planner.access.search import search
    from planner.access.spooled import spooled_windows

    require_output(arguments, TABLE if arguments.per_target else EVERYTHING)
    scenario, task = load(arguments.scenario), terminal_task()
    if arguments.cluster:
        with spooled_windows(scenario, task, arguments.cluster) as windows:
            _emit_windows(windows, arguments, task)
    else:
        _emit_windows(search(scenario, task, Cache()), arguments, task)


def _emit_windows(windows: Windows, arguments: Namespace, task: Task) -> None:
    warn(windows.warnings)
    if not len(windows):
        warn([f"no windows: {windows.why_empty()}"])
    wanted = WindowFilter(arguments.match, None, arguments.after, arguments.before, arguments.max_off_nadir_deg)
    if str(wanted) and len(windows):
        windows = windows.subset(np.flatnonzero(wanted.passes(windows)))
        warn([] if len(windows) else ["no window passes the filter"])
    emit((figures_product if arguments.per_target else windows_product)(windows, str(wanted)), arguments.output, task)


def write_track(arguments: Namespace) -> None:
    emit(track_product(*_flying(arguments), arguments.step), arguments.output, terminal_task())


def write_swath(arguments: Namespace) -> None:
    emit(swath_product(*_flying(arguments), arguments.step), arguments.output, terminal_task())


def _flying(arguments: Namespace) -> tuple[Scenario, list[Platform]]:
    require_output(arguments, TABLE_AND_LAYERS)
    scenario = load(arguments.scenario)
    platforms = [Platform(satellite, scenario) for satellite in scenario.satellites]
    warn(warning for platform in platforms for warning in platform.warnings)
    return scenario, platforms
