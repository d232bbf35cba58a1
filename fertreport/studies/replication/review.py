"""Collects what is found in one paper: rows for results.csv, checks for R, and a verdict on each exhibit."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isnan, nan
from typing import Any

from fertreport.analyses.expectations import Check, expect
from fertreport.document.model import Block, Heading, Paragraph
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.view import View
from fertreport.results.rows import Estimate, Key
from fertreport.studies.replication.matching import DIFFERS, NEEDS_DATA, REPRODUCED, Match, Tally, verdict_of
from r_bridge import RCall

PRINTED, COMPUTED = "printed", "computed"
HFD, NFHS = "hfd", "nfhs"
DIFFERS_MARK = "‡"
NUMBERED = ("table", "figure")
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Finding:
    """An exhibit is a table, a figure, an equation or a statement. Its key is like `table-2`."""

    exhibit: str
    name: str
    subject: str
    verdict: str
    agreeing: int
    compared: int
    why: str
    blocks: tuple[Block, ...]

    @property
    def numbered(self) -> bool:
        return self.exhibit.partition("-")[0] in NUMBERED

    @property
    def place(self) -> tuple[int, float]:
        """Tables, then figures, then the rest as they came."""
        kind, _, number = self.exhibit.partition("-")
        return (NUMBERED.index(kind), int(number) if number.isdigit() else 0) if self.numbered else (2, 0)


class Review:
    """`view` speaks the wording `replicate_<paper>.toml`, which has a section for each exhibit."""

    def __init__(self, paper: str, view: View) -> None:
        self.paper, self.view = paper, view
        self.rows: list[Estimate] = []
        self.checks: list[Check] = []
        self._findings: list[Finding] = []

    @property
    def findings(self) -> list[Finding]:
        return sorted(self._findings, key=lambda each: each.place)

    def compare(self, exhibit: str, scenario: str, matches: Iterable[Match]) -> Tally:
        tally = Tally(scenario, tuple(matches))
        for each in tally.matches:
            key = Key(self.paper, exhibit, each.group, scenario, each.measure, each.term, PRINTED)
            flag = REPRODUCED if each.agrees else DIFFERS if each.differs else NEEDS_DATA
            ours = Estimate(key._replace(method=COMPUTED), each.ours, nan, each.low, each.high, flags=(flag,))
            self.rows += [Estimate(key, each.printed.value), ours]
        return tally

    def record(
        self, exhibit: str, scenario: str, group: str, measure: str, term: str, value: float, se: float = nan
    ) -> float:
        """A number of ours that has no printed counterpart."""
        key = Key(self.paper, exhibit, group, scenario, measure, term, COMPUTED)
        self.rows.append(Estimate(key, float(value), float(se)))
        return float(value)

    def computed(self, group: str | None, *scenarios: str) -> list[Estimate]:
        return [
            row
            for row in self.rows
            if row.key.method == COMPUTED and group in (None, row.key.group) and row.key.scenario in scenarios
        ]

    def check(
        self, function: str, arguments: dict[str, Any], rows: Iterable[Estimate], slack: float = 1e-10
    ) -> None:
        call = RCall("replication.R", function, arguments)
        self.checks.append(Check(call, expect(rows, TOLERANCE, ["estimate"], slack)))

    def conclude(
        self,
        exhibit: str,
        tallies: Iterable[Tally | None],
        blocks: Iterable[Block | None] = (),
        /,
        *,
        needs: str = "",
        wording: str = "",
        **values: Any,
    ) -> None:
        """Judge an exhibit by `tallies`. `needs` names the data without which a part is uncompared.

        `wording` is the section that serves several exhibits.
        """
        counted, say = [each for each in tallies if each and each.matches], self.view.wording
        verdict, section = verdict_of(counted, bool(needs)), wording or exhibit
        agreeing, compared = sum(t.agreeing for t in counted), sum(t.compared for t in counted)
        kind, _, number = exhibit.partition("-")
        view = self.view.with_values(verdict=verdict, agreeing=agreeing, compared=compared, number=number)
        view = view.with_values(**values)

        def optional(key: str) -> tuple[str, ...]:
            return view.texts(f"{section}.{key}") if f"{view.analysis}.{section}.{key}" in say else ()

        reasons = [
            *optional("why"),
            *(say(f"replicate.from.{t.scenario}", tally=t) for t in counted if t.scenario in (HFD, NFHS)),
            *([say(f"replicate.needs.{needs}", partly=compared > 0)] if needs else []),
        ]
        name = "".join(optional("name")) or say(f"replicate.names.{kind}", number=number)
        subject, why = view.text(f"{section}.subject"), " ".join(reasons)
        opening: tuple[Block, ...] = (
            Heading(
                say(
                    "replicate.exhibit",
                    name=name,
                    subject=subject,
                    numbered=number.isdigit() and kind in NUMBERED,
                )
            ),
            Paragraph(f"{say(f'replicate.verdicts.{verdict}')}. {why}"),
            *map(Paragraph, optional("text")),
        )
        body = (*opening, *filter(None, blocks))
        self._findings.append(Finding(exhibit, name, subject, verdict, agreeing, compared, why, body))
        key = Key(self.paper, exhibit, "Total", "", "verdict", "", "agreeing")
        self.rows.append(Estimate(key, float(agreeing), n=float(compared), flags=(verdict,)))

    def table(self, key: str, tally: Tally | None, stub: str, by: str = "", **values: Any) -> Table | None:
        """Each printed number beside ours. Terms go across the page, or down it under the label `by`."""
        if tally is None or not tally.matches:
            return None
        lines: dict[tuple[str, str], dict[str, Match]] = {}
        for each in tally.matches:
            heading = self.label(each.measure, "" if by else each.term)
            lines.setdefault((each.group, each.term if by else ""), {})[heading] = each
        headings = _in_order([list(line) for line in lines.values()])
        several = len({group for group, _ in lines}) > 1
        rows = []
        for (group, term), line in lines.items():
            shown = self.label(by, term) if by else ""
            label = ", ".join(filter(None, (self.group(group) if several or not by else "", shown)))
            rows.append(Row(label, tuple(c for name in headings for c in pair(line.get(name)))))
        sides = self.view.wording.each("replicate.sides")
        columns = [Column(side, heading) for heading in headings for side in sides]
        return self.own_table(key, stub, columns, rows, scenario=tally.scenario, **values)

    def listing(self, key: str, tally: Tally | None, stub: str, **values: Any) -> Table | None:
        """The same for a few numbers of different kinds, each on its own line."""
        if tally is None:
            return None
        rows = [Row(self.label(each.measure, each.term), pair(each)) for each in tally.matches]
        columns = map(Column, self.view.wording.each("replicate.sides"))
        return self.own_table(key, stub, columns, rows, scenario=tally.scenario, **values)

    def own_table(
        self, key: str, stub: str, columns: Iterable[Column], rows: Sequence[Row], **values: Any
    ) -> Table:
        """Here and above, `stub` is a key of the wording's `replicate.stubs`."""
        marked = any(isinstance(c, Number) and c.note == DIFFERS_MARK for row in rows for c in row.cells)
        notes = [self.view.wording("replicate.mark")] if marked else []
        return self.view.table(
            key, self.view.wording(f"replicate.stubs.{stub}"), columns, rows, notes=notes, **values
        )

    def group(self, name: str) -> str:
        key = f"{self.view.analysis}.labels.group"
        return self.view.wording(key, name=name) if key in self.view.wording else name

    def curve_name(self, model: str) -> str:
        return self.view.wording(f"birth_order.curves.{model}")

    def label(self, measure: str, term: str = "") -> str:
        return self.view.text(f"labels.{measure}", term=term)


def pair(match: Match | None) -> tuple[Cell, Cell]:
    if match is None:
        return None, None
    printed = match.printed
    decimals = printed.decimals
    # Too few decimals would show our number as a bare zero.
    while not isnan(match.ours) and 0 < abs(match.ours) < 10.0**-decimals and decimals < printed.decimals + 2:
        decimals += 1
    ours = Number(match.ours, decimals, note=DIFFERS_MARK if match.differs else "")
    return Number(printed.value, printed.decimals), ours


def _in_order(lines: list[list[str]]) -> list[str]:
    """All the lines' headings. One that only some lines have goes before its successor there."""
    merged: list[str] = []
    for line in lines:
        at = len(merged)
        for heading in reversed(line):
            if heading not in merged:
                merged.insert(at, heading)
            at = merged.index(heading)
    return merged
