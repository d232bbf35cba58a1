"""From a survey or a counts table to the rows of the rates analysis."""

from dataclasses import dataclass
from itertools import combinations, compress

import numpy as np

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.rates.sample import RatesSample, cut_short, end_name, last_month, rates_sample
from fertreport.analyses.recorder import Recorder, size_flags, total_flags
from fertreport.data.life_table import LifeTable
from fertreport.data.survey import Survey
from fertreport.document.wording import Wording, in_sentence
from fertreport.estimators.arrays import Vector
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.rates import GFR_AGES, Measure, Rates, estimate_rates
from fertreport.readers.tables.life_table import read_life_table
from fertreport.results.groups import TOTAL, Group
from fertreport.results.months import year_span
from fertreport.results.rows import FEW, INCOMPLETE, NO_EXPOSURE, ONE_CLUSTER, TRUNCATED, Estimate, Results

GFR_TERM = "15-44 (GFR)"


@dataclass(frozen=True)
class RatesDetails:
    """`summaries` are those of tfr, gfr, grr and nrr that the data allow. `sizes` are (women, clusters).

    `end` names the month of `rates.end`. `truncated` holds the terms that the age limits cut short.
    """

    ages: AgeGroups
    summaries: tuple[str, ...]
    months: int
    last_year: bool
    years: str
    from_survey: bool
    life_table: LifeTable | None
    sizes: dict[Group, tuple[float, float]]
    end: str = ""
    truncated: tuple[str, ...] = ()


def estimate(job: Job) -> Outcome[RatesDetails]:
    data, settings = job.data, job.study.rates
    sample = rates_sample(data, settings)
    ages = sample.tallies.ages
    life_table = (
        read_life_table(settings.life_table, settings.life_table_year, job.study.survey)
        if settings.life_table
        else None
    )
    years_lived = life_table.years_lived(ages) if life_table else None
    allowed = {
        "tfr": True,
        "gfr": sample.has_gfr,
        "grr": sample.has_sex,
        "nrr": sample.has_sex and life_table,
    }
    summaries = tuple(name for name in allowed if allowed[name])

    estimated: dict[Group, Rates] = {}
    for grouping in data.groupings:
        factor = data.all_women_factor(grouping.by) if isinstance(data, Survey) else None
        codes = grouping.codes[sample.record]
        each = estimate_rates(sample.design, sample.tallies, codes, len(grouping.names), years_lived, factor)
        estimated.update(zip(grouping.groups, each, strict=True))

    years = end = ""
    if isinstance(data, Survey):
        years, end = window_years(data, sample.months), end_name(data, settings)
    truncated = (
        *compress(ages.labels, cut_short(data, settings, ages)),
        *compress([GFR_TERM], cut_short(data, settings, GFR_AGES)),
    )
    sizes = {group: (rates.women, rates.clusters) for group, rates in estimated.items()}
    details = RatesDetails(
        ages,
        summaries,
        sample.months,
        sample.last_year,
        years,
        isinstance(data, Survey),
        life_table,
        sizes,
        end,
        truncated,
    )
    return Outcome(
        Results(row for group, rates in estimated.items() for row in _rows(job, group, rates, details)),
        details,
        _notes(job, sample, estimated[TOTAL], details),
        (life_table.path,) if life_table else (),
    )


def window_years(survey: Survey, months: int) -> str:
    """The calendar years of a window that ends at each interview."""
    interview = survey.interview + survey.calendar_offset
    return year_span(interview.min() - months, interview.max() - 1)


