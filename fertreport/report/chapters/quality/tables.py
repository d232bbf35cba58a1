"""The figure and tables on reported ages, and the table of records set aside."""

from collections.abc import Iterator

from fertreport.document.figure import Axis, Bars, Figure, Line, Mark, Panel
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.cells import cell, cells, reportable
from fertreport.report.view import View
from fertreport.results.details.quality import QualityDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measures.quality import AGE_GAP, AGE_SHARE, MYERS, SET_ASIDE, WHIPPLE
from fertreport.results.rows import Estimate


def _base(row: Estimate | None) -> Number:
    return Number(row.n if row else 0)


def single_years(view: View, details: QualityDetails) -> Iterator[Figure]:
    def percents(group: Group) -> dict[int, float]:
        rows = {age: view.results.get(group, AGE_SHARE, str(age)) for age in details.ages}
        return {age: cell(row).value for age, row in rows.items() if row and reportable(row)}

    if not (own := percents(view.subject)):
        return
    marks: list[Mark] = []
    for series, label in enumerate((view.text("ages.other"), view.text("ages.preferred"))):
        if ages := [age for age in own if (age % 5 == 0) == series]:
            marks.append(Bars(tuple(ages), [own[age] for age in ages], label, series))
    if view.focus:
        whole = percents(TOTAL)
        marks.append(Line(list(whole), list(whole.values()), view.wording("report.whole")))
    step = 5 if len(own) > 10 else 1
    x = Axis(view.text("ages.x"), tuple((age, str(age)) for age in own if age % step == 0))
    y = Axis(view.text("ages.y"), from_zero=True)
    yield view.figure("ages", [Panel(tuple(marks))], x, y, height=2.2, place=view.place_of(view.subject))


def indices(view: View, details: QualityDetails) -> Table:
    def headed(index: str, *keys: str) -> list[Column]:
        return [Column(view.text(f"columns.{key}"), view.text(f"indices.{index}")) for key in keys]

    columns = headed("whipple", "index", "lower", "upper", "women")
    if details.myers:
        columns += headed("myers", "index", "women")

    def values(group: Group) -> list[Cell]:
        whipple, myers = view.results.get(group, WHIPPLE), view.results.get(group, MYERS)
        first = [*cells(whipple, "estimate", "lower", "upper"), _base(whipple)]
        return [*first, cell(myers), _base(myers)] if details.myers else first

    return view.table("indices", view.stub, columns, view.group_rows(values))


def gaps(view: View, details: QualityDetails) -> Table:
    def values(group: Group) -> list[Cell]:
        rows = [view.results.get(group, AGE_GAP, str(gap)) for gap in details.gaps]
        return [*map(cell, rows), _base(rows[0])]

    columns = [Column(view.text("gaps.column", gap=gap), view.text("gaps.spanner")) for gap in details.gaps]
    columns.append(Column(view.text("columns.women")))
    return view.table("gaps", view.stub, columns, view.group_rows(values))


def set_aside(view: View, details: QualityDetails) -> Table:
    rows = []
    for term, reason in details.reasons.items():
        label = view.wording.phrase(reason)
        rows.append(Row(label[:1].upper() + label[1:], (cell(view.results.get(TOTAL, SET_ASIDE, term)),)))
    return view.table("set_aside", view.text("set_aside.stub"), [Column(view.text("set_aside.column"))], rows)
