"""What the chapter's tables, figures and sentences share: names, marks, and the period they speak of."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

from fertreport.analyses.birth_order.estimate import BirthOrderDetails
from fertreport.analyses.birth_order.rows import AT_BOUND, FEW_BIRTHS, FIT_FAILED, IMPOSSIBLE
from fertreport.data.schedules import NO_YEAR
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.estimators.birth_order.orders import OBSERVED, SELECTED
from fertreport.report.view import View, cell_untyped, reportable
from fertreport.results.groups import TOTAL, Group
from fertreport.results.rows import TOO_FEW, Estimate

NAMES = {"wald": "Wald", "pk1": "PK-1", "gamma": "Gamma", "beta": "Beta", OBSERVED: "Observed"}
MARKS = {"impossible": "‡", "observed": "§", "bound": "¶"}


def informed(view: View, details: BirthOrderDetails) -> View:
    settings = details.settings
    years = sorted({year_of(details, group) for group in view.groups} - {NO_YEAR})
    view = view.with_values(
        cohort=details.from_survey,
        min_age=settings.min_age,
        tempo=settings.tempo,
        offset=settings.age_offset,
        years=years[:1] + years[1:][-1:],
        k=details.samples.orders,
        auto="auto" in details.wanted,
        curves=set(details.wanted) != {OBSERVED},
        least=view.settings.limits.women[0],
        grouped=any(sample.ages.widths.max() > 1 for sample in details.samples.of.values()),
        has_total=TOTAL in details.samples.of,
    )
    if not details.from_survey and not view.compares and view.subject == TOTAL:
        view = view.with_values(place="whole population")
    return view.with_values(when=view.text("when"), at_rates=view.text("at_rates"))


def year_of(details: BirthOrderDetails, group: Group) -> int:
    sample = details.samples.of.get(group)
    return sample.period.year if sample and sample.period else NO_YEAR


def selected(view: View, group: Group, measure: str, term: str = "") -> Estimate | None:
    return view.results.get_untyped(group, measure, term, SELECTED)


def quotable(row: Estimate | None) -> Estimate | None:
    return row if row and reportable(row) and IMPOSSIBLE not in row.flags else None


def chosen_model(view: View, details: BirthOrderDetails, group: Group, term: str) -> str:
    rows = (view.results.get_untyped(group, "chosen", term, model) for model in details.models)
    return next((row.key.method for row in rows if row and row.estimate), OBSERVED)


def marked(row: Estimate | None, decimals: int, part: str = "estimate") -> Cell:
    """A number of a row. An impossible probability gives way to a mark, and observed values carry one."""
    number = cell_untyped(row, decimals, part)
    if row is None or TOO_FEW in row.flags:
        return number
    if IMPOSSIBLE in row.flags:
        return MARKS["impossible"] if part == "estimate" else None
    if part == "estimate" and row.key.method == SELECTED and {FEW_BIRTHS, FIT_FAILED} & set(row.flags):
        return replace(number, note=MARKS["observed"])
    if row.key.measure in ("igf", "c") and part == "estimate" and AT_BOUND in row.flags:
        return replace(number, note=MARKS["bound"])
    return number


def table(
    view: View, key: str, stub: str, columns: Iterable[Column], rows: Sequence[Row], **values: Any
) -> Table:
    """A table with a note for each of this chapter's marks that it uses."""
    used = {each.note if isinstance(each, Number) else each for row in rows for each in row.cells}
    notes = [view.text(f"marks.{name}") for name, mark in MARKS.items() if mark in used]
    return view.table(key, stub, columns, rows, notes=[" ".join(notes)], **values)
