import re

from tests.report.read_back.reading import (
    Named,
    Rules,
    error_line,
    part_of,
)

RULES = Rules(("--set", "marital.draws=1000"))
AS_REPORTED = "rho=1"


def term_of(name):
    """The total over all ages has no term."""
    ages = name[-5:]
    return "" if ages == "15-44" else ages


def rate(name, method, part="estimate", scenario=AS_REPORTED, per=1000):
    if name.endswith(("15-44", "20-44")):
        return Named("tmfr", term_of(name), method, scenario, part)
    return Named("asmfr", term_of(name), method, scenario, part, per)


def by_group(cell, method):
    return rate("20-44", method, part_of(cell)) if "limits" in cell.spanner else rate(cell.head, method)


@RULES.table("^Marital fertility since first union by")
def since_union_by_group(cell):
    return by_group(cell, "since_union")


@RULES.table("^Marital fertility since first union")
def since_union(cell):
    if cell.head == "Woman-years":
        return Named("exposure", term_of(cell.stub), "since_union", part="n")
    return rate(cell.stub, "since_union", part_of(cell))


@RULES.table("^Marital fertility of currently married women by")
def married_by_group(cell):
    return by_group(cell, "design")


@RULES.table("^Marital fertility of currently married women")
def married(cell):
    if cell.spanner == "Women":
        return Named({"Married": "women", "Gave birth": "births"}[cell.head], term_of(cell.stub), "count")
    return rate(cell.stub, cell.head.lower() if cell.spanner == "Unweighted" else "design", part_of(cell))


@RULES.table("^ML and Bayes estimates")
def misreporting(cell):
    rho = re.search(r"ρ = ([\d.]+)", f"{cell.heading} {cell.stub}")
    scenario = f"rho={float(rho[1]):g}" if rho else "empirical"
    if cell.head == "Women":
        return Named("women", "", "count")
    if cell.head == "Relative risk":
        return Named("relative_risk", "", "bayes", scenario)
    return rate("15-44", "bayes" if cell.spanner == "Bayes" else "ml", part_of(cell), scenario)


@RULES.table("^Empirical matrix")
def matrix(cell):
    if cell.stub == "Column sum":
        return Named("misreporting_sum", cell.head, "share", "empirical")
    if cell.head == "Women":
        return Named("misreporting", f"{cell.stub} x {cell.stub}", "share", "empirical", "n")
    return Named("misreporting", f"{cell.stub} x {cell.head}", "share", "empirical")


@RULES.table("^Posterior summaries")
def posterior(cell):
    return rate(cell.stub, "bayes", part_of(cell), per=1)


@RULES.table("^Sampling errors of the total marital fertility rate at ages 20-44")
def errors(cell):
    return error_line(cell, rate("20-44", "since_union"), Named("exposure", "20-44", "since_union"))
