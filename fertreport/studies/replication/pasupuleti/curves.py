"""The printed curves of Tables 9 and 11, and what follows from them."""

from collections.abc import Callable, Iterator, Mapping
from math import nan
from typing import Any

import numpy as np

from fertreport.estimators.arrays import Vector
from fertreport.estimators.birth_order.curve_fits import evaluate
from fertreport.estimators.birth_order.curves import CURVES, Curve
from fertreport.estimators.birth_order.parity import family_size
from fertreport.estimators.birth_order.schedules import AgeCells, Observed
from fertreport.estimators.exposure import AgeGroups
from fertreport.report.cells import Part
from fertreport.results.measures.birth_order import ASFR
from fertreport.studies.replication.matching import Match, Values, derived
from fertreport.studies.replication.printed import Name, Printed, Sheet, only, sheet, values_of
from fertreport.studies.replication.reanalysis import Reanalysis

PARAMETERS = "parameters"
FITTED = ("c", "lambda", "mu", "m", "sigma1", "sigma2")
# The ages of the Human Fertility Database. The curves are next to zero at both ends.
AGES = AgeCells(np.arange(12.0, 56), np.ones(44))


def table(number: int | str) -> Sheet:
    return sheet("pasupuleti", number)


INDIA, WORLD = only(table(9), *FITTED), only(table(11), *FITTED)


def orders(own: Mapping[Name, Any]) -> list[str]:
    return [term for measure, term in own if measure == "c"]


def model_of(own: Mapping[Name, Any], order: str) -> str:
    return "wald" if ("mu", order) in own else "pk1"


def parameters_of(own: Values, order: str) -> Vector:
    return np.array([own[name, order] for name in ("c", *CURVES[model_of(own, order)].parameters)])


def curve_of(own: Values, order: str) -> Curve:
    return CURVES[model_of(own, order)](*parameters_of(own, order)[1:])


def totals(own: Values) -> Vector:
    return np.array([own["c", order] for order in orders(own)])


def consequences(own: Values) -> Values:
    """Section 2's formulas, by the estimators that reports use."""
    family, k = family_size(totals(own)), len(orders(own))
    found = {("tfr", ""): family.tfr, ("children", f"{k}+"): family.children[k]}
    for at, order in enumerate(orders(own)):
        curve = curve_of(own, order)
        found |= {("ppr", str(at)): family.ppr[at], ("children", str(at)): family.children[at]}
        found |= {("mean_age", order): curve.mean, ("age_variance", order): curve.variance}
    return found


def errors_in_proportion(errors: Sheet, curves: Sheet) -> Iterator[Match]:
    """The standard errors of c and λ that least squares pairs with the printed one of μ, for Wald curves.

    In s²(J′J)⁻¹ the rates enter only through s², so the ratios of the three follow from the curve alone.
    """

    def formulas(own: Values) -> Values:
        found: dict[Name, float] = {}
        for order in (term for measure, term in own if measure == "mu"):
            jacobian = evaluate("wald", AGES, parameters_of(own, order)[None])[1][0]
            c, lam, mu = np.sqrt(np.diag(np.linalg.inv(jacobian @ jacobian.T)))
            scale = own["se", order] / mu
            found |= {("c", order): c * scale, ("lambda", order): lam * scale}
        return found

    inputs = {
        group: curves[group] | {("se", order): each for (_, order), each in own.items()}
        for group, own in only(errors, "mu").items()
    }
    return derived(errors, inputs, formulas)


def fitted(runs: Mapping[str, Reanalysis], part: Part = "estimate") -> Callable[[str, str, str], float]:
    """Looks up our fit of the model that the paper chose."""

    def look_up(group: str, measure: str, order: str) -> float:
        return runs[group].value(group, measure, order, model_of((INDIA | WORLD)[group], order), part=part)

    return look_up


def observed(run: Reanalysis, group: str, order: str) -> Observed | None:
    """The rates that the chapter fitted, placed at the ages as the paper placed them."""
    curves = run.outcome.details.curves.get(run.groups[group])
    if curves is None or order not in run.outcome.details.terms:
        return None
    rows = (run.results.get(run.groups[group], ASFR, f"{order}:{age}") for age in curves.ages)
    edges = (*(int(age.partition("-")[0]) for age in curves.ages), int(curves.ages[-1].split("-")[-1]) + 1)
    return Observed(AgeCells.of(AgeGroups(edges), 0), np.array([row.estimate for row in rows if row]))


def curves_for_r(own: Mapping[Name, Printed]) -> dict[str, Any]:
    return {
        name: np.array([values_of(own).get((name, order), nan) for order in orders(own)]) for name in FITTED
    }
