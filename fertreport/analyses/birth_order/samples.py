"""Each group's rates by age and order: a cohort's from a survey, or one year's from a table."""

from dataclasses import dataclass, field

import numpy as np

from fertreport.data.schedules import NO_YEAR, Schedule, Schedules, can_pool, pool
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Matrix, Vector, split_rows
from fertreport.estimators.birth_order.cohort import Cohort, Lives
from fertreport.estimators.birth_order.schedules import AgeCells, Observed, tempo_factors
from fertreport.estimators.exposure import AgeGroups
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.birth_order import NO_SUCH_YEAR, NO_WOMEN, NOT_POOLED, SHORT_HISTORY
from fertreport.settings.birth_order import BirthOrderSettings

SURVEY_ORDERS = 6


@dataclass(frozen=True, eq=False)
class Period:
    """`parts` holds the schedules to pool, for the year and, with the tempo adjustment, its neighbours."""

    year: int
    parts: dict[int, list[Schedule]]
    schedule: Schedule
    shift: Vector | None = None
    factor: Vector | None = None


@dataclass(frozen=True, eq=False)
class Sample:
    """`rates` has a row for each order to fit, and one or more for the rest. `births` is NaN if unknown."""

    ages: AgeGroups
    rates: Matrix
    births: Vector
    cohort: Cohort | None = None
    period: Period | None = None

    def cells(self, offset: float) -> AgeCells:
        return AgeCells.of(self.ages, offset + (self.period.schedule.age_shift if self.period else 0))


@dataclass(frozen=True, eq=False)
class Samples:
    """`orders` is how many are fitted. `lacking` says why each other group has no sample."""

    orders: int
    of: dict[Group, Sample] = field(default_factory=dict)
    lacking: dict[Group, str] = field(default_factory=dict)


def cohort_samples(survey: Survey, settings: BirthOrderSettings) -> Samples:
    if settings.tempo:
        cause = "a survey gives cohort schedules, which have no tempo effect to remove."
        raise InputError(
            "setting birth_order.tempo", cause, "Leave it out. It is for tables of period rates."
        )
    births = survey.births
    assert births is not None
    samples = Samples(settings.orders or SURVEY_ORDERS)
    if survey.history_months is not None:
        samples.lacking.update(dict.fromkeys(survey.groups, SHORT_HISTORY))
        return samples
    women = np.flatnonzero(survey.age >= settings.min_age)
    own, mother = births.of(women)
    lives = Lives.of(
        survey.born[women],
        survey.interview[women],
        mother,
        births.date[own],
        births.order[own],
        samples.orders,
    )
    for grouping in survey.groupings:
        factors = survey.all_women_factor(grouping.by)
        memberships = split_rows(grouping.codes[women], len(grouping.names))
        for group, members in zip(grouping.groups, memberships, strict=True):
            rows = women[members]
            factor = np.ones(len(rows)) if factors is None else factors[rows]
            cohort = Cohort(lives, members, survey.design, rows, factor)
            if len(cohort.exposure):
                samples.of[group] = Sample(cohort.ages, cohort.rates, cohort.births, cohort)
            else:
                samples.lacking[group] = NO_WOMEN
    return samples


def period_samples(table: Schedules, settings: BirthOrderSettings) -> Samples:
    found = {group: _period(table, group, settings) for group in table.groups}
    periods = {group: each for group, each in found.items() if isinstance(each, Period)}
    lacking = {group: each for group, each in found.items() if isinstance(each, str)}
    if not periods and settings.year is not None and settings.year not in table.year:
        cause = f"the table has no rates for {settings.year}."
        raise InputError("setting birth_order.year", cause, _available(set(table.year.tolist())))
    if not periods:
        raise InputError(
            table.about.files[0].name,
            "every group holds several populations, whose rates cannot be pooled without their exposures "
            "for the same year, ages and orders.",
            "Group by the column that names the populations, or give their woman-years in a column "
            '"exposure" or in a file named in birth_order.exposures.',
        )
    closed = min(period.schedule.closed_orders for period in periods.values())
    samples = Samples(min(settings.orders or closed, closed), lacking=lacking)
    for group, period in periods.items():
        schedule = period.schedule
        exposure = np.nan if schedule.exposure is None else schedule.exposure
        factor = 1 if period.factor is None else np.nan_to_num(period.factor, nan=1)[:, None]
        births = (schedule.rates * exposure).sum(1).round()
        samples.of[group] = Sample(schedule.ages, schedule.rates * factor, births, period=period)
    return samples


def _period(table: Schedules, group: Group, settings: BirthOrderSettings) -> Period | str:
    """The group's schedule in the year asked for, or else in the latest that all its populations have."""
    rows = table.rows(group)
    populations = np.unique(table.population[rows]).tolist()
    years = {
        year for year in set(table.year.tolist()) if all((p, year) in table.schedules for p in populations)
    }
    own = years & set(table.year[rows].tolist())
    year = max(own, default=None) if settings.year is None else settings.year
    if year is None or year not in own:
        return NOT_POOLED if len(populations) > 1 else NO_SUCH_YEAR
    wanted = (year - 1, year, year + 1) if settings.tempo else (year,)
    parts = {each: [table.schedules[p, each] for p in populations] for each in wanted if each in years}
    if not all(map(can_pool, parts.values())):
        return NOT_POOLED
    schedule = pool(parts[year])
    if not settings.tempo:
        return Period(year, parts, schedule)

    place = "setting birth_order.tempo"
    whose = "the table" if group == TOTAL else group.name
    if len(parts) < len(wanted):
        usable = [each for each in years if {each - 1, each + 1} <= years]
        cure = f" The latest that birth_order.year can be is {max(usable)}." if usable else ""
        missing = " or ".join(str(each) for each in wanted if each not in years)
        cause = "the adjustment needs the year before and the year after"
        cause += "." if year == NO_YEAR else f" {year}, and {whose} has no rates for {missing}."
        raise InputError(place, cause, _available(years) + cure)
    before, after = pool(parts[year - 1]), pool(parts[year + 1])
    if (
        not before.orders == schedule.orders == after.orders
        or before.ages.widths.max() != after.ages.widths.max()
    ):
        cause = f"the birth orders or age groups of {whose} change between {year - 1} and {year + 1}."
        raise InputError(place, cause, "Group them alike in the three years.")
    return Period(year, parts, schedule, *tempo_factors(_mean_ages(before), _mean_ages(after)))


def _mean_ages(schedule: Schedule) -> Vector:
    cells = AgeCells.of(schedule.ages, 0.5 + schedule.age_shift)
    return np.array([Observed(cells, rates).mean for rates in schedule.rates])


def _available(years: set[int]) -> str:
    if years == {NO_YEAR}:
        return 'The table has no column "year".'
    starts, ends = (sorted(year for year in years if year + step not in years) for step in (-1, 1))
    runs = [
        str(start) if start == end else f"{start} to {end}" for start, end in zip(starts, ends, strict=True)
    ]
    return f"Years available: {', '.join(runs)}."