def _rows(job: Job, group: Group, rates: Rates, details: RatesDetails) -> list[Estimate]:
    record, limits, terms = job.recorder("rates", group), job.study.limits.woman_years, rates.ages.labels

    def own_flags(measure: Measure, term: str = "") -> tuple[str, ...]:
        if not measure.woman_years:
            return (NO_EXPOSURE,)
        return size_flags(measure.woman_years, limits) + (TRUNCATED,) * (term in details.truncated)

    for term, measure, births in zip(terms, rates.asfr, rates.schedule.numerator, strict=True):
        _record(record, "asfr", term, measure, own_flags(measure, term))
        record.add_untyped("births", term, "total", births)
        record.add_untyped("exposure", term, "total", measure.weighted_woman_years, n=measure.woman_years)
    record.add_untyped("exposure", "", "total", rates.tfr.weighted_woman_years, n=rates.tfr.woman_years)

    flags = total_size_flags(np.array([measure.woman_years for measure in rates.asfr]), rates.ages, limits)
    flags += () if rates.schedule.observed.all() else (INCOMPLETE,)
    for name in details.summaries:
        measure = getattr(rates, name)
        _record(record, name, "", measure, own_flags(measure, GFR_TERM) if name == "gfr" else flags)
    if "gfr" in details.summaries:
        record.add_untyped(
            "exposure", GFR_TERM, "total", rates.gfr.weighted_woman_years, n=rates.gfr.woman_years
        )
    if details.from_survey:
        tfr = rates.tfr
        se = rates.tfr_jackknife_se if rates.schedule.measurable.any() else np.nan
        record.add_untyped("tfr", "", "jackknife", tfr.summary.estimate, se, n=tfr.woman_years, flags=flags)
    for x, y in combinations(np.flatnonzero(rates.schedule.measurable), 2):
        pair_flags = total_flags([own_flags(rates.asfr[x]), own_flags(rates.asfr[y])])
        record.add_untyped(
            "asfr_mpe", f"{terms[x]} x {terms[y]}", "ratio", rates.schedule.mse[x, y], flags=pair_flags
        )
    return record.rows


def _record(record: Recorder, name: str, term: str, measure: Measure, flags: tuple[str, ...]) -> None:
    summary = measure.summary
    if measure.woman_years and np.isnan(summary.mse):
        flags += (ONE_CLUSTER,)
    for suffix, method, value, se in (
        ("", "ratio", summary.estimate, summary.se),
        ("", "corrected", summary.corrected, summary.corrected_se),
        ("_bias", "ratio", summary.bias, np.nan),
        ("_mse", "ratio", summary.mse, np.nan),
        ("_mse", "corrected", summary.corrected_mse, np.nan),
        ("_deft", "ratio", measure.deft, np.nan),
    ):
        record.add_untyped(name + suffix, term, method, value, se, n=measure.woman_years, flags=flags)


def total_size_flags(years: Vector, ages: AgeGroups, limits: tuple[int, int]) -> tuple[str, ...]:
    """Any small part puts a total in parentheses. Only a small five-year band withholds it.

    A single year weighs a fifth as much in the total, and the last one is thin in any survey.
    """
    starts = np.array(ages.edges[:-1])
    bands = np.bincount((starts - starts[0]) // 5, years)
    parts = [(FEW,) for each in years if each and size_flags(each, limits)]
    return total_flags([*parts, *(size_flags(band, limits) for band in bands if band)])


def fieldwork_notes(job: Job, survey: Survey) -> list[str]:
    """A caution if `rates.end` falls within the fieldwork."""
    end = last_month(survey, job.study.rates)
    if end is None or not (early := int((survey.interview <= end).sum())):
        return []
    say = Wording(job.study.report)
    return [say("rates.notes.in_fieldwork", count=early, end=end_name(survey, job.study.rates))]


def _notes(job: Job, sample: RatesSample, whole: Rates, details: RatesDetails) -> tuple[str, ...]:
    data, say = job.data, Wording(job.study.report)
    notes = []
    if isinstance(data, Survey) and data.all_women_factors:
        notes.append(say("rates.notes.ever_married"))
        if labels := [
            in_sentence(str(g.label)) for g in data.groupings if g.by not in data.all_women_factors
        ]:
            notes.append(say("rates.notes.shared_factor", labels=labels))
    if unseen := [
        term for term, seen in zip(whole.ages.labels, whole.schedule.observed, strict=True) if not seen
    ]:
        notes.append(say("rates.notes.age_limit", ages=unseen))
    if cut := [term for term in details.truncated if term != GFR_TERM]:
        notes.append(say("rates.notes.truncated", ages=cut))
    if isinstance(data, Survey):
        notes += fieldwork_notes(job, data)
    if "months" in job.study.rates.model_fields_set and job.study.rates.months != sample.months:
        notes.append(say("rates.notes.months_unused"))
    if not sample.has_sex:
        notes.append(say("rates.notes.no_sex"))
    elif sample.unknown_sex:
        notes.append(say("rates.notes.unknown_sex", count=sample.unknown_sex))
    if not sample.has_gfr:
        notes.append(say("rates.notes.no_gfr"))
    return tuple(notes)
