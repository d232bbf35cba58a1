"""The tables, figure and findings of the marital fertility study."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Cell, Column, Row, Table
from fertreport.report.view import View, cell_untyped
from fertreport.results.groups import TOTAL
from fertreport.studies.simulation.birth_samples import METHODS, Trial
from fertreport.studies.simulation.study import scenario_name
from fertreport.studies.simulation.tables import Scenario, span, written

MOST_PANELS = 12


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
        return view.table(key, "ρ", columns, rows)

    def each_method(*labels: str) -> list[Column]:
        return [Column(label, method) for method in METHODS.values() for label in labels]

    columns = [Column("True ψ"), *each_method("Estimate", "Lower", "Upper"), Column("Relative risk")]
    yield table("single", columns, _single)
    ratio = [Column(label, "True relative risk") for label in ("Ratio", "MC error")]
    yield table("risk", each_method("True", "MC error", "Estimated") + ratio, _risk)
    yield table("coverage", each_method("Coverage, %", "MC error", "Mean width"), _coverage)
    if len(trials[0].rho) > 1 and len(trials) <= MOST_PANELS:
        yield _figure(view, trials)


def findings(view: View, trials: Sequence[Trial]) -> Iterator[str]:
    def over_trials(rho: float, measure: str, method: str) -> list[float]:
        return [Scenario(view, each.scenario(rho)).value(measure, each.size, method) for each in trials]

    best, worst = trials[0].rho[0], trials[0].rho[-1]
    yield view.text("finding.risk", ratio=span(view, over_trials(best, "true_relative_risk", "bayes"), 2))
    for rho in dict.fromkeys((best, worst)):
        coverage = {
            method: span(view, over_trials(rho, "coverage", method), 1, 100, "%") for method in METHODS
        }
        claimed, true = (over_trials(rho, measure, "ml") for measure in ("estimated_mse", "mse"))
        ratio = span(view, (a / b for a, b in zip(claimed, true, strict=True)), 2)
        yield view.text("finding.coverage", rho=written(view, rho), coverage=coverage, ratio=ratio)
    if worst < 1:
        yield view.text("finding.misreporting")


def _name(view: View, trial: Trial) -> str:
    return view.text("trial", groups=len(trial.rates), n=trial.size)


def _single(scenario: Scenario, n: int) -> list[Cell]:
    parts = ("estimate", "lower", "upper")
    totals = [scenario.cell("tmfr", n, method, 3, part) for method in METHODS for part in parts]
    return [scenario.cell("tmfr", n, "truth", 3), *totals, scenario.cell("relative_risk", n, "bayes", 2)]


def _risk(scenario: Scenario, n: int) -> list[Cell]:
    shown = (("mse", "estimate"), ("mse", "se"), ("estimated_mse", "estimate"))
    risks = [scenario.cell(name, n, method, 3, part, 1000) for method in METHODS for name, part in shown]
    return [
        *risks,
        *(scenario.cell("true_relative_risk", n, "bayes", 3, part) for part in ("estimate", "se")),
    ]


def _coverage(scenario: Scenario, n: int) -> list[Cell]:
    cells: list[Cell] = []
    for method in METHODS:
        cells += [scenario.cell("coverage", n, method, 1, part, 100) for part in ("estimate", "se")]
        cells.append(scenario.cell("width", n, method, 3))
    return cells


def _truth(view: View, trials: Sequence[Trial]) -> Table:
    firsts = [next(alike) for _, alike in groupby(trials, lambda trial: trial.rates)]
    counts = [len(trial.rates) for trial in firsts]

    def rate(group: int, groups: int) -> Cell:
        row = view.results.get_untyped(TOTAL, "asmfr", str(group), "truth", scenario_name(groups=groups))
        return row and cell_untyped(row, 3)

    rows = [Row(str(at), tuple(rate(at, groups) for groups in counts)) for at in range(1, max(counts) + 1)]
    totals = (
        Scenario(view, each.scenario(each.rho[0])).cell("tmfr", each.size, "truth", 3) for each in firsts
    )
    rows.append(Row("Total, ψ", tuple(totals), "total"))
    return view.table("truth", "Age group", [Column(f"{groups} groups") for groups in counts], rows)


def _figure(view: View, trials: Sequence[Trial]) -> Figure:
    rho = trials[0].rho

    def panel(trial: Trial) -> Panel:
        scenarios = [Scenario(view, trial.scenario(each)) for each in rho]
        lines = [
            Line(
                rho, [100 * each.value("coverage", trial.size, method) for each in scenarios], label, at, True
            )
            for at, (method, label) in enumerate(METHODS.items())
        ]
        level = Line(rho, [100 * trial.confidence] * len(rho), f"Nominal {view.level}%", series=2)
        return Panel((*lines, level), _name(view, trial))

    by_size = sorted(trials, key=lambda trial: trial.size)
    x, y = Axis("Share correctly reported, ρ"), Axis("Coverage, %")
    return view.figure("figure", map(panel, by_size), x, y, columns=3, height=1.8)
