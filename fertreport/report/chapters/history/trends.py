"""The tables and the figure of rates by period."""

from collections.abc import Iterator
from math import nan

import numpy as np

from fertreport.analyses.history.estimate import HistoryDetails
from fertreport.analyses.history.sample import Period
from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.view import View, cell_untyped, cells_untyped, reportable
from fertreport.results.groups import Group
from fertreport.results.rows import Estimate


def blocks(view: View, details: HistoryDetails) -> Iterator[Block]:
    yield Heading(view.text("periods.heading"))
    yield Paragraph(view.text("periods.intro"))
    yield _by_age(view, details)
    yield from _schedules(view, details)
    if view.compares and details.common:
        yield _by_group(view, details)


def partial_tfr(view: View, details: HistoryDetails, group: Group, period: Period) -> Estimate | None:
    return view.results.get_untyped(group, "partial_tfr", details.common_term, "ratio", period.scenario)


def _by_age(view: View, details: HistoryDetails) -> Table:
    groups = view.groups if view.focus else [view.subject]
    pairs = [(group, period) for group in groups for period in details.periods]
    spanner = view.text("periods.spanner")
    columns = [Column(period.label, group.name if view.focus else spanner) for group, period in pairs]

    def rate(group: Group, period: Period, term: str) -> Cell:
        row = view.results.get_untyped(group, "asfr", term, "ratio", period.scenario)
        return cell_untyped(row, 0, scale=1000) if row else None

    rows = [Row(term, tuple(rate(*pair, term) for pair in pairs)) for term in details.ages.labels]
    rows = [row for row in rows if any(row.cells)]
    if details.common:
        totals = tuple(cell_untyped(partial_tfr(view, details, *pair), 2) for pair in pairs)
        rows.append(Row(f"TFR {details.common_term}", totals, "total"))
    place = view.place_of(view.subject)
    return view.table("periods", "Age at the birth", columns, rows, unit="woman-years", place=place)


def _by_group(view: View, details: HistoryDetails) -> Table:
    columns = [
        Column(label, view.text("periods.name", label=period.label))
        for period in details.periods
        for label in ("TFR", "SE")
    ]
    rows = view.group_rows(
        lambda group: [
            each
            for period in details.periods
            for each in cells_untyped(partial_tfr(view, details, group, period), 2, "estimate", "se")
        ]
    )
    return view.table("trend", view.stub, columns, rows, unit="woman-years")


def _schedules(view: View, details: HistoryDetails) -> Iterator[Figure]:
    ages, lines = details.ages, []
    middles = np.array(ages.edges[:-1]) + (ages.widths - 1) / 2
    for series, period in enumerate(details.periods):
        rows = [
            view.results.get_untyped(view.subject, "asfr", term, "ratio", period.scenario)
            for term in ages.labels
        ]
        rates = [1000 * row.estimate if row and reportable(row) else nan for row in rows]
        if not np.isnan(rates).all():
            lines.append(Line(middles, rates, view.text("periods.name", label=period.label), series, True))
    if lines:
        x = Axis("Age at the birth", tuple(zip(middles, ages.labels, strict=True)))
        y = Axis("Births per 1,000 women", from_zero=True)
        yield view.figure(
            "schedules", [Panel(tuple(lines))], x, y, height=2.4, place=view.place_of(view.subject)
        )
