"""The rows of Verma's model: currently married women, and whether each gave birth in the last year."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fertreport.analyses.marital.fitting import Fit
from fertreport.analyses.marital.quantities import Quantity, quantities
from fertreport.analyses.married_women import women_of
from fertreport.analyses.recorder import Recorder, size_flags, total_flags
from fertreport.data.dataset import Dataset
from fertreport.estimators.arrays import divide
from fertreport.estimators.exposure import AgeGroups, tally
from fertreport.estimators.marital import BirthCounts, relative_risk
from fertreport.estimators.ratios import Ratios, estimate_ratios
from fertreport.results.groups import Group
from fertreport.results.measure import Interval
from fertreport.results.measures.marital import (
    AS_REPORTED,
    ASMFR,
    ASMFR_DEFT,
    BIRTHS,
    BOUNDARY,
    RELATIVE_RISK,
    TMFR,
    TMFR_DEFT,
    WOMEN,
)
from fertreport.results.rows import INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER

# Here an age group's rate is a share of its women, and so cannot pass 1.
SHARE_GIVING_BIRTH = replace(ASMFR, interval=Interval.LOGIT)


def last_year_counts(data: Dataset, ages: AgeGroups) -> Iterator[tuple[Group, tuple[BirthCounts, Ratios]]]:
    """Each group's unweighted counts and weighted rates, in one pass for each grouping."""
    women, size = women_of(data), len(ages)
    age = np.where(women.married, ages.index(women.age), -1)
    counted = np.flatnonzero(age >= 0)
    mothers = counted[women.gave_birth[counted]]
    # Columns are the births in each age group, and then its women.
    unit, column = np.concatenate([mothers, counted]), np.concatenate([age[mothers], size + age[counted]])
    values, copies = tally(unit, column, len(age), 2 * size), women.copies[unit]
    for grouping in data.groupings:
        codes, groups = grouping.codes[women.record], len(grouping.names)
        sums = np.bincount(codes[unit] * 2 * size + column, copies, groups * 2 * size).reshape(-1, 2, size)
        weighted = women.design.totals(values, codes, groups)
        for group, (y, n), totals in zip(grouping.groups, sums, weighted, strict=True):
            ratios = estimate_ratios(totals, np.arange(size), size + np.arange(size))
            yield group, (BirthCounts.of(n, y, ages.widths), ratios)


def record_models(
    record: Recorder, ages: AgeGroups, counts: BirthCounts, fitted: Fit, limits: tuple[int, int]
) -> None:
    wanted = quantities(ages)
    women = [counts.women[quantity.used].sum() for quantity in wanted]
    flags = [_flags(counts, quantity, limits) for quantity in wanted]
    for quantity, n in zip(wanted, women, strict=True):
        record.add(WOMEN, n, term=quantity.term)
        record.add(BIRTHS, counts.births[quantity.used].sum(), term=quantity.term)
    for scenario, of_ml in fitted.ml.items():
        for quantity, n, own, ml, bayes in zip(
            wanted, women, flags, of_ml, fitted.bayes[scenario], strict=True
        ):
            for method, each in (("ml", ml), ("bayes", bayes)):
                record.add(
                    TMFR if quantity.is_total else ASMFR,
                    each.estimate,
                    each.se,
                    term=quantity.term,
                    method=method,
                    scenario=scenario,
                    interval=(each.lower, each.upper),
                    n=n,
                    flags=own,
                )
            if quantity.is_total:
                risk = relative_risk(ml, bayes)
                record.add(RELATIVE_RISK, risk, term=quantity.term, scenario=scenario, n=n, flags=own)


def record_design(
    record: Recorder, ages: AgeGroups, counts: BirthCounts, ratios: Ratios, limits: tuple[int, int]
) -> None:
    weights, rate = ratios.denominator, np.nan_to_num(ratios.rate)
    # Each rate's variance if the same married women were a simple random sample.
    simple = divide(np.maximum(rate * (1 - rate), 0) * weights.sum(), weights * (counts.women.sum() - 1), 0)
    for quantity in quantities(ages):
        coefficients, n = quantity.coefficients, counts.women[quantity.used].sum()
        summary, flags = ratios.summary(coefficients), _flags(counts, quantity, limits)
        flags += (ONE_CLUSTER,) if n and np.isnan(summary.se) else ()
        varies = coefficients[counts.interior].any()
        deft = float(divide(summary.se, np.sqrt(coefficients**2 @ simple))) if varies else np.nan
        of_rate, of_deft = (TMFR, TMFR_DEFT) if quantity.is_total else (SHARE_GIVING_BIRTH, ASMFR_DEFT)
        support = ratios.support(coefficients)
        for measure, value, se in ((of_rate, summary.estimate, summary.se), (of_deft, deft, np.nan)):
            record.add(
                measure,
                value,
                se,
                term=quantity.term,
                method="design",
                scenario=AS_REPORTED,
                support=support,
                n=n,
                span=coefficients.sum(),
                flags=flags,
            )
        record.add(WOMEN, weights[quantity.used].sum(), term=quantity.term, method="design", n=n)


def _flags(counts: BirthCounts, quantity: Quantity, limits: tuple[int, int]) -> tuple[str, ...]:
    seen = quantity.used & counts.observed
    if not seen.any():
        return (NO_EXPOSURE,)
    marks = {BOUNDARY: not counts.interior[seen].all(), INCOMPLETE: (quantity.used & ~seen).any()}
    size = total_flags(size_flags(n, limits) for n in counts.women[seen])
    return (*size, *(flag for flag, applies in marks.items() if applies))
