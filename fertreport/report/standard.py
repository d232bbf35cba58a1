"""What the chapters of standard tables share: rows by part, numbers of cases, and sampling errors."""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import isnan
from typing import NamedTuple

from fertreport.document.model import Block
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.cells import cell, reportable
from fertreport.report.chapter import Chapter
from fertreport.report.error_columns import error_cells, error_columns
from fertreport.report.marks import is_small
from fertreport.report.view import View
from fertreport.results.details.standard import StandardDetails
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.measures.standard import deft_of
from fertreport.results.rows import Estimate


class ErrorLine(NamedTuple):
    """A line of the appendix. `base` has the weighted base. `deft` is for a measure that names its own."""

    label: str
    measure: Measure
    base: Measure
    term: str = ""
    deft: Measure | None = None


class StandardChapter(Chapter[StandardDetails]):
    """Every sentence of its wording is offered `ages`, `ever_married` and `pregnancies`."""

    details_type = StandardDetails

    @abstractmethod
    def error_lines(self, view: View, details: StandardDetails) -> Sequence[ErrorLine]: ...

    def methods(self, view: View, details: StandardDetails) -> Iterable[str]:
        return informed(view, details).texts("methods.text")

    def r_method(self, view: View, details: StandardDetails) -> str:
        return view.text("methods.r")

    def sampling_errors(self, view: View, details: StandardDetails) -> Iterable[Block]:
        view = informed(view, details)
        return error_tables(view, self.error_lines(view, details))


def informed(view: View, details: StandardDetails) -> View:
    youngest, oldest = details.ages
    return view.with_values(
        ages=f"{youngest}-{oldest}",
        youngest=youngest,
        oldest=oldest,
        ever_married=details.ever_married,
        pregnancies=details.pregnancies,
        name=view.name(view.focus) if view.focus else "",
    )


def has(view: View, measure: Measure, term: str = "") -> bool:
    """Whether the report's subject has such a row."""
    return view.results.get(view.subject, measure, term) is not None


def number_of(view: View, group: Group, base: Measure, term: str = "") -> Number:
    """A weighted number of cases. A part with nobody in it has no row."""
    row = view.results.get(group, base, term)
    return cell(row) if row else Number(0)


def shared_head(view: View, key: str) -> str:
    return view.wording(f"standard.heads.{key}")


def number_column(view: View, key: str = "women") -> Column:
    return Column(shared_head(view, key))


def part_rows(
    view: View,
    base: Measure,
    parts: Iterable[str],
    cells_of: Callable[[str], Sequence[Cell]],
    total: bool = True,
) -> list[Row]:
    """A row for each part that the subject has, such as an age group, and then the total."""
    rows = [Row(part, tuple(cells_of(part))) for part in parts if has(view, base, part)]
    return [*rows, Row(view.wording("report.total"), tuple(cells_of("")), "total")] if total else rows


def under(heading: str, rows: Sequence[Row]) -> list[Row]:
    return [Row(heading, kind="heading"), *rows] if rows else []


def finding(view: View, key: str, row: Estimate | None, **values: object) -> Iterator[str]:
    """A sentence on one estimate, if it may be shown."""
    if row and reportable(row):
        value = row.estimate * row.measure.scale
        caveat = [view.wording("standard.small")] if is_small(row.flags) else []
        yield " ".join([view.text(f"findings.{key}", value=value, **values), *caveat])


def error_tables(view: View, lines: Sequence[ErrorLine]) -> list[Table]:
    def rows_of(group: Group) -> Iterator[Row]:
        for line in lines:
            row = view.results.get(group, line.measure, line.term)
            if row and reportable(row) and not isnan(row.se):
                base = view.results.get(group, line.base, line.term)
                deft = view.results.get(group, line.deft or deft_of(line.measure), line.term)
                # A median's own n counts only the cases near it.
                yield Row(line.label, error_cells(row._replace(n=base.n) if base else row, base, deft))

    rows = view.group_blocks(rows_of)
    # A group with nothing to list needs no heading.
    following = [*rows[1:], Row("", kind="heading")]
    rows = [row for row, after in zip(rows, following, strict=False) if row.kind != "heading" or after.cells]
    notes = [view.wording("standard.sampling_errors")]
    stub = shared_head(view, "indicator")
    return [view.table("sampling_errors", stub, error_columns(view), rows, notes=notes)] if rows else []
