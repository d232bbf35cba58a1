from argparse import ArgumentParser, Namespace
from pathlib import Path

from fertreport.cli.arguments import add_output_arguments, finish, options_of, overrides_of

HELP = "set the four papers' tables and figures against ours"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--hfd",
        type=Path,
        metavar="FILE",
        help="rates by age and birth order, to refit Pasupuleti's Table 11",
    )
    add("--nfhs", type=Path, metavar="FILE", help="the NFHS-3 women's file (IAIR52FL), for the Indian tables")
    add_output_arguments(parser)
    parser.epilog = "For a quick look, use fewer simulated samples: --set samples=200"


def execute(arguments: Namespace) -> int:
    from fertreport.studies.replication.report import run_replication

    published = run_replication(overrides_of(arguments), options_of(arguments), arguments.hfd, arguments.nfhs)
    return finish(published, arguments)
