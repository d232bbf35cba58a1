"""A women's file with birth histories."""

from collections.abc import Mapping, Sequence

import numpy as np

from fertreport.data.survey import Births, Choices, Survey
from fertreport.errors import InputError
from fertreport.readers.column import Column
from fertreport.readers.files import open_source
from fertreport.readers.groupings import grouping_columns, read_groupings, renamed_column
from fertreport.readers.source import Source
from fertreport.readers.survey.births import Slot, birth_slots, births_apart, births_beside, possible_births
from fertreport.readers.survey.dates import calendar_offset, columns_of, share_date_order
from fertreport.readers.survey.design import Facts, fact, read_design
from fertreport.readers.survey.design_choice import choose_design
from fertreport.readers.survey.factors import ever_married_notes, factor_columns, read_factors
from fertreport.readers.survey.layouts import Layout, recognise
from fertreport.readers.survey.screening import Remarks
from fertreport.readers.survey.sex_and_union import read_married
from fertreport.readers.survey.women import Women, screen_women
from fertreport.readers.survey.wrong_files import refuse_other_files
from fertreport.results.about import About
from fertreport.results.notes import Note
from fertreport.settings.study import Study
from fertreport.settings.survey import SurveySettings


class UnknownLayoutError(InputError):
    """The file may be sound, but nothing says what its columns hold."""


def read_survey(
    source: Source, study: Study, births_source: Source | None = None, only: Sequence[str] = ()
) -> Survey:
    given = study.survey
    refuse_other_files(source, given)
    layout = recognise(source, given, births_apart=births_source is not None)
    settings = layout.settings
    _require_dates(source, settings)
    if births_source is None and (settings.births.file or settings.births.sheet):
        births_source = open_source(settings.births.file or source.path, settings, births=True)
    sources = [source, births_source] if births_source else [source]
    remarks = Remarks([note for each in sources for note in each.notes])
    by = layout.by if study.by is None else study.by
    slots = [] if births_source else birth_slots(source, settings.births, remarks)

    dates = _date_columns(settings, slots)
    behind = {name: renamed_column(name, study) for name in by}
    wanted = [*dates, *_other_columns(layout, behind, slots), *grouping_columns(by, study)]
    in_file = share_date_order(source.read(wanted, layout.missing), dates)
    women = screen_women(in_file, layout, births_source is not None, remarks)
    columns = women.columns
    groupings = read_groupings(
        columns,
        by,
        study,
        {
            name: key.capitalize() + " quintile" * (key == "wealth")
            for name, key in (layout.programme.labels if layout.programme else {}).items()
        },
    )

    births = None
    sex_assumed = given.births.female is None
    if births_source:
        position = np.where(women.kept, np.cumsum(women.kept) - 1, -1)
        ids = [in_file[name] for name in settings.id]
        records = births_apart(births_source, layout, ids, position, sex_assumed)
    elif slots:
        records = births_beside(columns, slots, settings.births.female, sex_assumed, remarks)
    if births_source or slots:
        births = possible_births(records, women.born, women.interview, remarks)
        _compare_with_parity(records.mother, women, layout, remarks)
        del records

    married = None
    if condition := settings.currently_married:
        married, notes = read_married(columns[condition.column], condition, given.currently_married is None)
        remarks.notes += notes
    marriage = women.dates_in_life(settings.marriage_date, "marriage", remarks)
    cohabitation = women.dates_in_life(settings.cohabitation_date, "cohabitation", remarks)
    conception = women.dates_in_life(settings.first_conception_date, "first_conception", remarks)
    if not (factors := read_factors(columns, layout, behind)):
        remarks.notes += ever_married_notes(women.interview - women.born, marriage, married)
    settled, design_notes = choose_design(columns, layout)
    design, design_facts = read_design(columns, settled, len(women.born))
    code = columns[layout.survey_code] if layout.survey_code else None
    interview_column = columns[columns_of(settings.interview_date)[0]]
    offset, calendar_notes = calendar_offset(settings.calendar, women.interview, interview_column, code)
    return Survey(
        about=About(
            files=tuple(dict.fromkeys(each.path for each in sources)),
            facts=(*_facts(layout, women, births), *design_facts),
            notes=(*remarks.notes, *design_notes, *calendar_notes, *_pooling_notes(code)),
            set_aside=remarks.set_aside,
            fieldwork=Note(
                "survey.fieldwork", first=women.interview.min() + offset, last=women.interview.max() + offset
            ),
        ),
        groupings=groupings,
        design=design,
        interview=women.interview,
        born=women.born,
        births=births,
        marriage=marriage,
        cohabitation=cohabitation,
        first_conception=conception,
        currently_married=married,
        all_women_factors=factors,
        calendar_offset=offset,
        choices=Choices(
            layout.programme.name if layout.programme else None,
            settled.stratum,
            settled.cluster or None,
            births_source.path if births_source else None,
            interview_column.notation.date_order,
        ),
    )


