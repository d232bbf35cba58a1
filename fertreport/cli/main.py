"""The command line: arguments in, exit status out. Slow imports wait until a command runs."""

import gc
import signal
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module

from fertreport.errors import InputError
from fertreport.version import __version__

COMMANDS = ("run", "render", "init", "demo", "compare", "simulate", "replicate", "doctor")
EXIT_STATUS = "Exit status: 0 done; 2 bad input or usage; 3 R disagrees, or a required check could not run."
# A run makes millions of small objects that live to its end, so frequent collections find little.
OBJECTS_BETWEEN_COLLECTIONS = 100_000


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        "fertreport", description="Fertility reports from survey data, checked against R.", epilog=EXIT_STATUS
    )
    parser.add_argument("--version", action="version", version=f"fertreport {__version__}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in COMMANDS:
        command = import_module(f"fertreport.cli.commands.{name}")
        subparser = subparsers.add_parser(
            name, help=command.HELP, description=command.HELP, allow_abbrev=False
        )
        command.add_arguments(subparser)
        subparser.set_defaults(execute=command.execute)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    from fertreport.executor.progress import forgive_encodings

    forgive_encodings()
    # A polite kill then tidies up as Ctrl-C does.
    on_kill = signal.signal(signal.SIGTERM, signal.default_int_handler)
    thresholds = gc.get_threshold()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    try:
        return arguments.execute(arguments)
    except InputError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("Interrupted. Earlier output is unchanged.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, on_kill)
        gc.set_threshold(*thresholds)
