from argparse import ArgumentParser, Namespace
from pathlib import Path

from fertreport.cli.arguments import add_output_arguments, finish, options_of, overrides_of
from fertreport.errors import InputError
from fertreport.settings.options import comma_list

HELP = "write reports from a survey, a table or a study file"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("input", type=Path, metavar="INPUT", help="a data file, or a study file (.toml)")
    add_selection_arguments(parser)
    add_output_arguments(parser)


def add_selection_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--by",
        action="append",
        metavar="COLUMN",
        help="report by this column, or by A*B crossed; may be repeated",
    )
    parser.add_argument(
        "--where", metavar="CONDITION", help="keep the women who meet this, such as 'v190 <= 2'"
    )
    parser.add_argument(
        "--characteristics",
        action="append",
        metavar="LIST",
        help="columns for the background rows of each table, such as v025,v106 ('' for none)",
    )
    parser.add_argument(
        "--earlier",
        action="append",
        metavar="FILE",
        help="compare with this earlier survey: a data file, study file or output folder; may be repeated",
    )
    parser.add_argument(
        "--only",
        type=comma_list,
        action="extend",
        default=[],
        metavar="LIST",
        help="any of rates, history, nuptiality, childbearing, preferences, indicators, trends, marital, "
        "fecundability, birth_order, quality, with commas between (default: all possible)",
    )


def execute(arguments: Namespace) -> int:
    return run_input(arguments.input, arguments)


def run_input(path: Path, arguments: Namespace) -> int:
    from fertreport.pipeline import run_study
    from fertreport.settings.study import is_study_file, load_study

    overrides = overrides_of(arguments)
    if arguments.by is not None:
        overrides["by"] = [name for name in arguments.by if name]
    if arguments.characteristics is not None:
        names = (name.strip() for listed in arguments.characteristics for name in listed.split(","))
        overrides["characteristics"] = [name for name in names if name]
    if arguments.where is not None:
        overrides["where"] = arguments.where
    if arguments.earlier is not None:
        overrides["earlier"] = [name for name in arguments.earlier if name]
        if overrides["earlier"] and arguments.only and "trends" not in arguments.only:
            cause = "the comparison belongs to the analysis trends, which --only leaves out."
            raise InputError("--earlier", cause, "Add trends to --only.")
    study = load_study(path, overrides)
    study_file = path if is_study_file(path) else None
    return finish(run_study(study, options_of(arguments), arguments.only, study_file), arguments)
