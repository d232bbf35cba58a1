"""From a survey or a counts table to the rows of the marital analysis."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.marital.fitting import Fit, Task, fit
from fertreport.analyses.marital.sample import age_groups
from fertreport.analyses.marital.scenarios import Scenarios, scenarios
from fertreport.analyses.married_women import women_of
from fertreport.analyses.recorder import Recorder, size_flags, total_flags
from fertreport.data.counts import Counts
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import divide
from fertreport.estimators.exposure import AgeGroups, tally
from fertreport.estimators.marital import BirthCounts, relative_risk
from fertreport.estimators.ratios import Ratios, estimate_ratios
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL
from fertreport.results.measure import Measure
from fertreport.results.measures.marital import (
    AS_REPORTED,
    ASMFR,
    ASMFR_DEFT,
    BIRTHS,
    BOUNDARY,
    COLUMN_SUM,
    EMPIRICAL,
    MISREPORTING,
    RELATIVE_RISK,
    SUPPLIED,
    TMFR,
    TMFR_DEFT,
    WOMEN,
    matrix_term,
)
from fertreport.results.months import year_span
from fertreport.results.notes import Note
from fertreport.results.rows import INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER, Results


def estimate(job: Job) -> Outcome[MaritalDetails]:
    data, settings = job.data, job.study.marital
    ages = age_groups(data, settings)
    chosen = scenarios(data, ages, settings)
    tallied = dict(zip(data.groups, _tallies(job, ages), strict=True))
    tasks = [
        Task(counts, chosen.matrices, settings, job.study.confidence, job.seed("marital", group))
        for group, (counts, _) in tallied.items()
    ]
    fits = dict(zip(tallied, job.executor.map(fit, tasks, "Marital fertility"), strict=True))

    rows = []
    for group, (counts, ratios) in tallied.items():
        record = job.recorder("marital", group)
        flags = _flags(counts, job.study.limits.women)
        _record_models(record, ages, counts, fits[group], flags)
        _record_design(record, ages, counts, ratios, flags)
        if group == TOTAL:
            _record_matrix(record, ages, chosen, job.study.limits.women)
        rows += record.rows

    years = ""
    if isinstance(data, Survey):
        interview = data.interview + data.calendar_offset
        years = year_span(interview.min() - 12, interview.max() - 1)
    details = MaritalDetails(
        edges=ages.edges,
        terms=ages.labels,
        rho=chosen.rho,
        supplied=chosen.matrices.get(SUPPLIED),
        matrix_file=settings.matrix.name if isinstance(settings.matrix, Path) else "",
        densities={group: each.density for group, each in fits.items() if each.density},
        years=years,
        draws=settings.draws,
        appendix_prior=settings.prior == "appendix",
        midpoint=settings.rebuild == "midpoint",
        has_empirical=chosen.crossed is not None,
        weighted=not isinstance(data, Counts) or data.is_weighted,
        has_gauna=isinstance(data, Survey) and data.cohabitation is not None,
    )
    files = (settings.matrix,) if isinstance(settings.matrix, Path) else ()
    return Outcome(Results(rows), details, tuple(_notes(job, ages, details, tallied[TOTAL][0])), files)


def _tallies(job: Job, ages: AgeGroups) -> Iterator[tuple[BirthCounts, Ratios]]:
    """Each group's unweighted counts and weighted rates, in one pass for each grouping."""
    women, size = women_of(job.data), len(ages)
    age = np.where(women.married, ages.index(women.age), -1)
    counted = np.flatnonzero(age >= 0)
    mothers = counted[women.gave_birth[counted]]
    # Columns are the births in each age group, and then its women.
    unit, column = np.concatenate([mothers, counted]), np.concatenate([age[mothers], size + age[counted]])
    values, copies = tally(unit, column, len(age), 2 * size), women.copies[unit]
    for grouping in job.data.groupings:
        codes, groups = grouping.codes[women.record], len(grouping.names)
        sums = np.bincount(codes[unit] * 2 * size + column, copies, groups * 2 * size).reshape(
            groups, 2, size
        )
        for (y, n), totals in zip(sums, women.design.totals(values, codes, groups), strict=True):
            ratios = estimate_ratios(totals, np.arange(size), size + np.arange(size))
            yield BirthCounts.of(n, y, ages.widths), ratios


def _flags(counts: BirthCounts, limits: tuple[int, int]) -> list[tuple[str, ...]]:
    """The flags of each age group, and then those of the total."""
    parts = [
        (*size_flags(n, limits), *(() if interior else (BOUNDARY,))) if n else (NO_EXPOSURE,)
        for n, interior in zip(counts.women, counts.interior, strict=True)
    ]
    if not counts.observed.any():
        return [*parts, (NO_EXPOSURE,)]
    inherited = {BOUNDARY: any(BOUNDARY in part for part in parts), INCOMPLETE: not counts.observed.all()}
    return [*parts, (*total_flags(parts), *(flag for flag in inherited if inherited[flag]))]


