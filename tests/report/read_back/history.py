import re

from tests.report.read_back.reading import (
    NO_ROW,
    TOTAL,
    Named,
    Rules,
    error_line,
    exact_ages,
    number_in,
    part_of,
    percent,
    total,
)

RULES = Rules()
INTERVAL_HEADINGS = {
    "Mother’s current age": "age",
    "Sex of the preceding child": "sex",
    "Survival of the preceding child": "survival",
    "Birth order": "order",
}


@RULES.table("^Age-specific fertility rates")
def periods(cell):
    if cell.stub.startswith("TFR "):
        return Named("partial_tfr", cell.stub.removeprefix("TFR "), "ratio", cell.head)
    return Named("asfr", cell.stub, "ratio", cell.head, scale=1000)


@RULES.table("^Total fertility at ages 15-29")
def trend(cell):
    if number_in(cell.head):
        return Named("partial_tfr", "15-29", "ratio", cell.head)
    if cell.head == "p":
        return Named("partial_tfr_change_p", "15-29", "design", "0-4 vs 15-19")
    return Named("partial_tfr_change", "15-29", "ratio", "0-4 vs 15-19", part_of(cell))


@RULES.table("^Children ever born and living")
def parity(cell):
    scenario = {"All women": "", "Currently married women": "married"}[cell.heading]
    if number_in(cell.head):
        return percent("ever_born_share", f"{cell.stub}: {cell.head}", scenario)
    return {
        "Number of women": total("women", cell.stub, scenario),
        "Ever born": Named("ever_born", cell.stub, "mean", scenario),
        "Living": Named("living_children", cell.stub, "mean", scenario),
        "Born, whole sample": Named("ever_born", cell.stub, "mean", scenario, group=TOTAL),
    }[cell.head]


@RULES.table("^Mean number of children ever born")
def mean_parity(cell):
    return Named("ever_born", cell.head, "mean")


@RULES.table("^Birth intervals")
def intervals(cell):
    kind = INTERVAL_HEADINGS.get(cell.heading)
    scenario = f"{kind}: {cell.stub.lower()}" if kind else ""
    if number_in(cell.head):
        return percent("birth_interval_share", cell.head, scenario)
    if cell.head == "Number of births":
        return total("birth_intervals", "", scenario)
    return Named("birth_interval", "", "median", scenario, part_of(cell))


@RULES.table("^Age at first birth")
def first_birth(cell):
    return exact_ages(cell, "first_birth", "women")


@RULES.table("^Median age at first birth")
def median_first_birth(cell):
    return Named("age_at_first_birth", cell.head, "median")


@RULES.table("^Mean age at childbearing")
def age_at_childbearing(cell):
    return Named("age_at_childbearing", "", "mean", part=part_of(cell))


@RULES.table("^Rate ratios and differences")
def comparisons(cell):
    if cell.spanner.startswith("Rate ratio"):
        if cell.stub.endswith("(reference)"):
            return NO_ROW
        return Named("rate_ratio", f"{cell.stub} vs Urban", "poisson", part=part_of(cell))
    term = f"{cell.group[1]} vs rest"
    if method := {"p": "design", "Holm p": "design-holm"}.get(cell.head):
        return Named("tfr_difference_p", term, method)
    return Named("tfr_difference", term, "ratio", part=part_of(cell))


@RULES.table("^Sampling errors of estimates from birth histories")
def errors(cell):
    ages = cell.stub
    if period := re.search(r"(\d+-\d+) years before", cell.heading):
        return error_line(cell, Named("asfr", ages, "ratio", period[1]), total("exposure", ages, period[1]))
    women = total("women", ages)
    estimate, base = {
        "Mean number of children ever born, all women": (Named("ever_born", ages, "mean"), women),
        "Mean number of living children, all women": (Named("living_children", ages, "mean"), women),
        "Median age at first birth": (Named("age_at_first_birth", ages, "median"), women),
        "Median birth interval": (Named("birth_interval", "", "median"), total("birth_intervals")),
    }[cell.heading]
    return error_line(cell, estimate, base)
