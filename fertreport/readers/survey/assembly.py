"""The screened women and births, with their unions, design and calendar, as one survey."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fertreport.data.survey import Births, Choices, Survey
from fertreport.readers.survey.calendars import on_one_calendar
from fertreport.readers.survey.date_flags import read_complete
from fertreport.readers.survey.dates import columns_of
from fertreport.readers.survey.design import Facts, fact, read_design
from fertreport.readers.survey.design_choice import choose_design, weight_cautions
from fertreport.readers.survey.factors import read_factors
from fertreport.readers.survey.layouts import Layout
from fertreport.readers.survey.pooling import Pool
from fertreport.readers.survey.screening import Remarks
from fertreport.readers.survey.sex_and_union import read_married
from fertreport.readers.survey.women import Women
from fertreport.results.about import About
from fertreport.results.notes import Note
from fertreport.settings.survey import SurveySettings


def assemble_survey(
    women: Women,
    births: Births | None,
    layout: Layout,
    pool: Pool,
    behind: Mapping[str, str],
    given: SurveySettings,
    files: tuple[Path, ...],
    remarks: Remarks,
) -> Survey:
    """It has no groupings yet. `behind` gives the column of each that may have its own all-women factors."""
    settings, columns = layout.settings, women.columns
    married = None
    if condition := settings.currently_married:
        married, notes = read_married(columns[condition.column], condition, given.currently_married is None)
        remarks.notes += notes
    marriage = women.dates_in_life(settings.marriage_date, "marriage", remarks)
    cohabitation = women.dates_in_life(settings.cohabitation_date, "cohabitation", remarks)
    conception = women.dates_in_life(settings.first_conception_date, "first_conception", remarks)
    factors = read_factors(columns, layout, behind, pool.codes)
    settled, design_notes = choose_design(columns, layout, pool.by)
    settled = settled.model_copy(update={"stratum": tuple(dict.fromkeys((*pool.by, *settled.stratum)))})
    design, design_facts = read_design(columns, settled, len(women.born))
    flags = {date: read_complete(columns[name]) for date, name in layout.date_flags.items()}
    survey = Survey(
        about=About(
            files=files,
            facts=(*_facts(layout, women, births), *design_facts),
            notes=(*remarks.notes, *design_notes, *pool.notes(design.weight)),
            set_aside=remarks.set_aside,
            cautions=(*remarks.cautions, *weight_cautions(layout)),
        ),
        groupings=(),
        design=design,
        interview=women.interview,
        born=women.born,
        births=births,
        marriage=marriage,
        cohabitation=cohabitation,
        first_conception=conception,
        currently_married=married,
        all_women_factors=factors,
        complete_dates={date: complete for date, complete in flags.items() if complete is not None},
        choices=Choices(
            layout=layout.programme.name if layout.programme else None,
            stratum=settled.stratum,
            cluster=settled.cluster or None,
            pooled_by=pool.by,
        ),
    )
    interviews = columns[columns_of(settings.interview_date)[0]]
    return on_one_calendar(survey, settings.calendar, interviews, _countries(women, layout, pool), pool)


def _countries(women: Women, layout: Layout, pool: Pool) -> list[str]:
    """Each survey's two letters, or "". DHS starts v000 with them, and IPUMS-DHS the names of regions."""
    if layout.country_code is None:
        named = {match[1].upper() for name in layout.by if (match := re.match(r"geo_(\D\D)\d", name, re.I))}
        return [named.pop() if named and not pool.by else ""] * len(pool.names)
    found = women.columns[layout.country_code].categories()
    countries = []
    for survey in range(len(pool.names)):
        used = np.flatnonzero(np.bincount(found.codes[pool.codes == survey] + 1)[1:])
        own = {found.names[at][:2].upper() for at in used}
        countries.append(own.pop() if len(own) == 1 else "")
    return countries


def _facts(layout: Layout, women: Women, births: Births | None) -> Facts:
    facts = [fact("layout", Note(f"survey.layouts.{layout.programme.name}"))] if layout.programme else []
    facts.append(fact("women", Note("survey.count", count=len(women.born))))
    if births is not None:
        facts.append(fact("births", Note("survey.count", count=len(births.date))))
    return facts
