from dataclasses import replace

from tests.report.read_back.reading import (
    Named,
    Rules,
    error_line,
    number_in,
    part_of,
    percent,
    total,
)

RULES = Rules()
PER_THOUSAND = ("asfr", "gfr", "cbr")
OTHERS = {
    "Wanted TFR": (Named("wanted_tfr", "", "ratio"), total("wanted_exposure")),
    "Per cent pregnant": (percent("pregnant"), total("pregnant_women")),
    "Children ever born at 40-49": (Named("ever_born", "40-49", "mean"), total("ever_born_women", "40-49")),
    "TFR, jackknife": (Named("tfr", "", "jackknife"), total("exposure")),
    "Women": (Named("women", "", "count"), None),
}


def rate(name, part="estimate", method="ratio"):
    if name in OTHERS:
        return replace(OTHERS[name][0], part=part)
    name = name.removeprefix("Age ")
    measure, term = ("asfr", name) if number_in(name) else (name.lower(), "")
    return Named(measure, term, method, part=part, scale=1000 if measure in PER_THOUSAND else 1)


def errors_of(cell, name):
    base = total("exposure", "15-44 (GFR)" if name == "GFR" else rate(name).term)
    return error_line(cell, rate(name), OTHERS[name][1] if name in OTHERS else base)


def rate_in_row(cell):
    """Under a rate's name the stubs are groups; under a group's they are rates."""
    return cell.heading if cell.heading in ("TFR", "GRR", "NRR") else cell.stub


@RULES.table("^Age-specific and total fertility rates")
def current(cell):
    return rate(cell.stub, part_of(cell))


@RULES.table("^Age-specific fertility rates per 1,000 women")
def by_age(cell):
    return rate(cell.head)


@RULES.table("^Fertility, by")
def summary(cell):
    return rate("TFR", part_of(cell)) if cell.spanner else rate(cell.head)


@RULES.table("^Wanted and total")
def wanted(cell):
    return rate("Wanted TFR", part_of(cell)) if cell.spanner else rate(cell.head)


@RULES.table("^Plain and bias-corrected")
def corrected(cell):
    return rate(rate_in_row(cell), part_of(cell), "corrected" if cell.spanner == "Corrected" else "ratio")


@RULES.table("^Bias and mean square error")
def bias(cell):
    plain = rate(rate_in_row(cell), method="corrected" if cell.head == "Corrected" else "ratio")
    if cell.head == "Bias":
        return replace(plain, measure=f"{plain.measure}_bias")
    return replace(plain, measure=f"{plain.measure}_mse", scale=plain.scale**2)


@RULES.table("^Mean square and mean product errors")
def products(cell):
    method = {"Plain rates": "ratio", "Corrected rates": "corrected"}[cell.heading]
    if cell.stub == cell.head:
        return Named("asfr_mse", cell.stub, method, scale=1e6)
    return Named("asfr_mpe", f"{cell.head} x {cell.stub}", method, scale=1e6)


@RULES.table("^Sampling errors of fertility rates")
def errors(cell):
    return errors_of(cell, cell.stub)


@RULES.table("^Sampling errors of the")
def errors_by_background(cell):
    names = {"total fertility": "TFR", "15-19": "15-19", "wanted": "Wanted TFR"}
    return errors_of(cell, next(name for words, name in names.items() if words in cell.title))


@RULES.table("^Data summary")
def data_summary(cell):
    return {
        "Number of women": Named("women", "", "count"),
        "Number of clusters": Named("clusters", "", "count"),
        "Woman-years, unweighted": replace(total("exposure"), part="n"),
        "Woman-years, weighted": total("exposure"),
    }[cell.stub]


@RULES.table("^Ratio analysis")
def ratio_analysis(cell):
    if cell.spanner == "Weighted":
        return total({"Births": "births", "Woman-years": "exposure"}[cell.head], cell.stub)
    return Named("asfr", cell.stub, "ratio", part=part_of(cell))
