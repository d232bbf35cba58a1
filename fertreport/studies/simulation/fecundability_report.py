"""The tables, figures and findings of the fecundability study."""

from collections.abc import Iterator, Sequence
from math import floor, log10

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Column, Row, Table
from fertreport.report.view import View
from fertreport.studies.simulation.tables import Scenario, size_axis, span, written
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

    def percent(measure: str, n: int, method: str) -> str:
        return span(view, (each.value(measure, n, method) for each in scenarios), 0, 100, "%")

    for n in dict.fromkeys((sizes[0], sizes[-1])):
        ratios = [each.value("mse", n, "bayes") / each.value("mse", n, "ml") for each in scenarios]
        bias = {
            method: span(
                view,
                (
                    each.value("bias", n, method) / pair.theta
                    for each, pair in zip(scenarios, pairs, strict=True)
                ),
                decimals=1,
                scale=100,
                unit="%",
            )
            for method in METHODS
        }
        coverage = {method: percent("coverage", n, method) for method in METHODS}
        yield from view.texts(
            "findings",
            n=n,
            ratio=span(view, ratios, 2),
            bias=bias,
            coverage=coverage,
            at_limit=percent("no_heterogeneity", n, "ml"),
        )


def _model(view: View, pair: Pair) -> str:
    alpha, beta, theta = (written(view, each) for each in (*pair, float(f"{pair.theta:.4g}")))
    return view.text("model", alpha=alpha, beta=beta, theta=theta)


def _decimals(pair: Pair) -> int:
    """The paper's five, and more for a θ below its range."""
    return max(5, 3 - floor(log10(pair.theta)))


def _mse_scale(scenario: Scenario, sizes: Sequence[int]) -> tuple[int, str]:
    """The least power of 1,000 that shows every MSE to two figures, and the label that says so."""
    least = min(scenario.value("mse", n, method) for n in sizes for method in METHODS)
    power = max(0, -3 * floor(log10(10 * least) / 3)) if least > 0 else 0
    return 10**power, f"MSE × 10{str(power).translate(SUPERSCRIPTS)}" if power else "MSE"


def _columns(*spanners: str) -> list[Column]:
    return [Column(label, spanner) for spanner in spanners for label in METHODS.values()]


def _accuracy(scenario: Scenario, pair: Pair, sizes: Sequence[int]) -> Table:
    view, (scale, mse) = scenario.view, _mse_scale(scenario, sizes)
    shown = (("average", _decimals(pair), 1), ("bias", _decimals(pair), 1), ("mse", 2, scale))
    rows = [
        Row(
            written(view, n),
            tuple(
                scenario.cell(measure, n, method, decimals, scale=times)
                for measure, decimals, times in shown
                for method in METHODS
            ),
        )
        for n in sizes
    ]
    cases = [(n, method) for n in sizes for method in METHODS]
    return view.table(
        "accuracy",
        "n",
        _columns("Average estimate", "Bias", mse),
        rows,
        decimals=_decimals(pair),
        error=max(scenario.value("bias", *case, "se") for case in cases),
    )


def _figure(scenario: Scenario, sizes: Sequence[int]) -> Figure:
    scale, mse = _mse_scale(scenario, sizes)
    lines = tuple(
        Line(tuple(sizes), [scale * scenario.value("mse", n, method) for n in sizes], label, at, markers=True)
        for at, (method, label) in enumerate(METHODS.items())
    )
    x = size_axis(scenario.view, "Women in the sample, n", sizes)
    return scenario.view.figure("figure", [Panel(lines)], x, Axis(mse, from_zero=True), height=1.6)


def _errors(view: View, pairs: Sequence[Pair], sizes: Sequence[int]) -> Table:
    rows = []
    for pair in pairs:
        scenario = Scenario(view, pair.scenario)
        scale, mse = _mse_scale(scenario, sizes)
        rows.append(Row(f"{_model(view, pair)}; {mse}", kind="heading"))
        for n in sizes:
            of_bias = (scenario.cell("bias", n, method, _decimals(pair), "se") for method in METHODS)
            of_mse = (scenario.cell("mse", n, method, 2, "se", scale) for method in METHODS)
            rows.append(Row(written(view, n), (*of_bias, *of_mse)))
    return view.table("errors", "n", _columns("Of the average and the bias", "Of the MSE"), rows)


def _intervals(view: View, pairs: Sequence[Pair], sizes: Sequence[int]) -> Table:
    shown = [("coverage", method) for method in METHODS]
    shown += [("no_heterogeneity", method) for method in ("moments", "ml")]
    rows, errors, lacking = [], [], False
    for pair in pairs:
        scenario = Scenario(view, pair.scenario)
        rows.append(Row(_model(view, pair), kind="heading"))
        for n in sizes:
            cells = tuple(scenario.cell(measure, n, method, 1, scale=100) for measure, method in shown)
            rows.append(Row(written(view, n), cells))
            errors += [scenario.value(measure, n, method, "se") for measure, method in shown]
            lacking |= any(scenario.value("no_interval", n, method) > 0 for method in METHODS)
    columns = _columns("Coverage, %") + _columns("No heterogeneity, %")[:2]
    return view.table("intervals", "n", columns, rows, error=100 * max(errors), lacking=lacking)
