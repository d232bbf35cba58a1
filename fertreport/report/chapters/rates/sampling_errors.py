"""The chapter's tables in the appendix of sampling errors."""

from collections.abc import Iterator

from fertreport.document.table import Cell, Row, Table
from fertreport.report.background import background_table
from fertreport.report.chapters.rates.tables import has_wanted, summaries
from fertreport.report.error_columns import error_cells, error_columns
from fertreport.report.heads import head
from fertreport.report.view import View
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import Group
from fertreport.results.measures.rates import (
    ADOLESCENT,
    CBR,
    COMPLETED,
    EXPOSURE,
    GFR_EXPOSURE_TERMS,
    PREGNANT,
    RATES,
    TFR,
    WANTED_EXPOSURE,
    WANTED_TFR,
    WANTED_TFR_DEFT,
)

OTHERS = {
    "wanted": (WANTED_TFR, WANTED_EXPOSURE, WANTED_TFR_DEFT),
    "cbr": (CBR, EXPOSURE, None),
    "pregnant": (PREGNANT.value, PREGNANT.women, PREGNANT.deft),
    "completed": (COMPLETED.value, COMPLETED.women, COMPLETED.deft),
}


def sampling_errors(view: View, details: RatesDetails) -> Iterator[Table]:
    """Every figure of the report's subject, and then the headline figures of each other group."""
    subject = view.subject
    lines = [(view.text("errors.age", term=term), "asfr", term) for term in details.ages.terms]
    lines += [(head(view, name), name, term) for name, (_, term) in summaries(view, details).items()]
    lines += [(head(view, name), name, "") for name in ("wanted", "pregnant")]
    lines.append((head(view, "completed"), "completed", details.completed))
    rows = [Row(label, values) for label, name, term in lines if (values := _line(view, subject, name, term))]
    if jackknife := view.results.get(subject, TFR, method="jackknife"):
        values = error_cells(jackknife, view.results.get(subject, EXPOSURE), None)
        rows.insert(len(details.ages.terms) + 1, Row(view.text("errors.jackknife"), values))
    place = view.place_of(subject)
    yield view.table("errors", head(view, "rate"), error_columns(view), rows, unit="woman-years", place=place)
    if view.compares or view.characteristics:
        yield _by_background(view, "tfr", "tfr")
        if ADOLESCENT in details.ages.terms:
            yield _by_background(view, "adolescent", "asfr", ADOLESCENT)
        if has_wanted(view):
            yield _by_background(view, "wanted", "wanted")


def _by_background(view: View, key: str, name: str, term: str = "") -> Table:
    rows = view.background_rows(lambda group: _line(view, group, name, term))
    what = view.text(f"indicators.{key}.label")
    return background_table(view, "group_errors", error_columns(view), rows, unit="woman-years", what=what)


def _line(view: View, group: Group, name: str, term: str) -> tuple[Cell, ...]:
    """Empty if the group has no such figure."""
    get = view.results.get
    measure, base, deft = OTHERS.get(name) or (RATES[name].rate, EXPOSURE, RATES[name].deft)
    if (row := get(group, measure, term)) is None:
        return ()
    base_row = get(group, base, GFR_EXPOSURE_TERMS[term] if name == "gfr" else term)
    return error_cells(row, base_row, get(group, deft, term) if deft else None)