def _quantities(ages: AgeGroups, counts: BirthCounts) -> list[tuple[Measure, str, float]]:
    """The measure, term and women of each age group, and then those of the total."""
    rates = [(ASMFR, term, n) for term, n in zip(ages.labels, counts.women, strict=True)]
    return [*rates, (TMFR, "", counts.women.sum())]


def _record_models(
    record: Recorder, ages: AgeGroups, counts: BirthCounts, fitted: Fit, flags: list[tuple[str, ...]]
) -> None:
    quantities = _quantities(ages, counts)
    for (_, term, n), births in zip(quantities, (*counts.births, counts.births.sum()), strict=True):
        record.add(WOMEN, n, term=term)
        record.add(BIRTHS, births, term=term)
    for name, ml in fitted.ml.items():
        bayes = fitted.bayes[name]
        for method, schedule in (("ml", ml), ("bayes", bayes)):
            for (measure, term, n), (value, se, lower, upper), own in zip(
                quantities, (*schedule.rates, schedule.total), flags, strict=True
            ):
                record.add(
                    measure,
                    value,
                    se,
                    term=term,
                    method=method,
                    interval=(lower, upper),
                    scenario=name,
                    n=n,
                    flags=own,
                )
        risk = relative_risk(ml.total, bayes.total)
        record.add(RELATIVE_RISK, risk, scenario=name, n=counts.women.sum(), flags=flags[-1])


def _record_design(
    record: Recorder, ages: AgeGroups, counts: BirthCounts, ratios: Ratios, flags: list[tuple[str, ...]]
) -> None:
    weights, rate = ratios.denominator, np.nan_to_num(ratios.rate)
    # Each rate's variance if the same married women were a simple random sample.
    simple = divide(np.maximum(rate * (1 - rate), 0) * weights.sum(), weights * (counts.women.sum() - 1), 0)
    for (measure, term, n), coefficients, own in zip(
        _quantities(ages, counts), (*np.eye(len(ages)), counts.widths), flags, strict=True
    ):
        summary = ratios.summary(coefficients)
        own += (ONE_CLUSTER,) if n and np.isnan(summary.se) else ()
        varies = coefficients[counts.interior].any()
        deft = float(divide(summary.se, np.sqrt(coefficients**2 @ simple))) if varies else np.nan
        record.add(
            measure,
            summary.estimate,
            summary.se,
            term=term,
            method="design",
            scenario=AS_REPORTED,
            n=n,
            flags=own,
        )
        record.add(
            TMFR_DEFT if measure is TMFR else ASMFR_DEFT,
            deft,
            term=term,
            scenario=AS_REPORTED,
            n=n,
            flags=own,
        )
        record.add(WOMEN, weights[coefficients > 0].sum(), term=term, method="design", n=n)


def _record_matrix(record: Recorder, ages: AgeGroups, chosen: Scenarios, limits: tuple[int, int]) -> None:
    if SUPPLIED in chosen.matrices:
        for term, total in zip(ages.labels, chosen.matrices[SUPPLIED].sum(axis=0), strict=True):
            record.add(COLUMN_SUM, total, term=term, scenario=SUPPLIED)
    if chosen.crossed is None:
        return
    women, matrix = chosen.crossed.sum(axis=1), chosen.matrices[EMPIRICAL]
    flags = [size_flags(n, limits) if n else (NO_EXPOSURE,) for n in women]
    for reported, shares, n, own in zip(ages.labels, matrix, women, flags, strict=True):
        for rebuilt, share in zip(ages.labels, shares, strict=True):
            term = matrix_term(reported, rebuilt)
            record.add(MISREPORTING, share, term=term, scenario=EMPIRICAL, n=n, flags=own)
    # A column's sum would give away a withheld share, so it takes the gravest of their flags.
    for term, total in zip(ages.labels, matrix.sum(axis=0), strict=True):
        record.add(COLUMN_SUM, total, term=term, scenario=EMPIRICAL, n=women.sum(), flags=total_flags(flags))


def _notes(job: Job, ages: AgeGroups, details: MaritalDetails, whole: BirthCounts) -> Iterator[Note]:
    data = job.data
    if isinstance(data, Counts):
        yield Note("marital.notes.counts")
        if (data.ages.edges[0], data.ages.edges[-1]) != (ages.edges[0], ages.edges[-1]):
            yield Note("marital.notes.other_ages", first=ages.edges[0], last=ages.edges[-1] - 1)
    elif not details.has_empirical:
        yield Note("marital.notes.no_matrix", dated=isinstance(data, Survey) and data.marriage is not None)
    if unseen := [term for term, seen in zip(ages.labels, whole.observed, strict=True) if not seen]:
        yield Note("marital.notes.no_women", ages=unseen)
    least = job.study.limits.women[0]
    if thin := [term for term, n in zip(ages.labels, whole.women, strict=True) if 0 < n < least]:
        yield Note("marital.notes.too_few", ages=thin, least=least)
