"""Parity progression, family size and ages at birth: the paper's Tables 2 to 4 and 6 to 8."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.cells import Part, cell
from fertreport.report.chapters.birth_order.labels import marked, table, year_of
from fertreport.report.view import View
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
    SELECTED,
    TEMPO_SHIFT,
    TFR,
    UNADJUSTED,
    WOMEN,
)

WITH_LIMITS: tuple[Part, ...] = ("estimate", "lower", "upper")


def summary(view: View) -> Table:
    """The three observed figures that matter most, with their limits, for each group."""
    shown = {"size": (TFR, ""), "childless": (CHILDREN, "0"), "first_birth": (MEAN_AGE, "1")}
    columns = [
        Column(view.text(f"columns.{part}"), view.text(f"summary.{key}"))
        for key in shown
        for part in WITH_LIMITS
    ]

    def group_cells(group: Group) -> list[Cell]:
        rows = [view.results.get(group, measure, term) for measure, term in shown.values()]
        return [marked(row, part) for row in rows for part in WITH_LIMITS]

    return table(view, "summary", view.stub, columns, view.group_rows(group_cells))


def family_and_ages(view: View, details: BirthOrderDetails, method: str) -> Iterator[Table]:
    """The same tables serve the observed rates and the fitted curves."""
    view = view.with_values(fitted=method == SELECTED)
    if not view.compares:
        yield _own_family(view, details, method)
        yield _own_ages(view, details, method)
        return

    def by_group(key: str, measure: Measure, columns: dict[str, Column]) -> Table:
        rows = view.group_rows(
            lambda g: [marked(view.results.get(g, measure, term, method)) for term in columns]
        )
        return table(view, key, view.stub, columns.values(), rows)

    yield _progression(view, details, method)
    yield by_group(
        "children", CHILDREN, {n: Column(n, view.text("children.spanner")) for n in details.family_sizes}
    )
    yield by_group(
        "mean_ages", MEAN_AGE, {t: Column(t, view.text("columns.birth_order")) for t in details.terms}
    )
    steps = {
        f"{a}-{b}": Column(view.text("intervals.column", first=a, second=b), view.text("intervals.spanner"))
        for a, b in pairwise(details.terms)
    }
    if steps:
        yield by_group("intervals", BIRTH_INTERVAL, steps | {"": Column(view.text("intervals.average"))})


def _progression(view: View, details: BirthOrderDetails, method: str) -> Table:
    parities = details.family_sizes[:-1]
    columns = [Column(parity, view.text("progression.spanner")) for parity in parities]
    columns.append(Column(view.text("columns.tfr")))
    by_year = len(view.values["years"]) > 1
    if details.from_survey:
        columns.append(Column(view.text("columns.women")))
    elif by_year:
        columns.append(Column(view.text("columns.year"), text=True))

    def group_cells(group: Group) -> list[Cell]:
        values = [marked(view.results.get(group, PPR, parity, method)) for parity in parities]
        values.append(marked(view.results.get(group, TFR, method=method)))
        if details.from_survey:
            values.append(cell(view.results.get(group, WOMEN), "n"))
        elif by_year:
            values.append(str(year) if (year := year_of(details, group)) else None)
        return values

    return table(view, "progression", view.stub, columns, view.group_rows(group_cells))


def _parts(details: BirthOrderDetails) -> tuple[Part, ...]:
    return WITH_LIMITS if details.from_survey else ("estimate",)


def _beside_total(view: View, details: BirthOrderDetails, spanner: str) -> list[Column]:
    """Columns for an estimate, its limits if it has any, and the total if this is a group's report."""
    labels = [view.text(f"columns.{part}") for part in _parts(details)]
    return [Column(each, view.text(spanner)) for each in (*labels, *map(view.row_name, view.groups[1:]))]


def _with_total(
    view: View, details: BirthOrderDetails, method: str, measure: Measure, term: str = ""
) -> list[Cell]:
    own, *total = (view.results.get(group, measure, term, method) for group in view.groups)
    return [*(marked(own, part) for part in _parts(details)), *map(marked, total)]


def _own_family(view: View, details: BirthOrderDetails, method: str) -> Table:
    values = partial(_with_total, view, details, method)
    shares = _beside_total(view, details, "family.share")
    columns = shares + _beside_total(view, details, "family.onward")
    blank: list[Cell] = [None] * len(shares)
    rows = [
        Row(size, (*values(CHILDREN, size), *(blank if size.endswith("+") else values(PPR, size))))
        for size in details.family_sizes
    ]
    rows.append(Row(view.text("family.mean"), (*values(TFR), *blank), "total"))
    return table(view, "family", view.text("family.stub"), columns, rows)


def _own_ages(view: View, details: BirthOrderDetails, method: str) -> Table:
    get, spread = partial(view.results.get, view.subject, method=method), AGE_SUMMARY[1:]
    columns = _beside_total(view, details, "ages.mean")
    columns += [Column(view.text(f"columns.{each.name}"), view.text("ages.spread")) for each in spread]
    columns.append(Column(view.text("ages.interval")))
    rows = []
    for term in details.terms:
        values = _with_total(view, details, method, MEAN_AGE, term)
        values += [marked(get(measure, term)) for measure in spread]
        interval = get(BIRTH_INTERVAL, f"{int(term) - 1}-{term}")
        rows.append(Row(term, (*values, marked(interval) if interval else None)))
    return table(view, "ages", view.text("columns.order"), columns, rows)


def tempo(view: View, details: BirthOrderDetails) -> Table:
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
