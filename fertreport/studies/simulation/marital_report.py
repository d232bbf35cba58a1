"""The tables, figure and findings of the marital fertility study."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.cells import Part, cell
from fertreport.report.view import View
from fertreport.results.groups import TOTAL
from fertreport.results.measure import Measure
from fertreport.results.measures.marital import RELATIVE_RISK
from fertreport.studies.simulation.birth_samples import METHODS, Trial
from fertreport.studies.simulation.measures import (
    ASMFR,
    COVERAGE,
    ESTIMATED_MSE,
    MSE,
    TMFR,
    TRUE_RELATIVE_RISK,
    TRUTH,
    WIDTH,
)
from fertreport.studies.simulation.study import scenario_name
from fertreport.studies.simulation.tables import Scenario, percent_span, span, written

MOST_PANELS = 12
LIMITS: tuple[Part, ...] = ("estimate", "lower", "upper")
WITH_ERROR: tuple[Part, ...] = ("estimate", "se")


def blocks(view: View, trials: Sequence[Trial]) -> Iterator[Block]:
    yield from map(Paragraph, view.texts("intro"))
    yield _truth(view, trials)

    def table(key: str, columns: list[Column], cells: Callable[[Scenario, int], list[Cell]]) -> Table:
        rows = []
        for trial in trials:
            rows.append(Row(_name(view, trial), kind="heading"))
            for rho in trial.rho:
                rows.append(
                    Row(
                        written(view, rho),
                        tuple(cells(Scenario(view, trial.scenario(rho)), trial.size)),
                    )
                )
        return view.table(key, view.text("heads.rho"), columns, rows)

    def heads(*keys: str, spanner: str = "") -> list[Column]:
        return [Column(view.text(f"heads.{key}"), spanner and view.text(f"heads.{spanner}")) for key in keys]

    def each_method(*keys: str) -> list[Column]:
        return [column for method in METHODS for column in heads(*keys, spanner=method)]

    yield table("single", heads("truth") + each_method(*LIMITS) + heads("relative_risk"), _single)
    ratio = heads("ratio", "mc_error", spanner="true_relative_risk")
    yield table("risk", each_method("true", "mc_error", "estimated") + ratio, _risk)
    yield table("coverage", each_method("coverage", "mc_error", "width"), _coverage)
    if len(trials[0].rho) > 1 and len(trials) <= MOST_PANELS:
        yield _figure(view, trials)


def findings(view: View, trials: Sequence[Trial]) -> Iterator[str]:
    def over_trials(rho: float, measure: Measure, method: str) -> list[float]:
        return [Scenario(view, each.scenario(rho)).value(measure, each.size, method) for each in trials]

    best, worst = trials[0].rho[0], trials[0].rho[-1]
    yield view.text("finding.risk", ratio=span(view, over_trials(best, TRUE_RELATIVE_RISK, "bayes"), 2))
    for rho in dict.fromkeys((best, worst)):
        coverage = {method: percent_span(view, over_trials(rho, COVERAGE, method), 1) for method in METHODS}
        claimed, true = (over_trials(rho, measure, "ml") for measure in (ESTIMATED_MSE, MSE))
        ratio = span(view, (a / b for a, b in zip(claimed, true, strict=True)), 2)
        yield view.text("finding.coverage", rho=written(view, rho), coverage=coverage, ratio=ratio)
    if worst < 1:
        yield view.text("finding.misreporting")


def _name(view: View, trial: Trial) -> str:
    return view.text("trial", groups=len(trial.rates), n=trial.size)


def _single(scenario: Scenario, n: int) -> list[Cell]:
    totals = [scenario.cell(TMFR, n, method, part) for method in METHODS for part in LIMITS]
    return [scenario.cell(TMFR, n, TRUTH), *totals, scenario.cell(RELATIVE_RISK, n, "bayes")]


def _risk(scenario: Scenario, n: int) -> list[Cell]:
    cells: list[Cell] = []
    for method in METHODS:
        cells += [scenario.scaled(MSE, n, method, 1000, 3, part) for part in WITH_ERROR]
        cells.append(scenario.scaled(ESTIMATED_MSE, n, method, 1000, 3))
    return [*cells, *(scenario.cell(TRUE_RELATIVE_RISK, n, "bayes", part) for part in WITH_ERROR)]


def _coverage(scenario: Scenario, n: int) -> list[Cell]:
    cells: list[Cell] = []
    for method in METHODS:
        cells += [scenario.cell(COVERAGE, n, method, part) for part in WITH_ERROR]
        cells.append(scenario.cell(WIDTH, n, method))
    return cells


def _truth(view: View, trials: Sequence[Trial]) -> Table:
    firsts = [next(alike) for _, alike in groupby(trials, lambda trial: trial.rates)]
    counts = [len(trial.rates) for trial in firsts]

    def rate(group: int, groups: int) -> Cell:
        row = view.results.get(TOTAL, ASMFR, str(group), TRUTH, scenario_name(groups=groups))
        return row and cell(row)

    rows = [Row(str(at), tuple(rate(at, groups) for groups in counts)) for at in range(1, max(counts) + 1)]
    totals = (Scenario(view, each.scenario(each.rho[0])).cell(TMFR, each.size, TRUTH) for each in firsts)
    rows.append(Row(view.text("truth.total"), tuple(totals), "total"))
    return view.table(
        "truth",
        view.text("truth.stub"),
        [Column(view.text("truth.column", groups=groups)) for groups in counts],
        rows,
    )


def _figure(view: View, trials: Sequence[Trial]) -> Figure:
    rho = trials[0].rho

    def panel(trial: Trial) -> Panel:
        scenarios = [Scenario(view, trial.scenario(each)) for each in rho]
        lines = [
            Line(
                rho,
                [100 * each.value(COVERAGE, trial.size, method) for each in scenarios],
                view.text(f"heads.{method}"),
                at,
                True,
            )
            for at, method in enumerate(METHODS)
        ]
        level = Line(rho, [100 * trial.confidence] * len(rho), view.text("figure.nominal"), series=2)
        return Panel((*lines, level), _name(view, trial))

    by_size = sorted(trials, key=lambda trial: trial.size)
    x, y = Axis(view.text("figure.x")), Axis(view.text("heads.coverage"))
    return view.figure("figure", map(panel, by_size), x, y, columns=3, height=1.8)
