from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path

from fertreport.cli.arguments import add_report_arguments, finish, overrides_of
from fertreport.settings.options import Options

HELP = "rebuild the reports of an output folder, with no survey and no R"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="OUT_DIR", help="a folder that `fertreport run` wrote")
    add("--out", type=Path, metavar="DIR", help="where to write (default: OUT_DIR itself)")
    add_report_arguments(parser, formats="those of the run")
    # Taken only to be refused by name.
    for flag in ("--seed", "--by", "--where", "--characteristics", "--earlier"):
        add(flag, help=SUPPRESS)


def execute(arguments: Namespace) -> int:
    from fertreport.output.rebuild import rebuild

    options = Options(
        out=arguments.out or arguments.folder,
        formats=tuple(arguments.format or ()),
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        quiet=arguments.quiet,
    )
    refused = {key: vars(arguments)[key] for key in ("by", "where", "characteristics", "earlier")}
    overrides = overrides_of(arguments) | {key: value for key, value in refused.items() if value is not None}
    return finish(rebuild(arguments.folder, overrides, options), arguments)
