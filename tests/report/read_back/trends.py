import re
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from fertreport.studies.simulation.demo_files import EARLIER, write_demo
from tests.report.read_back.reading import NO_ROW, PARTS, Named, Rules

SCENARIO = Path(EARLIER).stem


@cache
def folder():
    made = TemporaryDirectory()
    write_demo(Path(made.name), clusters_per_stratum=2, with_earlier=True)
    return made


RULES = Rules(("--only", "nuptiality", "--earlier", str(Path(folder().name, EARLIER))))


def compared(cell, measure, term="", method="ratio", scale=1, difference="change"):
    if cell.head in ("p", "Holm p"):
        return Named(f"{measure}_{difference}_p", term, "design" if cell.head == "p" else "holm", SCENARIO)
    side = {"2008": "earlier", "2024": "later"}.get(cell.head, difference)
    return Named(f"{measure}_{side}", term, method, SCENARIO, PARTS.get(cell.head, "estimate"), scale)


@RULES.table("^Total fertility rate by calendar year")
def yearly(cell):
    part = (PARTS | {"TFR": "estimate", "Woman-years": "n"})[cell.head]
    return Named("period_tfr" if cell.heading == "Five-year means" else "tfr", "", "poisson", cell.stub, part)


@RULES.table("^Total fertility rate in each year")
def yearly_by_group(cell):
    return Named("tfr", "", "poisson", cell.head)


@RULES.table("^Change in the total fertility rate")
def total(cell):
    return compared(cell, "tfr")


@RULES.table("^Change in age-specific")
def by_age(cell):
    return compared(cell, "asfr", cell.stub, scale=1000)


@RULES.table("^Two estimates of fertility")
def same_period(cell):
    return compared(cell, "same_period_tfr", re.search(r"ages (\S+)", cell.title)[1], difference="gap")


@RULES.table("^Change in key indicators")
def indicator(cell):
    if cell.stub.startswith("Median age at first marriage"):
        return compared(cell, "age_at_first_marriage", "25-49", "median")
    age = re.match(r"Married before age (\d+)", cell.stub)[1]
    return compared(cell, f"married_before_{age}", "", "proportion", 100)


@RULES.table("(?i)marri|marital")
def nuptiality(cell):
    """That chapter runs only to give indicators to compare, and has its own rules."""
    return NO_ROW
