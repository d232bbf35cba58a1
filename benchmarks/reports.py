"""Whole jobs on a survey the size of India's: checked in R, and written as HTML and PDF."""

from collections.abc import Iterator

from benchmarks.measuring import Result
from benchmarks.national_files import DATA_ONLY, national_file

SIX_ANALYSES = ("--only", "rates,history,marital,fecundability,birth_order,quality")
INDICATORS = ("--only", "rates,history,nuptiality,childbearing,preferences,trends")
CHECKED = ("--validate", "require")
TYPST = ("--set", "report.pdf_engine=typst")
SHEETS = ("--format", "pdf", "--set", "report.kind=factsheet", *TYPST)


def measure() -> Iterator[Result]:
    with national_file() as narrow:
        yield narrow.result("Six analyses, Typst", narrow.run(*SIX_ANALYSES, *CHECKED, *TYPST), 8, 3)
        yield narrow.result("Six analyses, WeasyPrint", narrow.run(*SIX_ANALYSES, *CHECKED), 18, 4)
    with national_file("--fuller") as fuller:
        yield fuller.result("A bare run by three characteristics, Typst", fuller.run(*CHECKED, *TYPST), 8, 4)
        yield fuller.result("`render` of that folder, Typst", fuller.render(), 3, 2)
    with national_file("--fuller", "--states", "707") as districts:
        districts.run(*INDICATORS, "--by", "v024", "--characteristics", "v025", *DATA_ONLY)
        yield fuller.result(
            "`render` of 707 districts' fact sheets, Typst", districts.render(*SHEETS), 6, None
        )
