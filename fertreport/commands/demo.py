from argparse import ArgumentParser, Namespace

from fertreport.commands.run import add_selection_arguments, run_input
from fertreport.commands.shared import add_output_arguments

HELP = "make up a survey in the DHS layout and write its reports"


def add_arguments(parser: ArgumentParser) -> None:
    add_selection_arguments(parser)
    add_output_arguments(parser, out="demo")


def execute(arguments: Namespace) -> int:
    from fertreport.commands.shared import overrides_of
    from fertreport.simulation.demo_files import write_demo
    from fertreport.study import Study, check_settings

    seed = check_settings(Study, {}, overrides_of(arguments), "demo").seed
    return run_input(write_demo(arguments.out / "survey", seed), arguments)
