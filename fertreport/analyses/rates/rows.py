"""One group's rates as rows."""

from itertools import combinations
from typing import Any

import numpy as np

from fertreport.analyses.base import Job
from fertreport.analyses.recorder import Recorder, size_flags, total_flags, total_size_flags
from fertreport.estimators.rates import Rate, Rates
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import Group
from fertreport.results.measures.rates import (
    ASFR_MPE,
    BIRTHS,
    CLUSTERS,
    EXPOSURE,
    GFR_TERM,
    RATES,
    TFR,
    WOMEN,
    RateMeasures,
    pair_term,
)
from fertreport.results.rows import INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER, TRUNCATED, Estimate


def group_rows(
    job: Job, group: Group, rates: Rates, details: RatesDetails, truncated: tuple[str, ...]
) -> list[Estimate]:
    """`truncated` holds the terms that the survey's age limits cut short."""
    record, limits, terms = job.recorder("rates", group), job.study.limits.woman_years, rates.ages.labels

    def own_flags(rate: Rate, term: str = "") -> tuple[str, ...]:
        if not rate.woman_years:
            return (NO_EXPOSURE,)
        size = size_flags(rate.woman_years, limits)
        return (*size, TRUNCATED) if term in truncated else size

    for term, rate, births in zip(terms, rates.asfr, rates.schedule.numerator, strict=True):
        _record(record, RATES["asfr"], term, rate, own_flags(rate, term))
        record.add(BIRTHS, births, term=term)
        record.add(EXPOSURE, rate.weighted_woman_years, term=term, n=rate.woman_years)
    record.add(EXPOSURE, rates.tfr.weighted_woman_years, n=rates.tfr.woman_years)

    flags = total_size_flags(np.array([rate.woman_years for rate in rates.asfr]), rates.ages, limits)
    flags += () if rates.schedule.observed.all() else (INCOMPLETE,)
    summaries = {"tfr": rates.tfr, "gfr": rates.gfr, "grr": rates.grr, "nrr": rates.nrr}
    for name, summary in summaries.items():
        if summary and name in details.summaries:
            _record(
                record, RATES[name], "", summary, own_flags(summary, GFR_TERM) if name == "gfr" else flags
            )
    if "gfr" in details.summaries:
        record.add(EXPOSURE, rates.gfr.weighted_woman_years, term=GFR_TERM, n=rates.gfr.woman_years)
    if details.from_survey:
        tfr = rates.tfr
        se = rates.tfr_jackknife_se if rates.schedule.measurable.any() else np.nan
        record.add(TFR, tfr.summary.estimate, se, method="jackknife", flags=flags, **_basis(tfr))
    for x, y in combinations(np.flatnonzero(rates.schedule.measurable), 2):
        pair_flags = total_flags([own_flags(rates.asfr[x]), own_flags(rates.asfr[y])])
        record.add(ASFR_MPE, rates.schedule.mse[x, y], term=pair_term(terms[x], terms[y]), flags=pair_flags)
    record.add(WOMEN, rates.women)
    record.add(CLUSTERS, rates.clusters)
    return record.rows


def _basis(rate: Rate) -> dict[str, Any]:
    return {"n": rate.woman_years, "support": rate.support, "span": rate.span}


def _record(record: Recorder, measures: RateMeasures, term: str, rate: Rate, flags: tuple[str, ...]) -> None:
    summary = rate.summary
    if rate.woman_years and np.isnan(summary.mse):
        flags += (ONE_CLUSTER,)
    for measure, method, value, se in (
        (measures.rate, "ratio", summary.estimate, summary.se),
        (measures.rate, "corrected", summary.corrected, summary.corrected_se),
        (measures.bias, "ratio", summary.bias, np.nan),
        (measures.mse, "ratio", summary.mse, np.nan),
        (measures.mse, "corrected", summary.corrected_mse, np.nan),
        (measures.deft, "ratio", rate.deft, np.nan),
    ):
        record.add(measure, value, se, term=term, method=method, flags=flags, **_basis(rate))
