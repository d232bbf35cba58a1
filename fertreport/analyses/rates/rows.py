"""One group's rates as rows."""

from dataclasses import dataclass
from itertools import combinations
from math import isnan, nan

import numpy as np

from fertreport.analyses.base import Job
from fertreport.analyses.recorder import Recorder, size_flags, total_flags
from fertreport.analyses.window import total_rate_flags
from fertreport.estimators.rates import Rate, Rates
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import Group
from fertreport.results.measures.rates import (
    ASFR_MPE,
    BIRTHS,
    CLUSTERS,
    EXPOSURE,
    GFR_EXPOSURE_TERMS,
    RATES,
    TFR,
    WOMEN,
    RateMeasures,
    pair_term,
)
from fertreport.results.rows import NO_EXPOSURE, ONE_CLUSTER, TRUNCATED, Estimate


@dataclass(frozen=True)
class RateRows:
    """`truncated` holds the terms of the woman-years that the survey's age limits cut short."""

    job: Job
    details: RatesDetails
    gfr_terms: tuple[str, ...]
    truncated: tuple[str, ...]

    def rows(self, group: Group, rates: Rates, has_report: bool) -> list[Estimate]:
        """The paper's bias and product errors, and the jackknife, are for the groups that get a report."""
        record = self.job.recorder("rates", group)
        for term, rate, births in zip(rates.ages.labels, rates.asfr, rates.schedule.numerator, strict=True):
            _record(record, RATES["asfr"], term, rate, self._flags(rate, term), has_report)
            record.add(BIRTHS, births, term=term)
            record.add(EXPOSURE, rate.weighted_woman_years, term=term, n=rate.woman_years)
        record.add(EXPOSURE, rates.tfr.weighted_woman_years, n=rates.tfr.woman_years)

        years = np.array([rate.woman_years for rate in rates.asfr])
        flags = total_rate_flags(years, rates.ages, self.job.study, self.details.source == "survey")
        for name, total in {"tfr": rates.tfr, "grr": rates.grr, "nrr": rates.nrr}.items():
            if total and name in self.details.summaries:
                _record(record, RATES[name], "", total, flags, has_report)
        for term in self.gfr_terms:
            rate, base_term = rates.gfr[term], GFR_EXPOSURE_TERMS[term]
            _record(record, RATES["gfr"], term, rate, self._flags(rate, base_term), has_report and not term)
            record.add(EXPOSURE, rate.weighted_woman_years, term=base_term, n=rate.woman_years)
        if has_report and self.details.source == "survey":
            tfr, se = rates.tfr, rates.tfr_jackknife_se if rates.schedule.measurable.any() else nan
            add = record.adder(n=tfr.woman_years, support=tfr.support, span=tfr.span, flags=flags)
            add(TFR, tfr.summary.estimate, se, method="jackknife")
        if has_report:
            self._record_product_errors(record, rates)
        record.add(WOMEN, rates.women)
        record.add(CLUSTERS, rates.clusters)
        return record.rows

    def _flags(self, rate: Rate, term: str = "") -> tuple[str, ...]:
        if not rate.woman_years:
            return (NO_EXPOSURE,)
        size = size_flags(rate.woman_years, self.job.study.limits.woman_years)
        return (*size, TRUNCATED) if term in self.truncated else size

    def _record_product_errors(self, record: Recorder, rates: Rates) -> None:
        schedule, terms = rates.schedule, rates.ages.labels
        for x, y in combinations(np.flatnonzero(schedule.measurable), 2):
            one, other = rates.asfr[x], rates.asfr[y]
            flags, support = (
                total_flags([self._flags(one), self._flags(other)]),
                one.support.lesser(other.support),
            )
            add = record.adder(term=pair_term(terms[x], terms[y]), support=support, flags=flags)
            add(ASFR_MPE, schedule.mse[x, y])
            add(ASFR_MPE, schedule.corrected_mse[x, y], method="corrected")


def _record(
    record: Recorder, measures: RateMeasures, term: str, rate: Rate, flags: tuple[str, ...], with_bias: bool
) -> None:
    summary = rate.summary
    if rate.woman_years and isnan(summary.mse):
        flags += (ONE_CLUSTER,)
    add = record.adder(term=term, n=rate.woman_years, support=rate.support, span=rate.span, flags=flags)
    add(measures.rate, summary.estimate, summary.se)
    if with_bias:
        add(measures.rate, summary.corrected, summary.corrected_se, method="corrected")
        add(measures.bias, summary.bias)
        add(measures.mse, summary.mse)
        add(measures.mse, summary.corrected_mse, method="corrected")
    add(measures.deft, rate.deft)
