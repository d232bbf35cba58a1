"""Birth intervals: their distribution and median, in all and by the kind of birth."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fertreport.analyses.recorder import estimate_flags
from fertreport.analyses.survey_domains import GroupRecorders
from fertreport.data.answers import Question
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Vector
from fertreport.estimators.birth_history import Intervals, interval_shares, recent_intervals
from fertreport.estimators.medians import estimate_medians
from fertreport.results.measures.history import (
    BIRTH_INTERVAL,
    BIRTH_INTERVAL_DEFT,
    INTERVAL_BANDS,
    INTERVAL_KINDS,
    INTERVAL_SHARE,
    INTERVALS,
    within,
)
from fertreport.settings.study import Study


def intervals_of(survey: Survey, study: Study) -> Intervals:
    """Where a file counts months from the days of birth, as later DHS files do, its own counts are used."""
    births = survey.births
    assert births is not None
    ago = _stated_or(births.answers.get(Question.MONTHS_AGO), survey.interview[births.mother] - births.date)
    found = recent_intervals(births.mother, births.date, ago, study.history.multiple_births == "each")
    stated = births.answers.get(Question.INTERVAL)
    return replace(found, months=_stated_or(None if stated is None else stated[found.birth], found.months))


def _stated_or(stated: Vector | None, from_dates: Integers) -> Integers:
    """Days can take one month off a difference of months. A count that differs more is of something else."""
    if stated is None:
        return from_dates
    return np.where(np.abs(stated - from_dates) <= 1, stated, from_dates).astype(int)


def kinds_of(survey: Survey, intervals: Intervals) -> dict[str, Integers]:
    """For those of `INTERVAL_KINDS` that the data allow, each interval's category, or −1 if it is unknown."""
    births, before = survey.births, intervals.before
    assert births is not None
    age = survey.age[births.mother[before]]
    kinds = {"age": np.where((age >= 15) & (age < 50), np.searchsorted((20, 30, 40), age, side="right"), -1)}
    if births.sex_known.any():
        kinds["sex"] = np.where(births.sex_known[before], births.female[before], -1)
    if (alive := births.answers.get(Question.ALIVE)) is not None:
        kinds["survival"] = np.nan_to_num(1 - alive[before], nan=-1).astype(int)
    kinds["order"] = np.searchsorted((4, 7), births.order[before] + 1, side="right")
    return kinds


def record_intervals(
    survey: Survey,
    study: Study,
    intervals: Intervals,
    kinds: dict[str, Integers],
    groupings: Sequence[GroupRecorders],
) -> None:
    """The kinds of birth are for the groups that get reports."""
    assert survey.births is not None
    mother, months = survey.births.mother[intervals.birth], intervals.months
    for groups in groupings:
        _record(groups, study, mother, months, np.zeros_like(mother), [""])
        for kind, category in kinds.items() if groups.has_reports else ():
            known, scenarios = category >= 0, [within(kind, name) for name in INTERVAL_KINDS[kind]]
            _record(groups, study, mother[known], months[known], category[known], scenarios)


def _record(
    groups: GroupRecorders,
    study: Study,
    mother: Integers,
    months: Integers,
    category: Integers,
    scenarios: list[str],
) -> None:
    domains, each = groups.domains.of_records(mother, category, len(scenarios)), np.arange(len(mother))
    shares, by_design = interval_shares(domains, months), study.intervals == "design"
    medians = estimate_medians(domains, each, months, np.ones(len(each)), study.confidence, by_design)
    counts = np.bincount(domains.codes, minlength=domains.count)
    for at, (median, n) in enumerate(zip(medians, counts, strict=True)):
        record, scenario = groups.recorders[at // len(scenarios)], scenarios[at % len(scenarios)]
        flags = estimate_flags(shares.value[at, 0], shares.se[at, 0], n, study.limits.women)
        add = record.adder(scenario=scenario, n=n, support=median.support, flags=flags)
        for band, share, se in zip(INTERVAL_BANDS, shares.value[at], shares.se[at], strict=True):
            add(INTERVAL_SHARE, share, se, term=band)
        add(BIRTH_INTERVAL, median.estimate, median.se, interval=(median.lower, median.upper))
        if not scenario:
            add(BIRTH_INTERVAL_DEFT, median.deft)
        record.add(INTERVALS, median.base, scenario=scenario, n=n)
