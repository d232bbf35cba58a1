"""The headline figures that open a report, a fact sheet and the index."""

from collections.abc import Sequence
from dataclasses import replace
from math import isnan
from typing import NamedTuple

from fertreport.document.figure import Axis, Figure
from fertreport.document.model import Headline
from fertreport.document.numbers import cell_text
from fertreport.document.table import Row
from fertreport.document.wording import capital
from fertreport.report.cells import cell, reportable
from fertreport.report.indicator import Indicator
from fertreport.report.marks import is_small, mark_sentences
from fertreport.report.ranking import ranking
from fertreport.report.view import View
from fertreport.results.groups import Group
from fertreport.results.rows import Estimate

MOST_HEADLINES = 4
# More would push the findings off the page.
MOST_GROUPS_IN_CHART = 10


class Offered(NamedTuple):
    """An indicator, with the view of the analysis that has its rows."""

    indicator: Indicator
    view: View

    @property
    def row(self) -> Estimate | None:
        return self.indicator.row(self.view.results, self.view.subject)


class KeyFigure(NamedTuple):
    """A group's leading indicator, for the index. `order` sorts it, and is None if it is withheld."""

    head: str
    value: str
    interval_head: str
    interval: str
    order: float | None
    mark_notes: tuple[str, ...]


def leading(offered: Sequence[Offered]) -> list[Offered]:
    """Those printed large: the headlines that can be shown, made up to two from the others."""
    shown = [each for each in offered if reportable(each.row)]
    chosen = [each for each in shown if each.indicator.headline]
    others = [each for each in shown if not each.indicator.headline]
    return (chosen + others[: max(2 - len(chosen), 0)])[:MOST_HEADLINES]


def headlines(offered: Sequence[Offered]) -> tuple[Headline, ...]:
    return tuple(
        Headline(
            each.indicator.label,
            cell_text(cell(each.row), each.view.wording.decimal_comma),
            each.indicator.unit,
            interval_text(each.row, each.view, "between"),
        )
        for each in leading(offered)
    )


def headlines_note(offered: Sequence[Offered]) -> str:
    rows = [(each.row, each.view) for each in leading(offered)]
    if not rows:
        return ""
    view = rows[0][1]
    has_ranges = any(row and not isnan(row.lower) for row, _ in rows)
    has_small = any(row and is_small(row.flags) for row, _ in rows)
    return view.wording("report.front.note", level=view.level, ranges=has_ranges, small=has_small)


def groups_chart(offered: Sequence[Offered]) -> Figure | None:
    """The leading indicator in each group, where a report compares a few and all can be shown."""
    if not offered or not offered[0].view.compares:
        return None
    indicator, view = offered[0]
    grouping, say = view.groupings[0], view.wording
    rows = [indicator.row(view.results, group) for group in grouping.groups]
    named = [(view.name_in(row), row) for row in rows if row and reportable(row)]
    if not 2 < len(named) == len(rows) <= MOST_GROUPS_IN_CHART:
        return None
    total = offered[0].row
    chart = ranking(named, total if reportable(total) else None, view.level, say)
    title = say("report.front.chart.title", label=indicator.label, place=view.place_by(grouping))
    x = Axis(capital(indicator.unit))
    return Figure(title, say("report.front.chart.alt"), (chart.panel,), x, chart.y, height=chart.height)


def key_figure(offered: Offered, group: Group) -> KeyFigure:
    indicator, view = offered
    row = indicator.row(view.results, group)
    return KeyFigure(
        view.wording("report.front.with_unit", label=indicator.label, unit=indicator.unit),
        cell_text(cell(row), view.wording.decimal_comma),
        view.wording("report.front.interval", level=view.level),
        interval_text(row, view, "range"),
        row.estimate if row and reportable(row) else None,
        tuple(mark_sentences([Row("", (cell(row),))], indicator.base, view.settings.limits, view.wording)),
    )


def interval_text(row: Estimate | None, view: View, form: str) -> str:
    if row is None or not reportable(row) or isnan(row.lower) or isnan(row.upper):
        return ""
    lower, upper = (
        cell_text(replace(limit, brackets=""), view.wording.decimal_comma)
        for limit in (cell(row, "lower"), cell(row, "upper"))
    )
    return view.wording(f"report.front.{form}", lower=lower, upper=upper)
