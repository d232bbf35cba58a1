import re
from dataclasses import replace
from operator import itemgetter

from tests.report.read_back.reading import (
    CHOSEN,
    NO_ROW,
    Named,
    Rules,
    error_line,
    number_in,
    part_of,
    total,
)

RULES = Rules()
CURVES = {"Wald": "wald", "PK-1": "pk1"}
PARAMETERS = {"wald": ("c", "lambda", "mu"), "pk1": ("c", "m", "sigma1", "sigma2")}
SYMBOLS = {"c": "c", "λ": "lambda", "μ": "mu", "m": "m", "σ₁": "sigma1", "σ₂": "sigma2"}
AGES = {
    "Mean": "mean_age",
    "Variance": "age_variance",
    "Q1": "age_q1",
    "Median": "median_age",
    "Q3": "age_q3",
}


def row(cell, measure, term=""):
    """Observed, unless the title or the block says that it is the model's."""
    is_fitted = any(
        word in f"{cell.title} {cell.heading} {cell.head}".lower() for word in ("model", "fitted")
    )
    return Named(measure, term, "selected" if is_fitted else "observed", part=part_of(cell))


@RULES.table("Family size, childlessness")
def headline(cell):
    named = {
        "Children per woman": ("tfr",),
        "Share with no child": ("children", "0"),
        "Mean age at first birth": ("mean_age", "1"),
    }
    return row(cell, *named[cell.spanner])


@RULES.table("(?i)parity progression ratios and total")
def progression(cell):
    if cell.head == "Women":
        return replace(row(cell, "tfr"), part="n")
    return row(cell, "ppr", cell.head) if cell.spanner else row(cell, "tfr")


@RULES.table("(?i)distribution of the number of children")
def family_size(cell):
    return row(cell, "children", cell.head)


@RULES.table("(?i)mean age of the mother at each birth")
def mean_ages(cell):
    return row(cell, "mean_age", cell.head)


@RULES.table("(?i)years between the mean ages")
def intervals(cell):
    return row(cell, "birth_interval", number_in(cell.head).replace(" to ", "-"))


@RULES.table("(?i)number of children and parity progression")
def own_family(cell):
    if not number_in(cell.stub):
        return row(cell, "tfr")
    return row(cell, "ppr" if cell.spanner.startswith("Progression") else "children", cell.stub)


@RULES.table("(?i)age of the mother at each birth")
def own_ages(cell):
    if cell.head == "Interval":
        return row(cell, "birth_interval", f"{int(cell.stub) - 1}-{cell.stub}")
    return row(cell, AGES.get(cell.head, "mean_age"), cell.stub)


@RULES.table("^Index of goodness of fit")
def fit_of_chosen(cell):
    return Named("igf", cell.head, CHOSEN)


@RULES.table("^(Standard errors of the parameters|Parameters of the curve)")
def chosen_parameters(cell):
    part = "se" if cell.title.startswith("Standard errors") else "estimate"
    return Named((SYMBOLS | AGES)[cell.head], cell.stub, CURVES.get(cell.spanner, CHOSEN), part=part)


@RULES.table("^Goodness of fit and choice")
def choice(cell):
    if cell.head == "Observed total":
        return Named("c", cell.stub, "observed")
    return Named(cell.head.lower(), cell.stub, CURVES[cell.spanner])


@RULES.table("^Convergence and analysis of variance")
def analysis_of_variance(cell):
    if cell.spanner == "Uncorrected total":
        return Named("ss_total", cell.stub, "observed") if cell.head == "SS" else NO_ROW
    measure = {"F": "f_value", "Pr > F": "p_value"}.get(cell.head) or f"{cell.head}_{cell.spanner}".lower()
    # Degrees of freedom carry no mark.
    return Named(
        measure,
        cell.stub,
        CURVES[cell.heading],
        part=itemgetter("estimate") if cell.head == "DF" else "estimate",
    )


@RULES.table("^Parameter estimates and correlations")
def estimates(cell):
    curve, name = CURVES[cell.heading], SYMBOLS[cell.words[0]]
    if cell.spanner.startswith("Correlation"):
        return Named(f"corr_{PARAMETERS[curve][int(cell.head[0]) - 1]}_{name}", cell.stub, curve)
    return Named(name, cell.stub, curve, part=part_of(cell))


@RULES.table("^Sampling errors")
def errors(cell):
    numbers = re.findall(r"\d\+?", cell.stub)
    measure, term, base = {
        "TFR": ("tfr", "", total("women")),
        "Childless": ("children", "0", total("women")),
        "Children": ("children", "".join(numbers), total("women")),
        "Mean": ("mean_age", "".join(numbers), total("births", "".join(numbers))),
        "Interval": ("birth_interval", "-".join(numbers), total("births", "".join(numbers[1:]))),
        "Progression": ("ppr", "".join(numbers), total("births", "".join(numbers))),
    }[re.match(r"\w+", cell.stub)[0]]
    return error_line(cell, row(cell, measure, term), base)
