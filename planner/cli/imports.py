"""The commands that read other people's files."""

from argparse import Namespace
from collections.abc import Sequence
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from planner.cli.output import emit, emit_scenario, require_output, terminal_task, warn
from planner.earth.time import start_of_today
from planner.formats.export.files import TABLE
from planner.formats.export.import_tables import orbits_table, targets_table
from planner.formats.export.product import Product
from planner.formats.gazetteer import named_place
from planner.formats.missions import equipped, named_mission
from planner.formats.orbits.read import read_orbits
from planner.formats.orbits.result import Entry, chosen_entries
from planner.formats.report import Report
from planner.formats.targets.options import TargetOptions
from planner.formats.targets.read import read_targets
from planner.formats.targets.result import TargetImport
from planner.orbits.sgp4_propagator import STALE_AFTER_DAYS
from planner.scenario.base import unused_name
from planner.scenario.file import from_values
from planner.scenario.model import FORMAT
from planner.scenario.places import Target
from planner.support.errors import InputError, naming
from planner.support.files import read_bytes


def write_orbits(arguments: Namespace) -> None:
    require_output(arguments, TABLE)
    emit(Product({"Orbits": orbits_table(_orbits(arguments.file, arguments))}), arguments.output, terminal_task())


def write_targets(arguments: Namespace) -> None:
    require_output(arguments, TABLE)
    emit(Product({"Targets": targets_table(_targets(arguments.file, arguments))}), arguments.output, terminal_task())


def write_new(arguments: Namespace) -> None:
    entries = chosen_entries([e for path in arguments.orbits for e in _orbits(path, arguments)], arguments.satellite)
    start = arguments.start or _fitting_start(entries)
    satellites, notes = equipped(entries, ())
    for index, mission in enumerate(map(named_mission, arguments.mission)):
        nominal = mission.nominal_satellite(start, 360 * index / len(arguments.mission))
        satellites.append(nominal.changed(name=unused_name(nominal.name, {each.name for each in satellites})))
        notes += [*mission.notes, f"{nominal.name} is not where the real satellite is along its orbit"]
    gathered = TargetImport([target for path in arguments.targets for target in _targets(path, arguments)])
    for place, namesakes in map(named_place, arguments.place):
        gathered.targets.append(place.target())
        notes += [f"took {place.title}, not {' or '.join(other.title for other in namesakes[:3])}"] if namesakes else []
    gathered.make_names_unique(set())
    values: dict[str, Any] = {
        "format": FORMAT,
        "name": arguments.name or (arguments.output.stem if arguments.output else ""),
        "start": start,
        "stop": start + timedelta(days=arguments.days),
        "constraints": {"min_sun_elevation_deg": arguments.min_sun_elevation_deg},
    }
    scenario = from_values(values | {"satellites": satellites, "targets": gathered.targets})
    warn(notes + gathered.notes)
    emit_scenario(scenario, arguments.output)


def _fitting_start(entries: Sequence[Entry]) -> datetime:
    """Today, unless the orbits are not of these days."""
    newest = max((entry.epoch for entry in entries), default=start_of_today())
    if abs(newest - start_of_today()) < timedelta(days=STALE_AFTER_DAYS):
        return start_of_today()
    warn([f"the orbits are of {newest:%Y-%m-%d}, so the scenario starts then; --start sets another time"])
    return newest.replace(microsecond=0)


def _orbits(path: Path, arguments: Namespace) -> list[Entry]:
    content = read_bytes(path)
    with naming(path):
        read = read_orbits(content, arguments.encoding)
    _report(path, read, arguments)
    return read.entries


def _targets(path: Path, arguments: Namespace) -> list[Target]:
    options = TargetOptions(
        encoding=arguments.encoding,
        sheet=arguments.sheet,
        columns=dict(arguments.column) or None,
        crs=arguments.crs,
        line_width_km=arguments.line_width_km,
    )
    read = read_targets(path, options, terminal_task())
    _report(path, read, arguments)
    return read.targets


def _report(path: Path, read: Report, arguments: Namespace) -> None:
    warn(f"{path.name}: {warning}" for warning in read.warnings)
    if read.skipped and arguments.strict:
        raise InputError(f"{path}: {len(read.skipped):,} record(s) could not be read")
