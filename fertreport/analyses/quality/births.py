"""The rows on birth histories and dates: births by calendar year, their sex, and how many dates are whole."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fertreport.analyses.base import Job
from fertreport.analyses.displacement import YEARS_SHOWN, whole_years, year_index
from fertreport.analyses.quality.flags import base_flags
from fertreport.data.domain import Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Vector
from fertreport.estimators.domains import Domains, standard_errors
from fertreport.estimators.exposure import tally
from fertreport.results.measure import Measure
from fertreport.results.measures.quality import BIRTHS_IN_YEAR, COMPLETE_DATES, SEX_RATIO, YEAR_RATIO
from fertreport.results.rows import Estimate


class Quotients(NamedTuple):
    """`scale` times the columns of `top` over those of `bottom` (women × terms). `base` counts toward n."""

    measure: Measure
    terms: list[str]
    top: sparse.csr_array
    bottom: sparse.csr_array
    base: sparse.csr_array
    scale: float = 1


def shown_years(survey: Survey) -> range:
    return range(0) if survey.births is None else whole_years(survey)[-YEARS_SHOWN:]


def birth_rows(job: Job, survey: Survey) -> Iterator[Estimate]:
    years, shown = whole_years(survey), shown_years(survey)
    wanted, births = list(_complete_dates(survey)), None
    if survey.births is not None and shown:
        births = tally(survey.births.mother, year_index(survey, years), len(survey), len(years))
        wanted += [*_year_ratios(births, years, shown), *_sex_ratios(survey, shown)]
    for grouping in survey.groupings:
        domains = Domains(survey.design, grouping.codes, len(grouping.names), np.ones(len(survey)))
        if births is not None:
            yield from _count_rows(job, grouping, domains, births[:, -len(shown) :], shown)
        for quotients in wanted:
            yield from _ratio_rows(job, grouping, domains, quotients)


def _year_ratios(births: sparse.csr_array, years: range, shown: range) -> Iterator[Quotients]:
    """100·2B(t) / (B(t − 1) + B(t + 1))."""
    if inner := [year for year in shown if year - 1 in years and year + 1 in years]:
        at = np.array(inner) - years.start
        neighbours = births[:, at - 1] + births[:, at + 1]
        yield Quotients(YEAR_RATIO, list(map(str, inner)), births[:, at], neighbours, neighbours, 200)


def _sex_ratios(survey: Survey, years: range) -> Iterator[Quotients]:
    """Each year's, and then that of all the years together."""
    births = survey.births
    assert births is not None
    if not births.sex_known.any():
        return
    year = np.where(births.sex_known, year_index(survey, years), -1)
    with_total = sparse.csr_array(np.column_stack([np.eye(len(years)), np.ones(len(years))]))
    boys, girls = (
        tally(births.mother, np.where(sex, year, -1), len(survey), len(years)) @ with_total
        for sex in (~births.female, births.female)
    )
    yield Quotients(SEX_RATIO, [*map(str, years), ""], boys, girls, boys + girls, 100)


def _complete_dates(survey: Survey) -> Iterator[Quotients]:
    flagged: dict[str, tuple[Integers, Vector]] = {
        term: (np.arange(len(survey)), complete) for term, complete in survey.complete_dates.items()
    }
    if survey.births is not None and survey.births.complete is not None:
        flagged["births"] = survey.births.mother, survey.births.complete
    for term, (woman, complete) in flagged.items():
        whole, known = (
            tally(woman, np.where(each, 0, -1), len(survey), 1)
            for each in (complete == 1, ~np.isnan(complete))
        )
        if known.nnz:
            yield Quotients(COMPLETE_DATES, [term], whole, known, known)


def _count_rows(
    job: Job, grouping: Grouping, domains: Domains, births: sparse.csr_array, years: range
) -> Iterator[Estimate]:
    weighted, counted = domains.by_group(domains.cell_totals(births)), domains.unweighted(births)
    for at, group in enumerate(grouping.groups):
        record = job.recorder("quality", group)
        for year, total, n in zip(years, weighted[at], counted[at], strict=True):
            record.add(BIRTHS_IN_YEAR, total, term=str(year), n=n)
        yield from record.rows


def _ratio_rows(job: Job, grouping: Grouping, domains: Domains, wanted: Quotients) -> Iterator[Estimate]:
    found = zip(
        domains.ratios(wanted.scale * wanted.top, wanted.bottom), domains.unweighted(wanted.base), strict=True
    )
    for group, (ratios, bases) in zip(grouping.groups, found, strict=True):
        record = job.recorder("quality", group)
        rows = zip(wanted.terms, ratios.rate, standard_errors(ratios), ratios.supports, bases, strict=True)
        for term, ratio, se, support, n in rows:
            flags = base_flags(job, n if support.clusters else 0, se)
            record.add(
                wanted.measure, ratio, se, term=term, support=support, n=n, span=wanted.scale, flags=flags
            )
        yield from record.rows
