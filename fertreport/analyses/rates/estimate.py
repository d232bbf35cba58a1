"""From a survey or a table to the rows of the rates analysis."""

from dataclasses import replace
from itertools import compress
from math import nan

from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.declared import needs_note
from fertreport.analyses.displacement import window_remarks
from fertreport.analyses.rates.beside_tfr import record_completed, record_pregnant
from fertreport.analyses.rates.crude import record_crude
from fertreport.analyses.rates.given import add_up
from fertreport.analyses.rates.rows import RateRows
from fertreport.analyses.rates.wanted import lacking_for_wanted, record_wanted
from fertreport.analyses.rates_sample import RatesSample, rates_sample
from fertreport.analyses.survey_domains import group_recorders, shared_factor_notes, unequal_weight_notes
from fertreport.analyses.window import current_period, current_window, cut_short, fieldwork_notes, is_recorded
from fertreport.data.answers import Question
from fertreport.data.dataset import Dataset
from fertreport.data.rate_table import RateTable
from fertreport.data.survey import Survey
from fertreport.estimators.rates import GFR_AGES, Tallies, estimate_rates
from fertreport.readers.tables.life_table import read_life_table
from fertreport.results.details.ages import AgeRows
from fertreport.results.details.rates import RatesDetails
from fertreport.results.measures.rates import GFR_EXPOSURE_TERMS, SHORT_HISTORY, TFR
from fertreport.results.notes import Note
from fertreport.results.rows import Estimate, Results

# The columns of DHS, MICS and IPUMS, and the names that any other file gives the two groups.
RESIDENCE_COLUMNS = ("v025", "v102", "hh6", "urban")
RESIDENCE_NAMES = {"urban", "rural", "urbain", "urbano", "urbana"}


def estimate(job: Job) -> Outcome[RatesDetails]:
    data, settings = job.data, job.study.rates
    if isinstance(data, RateTable):
        return add_up(job, data)
    sample = rates_sample(data, settings)
    ages, path = sample.tallies.ages, settings.life_table
    details = RatesDetails(
        AgeRows(ages.edges, ages.labels),
        current_period(data, settings),
        summaries=(),
        source="survey" if isinstance(data, Survey) else "counts",
        last_year=sample.last_year,
        gfr_term="15-49"
        if isinstance(data, Survey) and data.choices.layout == "mics" and "15-49" in sample.gfr_terms
        else "",
        residence=_residence(data),
    )
    if isinstance(data, Survey) and not is_recorded(data, current_window(data, settings)):
        return _withheld(job, data, details)

    life_table = read_life_table(path, settings.life_table_year, job.study.survey) if path else None
    years_lived = life_table.years_lived(ages) if life_table else None
    allowed = {
        "tfr": True,
        "gfr": "" in sample.gfr_terms,
        "grr": sample.has_sex,
        "nrr": sample.has_sex and path,
    }
    details = replace(details, summaries=tuple(name for name in allowed if allowed[name]))
    cut_ages = tuple(compress(ages.labels, cut_short(data, settings, ages)))
    cut_gfr = [
        GFR_EXPOSURE_TERMS[term] for term in GFR_AGES if cut_short(data, settings, GFR_AGES[term]).any()
    ]
    make, rows = RateRows(job, details, sample.gfr_terms, (*cut_ages, *cut_gfr)), list[Estimate]()
    for grouping in data.all_groupings:
        factor = data.all_women_factor(grouping.by) if isinstance(data, Survey) else None
        codes = grouping.codes[sample.record]
        found = estimate_rates(sample.design, sample.tallies, codes, len(grouping.names), years_lived, factor)
        for group, rates in zip(grouping.groups, found, strict=True):
            rows += make.rows(group, rates, has_report=grouping in data.groupings)
    if isinstance(data, Survey):
        details = _add_standard_rows(job, data, sample.tallies, details, rows)
    notes = _notes(job, sample, details, cut_ages)
    remarks, cautions = window_remarks(data, job.study) if isinstance(data, Survey) else ([], [])
    files = (life_table.path,) if life_table else ()
    return Outcome(Results(rows), details, (*notes, *remarks), files, tuple(cautions))


def _residence(data: Dataset) -> str | None:
    for grouping in (*data.characteristics, *data.groupings[1:]):
        if (
            grouping.by.lower() in RESIDENCE_COLUMNS
            or {name.lower() for name in grouping.names} <= RESIDENCE_NAMES
        ):
            return grouping.by
    return None


def _withheld(job: Job, survey: Survey, details: RatesDetails) -> Outcome[RatesDetails]:
    recorders = [job.recorder("rates", group) for group in survey.groups]
    for record in recorders:
        record.add(TFR, nan, flags=(SHORT_HISTORY,))
    note = Note("rates.notes.short_history", months=survey.history_months, period=details.period.name)
    return Outcome(Results(row for record in recorders for row in record.rows), details, (note,))


def _add_standard_rows(
    job: Job, survey: Survey, tallies: Tallies, details: RatesDetails, rows: list[Estimate]
) -> RatesDetails:
    """Those that need more than the dates of recent births."""
    study, groupings, lacking = job.study, group_recorders(job, "rates"), list[Note]()
    if survey.members:
        record_crude(survey.members, tallies, study, groupings)
    if Question.PREGNANT in survey.answers:
        record_pregnant(survey, study, groupings)
    else:
        lacking.append(Note("rates.lacking.pregnant", needs=needs_note([Question.PREGNANT])))
    if survey.history_months is not None:
        lacking.append(Note("rates.lacking.whole_histories"))
    elif names := lacking_for_wanted(survey):
        lacking.append(Note("rates.lacking.wanted", needs=needs_note(names)))
    else:
        record_wanted(survey, study, tallies, groupings)
    completed = record_completed(survey, study, groupings)
    rows += (row for groups in groupings for record in groups.recorders for row in record.rows)
    return replace(details, completed=completed, lacking=tuple(lacking))


def _notes(
    job: Job, sample: RatesSample, details: RatesDetails, cut_ages: tuple[str, ...]
) -> tuple[Note, ...]:
    data, settings, notes = job.data, job.study.rates, list[Note]()
    if isinstance(data, Survey) and data.all_women_factors:
        notes += [Note("rates.notes.ever_married"), *shared_factor_notes(data, data.all_groupings)]
    years = (sample.design.weight * sample.design.copies[sample.design.cluster]) @ sample.tallies.exposure
    if unseen := list(compress(details.ages.terms, years == 0)):
        notes.append(Note("rates.notes.age_limit", ages=unseen))
    if cut_ages:
        notes.append(Note("rates.notes.truncated", ages=cut_ages))
    if isinstance(data, Survey):
        notes += [*fieldwork_notes(data, settings), *unequal_weight_notes(data)]
    if "months" in settings.model_fields_set and settings.months != details.period.months:
        notes.append(Note("rates.notes.months_unused"))
    if not sample.has_sex:
        notes.append(Note("rates.notes.no_sex"))
    elif sample.unknown_sex:
        notes.append(Note("rates.notes.unknown_sex", count=sample.unknown_sex))
    if "gfr" not in details.summaries:
        notes.append(Note("rates.notes.no_gfr"))
    return tuple(notes)
