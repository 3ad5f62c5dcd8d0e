"""The commands and their flags. Nothing heavy is imported until one of them runs."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path

from planner import __version__


def parse_arguments(argv: Sequence[str]) -> Namespace:
    parser, commands = build_parser()
    first = argv[0] if argv else ""
    if first in commands or first.startswith("-"):
        return parser.parse_args(argv)
    if first and not Path(first).suffix and not Path(first).exists():
        similar = get_close_matches(first, commands, n=1)
        hint = f"did you mean {similar[0]!r}?" if similar else f"the commands are {', '.join(commands)}"
        parser.error(f"{first!r} is neither a command nor a file; {hint}")
    if len(argv) > 1:
        parser.error(f"the window opens one scenario; {argv[1]!r} is one argument too many")
    return Namespace(run=_deferred("window", "open_window"), scenario=Path(first) if first else None)


def build_parser() -> tuple[ArgumentParser, dict[str, ArgumentParser]]:
    parser = ArgumentParser(
        prog="swath-planner",
        usage="%(prog)s [SCENARIO]\n       %(prog)s COMMAND ...",
        description="A mission planner for Earth observation. With no command, it opens the window.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", prog="swath-planner", required=True)

    def add_command(name: str, summary: str) -> ArgumentParser:
        command = commands.add_parser(name, help=summary, description=f"Write {summary}.", allow_abbrev=False)
        command.add_argument("scenario", type=Path, metavar="SCENARIO", help="the scenario's JSON file")
        command.add_argument("-o", "--output", type=Path, metavar="FILE", help="write to a .csv file")
        command.set_defaults(run=_deferred("results", f"write_{name}"))
        return command

    windows = add_command("windows", "every window of every sensor on every target")
    windows.add_argument("--per-target", action="store_true", help="write passes, dwell and gaps instead")
    for name, summary in (
        ("track", "each satellite's position"),
        ("swath", "each sensor's swath edges and width"),
    ):
        add_command(name, f"{summary} from start to stop").add_argument(
            "--step", type=_step_s, default=60.0, metavar="SECONDS", help="time between rows (default 60)"
        )
    return parser, commands.choices


def _deferred(module: str, function: str) -> Callable[[Namespace], int | None]:
    return lambda arguments: getattr(import_module(f"planner.cli.{module}"), function)(arguments)


def _step_s(text: str) -> float:
    try:
        step_s = float(text)
    except ValueError:
        step_s = math.nan
    if not 1e-3 <= step_s < math.inf:
        raise ArgumentTypeError(f"should be a number of seconds, 0.001 or more, not {text!r}")
    return step_s
