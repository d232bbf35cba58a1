from argparse import ArgumentParser, Namespace
from pathlib import Path

from fertreport.errors import InputError

HELP = "write a study file for a data file, saying what was recognised and what each analysis needs"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a survey or a table")
    parser.add_argument(
        "--out", type=Path, metavar="STUDY", help="the study file to write (default: study.toml beside FILE)"
    )


def execute(arguments: Namespace) -> int:
    from fertreport.cli.study_template import start_study
    from fertreport.settings.study import is_study_file

    target = arguments.out or arguments.file.parent / "study.toml"
    target = target / "study.toml" if target.is_dir() else target
    if not is_study_file(target):
        raise InputError("--out", f"{target.name} is not the name of a study file.", "End it in .toml.")
    starter = start_study(arguments.file, target)
    cure = "Name another file with --out."
    try:
        with target.open("x", encoding="utf-8") as file:
            file.write(starter.text)
    except FileExistsError:
        raise InputError(str(target), "this file exists, and was left as it is.", cure) from None
    except OSError as error:
        raise InputError(str(target), f"it cannot be written: {error.strerror}.", cure) from error
    print(*starter.summary, f"Wrote {target}. Check it, and then: fertreport run {target}", sep="\n")
    return 0
