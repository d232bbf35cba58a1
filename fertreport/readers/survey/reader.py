"""A women's file with birth histories."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from fertreport.data.survey import Births, Survey
from fertreport.readers.column import Column
from fertreport.readers.domains import DomainPlan, plan_domains
from fertreport.readers.files import open_source
from fertreport.readers.source import Source
from fertreport.readers.survey.assembly import assemble_survey
from fertreport.readers.survey.calendars import in_gregorian, ipums_calendars
from fertreport.readers.survey.cautions.outcomes import with_clues
from fertreport.readers.survey.cautions.screens import Screens
from fertreport.readers.survey.date_flags import read_complete
from fertreport.readers.survey.dates import columns_of, share_date_order
from fertreport.readers.survey.factors import factor_columns
from fertreport.readers.survey.histories import Histories, plan_histories
from fertreport.readers.survey.layouts import Layout, recognise
from fertreport.readers.survey.pooling import Pool, with_nested_ids
from fertreport.readers.survey.programmes import IPUMS
from fertreport.readers.survey.questions import plan_questions
from fertreport.readers.survey.screening import Remarks
from fertreport.readers.survey.women import screen_women
from fertreport.readers.survey.wrong_files import (
    UnknownLayoutError,
    absent_births,
    refuse_other_files,
    require_dates,
)
from fertreport.results.notes import Note
from fertreport.settings.study import Study
from fertreport.settings.survey import SurveySettings

__all__ = ["UnknownLayoutError", "read_survey"]


def read_survey(
    source: Source, study: Study, births_source: Source | None = None, only: Sequence[str] = ()
) -> Survey:
    given, remarks = study.survey, Remarks()
    source, births_source, layout = _open(source, births_source, given, remarks)
    # Only these analyses look at which dates were imputed.
    birth_flag = (
        layout.programme.birth_date_flag if layout.programme and (not only or "quality" in only) else None
    )
    if only and not {"quality", "fecundability"} & set(only):
        layout = replace(layout, date_flags={})
    if history := plan_histories(source, births_source, layout, remarks):
        history = with_clues(history).with_columns([birth_flag] if birth_flag else [])
    else:
        remarks.notes += absent_births(source, layout, only)
    domains = _plan_domains(source, study, only, layout)
    screens = Screens.of(source, layout, given)
    slots = [slot.key for slot in history.slots] if history else []
    asked = plan_questions(source, births_source, layout, study, only, slots)

    dates = [*_date_columns(layout.settings), *(history.date_columns if history else ())]
    wanted = [*dates, *_other_columns(layout, domains), *domains.columns, *screens.columns, *asked.columns]
    wanted += history.columns if history else ()
    in_file = share_date_order(source.read(wanted, layout.missing), dates)
    layout = with_nested_ids(layout, in_file, births_source)
    women = screen_women(in_file, layout, births_source is not None, remarks)
    if (filled := _with_filled_backgrounds(layout, women.columns)).backgrounds != layout.backgrounds:
        layout, domains = filled, _plan_domains(source, study, only, filled)
    pool = Pool.of(women.columns, layout, len(women.born))
    domains, behind = pool.nest(domains, women.columns)

    histories = (
        history.read(layout, in_file, women, given.births.female is None, remarks) if history else None
    )
    births = _flagged(histories, birth_flag) if histories else None
    files = tuple(dict.fromkeys(each.path for each in (source, births_source) if each))
    survey = assemble_survey(women, births, layout, pool, behind, given, files, remarks)
    survey = screens.apply(survey, women, histories, pool, domains.chosen(women.columns))
    return asked.complete(survey, domains, women.columns, layout)


def _open(
    source: Source, births: Source | None, given: SurveySettings, remarks: Remarks
) -> tuple[Source, Source | None, Layout]:
    refuse_other_files(source, given)
    layout = recognise(source, given, births_apart=births is not None)
    settings = layout.settings
    require_dates(source, settings)
    if births is None and (settings.births.file or settings.births.sheet):
        births = open_source(settings.births.file or source.path, settings, births=True)
    sources = [source, births] if births else [source]
    remarks.notes += [note for each in sources for note in each.notes]
    if layout.programme is IPUMS and len(calendars := ipums_calendars(sources)) > 1:
        source, births = in_gregorian(source, calendars), births and in_gregorian(births, calendars)
        layout = recognise(source, given.model_copy(update={"calendar": "gregorian"}), births is not None)
        remarks.notes.append(Note("survey.notes.mixed_calendars"))
    return source, births, layout


def _plan_domains(source: Source, study: Study, only: Sequence[str], layout: Layout) -> DomainPlan:
    residence = layout.backgrounds.get("residence", ())[:1]
    return plan_domains(source, study, only, layout.by, layout.characteristics, residence=residence)


def _date_columns(settings: SurveySettings) -> list[str]:
    own = (settings.interview_date, settings.birth_date, settings.marriage_date)
    dates = (*own, settings.cohabitation_date, settings.first_conception_date)
    return [name for date in dates for name in columns_of(date)]


def _other_columns(layout: Layout, domains: DomainPlan) -> list[str]:
    settings = layout.settings
    # Which of a characteristic's columns is filled shows only once they are read.
    spare = [
        name for names in layout.backgrounds.values() if names[0] in domains.grouped_columns for name in names
    ]
    names = [
        *(*settings.id, settings.weight, *settings.stratum, settings.cluster, settings.population),
        *(name for choice in layout.strata for name in choice),
        *(*layout.clusters, *settings.pooled_by, layout.country_code, layout.ever_married_marker),
        *(*layout.date_flags.values(), *spare),
        settings.currently_married.column if settings.currently_married else None,
        *factor_columns(layout, domains.behind | {name: name for name in spare}).values(),
        *list(settings.all_women_factor_by.values())[:1],
    ]
    return [name for name in names if name]


def _with_filled_backgrounds(layout: Layout, columns: Mapping[str, Column]) -> Layout:
    """Early DHS recodes leave v024 empty, and an IPUMS-DHS extract the regions of other samples."""

    def is_empty(name: str) -> bool:
        return name not in columns or not columns[name].filled.any()

    backgrounds = {key: tuple(sorted(names, key=is_empty)) for key, names in layout.backgrounds.items()}
    return replace(layout, backgrounds=backgrounds)


def _flagged(histories: Histories, flag: str | None) -> Births:
    column = histories.columns.get(flag or "")
    return histories.births if column is None else replace(histories.births, complete=read_complete(column))
