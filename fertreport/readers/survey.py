"""A women's file with birth histories."""

from collections.abc import Mapping, Sequence

import numpy as np

from fertreport.data.dataset import About
from fertreport.data.months import month_span
from fertreport.data.survey import Births, Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Vector
from fertreport.readers.births import birth_columns, births_beside, births_in_file
from fertreport.readers.column import Column
from fertreport.readers.design import read_design
from fertreport.readers.groupings import grouping_columns, read_groupings
from fertreport.readers.layouts import Layout, recognise
from fertreport.readers.source import Source
from fertreport.study import Study


def read_survey(source: Source, study: Study) -> Survey:
    layout = recognise(source, study.survey)
    settings = layout.settings
    if not (settings.interview_date and settings.birth_date):
        raise InputError(
            source.path.name,
            "this is neither a DHS women's recode nor a table of counts, waits or schedules.",
            "For another survey, write a study file that sets survey.interview_date, survey.birth_date "
            "and survey.births.",
        )
    by = layout.by if study.by is None else study.by
    dates, sexes = birth_columns(source, settings)
    wanted = [*_columns_in_use(layout, by), *grouping_columns(by, study), *dates, *sexes]
    columns = source.read(wanted, settings.missing)

    interview = _required_dates(columns[settings.interview_date])
    born = _required_dates(columns[settings.birth_date])
    columns[settings.birth_date].reject(
        born >= interview, "{cell} is not before the interview.", "Check survey.birth_date."
    )
    births: Births | None = None
    if settings.births.file:
        births = births_in_file(settings, columns)
    elif dates:
        births = births_beside(
            [columns[c] for c in dates], [columns[c] for c in sexes], settings.births.female
        )
    design, design_facts = read_design(columns, settings, len(born))

    def optional_dates(name: str | None) -> Vector | None:
        return columns[name].dates() if name else None

    married = settings.currently_married
    facts = [("Layout", layout.name)] if layout.name else []
    facts.append(("Women", f"{len(born):,}"))
    if births is not None:
        facts.append(("Births", f"{len(births.date):,}"))
    return Survey(
        about=About(
            files=(source.path, settings.births.file) if settings.births.file else (source.path,),
            facts=(*facts, *design_facts),
            fieldwork=month_span(interview.min(), interview.max()),
        ),
        groupings=read_groupings(columns, by, study, layout.labels),
        design=design,
        interview=interview,
        born=born,
        births=births,
        marriage=optional_dates(settings.marriage_date),
        cohabitation=optional_dates(settings.cohabitation_date),
        first_conception=optional_dates(settings.first_conception_date),
        currently_married=columns[married.column].matches(married.values) if married else None,
        all_women_factors=_all_women_factors(columns, layout, by),
    )


def _columns_in_use(layout: Layout, by: Sequence[str]) -> list[str]:
    settings = layout.settings
    names = [
        *(settings.id if settings.births.file else ()),
        *(settings.weight, *settings.stratum, settings.cluster, settings.population),
        *(settings.interview_date, settings.birth_date, settings.marriage_date),
        *(settings.cohabitation_date, settings.first_conception_date),
        settings.currently_married.column if settings.currently_married else None,
        layout.ever_married_marker,
        *_factor_columns(layout, by).values(),
    ]
    return [name for name in names if name]


def _required_dates(column: Column) -> Integers:
    dates = column.dates()
    column.reject(np.isnan(dates), "the date is missing.", "Give or impute the date.")
    return dates.astype(np.int32)


def _factor_columns(layout: Layout, by: Sequence[str]) -> dict[str, str]:
    settings = layout.settings
    if not settings.all_women_factor:
        return {}
    own = {name.lower(): column for name, column in settings.all_women_factor_by.items()}
    return {"": settings.all_women_factor} | {name: own[name.lower()] for name in by if name.lower() in own}


def _all_women_factors(columns: Mapping[str, Column], layout: Layout, by: Sequence[str]) -> dict[str, Vector]:
    factors = {name: columns[column] for name, column in _factor_columns(layout, by).items()}
    percents = {name: column.numbers() for name, column in factors.items()}
    filled = {name: values for name, values in percents.items() if not np.isnan(values).all()}
    if layout.ever_married_marker and "" not in filled:
        marker = columns[layout.ever_married_marker]
        marker.reject(
            marker.matches([1]),
            "only ever-married women were interviewed, and the file has no all-women factors.",
            "Add the column awfactt, or name it in survey.all_women_factor. Rates are too high without it.",
        )
    if "" not in filled or all((values == 100).all() for values in filled.values()):
        return {}
    for name, values in filled.items():
        cure = "Give factors as percentages: 100 where every woman has married."
        factors[name].reject(~(values >= 100), "{cell} is not an all-women factor.", cure)
    return {name: values / 100 for name, values in filled.items()}
