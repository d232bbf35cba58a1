from argparse import ArgumentParser, Namespace

from fertreport.settings.options import comma_list

HELP = "list the differences between two results files"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("first", metavar="A.csv")
    add("second", metavar="B.csv")
    add(
        "--tolerance",
        type=float,
        default=1e-8,
        metavar="X",
        help="relative difference to allow (default: 1e-8)",
    )
    add(
        "--absolute",
        type=float,
        default=1e-12,
        metavar="X",
        help="absolute difference to allow (default: 1e-12)",
    )
    add(
        "--columns",
        type=comma_list,
        default=[],
        metavar="LIST",
        help="such as estimate,se (default: all shared)",
    )
    parser.epilog = "Exit status: 0 the same; 2 bad input; 3 a row differs or is missing."


def execute(arguments: Namespace) -> int:
    from fertreport.cli.comparison import compare, listing

    found = compare(
        arguments.first, arguments.second, arguments.tolerance, arguments.absolute, arguments.columns
    )
    print(*listing(found, arguments.first, arguments.second), sep="\n")
    return 0 if found.same else 3
