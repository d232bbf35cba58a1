"""The errors that the chapter's own tables have no room for."""

from collections.abc import Iterator
from dataclasses import replace
from math import isnan

from fertreport.document.table import Row, Table
from fertreport.report.error_columns import error_cells, error_columns
from fertreport.report.heads import head
from fertreport.report.view import View
from fertreport.results.details.history import HistoryDetails
from fertreport.results.measures.history import (
    ASFR,
    ASFR_DEFT,
    BIRTH_INTERVAL,
    BIRTH_INTERVAL_DEFT,
    EVER_BORN,
    EVER_BORN_DEFT,
    EXPOSURE,
    FIRST_BIRTH,
    INTERVALS,
    LIVING,
    LIVING_DEFT,
    WOMEN,
)
from fertreport.results.rows import TOO_FEW

# An estimate, its base and its DEFT.
RATES = (ASFR, EXPOSURE, ASFR_DEFT)
FIRST_BIRTHS = (FIRST_BIRTH.median, WOMEN, FIRST_BIRTH.deft)


def sampling_errors(view: View, details: HistoryDetails) -> Iterator[Table]:
    sections = {
        view.text("errors.rates", label=each.label): (RATES, details.ages.terms, each.scenario)
        for each in details.periods
    }
    sections[view.text("errors.ever_born")] = ((EVER_BORN, WOMEN, EVER_BORN_DEFT), details.age_terms, "")
    sections[view.text("errors.living")] = ((LIVING, WOMEN, LIVING_DEFT), details.age_terms, "")
    sections[view.text("errors.first_birth")] = (FIRST_BIRTHS, details.cohorts, "")
    sections[view.text("errors.interval")] = ((BIRTH_INTERVAL, INTERVALS, BIRTH_INTERVAL_DEFT), ("",), "")
    rows = []
    for heading, (measures, terms, scenario) in sections.items():
        shown = []
        for term in terms:
            row, base, deft = (
                view.results.get(view.subject, each, term, scenario=scenario) for each in measures
            )
            if row and not isnan(row.se) and TOO_FEW not in row.flags:
                shown.append(Row(term or view.text("errors.all_ages"), error_cells(row, base, deft)))
        rows += [Row(heading, kind="heading"), *shown] if shown else []
    if rows:
        table = view.table(
            "errors", head(view, "age"), error_columns(view), rows, place=view.place_of(view.subject)
        )
        # Its rows mix women and woman-years, so one note on the marks would be wrong for some.
        yield replace(table, notes=view.texts("errors.notes"))
