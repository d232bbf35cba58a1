from argparse import ArgumentParser, Namespace

from fertreport.cli.arguments import add_output_arguments
from fertreport.cli.commands.run import add_selection_arguments, run_input

HELP = "make up a survey in the DHS layout and write its reports"


def add_arguments(parser: ArgumentParser) -> None:
    add_selection_arguments(parser)
    add_output_arguments(parser, out="demo")


def execute(arguments: Namespace) -> int:
    from fertreport.cli.arguments import overrides_of
    from fertreport.settings.study import Study, check_settings
    from fertreport.studies.simulation.demo_files import write_demo

    seed = check_settings(Study, {}, overrides_of(arguments), "demo").seed
    return run_input(write_demo(arguments.out / "survey", seed, with_earlier=True), arguments)
