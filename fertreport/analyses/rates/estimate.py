"""From a survey or a counts table to the rows of the rates analysis."""

from itertools import compress

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.rates.rows import group_rows
from fertreport.analyses.rates_sample import RatesSample, rates_sample
from fertreport.analyses.survey_domains import shared_factor_notes
from fertreport.analyses.window import current_period, cut_short, fieldwork_notes
from fertreport.data.life_table import LifeTable
from fertreport.data.survey import Survey
from fertreport.estimators.rates import GFR_AGES, Rates, estimate_rates
from fertreport.readers.tables.life_table import read_life_table
from fertreport.results.details.ages import AgeRows
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.rates import GFR_TERM
from fertreport.results.notes import Note
from fertreport.results.rows import Results
from fertreport.settings.study import Study


def estimate(job: Job) -> Outcome[RatesDetails]:
    data, settings = job.data, job.study.rates
    sample, life_table = rates_sample(data, settings), life_table_of(job.study)
    ages = sample.tallies.ages
    years_lived = life_table.years_lived(ages) if life_table else None
    allowed = {
        "tfr": True,
        "gfr": sample.has_gfr,
        "grr": sample.has_sex,
        "nrr": sample.has_sex and life_table,
    }
    details = RatesDetails(
        AgeRows(ages.edges, ages.labels),
        current_period(data, settings),
        summaries=tuple(name for name in allowed if allowed[name]),
        last_year=sample.last_year,
        from_survey=isinstance(data, Survey),
    )

    estimated: dict[Group, Rates] = {}
    for grouping in data.groupings:
        factor = data.all_women_factor(grouping.by) if isinstance(data, Survey) else None
        codes = grouping.codes[sample.record]
        each = estimate_rates(sample.design, sample.tallies, codes, len(grouping.names), years_lived, factor)
        estimated.update(zip(grouping.groups, each, strict=True))

    cut_ages = tuple(compress(ages.labels, cut_short(data, settings, ages)))
    truncated = (*cut_ages, *compress([GFR_TERM], cut_short(data, settings, GFR_AGES)))
    rows = (
        row for group in estimated for row in group_rows(job, group, estimated[group], details, truncated)
    )
    return Outcome(
        Results(rows),
        details,
        _notes(job, sample, estimated[TOTAL], details, cut_ages),
        (life_table.path,) if life_table else (),
    )


def life_table_of(study: Study) -> LifeTable | None:
    path = study.rates.life_table
    return read_life_table(path, study.rates.life_table_year, study.survey) if path else None


def _notes(
    job: Job, sample: RatesSample, whole: Rates, details: RatesDetails, cut_ages: tuple[str, ...]
) -> tuple[Note, ...]:
    data, settings, notes = job.data, job.study.rates, list[Note]()
    if isinstance(data, Survey) and data.all_women_factors:
        notes += [Note("rates.notes.ever_married"), *shared_factor_notes(data, data.groupings)]
    if unseen := list(compress(whole.ages.labels, ~whole.schedule.observed)):
        notes.append(Note("rates.notes.age_limit", ages=unseen))
    if cut_ages:
        notes.append(Note("rates.notes.truncated", ages=cut_ages))
    if isinstance(data, Survey):
        notes += fieldwork_notes(data, settings)
    if "months" in settings.model_fields_set and settings.months != details.period.months:
        notes.append(Note("rates.notes.months_unused"))
    if not sample.has_sex:
        notes.append(Note("rates.notes.no_sex"))
    elif sample.unknown_sex:
        notes.append(Note("rates.notes.unknown_sex", count=sample.unknown_sex))
    if not sample.has_gfr:
        notes.append(Note("rates.notes.no_gfr"))
    return tuple(notes)
