"""A survey's groupings as domains of its design, each with its all-women factor."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from fertreport.analyses.base import Job
from fertreport.analyses.recorder import Recorder, estimate_flags
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.domains import Domains
from fertreport.results.measure import Measure
from fertreport.results.notes import Note

# Intervals hold where weights vary 4-fold, and fall short at 45-fold. This lies between.
UNEQUAL_WEIGHTS = 15


def domains_of(survey: Survey, grouping: Grouping) -> Domains:
    factor = survey.all_women_factor(grouping.by)
    factor = np.ones(len(survey)) if factor is None else factor
    return Domains(survey.design, grouping.codes, len(grouping.names), factor)


@dataclass(frozen=True, eq=False)
class GroupRecorders:
    """A grouping's domains, with a recorder for each group. Characteristics have no reports of their own."""

    grouping: Grouping
    domains: Domains
    recorders: list[Recorder]
    has_reports: bool

    def record_ratios(
        self,
        measures: tuple[Measure, Measure, Measure | None],
        terms: Sequence[str],
        top: sparse.csr_array,
        women: sparse.csr_array,
        limits: tuple[int, int],
        scenario: str = "",
    ) -> DomainRatios:
        """Means or shares among all women. `measures` are the ratio, its DEFT and its weighted base.

        `top` and `women` have a column for each term.
        """
        (measure, deft, base), bottom = measures, self.domains.for_all_women(women)
        found, counts = DomainRatios.of(self.domains, top, bottom), self.domains.unweighted(women)
        defts = found.design_effects(top, bottom)
        for at, record in enumerate(self.recorders):
            for x, term in enumerate(terms):
                value, se, n, support = (
                    found.value[at, x],
                    found.se[at, x],
                    counts[at, x],
                    found.supports[at][x],
                )
                add, flags = (
                    record.adder(term=term, scenario=scenario, n=n),
                    estimate_flags(value, se, n, limits),
                )
                add(measure, value, se, support=support, flags=flags)
                add(deft, defts[at, x], support=support, flags=flags)
                if base:
                    add(base, found.base[at, x])
        return found


def group_recorders(job: Job, analysis: str) -> list[GroupRecorders]:
    """For all of a survey's groupings, characteristics included."""
    survey = job.data
    assert isinstance(survey, Survey)
    return [
        GroupRecorders(
            grouping,
            domains_of(survey, grouping),
            [job.recorder(analysis, group) for group in grouping.groups],
            grouping in survey.groupings,
        )
        for grouping in survey.all_groupings
    ]


def shared_factor_notes(survey: Survey, groupings: Iterable[Grouping]) -> list[Note]:
    """A remark on the groupings of an ever-married sample that have no all-women factors of their own."""
    labels = [each.label for each in groupings if each.by not in survey.all_women_factors]
    return [Note("rates.notes.shared_factor", labels=labels)] if labels and survey.all_women_factors else []


def unequal_weight_notes(survey: Survey) -> list[Note]:
    """A sample that misses its heavy clusters understates its own variance, and no interval mends that."""
    light, heavy = np.quantile(survey.design.weight, [0.01, 0.99])
    return (
        [Note("rates.notes.unequal_weights", ratio=heavy / light)] if heavy > UNEQUAL_WEIGHTS * light else []
    )
