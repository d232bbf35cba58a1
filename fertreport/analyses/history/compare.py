"""The rows drawn from the current rates: the mean age at childbearing, and comparisons between groups."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import isnan

import numpy as np

from fertreport.analyses.base import Job
from fertreport.analyses.rates_sample import rates_sample
from fertreport.analyses.recorder import size_flags, total_flags
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.analyses.window import total_rate_flags
from fertreport.data.survey import Survey
from fertreport.errors import InputError, suggest
from fertreport.estimators.arrays import Mask, Matrix, Vector, normal_quantile
from fertreport.estimators.birth_history import mean_age_at_childbearing
from fertreport.estimators.comparisons import Differences, holm, rate_ratios, tfr_differences
from fertreport.estimators.domain_ratios import DomainRatios
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.intervals import Support, log_limits, plain_limits, t_quantile, t_test
from fertreport.results.measures.history import (
    AGE_AT_CHILDBEARING,
    NO_BIRTHS,
    NOT_ESTIMABLE,
    RATE_RATIO,
    TFR_DIFFERENCE,
    TFR_DIFFERENCE_DF,
    TFR_DIFFERENCE_P,
    versus,
)
from fertreport.results.rows import INCOMPLETE, ONE_CLUSTER, TOO_FEW
from fertreport.settings.study import Study

# The model's matrix grows with the square of the number of groups.
MOST_GROUPS_IN_MODEL = 1000


def record_current(
    job: Job, survey: Survey, groupings: Sequence[GroupRecorders], bands: AgeGroups
) -> dict[str, str | None]:
    """Returns the `by` columns whose groups were compared, each with the group that its ratios refer to."""
    tallies, references = rates_sample(survey, job.study.rates).tallies, {}
    for groups in groupings:
        domains = groups.domains
        births = domains.cell_totals(tallies.births)
        years = domains.cell_totals(domains.for_all_women(tallies.exposure))
        current = _Current(
            job.study, groups, births, years, tallies.ages, domains.unweighted(tallies.exposure)
        )
        current.record_mean_ages()
        if groups.has_reports and domains.count > 1:
            references[groups.grouping.by] = current.record_ratios(bands)
            current.record_differences()
    return references


@dataclass(frozen=True, eq=False)
class _Current:
    """`births` and `years` are totals by cell and age. `unweighted` is woman-years by group and age."""

    study: Study
    groups: GroupRecorders
    births: Matrix
    years: Matrix
    ages: AgeGroups
    unweighted: Matrix

    @cached_property
    def has_births(self) -> Mask:
        return self.groups.domains.by_group(self.births).sum(axis=1) > 0

    @cached_property
    def supports(self) -> list[Support]:
        return [each for (each,) in self.groups.domains.supports(self.years.sum(axis=1, keepdims=True))]

    def record_mean_ages(self) -> None:
        schedules = DomainRatios.of_cells(self.groups.domains, self.births, self.years)
        means, errors = mean_age_at_childbearing(schedules, self.ages)
        for at, (record, n) in enumerate(zip(self.groups.recorders, self.unweighted, strict=True)):
            flags = total_rate_flags(n, self.ages, self.study)
            if isnan(errors[at]):
                flags += (NO_BIRTHS if isnan(means[at]) else ONE_CLUSTER,)
            record.add(
                AGE_AT_CHILDBEARING, means[at], errors[at], support=self.supports[at], n=n.sum(), flags=flags
            )

    def record_differences(self) -> None:
        """Only groups with births and a difference fit to print are tested."""
        found = tfr_differences(self.groups.domains, self.births, self.years, self.ages.widths.astype(float))
        flags = [self._difference_flags(found, at) for at in range(len(found.estimate))]
        tested = (found.se > 0) & np.array([not {TOO_FEW, NO_BIRTHS} & set(each) for each in flags])
        by_design = np.where(np.isnan(found.se), np.nan, [each.freedom for each in found.supports])
        freedoms, tests = {"t": found.degrees_of_freedom, "design": by_design}, dict[str, Vector]()
        for method, corrected in (("t", "holm"), ("design", "design-holm")):
            p = np.where(tested, list(map(t_test, found.estimate, found.se, freedoms[method])), np.nan)
            tests |= {method: p, corrected: holm(p, tested)}
        freedom = by_design if self.study.intervals == "design" else found.degrees_of_freedom
        for at, (record, name) in enumerate(
            zip(self.groups.recorders, self.groups.grouping.names, strict=True)
        ):
            add = record.adder(term=versus(name), support=found.supports[at], flags=flags[at])
            value, se = found.estimate[at], found.se[at]
            limits = plain_limits(value, t_quantile(freedom[at], self.study.confidence) * se)
            add(TFR_DIFFERENCE, value, se, interval=limits, n=self.unweighted[at].sum())
            for measure, by_method in ((TFR_DIFFERENCE_DF, freedoms), (TFR_DIFFERENCE_P, tests)):
                for method, values in by_method.items():
                    add(measure, values[at], method=method)

    def _difference_flags(self, found: Differences, at: int) -> tuple[str, ...]:
        own = self.unweighted[at]
        rest = np.round(12 * (self.unweighted.sum(axis=0) - own)) / 12
        flags = total_flags(total_rate_flags(side, self.ages, self.study) for side in (own, rest))
        if isnan(found.estimate[at]) or not own.all():
            flags += (INCOMPLETE,)
        if isnan(found.se[at]) and not isnan(found.estimate[at]):
            flags += (ONE_CLUSTER,)
        # With no births on one side its rates seem free of error, and a test would be too bold.
        if not self.has_births[at] or self.has_births.sum() < 2:
            flags += (NO_BIRTHS,)
        return flags

    def record_ratios(self, bands: AgeGroups) -> str | None:
        """Returns the name of the reference group, or None if there is no model."""
        names, domains, study = self.groups.grouping.names, self.groups.domains, self.study
        women, reference = np.bincount(domains.codes, minlength=len(names)), self._chosen_reference()
        if len(names) > MOST_GROUPS_IN_MODEL or not self.has_births.any():
            return None
        reference = int(np.argmax(women * self.has_births)) if reference is None else reference
        to_bands = np.eye(len(bands))[bands.index(np.array(self.ages.edges[:-1]))]
        found = rate_ratios(domains, self.births @ to_bands, self.years @ to_bands, reference)
        for at, record in enumerate(self.groups.recorders):
            if at == reference:
                continue
            ratio = float(np.exp(found.log_ratio[at]))
            se, support = ratio * found.log_se[at], self.supports[at].lesser(self.supports[reference])
            flags = size_flags(min(women[at], women[reference]), study.limits.women)
            if isnan(ratio):
                flags += (NOT_ESTIMABLE if self.has_births[at] else NO_BIRTHS,)
            elif isnan(se):
                flags += (ONE_CLUSTER,)
            # A ratio's normal limits are on the log scale too.
            normal = log_limits(ratio, normal_quantile(study.confidence) * se)
            add = record.adder(term=versus(names[at], names[reference]), n=women[at], flags=flags)
            add(
                RATE_RATIO,
                ratio,
                se,
                interval=normal if study.intervals == "normal" else None,
                support=support,
            )
        return names[reference]

    def _chosen_reference(self) -> int | None:
        by, names = self.groups.grouping.by, self.groups.grouping.names
        chosen = {column.lower(): name for column, name in self.study.history.reference.items()}
        if (name := chosen.get(by.lower())) is None:
            return None
        place = f"setting history.reference.{by}"
        if name not in names:
            raise InputError(place, f'there is no group "{name}".', suggest(name, names))
        if not self.has_births[names.index(name)]:
            cause = f'"{name}" had no births in the period, so no ratio to it exists.'
            raise InputError(place, cause, "Choose another group, or leave the setting out.")
        return names.index(name)
