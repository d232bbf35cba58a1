"""The figure of groups in order, each with its interval."""

from collections.abc import Sequence
from typing import NamedTuple

from fertreport.document.figure import Axis, Intervals, Mark, Panel, Rule
from fertreport.document.wording import Wording
from fertreport.report.marks import is_small
from fertreport.results.rows import Estimate

MOST_NAMED = 45
LETTERS_IN_LINE = 44


class Ranking(NamedTuple):
    panel: Panel
    y: Axis
    height: float


def ranking(
    named: Sequence[tuple[str, Estimate]], total: Estimate | None, level: str, say: Wording
) -> Ranking:
    names, rows = zip(*sorted(named, key=lambda each: -each[1].estimate), strict=True)
    scale = rows[0].measure.scale
    marks: list[Mark] = []
    for series, (small, key) in enumerate(((False, "estimate"), (True, "small"))):
        chosen = [
            (row.estimate * scale, row.lower * scale, row.upper * scale, y)
            for y, row in enumerate(rows)
            if is_small(row.flags) == small
        ]
        if chosen:
            x, lower, upper, y = zip(*chosen, strict=True)
            marks.append(Intervals(x, lower, upper, y, say(f"report.ranking.{key}", level=level), series))
    if total:
        marks.append(Rule(total.estimate * scale, say("report.whole")))
    panel = Panel(tuple(marks))
    if len(rows) > MOST_NAMED:
        return Ranking(panel, Axis(say("report.ranking.unnamed", count=len(rows)), (), downward=True), 4.5)
    lines = sum(1 + len(name) // LETTERS_IN_LINE for name in names)
    ticks = tuple((float(y), name) for y, name in enumerate(names))
    return Ranking(panel, Axis("", ticks, downward=True), height_for(lines))


def height_for(lines: int) -> float:
    """In inches, of a chart with a name on each line. Many lines stand closer, to leave room on the page."""
    return min(0.8 + 0.17 * lines, 1.4 + 0.13 * lines, 7.8)
