"""The tables, figure and findings of the study of stratified sampling."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from fertreport.document.figure import Axis, Line, Panel
from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Column, Row
from fertreport.report.cells import Part
from fertreport.report.view import View
from fertreport.results.measure import Measure
from fertreport.studies.simulation.known_population import uneven_population
from fertreport.studies.simulation.measures import (
    BIAS,
    COVERAGE,
    ESTIMATED_BIAS,
    ESTIMATED_MSE,
    INCOMPLETE,
    MSE,
)
from fertreport.studies.simulation.tables import Scenario

METHODS = ("ratio", "corrected")


class Shown(NamedTuple):
    """A column, for each of `methods`. `head` is its key under `heads` in the wording."""

    head: str
    measure: Measure
    part: Part = "estimate"
    decimals: int = 4
    methods: tuple[str, ...] = METHODS


TABLES = {
    "bias": (
        Shown("bias", BIAS),
        Shown("mc_error", BIAS, "se"),
        Shown("estimated", ESTIMATED_BIAS, methods=("ratio",)),
    ),
    "mse": (Shown("real", MSE), Shown("mc_error", MSE, "se"), Shown("estimated", ESTIMATED_MSE)),
    "coverage": (Shown("coverage", COVERAGE, decimals=3), Shown("mc_error", COVERAGE, "se", 3)),
}


def blocks(view: View, sizes: Sequence[int]) -> Iterator[Block]:
    study, names = Scenario(view), {method: view.text(f"heads.{method}") for method in METHODS}
    yield Paragraph(view.text("intro", population=uneven_population()))
    short = view.text("incomplete", sizes=[n for n in sizes if study.value(INCOMPLETE, n, "ratio") > 0])
    for key, shown in TABLES.items():
        layout = [(method, each) for method in METHODS for each in shown if method in each.methods]
        columns = [Column(view.text(f"heads.{each.head}"), names[method]) for method, each in layout]
        rows = [
            Row(
                str(n),
                tuple(
                    study.scaled(each.measure, n, method, 1, each.decimals, each.part)
                    for method, each in layout
                ),
            )
            for n in sizes
        ]
        yield view.table(key, view.text("heads.women"), columns, rows, notes=[short])

    lines = tuple(
        Line(tuple(sizes), [study.value(BIAS, n, method) for n in sizes], names[method], series, markers=True)
        for series, method in enumerate(METHODS)
    )
    x = Axis(view.text("figure.x"), tuple((n, str(n)) for n in sizes), log=True)
    yield view.figure("figure", [Panel(lines)], x, Axis(view.text("figure.y")))


def findings(view: View, sizes: Sequence[int]) -> Iterator[str]:
    for n in dict.fromkeys((sizes[0], sizes[-1])):
        values = {
            f"{method}_{measure.name}": Scenario(view).value(measure, n, method)
            for method in METHODS
            for measure in (BIAS, MSE, COVERAGE)
        }
        yield view.text("finding", n=n, **values)
