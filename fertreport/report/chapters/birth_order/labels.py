"""What the chapter's tables, figures and sentences share: names, marks, and the period they speak of."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from math import isnan
from typing import Any

from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.cells import Part, cell, reportable
from fertreport.report.view import View
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.birth_order import (
    AT_BOUND,
    CHOSEN,
    FEW_BIRTHS,
    FIT_FAILED,
    IGF,
    IMPOSSIBLE,
    OBSERVED,
    ON_FACTORS,
    SELECTED,
    C,
)
from fertreport.results.rows import TOO_FEW, Estimate

MARKS = {"impossible": "‡", "observed": "§", "bound": "¶", "factors": "‖"}


def informed(view: View, details: BirthOrderDetails) -> View:
    settings = details.settings
    years = sorted({year for group in view.groups if (year := year_of(details, group))})
    view = view.with_values(
        cohort=details.from_survey,
        min_age=settings.min_age,
        tempo=settings.tempo,
        offset=settings.age_offset,
        years=years[:1] + years[1:][-1:],
        k=len(details.terms),
        auto="auto" in details.wanted,
        curves=details.uses_curves,
        least=view.settings.limits.women[0],
        grouped=details.grouped_ages,
        has_total=TOTAL in details.curves,
    )
    if not details.from_survey and not view.compares and view.subject == TOTAL:
        view = view.with_values(place=view.text("whole_population"))
    return view.with_values(when=view.text("when"), at_rates=view.text("at_rates"))


def year_of(details: BirthOrderDetails, group: Group) -> int | None:
    return details.curves[group].year if group in details.curves else None


def curve_name(view: View, model: str) -> str:
    return view.text(f"curves.{model}")


def selected(view: View, group: Group, measure: Measure, term: str = "") -> Estimate | None:
    return view.results.get(group, measure, term, SELECTED)


def quotable(row: Estimate | None) -> Estimate | None:
    return row if row and reportable(row) and IMPOSSIBLE not in row.flags else None


def chosen_model(view: View, details: BirthOrderDetails, group: Group, term: str) -> str:
    rows = (view.results.get(group, CHOSEN, term, model) for model in details.models)
    return next((row.key.method for row in rows if row and row.estimate), OBSERVED)


def marked(row: Estimate | None, part: Part = "estimate", decimals: int | None = None) -> Cell:
    """A number of a row. An impossible probability gives way to a mark, and observed values carry one."""
    number = cell(row, part, decimals)
    if row is None or TOO_FEW in row.flags:
        return number
    if IMPOSSIBLE in row.flags:
        return MARKS["impossible"] if part == "estimate" else None
    if part == "estimate" and row.key.method == SELECTED and {FEW_BIRTHS, FIT_FAILED} & set(row.flags):
        return replace(number, note=MARKS["observed"])
    if part == "estimate" and ON_FACTORS in row.flags and row.measure != C:
        return replace(number, note=MARKS["factors"])
    if ON_FACTORS in row.flags and isnan(number.value):
        return None
    if row.measure in (IGF, C) and part == "estimate" and AT_BOUND in row.flags:
        return replace(number, note=MARKS["bound"])
    return number


def table(
    view: View, key: str, stub: str, columns: Iterable[Column], rows: Sequence[Row], **values: Any
) -> Table:
    """A table with a note for each of this chapter's marks that it uses."""
    used = {each.note if isinstance(each, Number) else each for row in rows for each in row.cells}
    notes = [view.text(f"marks.{name}") for name, mark in MARKS.items() if mark in used]
    return view.table(key, stub, columns, rows, notes=[" ".join(notes)], **values)
