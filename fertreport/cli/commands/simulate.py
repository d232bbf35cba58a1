from argparse import ArgumentParser, Namespace

from fertreport.cli.arguments import add_output_arguments, finish, options_of, overrides_of

HELP = "run a simulation study: the coverage of intervals, or one of the papers'"


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("study", choices=("coverage", "fecundability", "marital", "stratified"))
    add_output_arguments(parser)
    parser.epilog = "Try your own sizes with, for example: --set samples=1000 --set sizes=[80,160]"


def execute(arguments: Namespace) -> int:
    from fertreport.studies.simulation.study import run_simulation

    return finish(run_simulation(arguments.study, overrides_of(arguments), options_of(arguments)), arguments)
