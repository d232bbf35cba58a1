from argparse import ArgumentParser, Namespace

HELP = "say which of R, its packages, rpy2 and Pango work, and how to fix each gap"


def add_arguments(parser: ArgumentParser) -> None:
    parser.epilog = "Exit status: 0 if everything works, 1 otherwise."


def execute(arguments: Namespace) -> int:
    from fertreport.cli.diagnosis import diagnose

    findings = list(diagnose())
    for finding in findings:
        print(f"{'ok' if finding.works else 'MISSING':<8} {finding.part}: {finding.detail}")
        for system, command in {} if finding.works else finding.cures.items():
            print(f"         {system + ':':<9} {command}")
    return 0 if all(finding.works for finding in findings) else 1
