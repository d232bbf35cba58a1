"""One report's view of one analysis: which groups it shows, and helpers that turn rows into tables."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from math import isnan, nan
from typing import Any, Literal

from fertreport.document.figure import Axis, Figure, Intervals, Mark, Panel, Rule
from fertreport.document.table import Brackets, Cell, Column, Number, Row, Table
from fertreport.document.wording import Wording, in_sentence
from fertreport.report.regions import Regions
from fertreport.results.groups import TOTAL, Breakdown, Group
from fertreport.results.rows import FEW, INCOMPLETE, TOO_FEW, TRUNCATED, Estimate, Results
from fertreport.settings.study import CommonSettings

Part = Literal["estimate", "se", "lower", "upper", "n"]

INCOMPLETE_MARK = "†"
MOST_NAMED_IN_FIGURE = 45


def cell(row: Estimate | None, part: Part = "estimate", decimals: int | None = None) -> Number:
    """One number of a row, scaled and rounded as its measure declares, and marked as its flags require."""
    if row is None:
        return Number(nan)
    scale, usual = (1, 0) if part == "n" else (row.measure.scale, row.measure.decimals)
    return cell_untyped(row, usual if decimals is None else decimals, part, scale)


def cells(row: Estimate | None, *parts: Part, decimals: int | None = None) -> list[Cell]:
    return [cell(row, part, decimals) for part in parts]


def cell_untyped(row: Estimate | None, decimals: int, part: str = "estimate", scale: float = 1) -> Number:
    """One number of a row, marked as its flags require."""
    if row is None:
        return Number(nan)
    brackets: tuple[Brackets, Brackets] = ("[]", "[()]") if TRUNCATED in row.flags else ("", "()")
    return Number(
        getattr(row, part) * scale,
        decimals,
        brackets=brackets[FEW in row.flags],
        withheld=TOO_FEW in row.flags,
        note=INCOMPLETE_MARK if INCOMPLETE in row.flags and part == "estimate" else "",
    )


def cells_untyped(row: Estimate | None, decimals: int, *parts: str, scale: float = 1) -> list[Cell]:
    return [cell_untyped(row, decimals, part, scale) for part in parts]


def reportable(row: Estimate | None) -> bool:
    """Whether a sentence or a figure may show this estimate."""
    return row is not None and not isnan(row.estimate) and not {TOO_FEW, INCOMPLETE} & set(row.flags)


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

    @property
    def place(self) -> str:
        if self.compares:
            return "by " + " and ".join(in_sentence(self.label(grouping)) for grouping in self.groupings)
        return self.place_of(self.subject)

    @staticmethod
    def place_of(group: Group) -> str:
        return "whole sample" if group == TOTAL else group.name

    @property
    def stub(self) -> str:
        labels = [
            self.label(each) for each in self.groupings if self.focus is None or each.by == self.focus.by
        ]
        return labels[0] if len(labels) == 1 else "Group"

    @property
    def level(self) -> str:
        """The confidence level in per cent."""
        return f"{100 * self.settings.confidence:g}".replace(
            ".", ",."[not self.settings.report.decimal_comma]
        )

    def interval_columns(self, name: str = "confidence limits") -> list[Column]:
        return [Column(side, f"{self.level}% {name}") for side in ("Lower", "Upper")]

    def label(self, breakdown: Breakdown) -> str:
        return self.wording.phrase(breakdown.label)

    def name(self, group: Group) -> str:
        """A group's name as the reader sees it."""
        return self.wording("report.total") if group == TOTAL else group.name

    def text(self, key: str, /, **values: Any) -> str:
        """A sentence from this analysis's wording."""
        return " ".join(self.texts(key, **values))

    def texts(self, key: str, /, **values: Any) -> tuple[str, ...]:
        known = {"place": self.place, "level": self.level} | self.values | values
        return self.wording.each(f"{self.analysis}.{key}", **known)

    def group_rows(self, cells_of: Callable[[Group], Sequence[Cell]]) -> list[Row]:
        """One row for each group shown, under a heading for each `by` column if there are several."""
        rows: list[Row] = []
        labels = {each.by: self.label(each) for each in self.groupings} if self.stub == "Group" else {}
        for group in self.groups:
            if len(self.groupings) > 1 and group.by in labels:
                rows.append(Row(labels.pop(group.by), kind="heading"))
            rows.append(Row(group.name, tuple(cells_of(group)), "total" if group == TOTAL else "body"))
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
        totals = {self.subject: self.name(self.subject)}
        if self.focus:
            totals[TOTAL] = self.wording("report.whole")
        return rows + [Row(name, tuple(cells_of(group)), "total") for group, name in totals.items()]

    def group_blocks(self, rows_of: Callable[[Group], Iterable[Row]]) -> list[Row]:
        """Several rows for each group shown, under its name."""
        if len(self.groups) == 1:
            return list(rows_of(self.groups[0]))
        labels = {each.by: f"{self.label(each)}: " for each in self.groupings if len(self.groupings) > 1}
        return [
            row
            for group in self.groups
            for row in (Row(labels.get(group.by, "") + group.name, kind="heading"), *rows_of(group))
        ]

    def table(
        self,
        key: str,
        stub: str,
        columns: Iterable[Column],
        rows: Iterable[Row],
        /,
        *,
        unit: Literal["women", "woman-years", "intervals"] = "women",
        notes: Iterable[str] = (),
        **values: Any,
    ) -> Table:
        """A table titled by `key`.title, with `key`.notes, then `notes`, then a note on each mark it uses."""
        rows = tuple(rows)
        all_notes = (*self._notes(key, values), *filter(None, notes), *self._mark_notes(rows, unit))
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
            rows.sort(key=lambda row: -row.estimate)
            named = len(rows) <= MOST_NAMED_IN_FIGURE
            marks: list[Mark] = []
            for series in (0, 1):
                chosen = [
                    (r.estimate, r.lower, r.upper, y)
                    for y, r in enumerate(rows)
                    if (FEW in r.flags) == series
                ]
                if chosen:
                    estimate, lower, upper, y = zip(*chosen, strict=True)
                    name = "Small sample" if series else f"Estimate and {self.level}% interval"
                    marks.append(Intervals(estimate, lower, upper, y, name, series))
            if (total := row_of(TOTAL)) and reportable(total):
                marks.append(Rule(total.estimate, "Whole sample"))
            ticks = tuple((float(y), row.key.group) for y, row in enumerate(rows)) if named else ()
            lines = sum(1 + len(name) // 44 for _, name in ticks)
            left_out = len(grouping.names) - len(rows)
            figures.append(
                self.figure(
                    key,
                    [Panel(tuple(marks))],
                    Axis(label),
                    Axis("" if named else f"{len(rows):,} groups, in order", ticks, downward=True),
                    height=min(0.8 + 0.17 * lines, 7.8) if named else 4.5,
                    notes=[self.wording("report.ranking.left_out", count=left_out)] if left_out else [],
                    place=f"by {in_sentence(self.label(grouping))}",
                )
            )
        return figures

    def _notes(self, key: str, values: dict[str, Any]) -> tuple[str, ...]:
        return self.texts(f"{key}.notes", **values) if f"{self.analysis}.{key}.notes" in self.wording else ()

    def _mark_notes(self, rows: Sequence[Row], unit: str) -> list[str]:
        numbers = [each for row in rows for each in row.cells if isinstance(each, Number)]
        known = [each for each in numbers if not isnan(each.value)]
        shown = [each for each in known if not each.withheld]
        used = {
            "few": any("(" in each.brackets for each in shown),
            "too_few": len(shown) < len(known),
            "truncated": any("[" in each.brackets for each in shown),
            "dash": len(known) < len(numbers),
            "incomplete": any(each.note == INCOMPLETE_MARK for each in shown),
        }
        limits = self.settings.limits.woman_years if unit == "woman-years" else self.settings.limits.women
        texts = [
            self.wording(f"report.marks.{mark}", limits=limits, unit=unit) for mark in used if used[mark]
        ]
        return [" ".join(texts)] if texts else []
