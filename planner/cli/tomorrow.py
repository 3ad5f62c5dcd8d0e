"""The commands that take a plan from one day to the next: `mark`, `roll`, `unfreeze`, `orders` and `history`."""

import sys
from argparse import Namespace
from datetime import datetime, timedelta

from planner.cli.output import emit, emit_scenario, require_output, require_scenario_name, terminal_task, warn
from planner.formats.export.files import TABLE
from planner.formats.export.product import Product
from planner.formats.history_tables import history_table, orders_product
from planner.formats.outcomes.matching import Clues, ImageFinder
from planner.formats.outcomes.read import read_outcomes
from planner.scenario.file import load
from planner.scenario.model import Scenario
from planner.scenario.plan import Activity, Outcome, Plan
from planner.scheduling.daily.freezing import start_warnings, unfreezing
from planner.scheduling.daily.marking import marking
from planner.scheduling.daily.roll_summary import summary_of
from planner.scheduling.daily.rolling import RollOptions, rolled
from planner.scheduling.phrases import moment_text
from planner.scheduling.planning import problem_of
from planner.scheduling.schedule import Schedule
from planner.support.errors import InputError
from planner.support.task import Task
from planner.support.words import counted

_FLAGS: dict[str, Outcome | None] = {"taken": "taken", "cloudy": "cloudy", "failed": "failed", "clear": None}
_MOST_LISTED = 20


def write_mark(arguments: Namespace) -> None:
    if not (arguments.outcomes or any(getattr(arguments, flag) for flag in _FLAGS)):
        raise InputError("say what to mark, with --outcomes, --taken, --cloudy, --failed or --clear")
    scenario, task = _scenario_to_change(arguments), terminal_task()
    outcomes = _outcomes(arguments, _checked(scenario, task), None, task)
    marked = scenario.changed(**marking(scenario, outcomes))
    emit_scenario(marked, arguments.output)
    _say([f"marked {counted(len(outcomes), 'image')}"])
    if (frozen := marked.planning.frozen) and frozen != scenario.planning.frozen:
        _say([f"the plan is frozen until {moment_text(frozen.until)}, since that much has been flown"])


def write_roll(arguments: Namespace) -> None:
    scenario, task = _scenario_to_change(arguments), terminal_task()
    length = scenario.stop - scenario.start
    step = timedelta(hours=arguments.hours) if arguments.hours else min(timedelta(days=1), length)
    options = RollOptions(
        arguments.to or scenario.start + step,
        timedelta(days=arguments.days) if arguments.days else length,
        timedelta(hours=arguments.frozen_hours),
        arguments.prune,
    )
    schedule = _checked(scenario, task)
    if outcomes := _outcomes(arguments, schedule, options.start, task):
        schedule = _checked(scenario.changed(**marking(scenario, outcomes)), task)
    roll = rolled(schedule, options, task)
    emit_scenario(roll.scenario, arguments.output)
    warn(roll.warnings)
    _say(summary_of(schedule.scenario, roll))


def write_unfreeze(arguments: Namespace) -> None:
    scenario = _scenario_to_change(arguments)
    changes, notes = unfreezing(_checked(scenario, terminal_task()))
    emit_scenario(scenario.changed(**changes), arguments.output)
    _say(notes)


def write_orders(arguments: Namespace) -> None:
    require_output(arguments, TABLE)
    schedule = _checked(load(arguments.scenario), task := terminal_task())
    warn(start_warnings(schedule.scenario))
    warn(["the plan is stale, so planning again may change which orders are planned"] * schedule.is_stale)
    emit(orders_product(schedule), arguments.output, task)


def write_history(arguments: Namespace) -> None:
    require_output(arguments, TABLE)
    emit(Product({"History": history_table(load(arguments.scenario))}), arguments.output, terminal_task())


def _scenario_to_change(arguments: Namespace) -> Scenario:
    if arguments.output:
        require_scenario_name(arguments.output)
    return load(arguments.scenario)


def _checked(scenario: Scenario, task: Task) -> Schedule:
    return Schedule(problem_of(scenario, task), scenario.plan or Plan(inputs=""), task)


def _outcomes(
    arguments: Namespace, schedule: Schedule, flown_by: datetime | None, task: Task
) -> dict[Activity, Outcome | None]:
    """A later sheet overrules an earlier one, and a flag overrules them all."""
    finder, outcomes = ImageFinder(schedule, flown_by), dict[Activity, Outcome | None]()
    for path in arguments.outcomes:
        sheet = read_outcomes(path, finder, task, sheet=arguments.sheet, encoding=arguments.encoding)
        # A cloudy image whose row is left out would pass for taken.
        if sheet.skipped and not arguments.skip_unmatched:
            more = [f"and {len(sheet.skipped) - _MOST_LISTED:,} more"] * (len(sheet.skipped) > _MOST_LISTED)
            advice = f"{path}: mend these rows, or leave them out with --skip-unmatched:"
            raise InputError("\n".join([advice, *sheet.skipped[:_MOST_LISTED], *more]))
        warn(f"{path.name}: {warning}" for warning in sheet.warnings)
        _say([f"{path.name}: {sheet.summary}"])
        outcomes |= sheet.outcomes
    flagged: dict[Activity, str] = {}
    for flag, outcome in _FLAGS.items():
        for text in getattr(arguments, flag):
            name, _, time = (text, "", "") if finder.knows(text) or "@" not in text else text.rpartition("@")
            try:
                images = finder.find(Clues(name.strip(), time=time.strip()))
            except ValueError as fault:
                raise InputError(f"--{flag} {text}: {fault}" + ", as NAME@TIME" * ("; give" in str(fault))) from None
            for image in images:
                if flagged.setdefault(image, flag) != flag:
                    raise InputError(f"--{flag} {text}: that image is also given to --{flagged[image]}")
                outcomes[image] = outcome
    return outcomes


def _say(lines: list[str]) -> None:
    print(*lines, sep="\n", file=sys.stderr)
