"""The age at an event that comes once: medians, and the shares who had it by exact ages."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from math import isnan, nan

import numpy as np
from scipy import sparse

from fertreport.analyses.base import Job
from fertreport.analyses.declared import MOST_FACTOR
from fertreport.analyses.recorder import Recorder, estimate_flags, size_flags
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Mask, Vector
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.domains import Domains
from fertreport.estimators.exposure import AgeGroups, age_span
from fertreport.estimators.medians import median_age_at_event
from fertreport.results.measures.exact_age import NEVER, NOT_REACHED, EventMeasures, ages_reached, share_term
from fertreport.results.rows import NO_EXPOSURE
from fertreport.settings.study import Study

# Half of a younger cohort would have to have had the event by 15 for it to have a median.
YOUNGEST_WITH_MEDIAN = 20


def cohorts_of(study: Study) -> dict[str, tuple[int, int]]:
    """Each cohort's first age and the age after its last: five-year groups, then the two DHS totals."""
    edges = AgeGroups.five_year(*study.rates.ages).edges
    totals = [(low, edges[-1]) for low in edges[:-1] if low >= YOUNGEST_WITH_MEDIAN][:2]
    return {age_span(low, high): (low, high) for low, high in (*pairwise(edges), *totals)}


def record_exact_ages(
    measures: EventMeasures,
    age_at_event: Vector,
    known: Mask | None,
    job: Job,
    groupings: Sequence[GroupRecorders],
    counted: Sequence[str] = (),
) -> None:
    """`age_at_event` is in completed years, and NaN for never. Only the women of whom that is `known` count.

    The shares are for the groups that get reports. The `counted` cohorts have their rows of women already.
    """
    assert isinstance(job.data, Survey)
    age = job.data.age if known is None else np.where(known, job.data.age, -1)
    for term, (low, high) in cohorts_of(job.study).items():
        woman = np.flatnonzero((age >= low) & (age < high))
        for groups in groupings:
            domains = groups.domains.of_women(woman)
            cohort = _Cohort(measures, job.study, term, low, age_at_event[woman], domains, groups.recorders)
            if term not in counted:
                cohort.record_women()
            if low >= YOUNGEST_WITH_MEDIAN:
                cohort.record_medians()
            if groups.has_reports:
                cohort.record_shares(has_factors=bool(job.data.all_women_factors))


@dataclass(frozen=True, eq=False)
class _Cohort:
    """`domains` and `age_at_event` are of its own women, who have all reached the age `youngest`."""

    measures: EventMeasures
    study: Study
    term: str
    youngest: int
    age_at_event: Vector
    domains: Domains
    recorders: list[Recorder]

    def record_women(self) -> None:
        domains = self.domains
        weighted = np.bincount(domains.codes, domains.design.weight * domains.factor, domains.count)
        for record, total, n in zip(self.recorders, weighted, domains.sizes, strict=True):
            record.add(self.measures.women, total, term=self.term, n=n)

    def record_medians(self) -> None:
        study, by_design = self.study, self.study.intervals == "design"
        medians = median_age_at_event(
            self.domains, self.age_at_event, self.youngest, study.confidence, by_design
        )
        for record, median, n in zip(self.recorders, medians, self.domains.sizes, strict=True):
            flags = size_flags(n, study.limits.women) + ((NOT_REACHED,) if isnan(median.estimate) else ())
            add = record.adder(
                term=self.term, n=n, support=median.support, flags=flags if n else (NO_EXPOSURE,)
            )
            add(self.measures.median, median.estimate, median.se, interval=(median.lower, median.upper))
            add(self.measures.deft, median.deft)

    def record_shares(self, has_factors: bool) -> None:
        """The all-women factors' own error is unknown, so a share that rests mostly on them has none.

        That is the share who never had the event, and any whose denominator they more than double.
        """
        age, factor = self.age_at_event, self.domains.factor
        columns = {str(exact): age < exact for exact in ages_reached(self.youngest)}
        top = np.column_stack([*columns.values(), factor - np.isfinite(age)])
        shares = DomainRatios.of(self.domains, sparse.csr_array(top), sparse.csr_array(factor[:, None]))
        mostly_inferred = shares.base[:, 0] > MOST_FACTOR * self.domains.weighted_sizes
        for at, (record, n) in enumerate(zip(self.recorders, self.domains.sizes, strict=True)):
            for x, by in enumerate((*columns, NEVER)):
                share, se = shares.value[at, x], shares.se[at, x]
                flags = estimate_flags(share, se, n, self.study.limits.women)
                add = record.adder(n=n, support=shares.supports[at][x], flags=flags)
                add(
                    self.measures.share,
                    share,
                    nan if mostly_inferred[at] or (by == NEVER and has_factors) else se,
                    term=share_term(self.term, by),
                )
