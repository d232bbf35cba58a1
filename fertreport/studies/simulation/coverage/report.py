"""The tables and findings of the coverage study."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import nan, sqrt

from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Column, Number, Row, Table
from fertreport.report.cells import cell
from fertreport.report.view import View
from fertreport.results.groups import TOTAL
from fertreport.results.measure import Measure
from fertreport.results.rows import Estimate
from fertreport.studies.simulation.coverage.measures import (
    ALL,
    COVERAGE,
    IMPOSSIBLE,
    MARKED,
    REJECTION,
    UNMARKED,
)
from fertreport.studies.simulation.coverage.targets import Target
from fertreport.studies.simulation.coverage.trials import Plan
from fertreport.studies.simulation.tables import percent_span

SHORT_MARK = "‡"
# A share of fewer samples than this says nothing.
LEAST_SAMPLES = 30


def blocks(view: View, plan: Plan, sizes: Sequence[int]) -> Iterator[Block]:
    view = _informed(view)
    yield from map(Paragraph, view.texts("intro"))
    for measure, targets in ((COVERAGE, plan.estimates), (REJECTION, plan.tests)):
        if targets:
            yield _unmarked(view, measure, targets, sizes)
            yield _with_marked(view, measure, targets, sizes)


def findings(view: View, plan: Plan, sizes: Sequence[int]) -> Iterator[str]:
    view = _informed(view)
    for measure, targets in ((COVERAGE, plan.estimates), (REJECTION, plan.tests)):
        rows = {
            target.name: [row for size in sizes if (row := _shown(view, measure, target, size, UNMARKED))]
            for target in targets
        }
        if shares := [row.estimate for own in rows.values() for row in own]:
            short = [
                view.text(f"names.{name}") for name in rows if any(_falls_short(view, r) for r in rows[name])
            ]
            yield view.text(f"{measure.name}.finding", span=percent_span(view, shares, 0), short=short)
        elif targets:
            yield view.text(f"{measure.name}.too_few")
    counts = [row for size in sizes if (row := view.results.get(TOTAL, IMPOSSIBLE, str(size)))]
    yield view.text("impossible", count=sum(row.estimate for row in counts), of=sum(row.n for row in counts))


def _informed(view: View) -> View:
    significance = 100 * (1 - view.settings.confidence)
    return view.with_values(significance=significance, allowed=2 * significance, least=LEAST_SAMPLES)


def _shown(view: View, measure: Measure, target: Target, size: int, method: str) -> Estimate | None:
    row = view.results.get(TOTAL, measure, str(size), method, target.name)
    return row if row and row.n >= LEAST_SAMPLES else None


def _falls_short(view: View, row: Estimate) -> bool:
    """Whether it errs more than twice as often as it claims, by over two Monte Carlo errors."""
    allowed = 2 * (1 - view.settings.confidence)
    errs = 1 - row.estimate if row.key.measure == COVERAGE.name else row.estimate
    return errs > allowed + 2 * sqrt(allowed * (1 - allowed) / row.n)


def _unmarked(view: View, measure: Measure, targets: Sequence[Target], sizes: Sequence[int]) -> Table:
    def share(target: Target, size: int) -> Number:
        row = _shown(view, measure, target, size, UNMARKED)
        if row is None:
            return Number(nan)
        return replace(cell(row), note=SHORT_MARK if _falls_short(view, row) else "")

    lines = {target.name: tuple(share(target, size) for size in sizes) for target in targets}
    rows = [Row(view.text(f"names.{name}"), line) for name, line in lines.items()]
    columns = [Column(view.wording.number(size), view.text("heads.clusters")) for size in sizes]
    short = any(each.note for line in lines.values() for each in line)
    return view.table(
        f"{measure.name}.unmarked", view.text(f"{measure.name}.stub"), columns, rows, short=short
    )


def _with_marked(view: View, measure: Measure, targets: Sequence[Target], sizes: Sequence[int]) -> Table:
    rows = []
    for target in targets:
        shares = [_shown(view, measure, target, size, ALL) for size in sizes]
        shares += [view.results.get(TOTAL, MARKED, str(size), scenario=target.name) for size in sizes]
        rows.append(Row(view.text(f"names.{target.name}"), tuple(map(cell, shares))))
    columns = [
        Column(view.wording.number(size), view.text(f"heads.{each.name}"))
        for each in (measure, MARKED)
        for size in sizes
    ]
    return view.table(f"{measure.name}.all", view.text(f"{measure.name}.stub"), columns, rows)
