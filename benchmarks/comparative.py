"""The memory that the one PDF on 707 districts takes."""

import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from benchmarks.measuring import Result
from benchmarks.national_files import DATA_ONLY, national_file
from benchmarks.processes import usage_of

MOST_GIGABYTES = 1.5


def measure() -> Iterator[Result]:
    with national_file("--states", "707") as districts:
        districts.run("--only", "rates,marital", "--set", "report.pdf_engine=typst", *DATA_ONLY)
        usage = usage_of(sys.executable, "-m", __name__, districts.out)
    ours, met = f"{usage.seconds:.1f} s, {usage.gigabytes:.2f} GB", usage.gigabytes <= MOST_GIGABYTES
    yield Result("The comparative PDF for 707 districts, Typst", ours, "", "", f"≤ {MOST_GIGABYTES} GB", met)


def write_main_report(folder: Path) -> None:
    """`render` would write the 707 districts' own reports too."""
    from fertreport.output.rendering import render
    from fertreport.output.stored_run import read_stored_run
    from fertreport.report.assemble import Reports
    from fertreport.report.house import read_house_style

    stored = read_stored_run(folder)
    reports = Reports(stored.results, read_house_style(stored.results.study))
    render(reports.document(None, stored.record, stored.versions), PurePosixPath("report"), ["pdf"])


if __name__ == "__main__":
    write_main_report(Path(sys.argv[1]))
