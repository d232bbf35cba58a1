"""What the chapter's tables share: marked cells, column heads, and the choice of a total to quote."""

from collections.abc import Sequence
from dataclasses import replace

from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.cells import Part, cell, cells
from fertreport.report.view import View
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import Group
from fertreport.results.measures.marital import AS_REPORTED, ASMFR, BOUNDARY, SINCE_UNION, TMFR
from fertreport.results.rows import Estimate

BOUNDARY_MARK = "‡"
LIMITS: tuple[Part, ...] = ("lower", "upper")


def quoted_method(details: MaritalDetails) -> str:
    return SINCE_UNION if details.union_period else "design"


def quoted_total(view: View, details: MaritalDetails, group: Group) -> Estimate | None:
    """The total that findings and rankings give: from age 20, where there is one."""
    return view.results.get(group, TMFR, details.totals[-1], quoted_method(details), AS_REPORTED)


def total_ages(details: MaritalDetails, term: str) -> str:
    return term or f"{details.ages.first}-{details.ages.last}"


def as_reported(view: View, details: MaritalDetails, group: Group, term: str, method: str) -> Estimate | None:
    """An age group's rate, or a total."""
    return view.results.get(group, TMFR if term in details.totals else ASMFR, term, method, AS_REPORTED)


def age_row(view: View, details: MaritalDetails, term: str, values: Sequence[Cell]) -> Row:
    if term in details.totals:
        return Row(view.text("heads.total", ages=total_ages(details, term)), tuple(values), "total")
    return Row(term, tuple(values))


def marked(row: Estimate | None, *parts: Part, decimals: int | None = None) -> list[Cell]:
    """The estimate, marked if it holds a rate of exactly 0 or 1, and then the row's other `parts`."""
    first = cell(row, decimals=decimals)
    if row and BOUNDARY in row.flags:
        first = replace(first, note=first.note + BOUNDARY_MARK)
    return [first, *cells(row, *parts, decimals=decimals)]


def heads(view: View, *keys: str, spanner: str = "") -> list[Column]:
    """Columns, by their keys under `heads` in the wording."""
    above = view.text(f"heads.{spanner}") if spanner else ""
    return [Column(view.text(f"heads.{key}"), above) for key in keys]


def marked_table(
    view: View, key: str, stub: str, columns: Sequence[Column], rows: Sequence[Row], in_years: bool = False
) -> Table:
    numbers = (each for row in rows for each in row.cells if isinstance(each, Number))
    has_mark = any(BOUNDARY_MARK in each.note and not each.withheld for each in numbers)
    return view.table(
        key,
        stub,
        columns,
        rows,
        unit="woman-years" if in_years else "women",
        notes=[view.text("notes.boundary")] if has_mark else [],
        subject=view.place_of(view.subject),
    )
