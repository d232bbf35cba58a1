"""One report's view of one analysis: which groups it shows, and helpers that turn rows into tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from fertreport.document.figure import Axis, Figure, Panel
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.document.wording import Wording, in_sentence
from fertreport.report.cells import reportable
from fertreport.report.marks import Unit, mark_notes
from fertreport.report.names import breakdown_label, group_name
from fertreport.report.ranking import ranking
from fertreport.report.regions import Regions
from fertreport.results.groups import TOTAL, Breakdown, Group
from fertreport.results.rows import Estimate, Results
from fertreport.settings.study import CommonSettings


@dataclass(frozen=True)
class View:
    """`focus` is the group of a group's own report, and None in the report that compares all groups.

    `groupings` are the `by` columns. `values` are offered to every sentence of the wording.
    """

    analysis: str
    settings: CommonSettings
    results: Results
    groupings: tuple[Breakdown, ...]
    focus: Group | None
    wording: Wording
    source: str
    regions: Regions | None = None
    values: dict[str, Any] = field(default_factory=dict)
    characteristics: tuple[Breakdown, ...] = ()

    def with_values(self, **values: Any) -> "View":
        return replace(self, values=self.values | values)

    @property
    def subject(self) -> Group:
        """The group that gets the detailed tables."""
        return self.focus or TOTAL

    @property
    def groups(self) -> list[Group]:
        """The groups shown that have results, with the total last."""
        shown = [self.focus] if self.focus else [group for each in self.groupings for group in each.groups]
        return [group for group in (*shown, TOTAL) if group in self.results]

    @property
    def compares(self) -> bool:
        return self.focus is None and bool(self.groupings)

    @property
    def procedure_output(self) -> bool:
        """SAS-style output belongs to a group's own report, or to the only report if there are no groups."""
        return not self.compares

    @cached_property
    def place(self) -> str:
        """How a title ends: "by region", or a group's name."""
        return self.place_by(*self.groupings) if self.compares else self.place_of(self.subject)

    @property
    def background_place(self) -> str:
        """The same for a table of `background_rows`."""
        if not self.characteristics:
            return self.place
        return self.wording("report.place.background", name=self.name(self.focus) if self.focus else "")

    def place_by(self, *breakdowns: Breakdown) -> str:
        return self.wording("report.place.by", labels=[in_sentence(self.label(each)) for each in breakdowns])

    def place_of(self, group: Group) -> str:
        return self.wording("report.place.whole") if group == TOTAL else self.name(group)

    @property
    def stub(self) -> str:
        shown = [each for each in self.groupings if self.focus is None or each.by == self.focus.by]
        return self.label(shown[0]) if len(shown) == 1 else self.wording("report.heads.group")

    @property
    def background_stub(self) -> str:
        return self.wording("report.heads.background") if self.characteristics else self.stub

    @cached_property
    def level(self) -> str:
        """The confidence level in per cent."""
        level = round(100 * self.settings.confidence, 4)
        return self.wording("report.level", level=level, decimals=len(f"{level:g}".partition(".")[2]))

    def interval_columns(self) -> list[Column]:
        spanner = self.wording("report.heads.limits", level=self.level)
        return [Column(self.wording(f"report.heads.{side}"), spanner) for side in ("lower", "upper")]

    def label(self, breakdown: Breakdown) -> str:
        return breakdown_label(breakdown, self.settings.report.names, self.wording)

    def name(self, group: Group) -> str:
        """A group's name as the reader sees it."""
        return group_name(group, self.settings.report.names, self.wording)

    def row_name(self, group: Group) -> str:
        """In a group's own report, a row called Total would be taken for the group's."""
        return self.wording("report.whole") if self.focus and group == TOTAL else self.name(group)

    def name_in(self, row: Estimate) -> str:
        """The name of the group that a row describes."""
        return self.name(Group(row.key.by, row.key.group))

    def text(self, key: str, /, **values: Any) -> str:
        """A sentence from this analysis's wording."""
        return " ".join(self.texts(key, **values))

    def texts(self, key: str, /, **values: Any) -> tuple[str, ...]:
        return self.wording.each(f"{self.analysis}.{key}", **(self._offered | values))

    def group_rows(self, cells_of: Callable[[Group], Sequence[Cell]]) -> list[Row]:
        """One row for each group shown, under a heading for each `by` column if there are several."""
        rows: list[Row] = []
        has_headings = self.compares and len(self.groupings) > 1
        labels = {each.by: self.label(each) for each in self.groupings if has_headings}
        for group in self.groups:
            if group.by in labels:
                rows.append(Row(labels.pop(group.by), kind="heading"))
            rows.append(
                Row(self.row_name(group), tuple(cells_of(group)), "total" if group == TOTAL else "body")
            )
        return rows

    @property
    def has_background(self) -> bool:
        """Whether `background_rows` would give more than the total."""
        return bool(self.groupings or self.characteristics)

    def background_rows(self, cells_of: Callable[[Group], Sequence[Cell]]) -> list[Row]:
        """The rows of a standard table: each characteristic within the subject, and then the totals."""
        if not self.characteristics:
            return self.group_rows(cells_of)
        listed = {each.by for each in self.characteristics}
        unlisted = [] if self.focus else [each for each in self.groupings if each.by not in listed]
        rows: list[Row] = []
        for breakdown in (*unlisted, *self.characteristics):
            within = {self.focus.crossed(each) if self.focus else each: each for each in breakdown.groups}
            shown = [Row(self.name(within[g]), tuple(cells_of(g))) for g in within if g in self.results]
            if shown:
                rows += [Row(self.label(breakdown), kind="heading"), *shown]
        totals = dict.fromkeys((self.subject, TOTAL))
        return rows + [Row(self.row_name(group), tuple(cells_of(group)), "total") for group in totals]

    def group_blocks(self, rows_of: Callable[[Group], Iterable[Row]]) -> list[Row]:
        """Several rows for each group shown, under its name."""
        if len(self.groups) == 1:
            return list(rows_of(self.groups[0]))
        labels = {each.by: self.label(each) for each in self.groupings if len(self.groupings) > 1}
        rows: list[Row] = []
        for group in self.groups:
            name = self.row_name(group)
            if group.by in labels:
                name = self.wording("report.labelled", label=labels[group.by], text=name)
            rows += [Row(name, kind="heading"), *rows_of(group)]
        return rows

    def table(
        self,
        key: str,
        stub: str,
        columns: Iterable[Column],
        rows: Iterable[Row],
        /,
        *,
        unit: Unit = "women",
        notes: Iterable[str] = (),
        **values: Any,
    ) -> Table:
        """A table titled by `key`.title, with `key`.notes, then `notes`, then a note on each mark it uses."""
        rows = tuple(rows)
        marks = mark_notes(rows, unit, self.settings.limits, self.wording)
        all_notes = (*self._notes(key, values), *filter(None, notes), *marks)
        return Table(self.text(f"{key}.title", **values), stub, tuple(columns), rows, all_notes, self.source)

    def figure(
        self,
        key: str,
        panels: Iterable[Panel],
        x: Axis,
        y: Axis,
        /,
        *,
        columns: int = 1,
        height: float = 2.8,
        notes: Iterable[str] = (),
        **values: Any,
    ) -> Figure:
        """A figure titled by `key`.title and described by `key`.alt."""
        title, alt = self.text(f"{key}.title", **values), self.text(f"{key}.alt", **values)
        all_notes = (*self._notes(key, values), *filter(None, notes))
        return Figure(title, alt, tuple(panels), x, y, columns, height, all_notes, self.source)

    def rankings(self, key: str, row_of: Callable[[Group], Estimate | None], label: str) -> list[Figure]:
        """For each `by` column, its groups' estimates in order, with their intervals and the total."""
        figures = []
        for grouping in self.groupings if self.compares else ():
            rows = [row for row in map(row_of, grouping.groups) if row and reportable(row)]
            if len(rows) < 2:
                continue
            total = row_of(TOTAL)
            named = [(self.name_in(row), row) for row in rows]
            chart = ranking(named, total if reportable(total) else None, self.level, self.wording)
            left_out = len(grouping.names) - len(rows)
            notes = [self.wording("report.ranking.left_out", count=left_out)] if left_out else []
            x, place = Axis(label), self.place_by(grouping)
            figures.append(
                self.figure(key, [chart.panel], x, chart.y, height=chart.height, notes=notes, place=place)
            )
        return figures

    @cached_property
    def _offered(self) -> dict[str, Any]:
        whole = {"everyone": self.wording("report.everyone"), "total_place": self.place_of(TOTAL)}
        return {"place": self.place, "level": self.level} | whole | self.values

    def _notes(self, key: str, values: dict[str, Any]) -> tuple[str, ...]:
        return self.texts(f"{key}.notes", **values) if f"{self.analysis}.{key}.notes" in self.wording else ()