def _require_dates(source: Source, settings: SurveySettings) -> None:
    if settings.interview_date and settings.birth_date:
        return
    if settings.interview_date or settings.birth_date:
        lacking = "birth_date" if settings.interview_date else "interview_date"
        raise InputError(
            f"setting survey.{lacking}", "this setting is needed.", "Name the column under [survey]."
        )
    names = [name[:30] for name in source.names if name]
    raise UnknownLayoutError(
        source.path.name,
        f"its columns ({', '.join(names[:8])}{', …' if len(names) > 8 else ''}) are not those of a DHS, "
        "MICS or IPUMS-DHS women's file, or of a table of counts (age, women, births), waits (months or "
        "cycles) or schedules (age, order, rate).",
        f"For another survey, `fertreport init {source.path.name}` starts a study file in which to set "
        "survey.interview_date, survey.birth_date and survey.births.",
    )


def _date_columns(settings: SurveySettings, slots: Sequence[Slot]) -> list[str]:
    own = (settings.interview_date, settings.birth_date, settings.marriage_date)
    dates = (*own, settings.cohabitation_date, settings.first_conception_date)
    return [*(name for date in dates for name in columns_of(date)), *(n for slot in slots for n in slot.date)]


def _other_columns(layout: Layout, by: Mapping[str, str], slots: Sequence[Slot]) -> list[str]:
    settings = layout.settings
    names = [
        *(*settings.id, settings.weight, *settings.stratum, settings.cluster, settings.population),
        *(name for choice in layout.strata for name in choice),
        *(*layout.clusters, layout.survey_code, layout.ever_married_marker, layout.children_ever_born),
        settings.currently_married.column if settings.currently_married else None,
        *factor_columns(layout, by).values(),
        *list(settings.all_women_factor_by.values())[:1],
        *(slot.sex for slot in slots),
    ]
    return [name for name in names if name]


def _compare_with_parity(mother: np.ndarray, women: Women, layout: Layout, remarks: Remarks) -> None:
    """An extract that keeps only the first few birth columns loses the older births without a trace."""
    if not layout.children_ever_born:
        return
    column = women.columns[layout.children_ever_born]
    found = column.categories()
    # Codes from 90 up stand for "unknown", and labels are no counts.
    stated = np.array([v if isinstance(v, float) and v < 90 else 0 for v in (*found.values, 0.0)])[
        found.codes
    ]
    if short := int((stated > np.bincount(mother[mother >= 0], minlength=len(stated))).sum()):
        remarks.notes.append(Note("survey.notes.fewer_than_stated", column=column.name, count=short))


def _pooling_notes(code: Column | None) -> list[Note]:
    names = code.categories().names if code is not None else ()
    if len(names) < 2:
        return []
    return [Note("survey.notes.pooled", names=names)]


def _facts(layout: Layout, women: Women, births: Births | None) -> Facts:
    facts = [fact("layout", Note(f"survey.layouts.{layout.programme.name}"))] if layout.programme else []
    facts.append(fact("women", Note("survey.count", count=len(women.born))))
    if births is not None:
        facts.append(fact("births", Note("survey.count", count=len(births.date))))
    return facts
