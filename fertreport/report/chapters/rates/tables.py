"""The tables and figures of current fertility."""

from collections.abc import Iterator
from math import isnan, nan

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.chapters.rates.tfr_map import tfr_map
from fertreport.report.heads import columns, head, limit_columns
from fertreport.report.view import Part, View, cell, cells, reportable
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.rates import ASFR, RATES, TFR, WOMEN

WITH_ERRORS: tuple[Part, ...] = ("estimate", "se", "lower", "upper")
MOST_AGE_TICKS = 12


def blocks(view: View, details: RatesDetails) -> Iterator[Block]:
    yield Paragraph(view.text("intro"))
    yield _current(view, details)
    yield from _schedule(view, details)
    if view.compares:
        yield _by_group(view, details)
        yield _summary(view, details)
        yield from view.rankings("ranking", lambda g: view.results.get(g, TFR), head(view, "children"))
        yield from tfr_map(view)


def _current(view: View, details: RatesDetails) -> Table:
    groups = view.groups if view.focus else [view.subject]
    if view.focus:
        keys = ("rate", "se", "lower", "upper")
        heads = [each for group in groups for each in columns(view, *keys, spanner=view.name(group))]
    else:
        heads = columns(view, "rate", "standard_error") + limit_columns(view, "confidence_limits")

    def row(label: str, measure: Measure, term: str = "") -> Row:
        found = (view.results.get(group, measure, term) for group in groups)
        values = tuple(value for each in found for value in cells(each, *WITH_ERRORS))
        return Row(label, values, "total" if measure == TFR else "body")

    rows = [row(term, ASFR, term) for term in details.ages.terms]
    rows += [row(head(view, name), RATES[name].rate) for name in details.summaries]
    notes = [view.text("units"), view.text("notes.limits") if view.focus else ""]
    if "grr" in details.summaries and "nrr" not in details.summaries:
        notes.append(view.text("notes.no_life_table"))
    place = view.place_of(view.subject)
    return view.table(
        "current", head(view, "age"), heads, rows, unit="woman-years", notes=[" ".join(notes)], place=place
    )


def _by_group(view: View, details: RatesDetails) -> Table:
    terms = details.ages.terms
    rows = view.group_rows(lambda group: [cell(view.results.get(group, ASFR, term)) for term in terms])
    heads = [Column(term, head(view, "age")) for term in terms]
    return view.table("by_group", view.stub, heads, rows, unit="woman-years")


def _summary(view: View, details: RatesDetails) -> Table:
    others, get = details.summaries[1:], view.results.get
    heads = columns(view, "tfr", "se") + limit_columns(view, "limits") + columns(view, *others, "women")

    def group_cells(group: Group) -> list[Cell]:
        rates = (cell(get(group, RATES[name].rate)) for name in others)
        return [*cells(get(group, TFR), *WITH_ERRORS), *rates, cell(get(group, WOMEN))]

    notes = [view.text("summary.units")]
    return view.table(
        "summary", view.stub, heads, view.group_rows(group_cells), unit="woman-years", notes=notes
    )


def _schedule(view: View, details: RatesDetails) -> Iterator[Figure]:
    terms, middles = details.ages.terms, details.ages.middles

    def values(group: Group, part: Part) -> list[float]:
        rows = [view.results.get(group, ASFR, term) for term in terms]
        return [cell(row, part).value if reportable(row) else nan for row in rows]

    subject = view.subject
    estimates, lower, upper = values(subject, "estimate"), values(subject, "lower"), values(subject, "upper")
    if all(map(isnan, estimates)):
        return
    marks = [Line(middles, estimates, view.name(subject) if view.focus else "", 0, True, lower, upper)]
    if view.focus:
        marks.append(Line(middles, values(TOTAL, "estimate"), view.wording("report.whole"), 1))
    ticks = tuple(zip(middles, terms, strict=True)) if len(terms) <= MOST_AGE_TICKS else None
    x, y = Axis(head(view, "age"), ticks), Axis(head(view, "births_per_1000"), from_zero=True)
    yield view.figure("schedule", [Panel(tuple(marks))], x, y, height=2.4, place=view.place_of(subject))
