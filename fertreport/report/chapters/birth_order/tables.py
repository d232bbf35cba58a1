"""Parity progression, family size and ages at birth: the paper's Tables 2 to 4 and 6 to 8."""

from collections.abc import Iterator
from itertools import pairwise

from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.chapters.birth_order.labels import marked, selected, table, year_of
from fertreport.report.view import Part, View, cell
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.measures.birth_order import (
    AGE_SUMMARY,
    BIRTH_INTERVAL,
    CHILDREN,
    MEAN_AGE,
    OBSERVED,
    PPR,
    TEMPO_SHIFT,
    TFR,
    UNADJUSTED,
    WOMEN,
)


def family_tables(view: View, details: BirthOrderDetails) -> Iterator[Table]:
    if view.compares:
        yield _progression(view, details)
        sizes = details.family_sizes
        rows = view.group_rows(lambda g: [marked(selected(view, g, CHILDREN, n)) for n in sizes])
        yield table(
            view, "children", view.stub, [Column(n, view.text("children.spanner")) for n in sizes], rows
        )
    else:
        yield _own_family(view, details)
    if details.settings.tempo:
        yield _tempo(view, details)


def age_tables(view: View, details: BirthOrderDetails) -> Iterator[Table]:
    if not view.compares:
        yield _own_ages(view, details)
        return
    rows = view.group_rows(lambda g: [marked(selected(view, g, MEAN_AGE, t)) for t in details.terms])
    yield table(
        view,
        "mean_ages",
        view.stub,
        [Column(t, view.text("columns.birth_order")) for t in details.terms],
        rows,
    )
    if pairs := list(pairwise(details.terms)):
        steps, spanner = [f"{first}-{second}" for first, second in pairs], view.text("intervals.spanner")
        columns = [Column(view.text("intervals.column", first=a, second=b), spanner) for a, b in pairs]
        columns.append(Column(view.text("intervals.average")))
        rows = view.group_rows(
            lambda g: [marked(selected(view, g, BIRTH_INTERVAL, step)) for step in (*steps, "")]
        )
        yield table(view, "intervals", view.stub, columns, rows)


def _progression(view: View, details: BirthOrderDetails) -> Table:
    parities = details.family_sizes[:-1]
    columns = [
        *(Column(parity, view.text("progression.spanner")) for parity in parities),
        Column(view.text("columns.tfr")),
    ]
    by_year = len(view.values["years"]) > 1
    if details.from_survey:
        columns.append(Column(view.text("columns.women")))
    elif by_year:
        columns.append(Column(view.text("columns.year"), text=True))

    def group_cells(group: Group) -> list[Cell]:
        values = [marked(selected(view, group, PPR, parity)) for parity in parities]
        values.append(marked(selected(view, group, TFR)))
        if details.from_survey:
            values.append(cell(view.results.get(group, WOMEN), "n"))
        elif by_year:
            values.append(str(year) if (year := year_of(details, group)) else None)
        return values

    return table(view, "progression", view.stub, columns, view.group_rows(group_cells))


def _beside_total(view: View, details: BirthOrderDetails, spanner: str) -> list[Column]:
    """Columns for an estimate, its limits if it has any, and the total if this is a group's report."""
    labels = [view.text(f"columns.{part}") for part in _parts(details)]
    return [Column(each, view.text(spanner)) for each in (*labels, *map(view.name, view.groups[1:]))]


def _parts(details: BirthOrderDetails) -> tuple[Part, ...]:
    return ("estimate", "lower", "upper") if details.from_survey else ("estimate",)


def _with_total(view: View, details: BirthOrderDetails, measure: Measure, term: str = "") -> list[Cell]:
    own = [marked(selected(view, view.subject, measure, term), part) for part in _parts(details)]
    return own + [marked(selected(view, group, measure, term)) for group in view.groups[1:]]


def _own_family(view: View, details: BirthOrderDetails) -> Table:
    shares = _beside_total(view, details, "family.share")
    columns = shares + _beside_total(view, details, "family.onward")
    blank: list[Cell] = [None] * len(shares)
    rows = []
    for size in details.family_sizes:
        onward = blank if size.endswith("+") else _with_total(view, details, PPR, size)
        rows.append(Row(size, (*_with_total(view, details, CHILDREN, size), *onward)))
    rows.append(Row(view.text("family.mean"), (*_with_total(view, details, TFR), *blank), "total"))
    return table(view, "family", view.text("family.stub"), columns, rows, beside=len(view.groups) > 1)


def _own_ages(view: View, details: BirthOrderDetails) -> Table:
    spread = AGE_SUMMARY[1:]
    columns = _beside_total(view, details, "ages.mean")
    columns += [Column(view.text(f"columns.{each.name}"), view.text("ages.spread")) for each in spread]
    columns.append(Column(view.text("ages.interval")))
    rows = []
    for term in details.terms:
        values = _with_total(view, details, MEAN_AGE, term)
        values += [marked(selected(view, view.subject, measure, term)) for measure in spread]
        interval = selected(view, view.subject, BIRTH_INTERVAL, f"{int(term) - 1}-{term}")
        rows.append(Row(term, (*values, marked(interval) if interval else None)))
    return table(view, "ages", view.text("columns.order"), columns, rows, beside=len(view.groups) > 1)


def _tempo(view: View, details: BirthOrderDetails) -> Table:
    terms = sorted(
        {
            term
            for group in view.groups
            if group in details.curves
            for term in details.curves[group].table_orders
        },
        key=lambda term: (int(term.rstrip("+")), term),
    )
    columns = [Column(term, view.text("tempo.rise")) for term in terms]
    columns += [Column(view.text(f"tempo.{key}"), view.text("tempo.sum")) for key in ("before", "after")]

    def group_cells(group: Group) -> list[Cell]:
        shifts = [cell(view.results.get(group, TEMPO_SHIFT, term)) for term in terms]
        sums = [cell(view.results.get(group, TFR, "", each), decimals=3) for each in (UNADJUSTED, OBSERVED)]
        return [*shifts, *sums]

    return table(view, "tempo", view.stub, columns, view.group_rows(group_cells))
