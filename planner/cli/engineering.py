"""The commands that size a sensor or an orbit."""

import sys
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from planner.cli.output import emit, emit_json, emit_scenario, require_output, terminal_task, warn
from planner.engineering.choice import equipment
from planner.engineering.designer import design
from planner.engineering.drift import propagator_drift
from planner.engineering.dwell import dwell_of
from planner.engineering.parameters import DESIGNS, FOOTPRINT_PARAMETERS
from planner.formats.export.files import TABLE
from planner.formats.export.product import Product
from planner.formats.export.table import Table
from planner.orbits.design import RepeatCycle, repeat_cycles
from planner.scenario.file import load
from planner.support.cache import Cache
from planner.support.errors import InputError


def write_footprint(arguments: Namespace) -> None:
    from planner.engineering.calculator import footprint

    if arguments.output and arguments.output.suffix.lower() != ".json":
        raise InputError(f"Cannot write {arguments.output}: the name should end in .json.")
    options = {key: getattr(arguments, key) for key in FOOTPRINT_PARAMETERS}
    emit_json(footprint(arguments.height_km, earth=arguments.earth, **options), arguments.output)


def write_swath_width(arguments: Namespace) -> None:
    from planner.engineering.swath_width import swath_width

    require_output(arguments, TABLE)
    widths = swath_width(load(arguments.scenario), arguments.satellite, arguments.sensor, arguments.step_deg)
    print(widths.peak_text, file=sys.stderr)
    _emit_columns("Swath width", widths.columns, arguments)


def write_dwell(arguments: Namespace) -> None:
    from planner.access.search import search
    from planner.engineering.simulated import simulated_dwell

    require_output(arguments, TABLE)
    scenario = load(arguments.scenario)
    satellite, sensor = equipment(scenario, arguments.satellite, arguments.sensor)
    dwell = dwell_of(scenario, satellite, sensor, terminal_task())
    windows = search(
        scenario.changed(satellites=scenario.satellites[satellite : satellite + 1]), terminal_task(), Cache()
    )
    warn([*dwell.remarks, *windows.warnings])
    _emit_columns("Dwell", dwell.columns | simulated_dwell(windows, 0, sensor), arguments)


def write_drift(arguments: Namespace) -> None:
    require_output(arguments, TABLE)
    _emit_columns("Drift", propagator_drift(load(arguments.scenario), arguments.satellite), arguments)


def write_design(arguments: Namespace) -> None:
    parameters = {key: getattr(arguments, key) for key in DESIGNS[arguments.kind]}
    emit_scenario(
        design(arguments.kind, epoch=arguments.epoch, propagator=arguments.propagator, **parameters), arguments.output
    )


def write_cycles(arguments: Namespace) -> None:
    require_output(arguments, TABLE)
    cycles = repeat_cycles(
        arguments.height_km, arguments.inclination_deg, within_km=arguments.within_km, max_days=arguments.max_days
    )
    _emit_columns("Cycles", {key: [getattr(cycle, key) for cycle in cycles] for key in RepeatCycle._fields}, arguments)


def _emit_columns(title: str, columns: Mapping[str, Any], arguments: Namespace) -> None:
    emit(Product({title: Table.of_values(columns)}), arguments.output, terminal_task())
