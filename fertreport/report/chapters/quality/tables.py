"""The tables and the figure of data quality."""

from collections.abc import Iterator

from fertreport.analyses.quality.estimate import QualityDetails
from fertreport.document.figure import Axis, Bars, Figure, Line, Mark, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.view import View, cell_untyped, cells_untyped, reportable
from fertreport.results.groups import TOTAL, Group
from fertreport.results.rows import Estimate


def blocks(view: View, details: QualityDetails) -> Iterator[Block]:
    set_aside = [row for row in view.results.of(TOTAL) if row.key.measure == "set_aside"]
    yield Paragraph(view.text("intro", set_aside=bool(set_aside)))
    yield from _single_years(view, details)
    if details.whipple:
        yield _indices(view, details)
    if details.gaps:
        yield _gaps(view, details)
    if set_aside:
        yield _set_aside(view, set_aside)


def _base(row: Estimate | None) -> Number:
    return Number(row.n if row else 0)


def _single_years(view: View, details: QualityDetails) -> Iterator[Figure]:
    def percents(group: Group) -> dict[int, float]:
        rows = {age: view.results.get_untyped(group, "age_share", str(age), "design") for age in details.ages}
        return {age: 100 * row.estimate for age, row in rows.items() if row and reportable(row)}

    if not (own := percents(view.subject)):
        return
    marks: list[Mark] = []
    for series, label in enumerate(("Other ages", "Ages that end in 0 or 5")):
        if ages := [age for age in own if (age % 5 == 0) == series]:
            marks.append(Bars(tuple(ages), [own[age] for age in ages], label, series))
    if view.focus:
        whole = percents(TOTAL)
        marks.append(Line(list(whole), list(whole.values()), "Whole sample"))
    step = 5 if len(own) > 10 else 1
    x = Axis("Age in completed years", tuple((age, str(age)) for age in own if age % step == 0))
    y = Axis("Per cent of women", from_zero=True)
    yield view.figure("ages", [Panel(tuple(marks))], x, y, height=2.2, place=view.place_of(view.subject))


def _indices(view: View, details: QualityDetails) -> Table:
    spanner = view.text("indices.whipple")
    columns = [Column(label, spanner) for label in ("Index", "Lower", "Upper", "Women")]
    if details.myers:
        columns += [Column(label, view.text("indices.myers")) for label in ("Index", "Women")]

    def values(group: Group) -> list[Cell]:
        whipple, myers = (
            view.results.get_untyped(group, name, "", "design") for name in ("whipple", "myers")
        )
        first = [*cells_untyped(whipple, 1, "estimate", "lower", "upper"), _base(whipple)]
        return [*first, cell_untyped(myers, 1), _base(myers)] if details.myers else first

    return view.table("indices", view.stub, columns, view.group_rows(values))


def _gaps(view: View, details: QualityDetails) -> Table:
    def values(group: Group) -> list[Cell]:
        rows = [view.results.get_untyped(group, "age_gap", str(gap), "share") for gap in details.gaps]
        return [*(cell_untyped(row, 1, scale=100) for row in rows), _base(rows[0])]

    columns = [
        Column(view.text("gaps.column", gap=gap), "Reported minus rebuilt age") for gap in details.gaps
    ]
    return view.table("gaps", view.stub, [*columns, Column("Women")], view.group_rows(values))


def _set_aside(view: View, counts: list[Estimate]) -> Table:
    rows = [Row(row.key.term[:1].upper() + row.key.term[1:], (cell_untyped(row, 0),)) for row in counts]
    return view.table("set_aside", "Reason", [Column("Records")], rows)
