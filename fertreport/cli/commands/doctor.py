from argparse import ArgumentParser, Namespace
from itertools import zip_longest

HELP = "say which of R, its packages, rpy2, Typst and Pango work, and how to fix each gap"


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 if everything works, 1 otherwise."


def execute(arguments: Namespace) -> int:
    from fertreport.cli.diagnosis import diagnose

    findings = list(diagnose())
    for finding in findings:
        print(f"{'ok' if finding.works else 'MISSING':<8} {finding.part}: {finding.detail}")
        for system, commands in {} if finding.works else finding.cures.items():
            for label, command in zip_longest([f"{system}:"], commands, fillvalue=""):
                print(f"         {label:<9} {command}")
    if not all(finding.works for finding in findings):
        print("The commands for Windows are for PowerShell. Run doctor again after installing R.")
    return 0 if all(finding.works for finding in findings) else 1
