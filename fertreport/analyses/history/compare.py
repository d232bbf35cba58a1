"""The rows drawn from the current rates: the mean age at childbearing, and comparisons between groups."""

from dataclasses import dataclass
from math import isnan

import numpy as np
from scipy.special import stdtrit

from fertreport.analyses.base import Job
from fertreport.analyses.recorder import Recorder, size_flags, total_flags, total_size_flags
from fertreport.data.domain import Grouping
from fertreport.errors import InputError, suggest
from fertreport.estimators.arrays import Mask, Matrix, normal_quantile
from fertreport.estimators.birth_history import mean_age_at_childbearing
from fertreport.estimators.comparisons import holm, rate_ratios, tfr_differences
from fertreport.estimators.domains import Domains
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.rates import Tallies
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

# The model's matrix grows with the square of the number of groups.
MOST_GROUPS_IN_MODEL = 1000


def record_current(
    job: Job,
    grouping: Grouping,
    domains: Domains,
    recorders: list[Recorder],
    tallies: Tallies,
    bands: AgeGroups,
) -> str | None:
    """Returns the group that the rate ratios refer to, if there are any."""
    births = domains.cell_totals(tallies.births)
    years = domains.cell_totals(domains.for_all_women(tallies.exposure))
    ages, unweighted = tallies.ages, domains.unweighted(tallies.exposure)
    for record, schedule, n in zip(
        recorders, domains.ratios_of_cells(births, years), unweighted, strict=True
    ):
        mean, se = mean_age_at_childbearing(schedule, ages)
        flags = total_size_flags(n, ages, job.study.limits.woman_years)
        flags += () if schedule.observed.all() else (INCOMPLETE,)
        flags += (NO_BIRTHS,) if isnan(mean) else (ONE_CLUSTER,) * isnan(se)
        record.add(AGE_AT_CHILDBEARING, mean, se, n=n.sum(), flags=flags)
    if domains.count < 2:
        return None
    comparer = _Comparer(job, grouping, domains, recorders, births, years, ages, unweighted)
    reference = comparer.record_ratios(bands)
    comparer.record_differences()
    return reference


@dataclass(frozen=True, eq=False)
class _Comparer:
    """`births` and `years` are totals by cell and age. `unweighted` is woman-years by group and age."""

    job: Job
    grouping: Grouping
    domains: Domains
    recorders: list[Recorder]
    births: Matrix
    years: Matrix
    ages: AgeGroups
    unweighted: Matrix

    @property
    def has_births(self) -> Mask:
        return self.domains.by_group(self.births).sum(axis=1) > 0

    def record_differences(self) -> None:
        """Only groups with births and a difference fit to print are tested."""
        found = tfr_differences(self.domains, self.births, self.years, self.ages.widths.astype(float))
        limits, has_births = self.job.study.limits.woman_years, self.has_births
        observed, whole = self.domains.by_group(self.years) > 0, self.unweighted.sum(axis=0)
        flags = []
        for at, n in enumerate(self.unweighted):
            sides = (n, np.round(12 * (whole - n)) / 12)
            own = total_flags(total_size_flags(side, self.ages, limits) for side in sides)
            own += (INCOMPLETE,) * (isnan(found.estimate[at]) or not observed[at].all())
            own += (ONE_CLUSTER,) * (isnan(found.se[at]) and not isnan(found.estimate[at]))
            # With no births on one side its rates seem free of error, and a test would be too bold.
            flags.append(own + (NO_BIRTHS,) * (not has_births[at] or int(has_births.sum()) < 2))
        tested = (found.se > 0) & np.array([not {TOO_FEW, NO_BIRTHS} & set(each) for each in flags])
        plain, adjusted = np.where(tested, found.p, np.nan), holm(found.p, tested)
        reach = stdtrit(found.degrees_of_freedom, 0.5 + self.job.study.confidence / 2) * found.se
        for at, (record, name) in enumerate(zip(self.recorders, self.grouping.names, strict=True)):
            term, value, n = versus(name), found.estimate[at], self.unweighted[at].sum()
            interval = (value - reach[at], value + reach[at])
            record.add(
                TFR_DIFFERENCE, value, found.se[at], term=term, interval=interval, n=n, flags=flags[at]
            )
            record.add(TFR_DIFFERENCE_DF, found.degrees_of_freedom[at], term=term, flags=flags[at])
            record.add(TFR_DIFFERENCE_P, plain[at], term=term, flags=flags[at])
            record.add(TFR_DIFFERENCE_P, adjusted[at], term=term, method="holm", flags=flags[at])

    def record_ratios(self, bands: AgeGroups) -> str | None:
        """Returns the name of the reference group, or None if there is no model."""
        names, has_births, study = self.grouping.names, self.has_births, self.job.study
        women = np.bincount(self.domains.codes, minlength=len(names))
        reference = self._chosen_reference()
        if len(names) > MOST_GROUPS_IN_MODEL or not has_births.any():
            return None
        reference = int(np.argmax(women * has_births)) if reference is None else reference
        to_bands = np.eye(len(bands))[bands.index(np.array(self.ages.edges[:-1]))]
        found = rate_ratios(self.domains, self.births @ to_bands, self.years @ to_bands, reference)
        ratio, spread = np.exp(found.log_ratio), np.exp(normal_quantile(study.confidence) * found.log_se)
        for at, record in enumerate(self.recorders):
            if at == reference:
                continue
            flags = size_flags(min(women[at], women[reference]), study.limits.women)
            if isnan(ratio[at]):
                flags += (NOT_ESTIMABLE if has_births[at] else NO_BIRTHS,)
            elif isnan(spread[at]):
                flags += (ONE_CLUSTER,)
            term = versus(names[at], names[reference])
            interval = (ratio[at] / spread[at], ratio[at] * spread[at])
            record.add(
                RATE_RATIO,
                ratio[at],
                ratio[at] * found.log_se[at],
                term=term,
                interval=interval,
                n=women[at],
                flags=flags,
            )
        return names[reference]

    def _chosen_reference(self) -> int | None:
        by, names = self.grouping.by, self.grouping.names
        chosen = {column.lower(): name for column, name in self.job.study.history.reference.items()}
        if (name := chosen.get(by.lower())) is None:
            return None
        place = f"setting history.reference.{by}"
        if name not in names:
            raise InputError(place, f'there is no group "{name}".', suggest(name, names))
        if not self.has_births[names.index(name)]:
            cause = f'"{name}" had no births in the period, so no ratio to it exists.'
            raise InputError(place, cause, "Choose another group, or leave the setting out.")
        return names.index(name)
