"""The figures of current fertility."""

from collections.abc import Iterator
from math import isnan, nan

from fertreport.document.figure import Axis, Figure, Intervals, Line, Mark, Panel
from fertreport.report.cells import Part, cell, reportable
from fertreport.report.heads import head
from fertreport.report.ranking import MOST_NAMED, height_for
from fertreport.report.view import View
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.rates import ASFR, TFR, WANTED_TFR

MOST_AGE_TICKS = 12


def schedule(view: View, details: RatesDetails) -> Iterator[Figure]:
    terms, middles, subject = details.ages.terms, details.ages.middles, view.subject

    def values(group: Group, part: Part = "estimate") -> list[float]:
        rows = [view.results.get(group, ASFR, term) for term in terms]
        return [cell(row, part).value if reportable(row) else nan for row in rows]

    estimates = values(subject)
    if all(map(isnan, estimates)):
        return
    band = (values(subject, "lower"), values(subject, "upper")) if details.has_errors else (None, None)
    marks = [Line(middles, estimates, view.name(subject) if view.focus else "", 0, True, *band)]
    if view.focus and TOTAL in view.results:
        marks.append(Line(middles, values(TOTAL), view.row_name(TOTAL), 1))
    ticks = tuple(zip(middles, terms, strict=True)) if len(terms) <= MOST_AGE_TICKS else None
    x, y = Axis(head(view, "age"), ticks), Axis(head(view, "births_per_1000"), from_zero=True)
    yield view.figure("schedule", [Panel(tuple(marks))], x, y, height=2.4, place=view.place_of(subject))


def wanted_and_actual(view: View) -> Iterator[Figure]:
    """The rows of the table of wanted fertility, each with its two rates."""
    groups: list[Group] = []

    def listed(group: Group) -> tuple[()]:
        groups.append(group)
        return ()

    names = [row.label for row in view.background_rows(listed) if row.kind != "heading"]
    pairs = [(view.results.get(group, WANTED_TFR), view.results.get(group, TFR)) for group in groups]
    shown = [(name, *pair) for name, pair in zip(names, pairs, strict=True) if all(map(reportable, pair))]
    if not 1 < len(shown) <= MOST_NAMED:
        return
    places = [float(at) for at in range(len(shown))]
    wanted, actual = [cell(row).value for _, row, _ in shown], [cell(row).value for _, _, row in shown]
    marks: tuple[Mark, ...] = (
        Intervals(actual, wanted, actual, places, view.text("indicators.tfr.label"), 0),
        Intervals(wanted, wanted, wanted, places, view.text("indicators.wanted.label"), 1),
    )
    y = Axis("", tuple((at, name) for at, (name, *_) in zip(places, shown, strict=True)), downward=True)
    height, place = height_for(len(shown)), view.background_place
    yield view.figure(
        "wanted_chart", [Panel(marks)], Axis(head(view, "children")), y, height=height, place=place
    )
