"""Children ever born and living, by the mother's age."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import sparse

from fertreport.analyses.recorder import estimate_flags
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Vector, divide
from fertreport.estimators.birth_history import distribution
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.exposure import AgeGroups, tally
from fertreport.results.details.history import HistoryDetails
from fertreport.results.measures.history import (
    EVER_BORN,
    EVER_BORN_DEFT,
    EVER_BORN_SHARE,
    LIVING,
    LIVING_DEFT,
    MARRIED,
    PARITIES,
    WOMEN,
    within,
)


class Families:
    """The women of one scenario, all or married. Their `member` columns are the age groups, then all ages."""

    def __init__(
        self, survey: Survey, details: HistoryDetails, scenario: str, limits: tuple[int, int]
    ) -> None:
        assert survey.births is not None
        self.terms, self.scenario, self.limits = details.age_terms, scenario, limits
        self.born: Integers = np.bincount(survey.births.mother, minlength=len(survey))
        ages = AgeGroups(details.ages.edges)
        self.age_group = ages.index(survey.age)
        if scenario == MARRIED:
            assert survey.currently_married is not None
            self.age_group[~survey.currently_married] = -1
        self.and_all = np.column_stack([np.eye(len(ages)), np.ones(len(ages))])
        by_age = tally(np.arange(len(survey)), self.age_group, len(survey), len(ages))
        self.member = by_age @ sparse.csr_array(self.and_all)

    def record(self, groupings: Sequence[GroupRecorders], living: Vector | None) -> None:
        """The distribution, the living and married women are for the groups that get reports."""
        for groups in groupings:
            if self.scenario == MARRIED:
                if not groups.has_reports:
                    continue
                # Every married woman was eligible, so she stands for no one who was not.
                groups = replace(groups, domains=groups.domains.without_factors())
            means = self._record_means(groups)
            if groups.has_reports:
                self._record_distribution(groups, means)
                if living is not None:
                    self._record_living(groups, living)

    def _record_means(self, groups: GroupRecorders) -> DomainRatios:
        borne = sparse.diags_array(self.born.astype(float)) @ self.member
        return groups.record_ratios(
            (EVER_BORN, EVER_BORN_DEFT, WOMEN), self.terms, borne, self.member, self.limits, self.scenario
        )

    def _record_living(self, groups: GroupRecorders, living: Vector) -> None:
        """Among the women whose number is known."""
        known = sparse.diags_array(np.isfinite(living).astype(float)) @ self.member
        alive = sparse.diags_array(np.nan_to_num(living)) @ self.member
        groups.record_ratios(
            (LIVING, LIVING_DEFT, None), self.terms, alive, known, self.limits, self.scenario
        )

    def _record_distribution(self, groups: GroupRecorders, means: DomainRatios) -> None:
        parity = np.minimum(self.born, len(PARITIES) - 1)
        counts = self.and_all.T @ distribution(
            groups.domains, self.age_group, len(self.and_all), parity, len(PARITIES)
        )
        shares, women = (
            divide(counts, counts.sum(axis=2, keepdims=True)),
            groups.domains.unweighted(self.member),
        )
        for at, record in enumerate(groups.recorders):
            for x, term in enumerate(self.terms):
                flags = estimate_flags(means.value[at, x], 0, women[at, x], self.limits)
                add = record.adder(
                    scenario=self.scenario, n=women[at, x], support=means.supports[at][x], flags=flags
                )
                for name, share in zip(PARITIES, shares[at, x], strict=True):
                    add(EVER_BORN_SHARE, share, term=within(term, name))
