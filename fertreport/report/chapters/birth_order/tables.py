"""Parity progression, family size and ages at birth: the paper's Tables 2 to 4 and 6 to 8."""

from collections.abc import Iterator
from itertools import pairwise

from fertreport.analyses.birth_order.estimate import BirthOrderDetails
from fertreport.data.schedules import NO_YEAR
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.estimators.birth_order.orders import OBSERVED
from fertreport.report.chapters.birth_order.labels import marked, selected, table, year_of
from fertreport.report.view import View, cell_untyped
from fertreport.results.groups import Group


def family_tables(view: View, details: BirthOrderDetails) -> Iterator[Table]:
    if view.compares:
        yield _progression(view, details)
        sizes = details.family_sizes
        rows = view.group_rows(lambda g: [marked(selected(view, g, "children", n), 3) for n in sizes])
        yield table(view, "children", view.stub, [Column(n, "Number of children") for n in sizes], rows)
    else:
        yield _own_family(view, details)
    if details.settings.tempo:
        yield _tempo(view, details)


def age_tables(view: View, details: BirthOrderDetails) -> Iterator[Table]:
    if not view.compares:
        yield _own_ages(view, details)
        return
    rows = view.group_rows(lambda g: [marked(selected(view, g, "mean_age", t), 2) for t in details.terms])
    yield table(view, "mean_ages", view.stub, [Column(t, "Birth order") for t in details.terms], rows)
    if steps := [f"{first}-{second}" for first, second in pairwise(details.terms)]:
        columns = [*(Column(step.replace("-", " to "), "Births") for step in steps), Column("Average")]
        rows = view.group_rows(
            lambda g: [marked(selected(view, g, "birth_interval", step), 2) for step in (*steps, "")]
        )
        yield table(view, "intervals", view.stub, columns, rows)


def _progression(view: View, details: BirthOrderDetails) -> Table:
    parities = details.family_sizes[:-1]
    columns = [*(Column(parity, "Progression ratio of order") for parity in parities), Column("TFR")]
    by_year = len(view.values["years"]) > 1
    columns += [Column("Women")] if details.from_survey else [Column("Year", text=True)] * by_year

    def group_cells(group: Group) -> list[Cell]:
        values = [marked(selected(view, group, "ppr", parity), 3) for parity in parities]
        values.append(marked(selected(view, group, "tfr"), 2))
        if details.from_survey:
            values.append(cell_untyped(view.results.get_untyped(group, "women", "", "total"), 0, "n"))
        elif by_year:
            values.append(None if (year := year_of(details, group)) == NO_YEAR else str(year))
        return values

    return table(view, "progression", view.stub, columns, view.group_rows(group_cells))


def _beside_total(view: View, details: BirthOrderDetails, label: str, spanner: str) -> list[Column]:
    """Columns for an estimate, its limits if it has any, and the total if this is a group's report."""
    labels = [label, *(("Lower", "Upper") if details.from_survey else ())]
    return [Column(each, spanner) for each in (*labels, *(group.name for group in view.groups[1:]))]


def _with_total(view: View, details: BirthOrderDetails, measure: str, term: str, decimals: int) -> list[Cell]:
    parts = ("estimate", "lower", "upper") if details.from_survey else ("estimate",)
    own = [marked(selected(view, view.subject, measure, term), decimals, part) for part in parts]
    return own + [marked(selected(view, group, measure, term), decimals) for group in view.groups[1:]]


def _own_family(view: View, details: BirthOrderDetails) -> Table:
    shares = _beside_total(view, details, "Estimate", "Probability of this number")
    columns = shares + _beside_total(view, details, "Estimate", "Progression to one more")
    blank: list[Cell] = [None] * len(shares)
    rows = []
    for size in details.family_sizes:
        onward = blank if size.endswith("+") else _with_total(view, details, "ppr", size, 3)
        rows.append(Row(size, (*_with_total(view, details, "children", size, 3), *onward)))
    rows.append(Row("Mean (TFR)", (*_with_total(view, details, "tfr", "", 2), *blank), "total"))
    return table(view, "family", "Children", columns, rows, beside=len(view.groups) > 1)


def _own_ages(view: View, details: BirthOrderDetails) -> Table:
    spread = {"age_variance": "Variance", "age_q1": "Q1", "median_age": "Median", "age_q3": "Q3"}
    columns = _beside_total(view, details, "Estimate", "Mean age")
    columns += [*(Column(label, "Distribution of age") for label in spread.values()), Column("Interval")]
    rows = []
    for term in details.terms:
        values = _with_total(view, details, "mean_age", term, 2)
        values += [marked(selected(view, view.subject, measure, term), 2) for measure in spread]
        interval = selected(view, view.subject, "birth_interval", f"{int(term) - 1}-{term}")
        rows.append(Row(term, (*values, marked(interval, 2) if interval else None)))
    return table(view, "ages", "Order", columns, rows, beside=len(view.groups) > 1)


def _tempo(view: View, details: BirthOrderDetails) -> Table:
    periods = [sample.period for group in view.groups if (sample := details.samples.of.get(group))]
    terms = sorted(
        {term for period in periods if period for term in period.schedule.orders},
        key=lambda term: (int(term.rstrip("+")), term),
    )
    columns = [Column(term, "Yearly rise in the mean age, by order") for term in terms]
    columns += [Column(label, "Sum of the rates") for label in ("Unadjusted", "Adjusted")]

    def group_cells(group: Group) -> list[Cell]:
        shifts = (
            cell_untyped(view.results.get_untyped(group, "tempo_shift", term, OBSERVED), 3) for term in terms
        )
        return [
            *shifts,
            *(
                cell_untyped(view.results.get_untyped(group, "tfr", "", m), 3)
                for m in ("unadjusted", OBSERVED)
            ),
        ]

    return table(view, "tempo", view.stub, columns, view.group_rows(group_cells))
