"""The tables, figures and findings of the fecundability study."""

from collections.abc import Iterator, Sequence
from math import floor, log10

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Column, Row, Table
from fertreport.report.view import View
from fertreport.results.measure import Measure
from fertreport.studies.simulation.measures import (
    AVERAGE,
    BIAS,
    COVERAGE,
    MSE,
    NO_HETEROGENEITY,
    NO_INTERVAL,
)
from fertreport.studies.simulation.tables import Scenario, percent_span, size_axis, span, written
from fertreport.studies.simulation.wait_samples import METHODS, Pair

SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def blocks(view: View, pairs: Sequence[Pair], sizes: Sequence[int]) -> Iterator[Block]:
    """Tables and figures are numbered as the paper's are, so the additions come last."""
    yield from map(Paragraph, view.texts("intro"))
    for pair in pairs:
        scenario = Scenario(view.with_values(model=_model(view, pair), pair=pair), pair.scenario)
        yield _accuracy(scenario, pair, sizes)
        yield _figure(scenario, sizes)
    yield _errors(view, pairs, sizes)
    yield _intervals(view, pairs, sizes)


def findings(view: View, pairs: Sequence[Pair], sizes: Sequence[int]) -> Iterator[str]:
    scenarios = [Scenario(view, pair.scenario) for pair in pairs]

    def percent(measure: Measure, n: int, method: str) -> str:
        return percent_span(view, (each.value(measure, n, method) for each in scenarios), 0)

    for n in dict.fromkeys((sizes[0], sizes[-1])):
        ratios = [each.value(MSE, n, "bayes") / each.value(MSE, n, "ml") for each in scenarios]
        bias = {
            method: percent_span(
                view,
                (
                    each.value(BIAS, n, method) / pair.theta
                    for each, pair in zip(scenarios, pairs, strict=True)
                ),
                decimals=1,
            )
            for method in METHODS
        }
        coverage = {method: percent(COVERAGE, n, method) for method in METHODS}
        yield from view.texts(
            "findings",
            n=n,
            ratio=span(view, ratios, 2),
            bias=bias,
            coverage=coverage,
            at_limit=percent(NO_HETEROGENEITY, n, "ml"),
        )


def _model(view: View, pair: Pair) -> str:
    alpha, beta, theta = (written(view, each) for each in (*pair, float(f"{pair.theta:.4g}")))
    return view.text("model", alpha=alpha, beta=beta, theta=theta)


def _decimals(pair: Pair) -> int:
    """The paper's five, and more for a θ below its range."""
    return max(5, 3 - floor(log10(pair.theta)))


def _mse_scale(scenario: Scenario, sizes: Sequence[int]) -> tuple[int, str]:
    """The least power of 1,000 that shows every MSE to two figures, and the label that says so."""
    least = min(scenario.value(MSE, n, method) for n in sizes for method in METHODS)
    power = max(0, -3 * floor(log10(10 * least) / 3)) if least > 0 else 0
    return 10**power, scenario.view.text(
        "heads.mse", power=str(power).translate(SUPERSCRIPTS) if power else ""
    )


def _columns(view: View, *spanners: str) -> list[Column]:
    return [Column(view.text(f"names.{method}"), spanner) for spanner in spanners for method in METHODS]


def _accuracy(scenario: Scenario, pair: Pair, sizes: Sequence[int]) -> Table:
    view, (scale, mse) = scenario.view, _mse_scale(scenario, sizes)
    shown = ((AVERAGE, _decimals(pair), 1), (BIAS, _decimals(pair), 1), (MSE, 2, scale))
    rows = [
        Row(
            written(view, n),
            tuple(
                scenario.scaled(measure, n, method, times, decimals)
                for measure, decimals, times in shown
                for method in METHODS
            ),
        )
        for n in sizes
    ]
    cases = [(n, method) for n in sizes for method in METHODS]
    return view.table(
        "accuracy",
        view.text("heads.n"),
        _columns(view, view.text("heads.average"), view.text("heads.bias"), mse),
        rows,
        decimals=_decimals(pair),
        error=max(scenario.value(BIAS, *case, "se") for case in cases),
    )


def _figure(scenario: Scenario, sizes: Sequence[int]) -> Figure:
    scale, mse = _mse_scale(scenario, sizes)
    lines = tuple(
        Line(
            tuple(sizes),
            [scale * scenario.value(MSE, n, method) for n in sizes],
            scenario.view.text(f"names.{method}"),
            at,
            markers=True,
        )
        for at, method in enumerate(METHODS)
    )
    x = size_axis(scenario.view, scenario.view.text("figure.x"), sizes)
    return scenario.view.figure("figure", [Panel(lines)], x, Axis(mse, from_zero=True), height=1.6)


def _errors(view: View, pairs: Sequence[Pair], sizes: Sequence[int]) -> Table:
    rows = []
    for pair in pairs:
        scenario = Scenario(view, pair.scenario)
        scale, mse = _mse_scale(scenario, sizes)
        rows.append(Row(view.text("errors.heading", model=_model(view, pair), scale=mse), kind="heading"))
        for n in sizes:
            of_bias = (scenario.cell(BIAS, n, method, "se", _decimals(pair)) for method in METHODS)
            of_mse = (scenario.scaled(MSE, n, method, scale, 2, "se") for method in METHODS)
            rows.append(Row(written(view, n), (*of_bias, *of_mse)))
    return view.table(
        "errors",
        view.text("heads.n"),
        _columns(view, view.text("errors.of_bias"), view.text("errors.of_mse")),
        rows,
    )


def _intervals(view: View, pairs: Sequence[Pair], sizes: Sequence[int]) -> Table:
    shown = [(COVERAGE, method) for method in METHODS]
    shown += [(NO_HETEROGENEITY, method) for method in ("moments", "ml")]
    rows, errors, lacking = [], [], False
    for pair in pairs:
        scenario = Scenario(view, pair.scenario)
        rows.append(Row(_model(view, pair), kind="heading"))
        for n in sizes:
            cells = tuple(scenario.cell(measure, n, method) for measure, method in shown)
            rows.append(Row(written(view, n), cells))
            errors += [scenario.value(measure, n, method, "se") for measure, method in shown]
            lacking |= any(scenario.value(NO_INTERVAL, n, method) > 0 for method in METHODS)
    columns = (
        _columns(view, view.text("heads.coverage")) + _columns(view, view.text("heads.no_heterogeneity"))[:2]
    )
    return view.table(
        "intervals", view.text("heads.n"), columns, rows, error=100 * max(errors), lacking=lacking
    )
