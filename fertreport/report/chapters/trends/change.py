"""The tables and the chart of the change since one earlier survey."""

from collections.abc import Iterator
from dataclasses import replace

from fertreport.document.figure import Axis, Figure, Intervals, Panel
from fertreport.document.model import Block, Heading
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.background import background_table
from fertreport.report.cells import cell, cells, reportable
from fertreport.report.heads import columns, head
from fertreport.report.marks import Unit, mark_sentences
from fertreport.report.ranking import LETTERS_IN_LINE, MOST_NAMED
from fertreport.report.view import View
from fertreport.results.details.trends import SurveyComparison
from fertreport.results.groups import TOTAL, Breakdown, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.trends import ASFR, HEADLINES, SAME_PERIOD, TFR, Compared
from fertreport.results.rows import Estimate

# How far a group's two estimates stand above and below its line.
OFFSET = 0.17
BASES: dict[str, Unit] = {
    "gfr": "woman-years",
    "cbr": "woman-years",
    "wanted_tfr": "woman-years",
    "birth_interval": "intervals",
}


def informed(view: View, comparison: SurveyComparison) -> View:
    ages = comparison.ages
    return view.with_values(
        scenario=comparison.scenario,
        then=comparison.name,
        then_period=comparison.period.name,
        now_period=comparison.later_period,
        first=ages.first,
        last=ages.last,
        partial=(ages.first, ages.last) != (15, 49),
        name=view.name(view.focus) if view.focus else "",
    )


def row_of(
    view: View, group: Group, measure: Measure, term: str = "", method: str | None = None
) -> Estimate | None:
    """From a view that is `informed` of one comparison."""
    return view.results.get(group, measure, term, method, view.values["scenario"])


def blocks(view: View, comparison: SurveyComparison) -> Iterator[Block]:
    yield Heading(view.text("change.heading"))
    yield _by_group(view, comparison)
    for grouping in view.groupings if view.compares else ():
        yield from _chart(view, comparison, grouping)
    if row_of(view, view.subject, TFR.change):
        yield _by_age(view, comparison)
        if comparison.headlines:
            yield _indicators(view, comparison)
    if comparison.same_period:
        yield _same_period(view, comparison)


def _tests(view: View) -> tuple[str, ...]:
    """With no groups there is nothing to correct for."""
    return ("design", "holm") if view.has_background else ("design",)


def _cells(view: View, group: Group, measures: Compared, term: str, tests: tuple[str, ...]) -> list[Cell]:
    """Blank for a group that has no match."""
    change = row_of(view, group, measures.change, term)
    found: list[Cell] = [cell(row_of(view, group, each, term)) for each in (measures.earlier, measures.later)]
    found += cells(change, "estimate", "lower", "upper")
    found += (replace(cell(row_of(view, group, measures.p, term, each)), form="p", note="") for each in tests)
    return found if change else [None] * len(found)


def _heads(
    view: View,
    comparison: SurveyComparison,
    tests: tuple[str, ...],
    difference: str = "change",
    spanner: str = "",
) -> list[Column]:
    surveys = [Column(name, spanner) for name in (comparison.name, comparison.later_name)]
    p = ("p" if each == "design" else each for each in tests)
    return [*surveys, *columns(view, difference), *view.interval_columns(), *columns(view, *p)]


def _by_group(view: View, comparison: SurveyComparison) -> Table:
    tests = _tests(view)
    rows = view.background_rows(lambda group: _cells(view, group, TFR, "", tests))
    notes = [
        " ".join(map(view.wording.phrase, each))
        for each in (comparison.remarks, filter(None, [comparison.verdict]))
    ]
    heads = _heads(view, comparison, tests, spanner=head(view, "tfr"))
    if view.focus:
        return view.table("change", view.stub, heads, rows, unit="woman-years", notes=notes)
    return background_table(view, "change", heads, rows, unit="woman-years", notes=notes)


def _by_age(view: View, comparison: SurveyComparison) -> Table:
    rows = [Row(term, tuple(_cells(view, view.subject, ASFR, term, ()))) for term in comparison.ages.terms]
    heads, place = _heads(view, comparison, ()), view.place_of(view.subject)
    return view.table("by_age", head(view, "age"), heads, rows, unit="woman-years", place=place)


def _indicators(view: View, comparison: SurveyComparison) -> Table:
    tests = ("design", "holm") if view.focus else ("design",)
    rows = [
        Row(
            view.text(f"headlines.{name}"),
            tuple(_cells(view, view.subject, HEADLINES[name].compared, HEADLINES[name].term, tests)),
        )
        for name in comparison.headlines
    ]
    heads, place = _heads(view, comparison, tests), view.place_of(view.subject)
    # Each indicator's marks are explained in what its own limits count.
    marks = dict.fromkeys(
        sentence
        for name, row in zip(comparison.headlines, rows, strict=True)
        for sentence in mark_sentences([row], BASES.get(name, "women"), view.settings.limits, view.wording)
    )
    table = view.table("indicators", head(view, "indicator"), heads, (), notes=[" ".join(marks)], place=place)
    return replace(table, rows=tuple(rows))


def _same_period(view: View, comparison: SurveyComparison) -> Table:
    tests = ("design", "holm") if view.groupings else ("design",)
    rows = view.group_rows(lambda group: _cells(view, group, SAME_PERIOD, comparison.same_period, tests))
    heads = _heads(view, comparison, tests, "gap", head(view, "reported_in"))
    return view.table("same_period", view.stub, heads, rows, unit="woman-years", ages=comparison.same_period)


def _chart(view: View, comparison: SurveyComparison, grouping: Breakdown) -> Iterator[Figure]:
    """Groups in the order of today's TFR, with the whole sample last."""
    pairs = {}
    for group in (*grouping.groups, TOTAL):
        then, now = row_of(view, group, TFR.earlier), row_of(view, group, TFR.later)
        if then and now and reportable(then) and reportable(now):
            pairs[group] = then, now
    if len(pairs) < 2:
        return
    order = sorted(pairs, key=lambda group: (group == TOTAL, -pairs[group][1].estimate))

    def mark(side: int, label: str) -> Intervals:
        x, lower, upper = (
            [getattr(pairs[group][side], part) for group in order] for part in ("estimate", "lower", "upper")
        )
        return Intervals(
            x, lower, upper, [y + (2 * side - 1) * OFFSET for y in range(len(order))], label, 1 - side
        )

    names = [view.name(group) for group in order]
    y = Axis("", tuple((float(at), name) for at, name in enumerate(names)), downward=True)
    height = min(0.9 + 0.26 * sum(1 + len(name) // LETTERS_IN_LINE for name in names), 7.8)
    if len(names) > MOST_NAMED:
        y, height = Axis(view.wording("report.ranking.unnamed", count=len(names)), (), downward=True), 4.5
    panel = Panel((mark(0, comparison.name), mark(1, comparison.later_name)))
    x, place = Axis(head(view, "children")), view.place_by(grouping)
    yield view.figure("then_and_now", [panel], x, y, height=height, place=place)
