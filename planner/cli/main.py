"""`swath-planner`: pick the command, run it, and turn bad input into exit status 2."""

import os
import sys
from collections.abc import Sequence

from planner.cli.arguments import parse_arguments
from planner.support.errors import InputError

_BAD_INPUT, _INTERRUPTED, _READER_GONE = 2, 130, 141


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parse_arguments(sys.argv[1:] if argv is None else argv)
    try:
        return arguments.run(arguments) or 0
    except InputError as fault:
        print(f"swath-planner: {fault}", file=sys.stderr)
        return _BAD_INPUT
    except MemoryError:
        print("swath-planner: out of memory; shorten the span or split the scenario", file=sys.stderr)
        return _BAD_INPUT
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Or Python complains again as it flushes on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _READER_GONE
