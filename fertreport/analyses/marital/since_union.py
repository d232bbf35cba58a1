"""Births per year lived since first union: the usual demographic rate of marital fertility."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fertreport.analyses.marital.quantities import Quantity, quantities
from fertreport.analyses.recorder import Recorder, size_flags, total_flags
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Mask, Vector, divide
from fertreport.estimators.exposure import AgeGroups, Window, births_by_age, woman_years
from fertreport.estimators.ratios import Ratios, design_effect, estimate_ratios
from fertreport.results.groups import Group
from fertreport.results.measures.marital import (
    AS_REPORTED,
    ASMFR,
    EXPOSURE,
    SINCE_UNION,
    TMFR,
    TMFR_DEFT,
)
from fertreport.results.rows import INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER, TRUNCATED


@dataclass(frozen=True, eq=False)
class UnionRates:
    """One group's. `values` are its women's births and then years by age, and `years` is unweighted."""

    ratios: Ratios
    years: Vector
    values: sparse.csr_array
    weight: Vector

    def deft(self, quantity: Quantity) -> float:
        summary = self.ratios.summary(quantity.coefficients)
        residuals = self.values @ (self.ratios.gradient @ quantity.coefficients)
        simple = self.weight @ residuals**2 * divide(self.weight.sum(), len(self.weight) - 1)
        return float(design_effect(summary.estimate, summary.mse, simple))


def union_rates(survey: Survey, window: Window, ages: AgeGroups) -> Iterator[tuple[Group, UnionRates]]:
    """A woman with no date of marriage adds nothing, so an ever-married sample needs no all-women factor."""
    births, marriage = survey.births, survey.marriage
    assert births is not None and marriage is not None
    start = np.where(np.isnan(marriage), window.stop, np.maximum(window.start, marriage))
    in_union = Window(start.astype(window.start.dtype), window.stop)
    years = woman_years(survey.born, in_union, ages)
    values = sparse.hstack(
        [births_by_age(survey.born, births.mother, births.date, in_union, ages), years], format="csr"
    )
    columns = np.arange(len(ages))
    for grouping in survey.groupings:
        totals = survey.design.totals(values, grouping.codes, len(grouping.names))
        for (group, rows), own in zip(grouping.rows.items(), totals, strict=True):
            ratios, of_women = estimate_ratios(own, columns, len(ages) + columns), values[rows]
            # Twelfths do not add up exactly, and 124.999… must not fall below a limit of 125.
            unweighted = np.round(12 * of_women.sum(axis=0)[len(ages) :]) / 12
            yield group, UnionRates(ratios, unweighted, of_women, survey.design.weight[rows])


def record_since_union(
    record: Recorder, ages: AgeGroups, rates: UnionRates, truncated: Mask, limits: tuple[int, int]
) -> None:
    ratios = rates.ratios
    for quantity in quantities(ages):
        term, coefficients, used = quantity.term, quantity.coefficients, quantity.used
        summary, years = ratios.summary(coefficients), rates.years[used]
        flags = total_flags(size_flags(each, limits) for each in years if each)
        if not years.any():
            flags = (NO_EXPOSURE,)
        else:
            marks = {
                TRUNCATED: truncated[used].any(),
                INCOMPLETE: not years.all(),
                ONE_CLUSTER: np.isnan(summary.se),
            }
            flags += tuple(flag for flag, applies in marks.items() if applies)
        estimates = [(TMFR if quantity.is_total else ASMFR, summary.estimate, summary.se)]
        if quantity.is_total:
            estimates.append((TMFR_DEFT, rates.deft(quantity), np.nan))
        support = ratios.support(coefficients)
        for measure, value, se in estimates:
            record.add(
                measure,
                value,
                se,
                term=term,
                method=SINCE_UNION,
                scenario=AS_REPORTED,
                support=support,
                n=years.sum(),
                span=coefficients.sum(),
                flags=flags,
            )
        record.add(EXPOSURE, ratios.denominator[used].sum(), term=term, n=years.sum())
