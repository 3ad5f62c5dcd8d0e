"""The commands that compute something from a scenario."""

from argparse import Namespace

from planner.cli.output import emit, terminal_task, warn
from planner.formats.export import require_known_format
from planner.formats.result_tables import figures_table, windows_table
from planner.formats.sampled_tables import swath_table, track_table
from planner.scenario.file import load
from planner.scenario.model import Scenario
from planner.sensors.platform import Platform
from planner.support.cache import Cache


def write_windows(arguments: Namespace) -> None:
    from planner.access.search import search

    scenario, task = _load(arguments), terminal_task()
    windows = search(scenario, task, Cache())
    warn(windows.warnings)
    if not len(windows):
        warn([f"no windows: {windows.why_empty()}"])
    emit(figures_table(windows) if arguments.per_target else windows_table(windows), arguments.output, task)


def write_track(arguments: Namespace) -> None:
    scenario = _load(arguments)
    emit(track_table(scenario, _platforms(scenario), arguments.step), arguments.output, terminal_task())


def write_swath(arguments: Namespace) -> None:
    scenario = _load(arguments)
    emit(swath_table(scenario, _platforms(scenario), arguments.step), arguments.output, terminal_task())


def _load(arguments: Namespace) -> Scenario:
    if arguments.output:
        require_known_format(arguments.output)
    return load(arguments.scenario)


def _platforms(scenario: Scenario) -> list[Platform]:
    platforms = [Platform(satellite, scenario) for satellite in scenario.satellites]
    warn(warning for platform in platforms for warning in platform.warnings)
    return platforms
