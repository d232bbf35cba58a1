"""Rates in five-year periods, and the test of the change from the earliest to the latest."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import isnan, nan

import numpy as np
from scipy import sparse

from fertreport.analyses.history.sample import Period, common_ages
from fertreport.analyses.recorder import estimate_flags, total_flags, total_size_flags
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.data.survey import Survey
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.exposure import AgeGroups, births_by_age, woman_years
from fertreport.estimators.intervals import t_test
from fertreport.results.measures.history import (
    ASFR,
    ASFR_DEFT,
    EXPOSURE,
    NO_BIRTHS,
    PARTIAL_TFR,
    PARTIAL_TFR_CHANGE,
    PARTIAL_TFR_CHANGE_P,
    versus,
)
from fertreport.results.rows import INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER, TOO_FEW, TRUNCATED, Estimate

Tallied = tuple[sparse.csr_array, sparse.csr_array]


@dataclass(frozen=True, eq=False)
class PeriodRates:
    """`term` names the ages that every period covers in full."""

    ages: AgeGroups
    periods: tuple[Period, ...]
    term: str
    limits: tuple[int, int]

    def record(self, survey: Survey, groupings: Sequence[GroupRecorders]) -> None:
        assert survey.births is not None
        tallied = [
            (
                births_by_age(survey.born, survey.births.mother, survey.births.date, each.window, self.ages),
                woman_years(survey.born, each.window, self.ages),
            )
            for each in self.periods
        ]
        for groups in groupings:
            totals = [self._record_period(groups, *each) for each in zip(self.periods, tallied, strict=True)]
            if self.term and len(totals) > 1:
                self._record_change(groups, totals[0], totals[-1])

    def _record_period(self, groups: GroupRecorders, period: Period, tallied: Tallied) -> "_Totals":
        (births, years), domains, scenario = tallied, groups.domains, period.scenario
        exposure, common = domains.for_all_women(years), common_ages(self.periods, self.ages)
        rates, widths = DomainRatios.of(domains, births, exposure), self.ages.widths.astype(float) * common
        defts = rates.design_effects(births, exposure, of_all=True) if groups.has_reports else None
        totals = _Totals(rates.summed(widths), [])
        for at, (record, n) in enumerate(zip(groups.recorders, domains.unweighted(years), strict=True)):
            for x in np.flatnonzero(period.coverage.reached):
                rate, se = rates.value[at, x], rates.se[at, x]
                flags = estimate_flags(rate, se, n[x], self.limits)
                flags += (TRUNCATED,) if period.coverage.truncated[x] else ()
                add = record.adder(term=self.ages.labels[x], scenario=scenario, n=n[x])
                add(ASFR, rate, se, support=rates.supports[at][x], flags=flags)
                if defts is not None:
                    add(ASFR_DEFT, defts[at, x], support=rates.supports[at][x], flags=flags)
                    add(EXPOSURE, rates.base[at, x])
            if self.term:
                total, se = totals.sums.value[at, 0], totals.sums.se[at, 0]
                flags = total_size_flags(n * common, self.ages, self.limits) + estimate_flags(total, se)
                flags += () if n[common].all() else (INCOMPLETE,)
                add = record.adder(term=self.term, scenario=scenario, n=n @ common, flags=flags)
                add(PARTIAL_TFR, total, se, support=totals.sums.supports[at][0], span=widths.sum())
                totals.rows.append(record.rows[-1])
        return totals

    def _record_change(self, groups: GroupRecorders, latest: "_Totals", earliest: "_Totals") -> None:
        """The same women give both periods, so the variance is that of the difference of their scores."""
        errors = np.sqrt(groups.domains.variance(latest.sums.scores - earliest.sums.scores)[:, 0])
        scenario = versus(self.periods[0].scenario, self.periods[-1].scenario)
        for at, record in enumerate(groups.recorders):
            now, then = latest.rows[at], earliest.rows[at]
            support = latest.sums.supports[at][0].lesser(earliest.sums.supports[at][0])
            change, se = now.estimate - then.estimate, nan if isnan(now.se + then.se) else errors[at]
            flags = total_flags([now.flags, then.flags])
            flags += tuple(
                each for each in (NO_EXPOSURE, ONE_CLUSTER, INCOMPLETE) if each in now.flags + then.flags
            )
            # With no births a period's rates seem free of error, and a test would be too bold.
            flags += (NO_BIRTHS,) if 0 in (now.estimate, then.estimate) else ()
            p = nan if {TOO_FEW, INCOMPLETE, NO_BIRTHS} & set(flags) else t_test(change, se, support.freedom)
            add = record.adder(term=self.term, scenario=scenario, support=support, flags=flags)
            add(PARTIAL_TFR_CHANGE, change, se, n=min(now.n, then.n))
            add(PARTIAL_TFR_CHANGE_P, p)


@dataclass(frozen=True, eq=False)
class _Totals:
    """One period's sums over the common ages, with each group's row."""

    sums: DomainRatios
    rows: list[Estimate]
