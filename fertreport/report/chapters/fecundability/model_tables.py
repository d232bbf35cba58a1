"""The tables that say how well the model holds: tests, expected waits and the procedure's output."""

import re
from collections.abc import Iterator
from dataclasses import replace
from math import isnan

from fertreport.analyses.fecundability.estimate import FecundabilityDetails
from fertreport.analyses.fecundability.fitting import (
    GEOMETRIC_LIMIT,
    NO_CONCEPTIONS,
    NO_WOMEN,
    NOT_IDENTIFIED,
)
from fertreport.document.model import Block, Heading
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.document.wording import in_sentence
from fertreport.report.chapters.fecundability.tables import DECIMALS, sample_name
from fertreport.report.view import View, cell_untyped, cells_untyped, reportable

PARAMETERS = {"theta": ("θ", DECIMALS), "shape": ("s", DECIMALS), "alpha": ("α", 2), "beta": ("β", 2)}


def tests(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    wanted = [
        (name, "", view.text(f"tests.{name}")) for name in ("lr", "score", "goodness_of_fit", "between_ages")
    ]
    for grouping in view.groupings if view.compares else ():
        wanted.append(
            (
                "between_groups",
                grouping.by,
                view.text("tests.between_groups", label=in_sentence(view.label(grouping))),
            )
        )
    rows, compared = [], False
    for measure, term, label in wanted:
        found = [
            [
                view.results.get_untyped(view.subject, measure + suffix, term, method)
                for suffix in ("", "_df", "_p")
            ]
            for method in details.fits
        ]
        if any(reportable(statistic) for statistic, _, _ in found):
            compared |= measure.startswith("between")
            values: list[Cell] = []
            for statistic, df, p in found:
                values += [
                    cell_untyped(statistic, 2),
                    Number(df.estimate) if df else None,
                    replace(cell_untyped(p, 4), form="p"),
                ]
            rows.append(Row(label, tuple(values)))
    if rows:
        columns = [
            Column(label, sample_name(view, details, m))
            for m in details.fits
            for label in ("Statistic", "DF", "p")
        ]
        yield view.table("tests", "Test", columns, rows, compared=compared)


def observed_and_expected(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    """The samples have their own classes, so they stand side by side, each with a column that names them."""
    sides: dict[str, list[tuple[Cell, ...]]] = {}
    for row in view.results.of(view.subject):
        key = row.key
        if key.measure == "expected" and reportable(
            view.results.get_untyped(view.subject, "goodness_of_fit", "", key.method)
        ):
            observed = view.results.get_untyped(view.subject, "observed", key.term, key.method)
            label = re.sub(r"\d+", lambda number: str(int(number[0]) + details.in_cycles), key.term)
            sides.setdefault(key.method, []).append(
                (label, Number(cell_untyped(observed, 0).value), cell_untyped(row, 1))
            )
    if not sides:
        return
    stub = "Cycle" if details.in_cycles else "Months"
    columns = [
        Column(label, sample_name(view, details, m), text=label == stub)
        for m in sides
        for label in (stub, "Observed", "Expected")
    ]
    longest_first = sorted(sides, key=lambda method: -len(sides[method]))
    columns.sort(key=lambda column: column.spanner != sample_name(view, details, longest_first[0]))
    rows = []
    for at in range(len(sides[longest_first[0]])):
        first, *values = (
            each for m in longest_first for each in (sides[m][at] if at < len(sides[m]) else (None,) * 3)
        )
        rows.append(Row(str(first), tuple(values)))
    yield view.table("expected", stub, columns[1:], rows)


def procedure_output(view: View, details: FecundabilityDetails) -> Iterator[Block]:
    thetas = {method: view.results.get_untyped(view.subject, "theta", "", method) for method in details.fits}
    if not view.procedure_output or not any(map(reportable, thetas.values())):
        return
    rows, status = [], []
    for method, theta in thetas.items():
        assert theta
        name = sample_name(view, details, method)
        ending = next(
            (f for f in (NO_WOMEN, NO_CONCEPTIONS, NOT_IDENTIFIED, GEOMETRIC_LIMIT) if f in theta.flags),
            "converged",
        )
        status.append(
            view.text("procedure.status", name=name, ending=view.text(f"procedure.endings.{ending}"))
        )
        rows += [Row(name, kind="heading")] if name else []
        for measure, (label, decimals) in PARAMETERS.items():
            row = view.results.get_untyped(view.subject, measure, "", method)
            if row and not isnan(row.estimate):
                rows.append(
                    Row(label, tuple(cells_untyped(row, decimals, "estimate", "se", "lower", "upper")))
                )
        for measure, term, decimals in (("correlation", "theta x shape", 3), ("loglik", "", 2)):
            row = view.results.get_untyped(view.subject, measure, term, method)
            if row and not isnan(row.estimate):
                rows.append(
                    Row(view.text(f"procedure.{measure}"), (cell_untyped(row, decimals), None, None, None))
                )
    columns = [Column("Estimate"), Column("Approximate SE"), *view.interval_columns()]
    yield Heading(view.text("procedure.heading"))
    yield view.table("procedure", "Parameter", columns, rows, notes=[" ".join(status)])
