"""The tables and the figure of rates by period."""

from collections.abc import Iterator
from math import nan

import numpy as np

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.background import background_table
from fertreport.report.cells import cell, cells, reportable
from fertreport.report.chapters.history.comparisons import p_cell
from fertreport.report.heads import columns, head
from fertreport.report.view import View
from fertreport.results.details.history import HistoryDetails, PastPeriod
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.measures.history import (
    ASFR,
    PARTIAL_TFR,
    PARTIAL_TFR_CHANGE,
    PARTIAL_TFR_CHANGE_P,
    versus,
)
from fertreport.results.rows import Estimate


def blocks(view: View, details: HistoryDetails) -> Iterator[Block]:
    if not details.periods:
        return
    yield Heading(view.text("periods.heading"))
    if len(details.periods) > 1:
        yield Paragraph(view.text("periods.intro"))
    yield _by_age(view, details)
    yield from _schedules(view, details)
    if details.common and len(details.periods) > 1:
        yield _by_group(view, details)


def change(view: View, details: HistoryDetails, group: Group, measure: Measure) -> Estimate | None:
    """From the earliest period to the latest."""
    scenario = versus(details.periods[0].scenario, details.periods[-1].scenario)
    return view.results.get(group, measure, details.common_term, scenario=scenario)


def partial_tfr(view: View, details: HistoryDetails, group: Group, period: PastPeriod) -> Estimate | None:
    return view.results.get(group, PARTIAL_TFR, details.common_term, scenario=period.scenario)


def _by_age(view: View, details: HistoryDetails) -> Table:
    groups = view.groups if view.focus else [view.subject]
    pairs = [(group, period) for group in groups for period in details.periods]
    spanner = view.text("periods.spanner")
    heads = [
        Column(view.wording.phrase(period.label), view.row_name(group) if view.focus else spanner)
        for group, period in pairs
    ]

    def rate(group: Group, period: PastPeriod, term: str) -> Cell:
        row = view.results.get(group, ASFR, term, scenario=period.scenario)
        return cell(row) if row else None

    rows = [Row(term, tuple(rate(*pair, term) for pair in pairs)) for term in details.ages.terms]
    rows = [row for row in rows if any(row.cells)]
    if details.common:
        totals = tuple(cell(partial_tfr(view, details, *pair)) for pair in pairs)
        rows.append(Row(head(view, "partial_tfr"), totals, "total"))
    place = view.place_of(view.subject)
    return view.table("periods", head(view, "age_at_birth"), heads, rows, unit="woman-years", place=place)


def _by_group(view: View, details: HistoryDetails) -> Table:
    def values(group: Group) -> list[Cell]:
        totals = [cell(partial_tfr(view, details, group, period)) for period in details.periods]
        difference = cells(change(view, details, group, PARTIAL_TFR_CHANGE), "estimate", "lower", "upper")
        return [*totals, *difference, p_cell(change(view, details, group, PARTIAL_TFR_CHANGE_P))]

    heads = [
        Column(view.wording.phrase(each.label), view.text("periods.spanner")) for each in details.periods
    ]
    heads += columns(view, "change", "lower", "upper", "p", spanner=head(view, "first_to_last"))
    return background_table(view, "trend", heads, view.background_rows(values), unit="woman-years")


def _schedules(view: View, details: HistoryDetails) -> Iterator[Figure]:
    ages, lines = details.ages, []
    middles = ages.middles
    for series, period in enumerate(details.periods):
        rows = [view.results.get(view.subject, ASFR, term, scenario=period.scenario) for term in ages.terms]
        rates = [cell(row).value if reportable(row) else nan for row in rows]
        if not np.isnan(rates).all():
            lines.append(Line(middles, rates, view.text("periods.name", label=period.label), series, True))
    if lines:
        x = Axis(head(view, "age_at_birth"), tuple(zip(middles, ages.terms, strict=True)))
        y = Axis(head(view, "births_per_1000"), from_zero=True)
        yield view.figure(
            "schedules", [Panel(tuple(lines))], x, y, height=2.4, place=view.place_of(view.subject)
        )
