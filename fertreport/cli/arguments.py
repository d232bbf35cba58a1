"""The arguments of every command that writes reports."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fertreport.settings.options import VALIDATE, Options, comma_list

if TYPE_CHECKING:
    from fertreport.output.publish import Published


def add_report_arguments(parser: ArgumentParser, formats: str = "html,pdf") -> None:
    add = parser.add_argument
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="override a setting; may be repeated")
    add(
        "--format",
        type=comma_list,
        action="extend",
        metavar="LIST",
        help=f"any of html,pdf,docx,rtf,xlsx,tex,txt, or csv for the data files alone (default: {formats})",
    )
    add("--style", metavar="NAME", help="journal (the default) or sas")
    add("--jobs", type=int, metavar="N", help="worker processes (default: one for each core, up to 8)")
    add("--scheduler", metavar="ADDRESS", help="use this Dask cluster in place of local processes")
    add("--quiet", action="store_true", help="print only errors, warnings and cautions")


def add_output_arguments(parser: ArgumentParser, out: str = "out") -> None:
    add = parser.add_argument
    add("--out", type=Path, default=Path(out), metavar="DIR", help=f"the output folder (default: {out})")
    add_report_arguments(parser)
    add("--seed", type=int, metavar="N", help="the seed of all random draws (default: 1)")
    add("--validate", choices=VALIDATE, default="auto", help="check in R: if it is there, always, or never")
    add(
        "--export-r",
        type=Path,
        metavar="DIR",
        help="also write the R scripts and the records they were given",
    )


def options_of(arguments: Namespace) -> Options:
    return Options(
        out=arguments.out,
        formats=tuple(arguments.format or Options.formats),
        validate=arguments.validate,
        jobs=arguments.jobs,
        scheduler=arguments.scheduler,
        export_r=arguments.export_r,
        quiet=arguments.quiet,
    )


def overrides_of(arguments: Namespace) -> dict[str, Any]:
    from fertreport.settings.study import parse_assignment

    flags = {"seed": arguments.seed, "report.style": arguments.style}
    return dict(map(parse_assignment, arguments.set)) | {k: v for k, v in flags.items() if v is not None}


def finish(published: "Published", arguments: Namespace) -> int:
    """Print the verdict and where to look, and return the exit status."""
    if published.exit_status or not arguments.quiet:
        index = published.out / "index.html"
        print(published.verdict)
        print(f"Wrote {index if index.exists() else published.out / 'results.csv'}")
    return published.exit_status
