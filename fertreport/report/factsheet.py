"""A fact sheet's table of key indicators, and its charts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from fertreport.document.figure import Figure
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.cells import cell
from fertreport.report.front_page import Offered, interval_text
from fertreport.report.marks import mark_sentences
from fertreport.report.view import View
from fertreport.results.groups import TOTAL, Breakdown, Group
from fertreport.results.notes import Note
from fertreport.results.rows import Results

# More would not fit on two pages.
MOST_INDICATORS = 30
MOST_EARLIER = 2
# So many fill the first page, and leave the second to the charts.
INDICATORS_IN_A_PAGE = range(13, 17)

Earlier = tuple[str, Mapping[str, Results]]


def indicator_table(offered: Sequence[Offered], earlier: Sequence[Earlier]) -> Table:
    """Urban, rural and total across, with the whole sample and the earlier surveys beside them."""
    view = offered[0].view
    say, subject, earlier = view.wording, view.subject, earlier[-MOST_EARLIER:]
    parts = _by_residence(view)
    spanner = view.name(subject) if view.focus else ""
    columns = [Column(name, spanner) for name in (*parts.values(), say("report.total"))]
    columns.append(Column(say("report.front.interval", level=view.level), spanner))
    columns += [Column(say("report.whole"))] if view.focus else []
    columns += [Column(name, say("report.factsheet.earlier", count=len(earlier))) for name, _ in earlier]

    def row_of(each: Offered) -> Row:
        indicator, results = each.indicator, each.view.results
        cells: list[Cell] = [cell(indicator.row(results, group)) for group in (*parts, subject)]
        cells.append(interval_text(each.row, view, "range"))
        cells += [cell(indicator.row(results, TOTAL))] if view.focus else []
        for _, analyses in earlier:
            then = indicator.row(analyses.get(each.view.analysis, Results(())), subject)
            cells.append(cell(then) if then else None)
        return Row(say("report.front.with_unit", label=indicator.label, unit=indicator.unit), tuple(cells))

    rows: list[Row] = []
    notes: list[str] = []
    for analysis, of_chapter in groupby(offered[:MOST_INDICATORS], lambda each: each.view.analysis):
        rows.append(Row(say(f"{analysis}.heading"), kind="heading"))
        for each in of_chapter:
            rows.append(row_of(each))
            notes += mark_sentences(rows[-1:], each.indicator.base, view.settings.limits, say)
    if len(offered) > MOST_INDICATORS:
        notes.append(say("report.factsheet.more", count=len(offered) - MOST_INDICATORS))
    title, stub = say("report.factsheet.title"), say("report.factsheet.stub")
    note = " ".join(dict.fromkeys(notes))
    return Table(title, stub, tuple(columns), tuple(rows), (note,) if note else (), view.source)


def sheet_charts(charts: Sequence[Figure], indicators: int, has_cautions: bool) -> list[Figure]:
    """Two at most: side by side, or at full width where they have a page to themselves."""
    if indicators in INDICATORS_IN_A_PAGE and not has_cautions:
        return [replace(each, height=1.8, source="") for each in charts[:2]]
    return [replace(each, half=len(charts) > 1, height=1.6, source="") for each in charts[:2]]


def _by_residence(view: View) -> dict[Group, str]:
    """The subject's urban and rural parts, where it has both."""
    for breakdown in filter(_is_residence, (*view.characteristics, *view.groupings)):
        parts = {
            view.focus.crossed(group) if view.focus else group: view.name(group) for group in breakdown.groups
        }
        parts = {group: name for group, name in parts.items() if group in view.results}
        if 1 < len(parts) <= 3:
            return parts
    return {}


def _is_residence(breakdown: Breakdown) -> bool:
    if isinstance(breakdown.label, Note) and breakdown.label.key.endswith(".residence"):
        return True
    # So the words begin in English, French, Spanish and Portuguese.
    return {"urb", "rur"} <= {name[:3].casefold() for name in breakdown.names}
