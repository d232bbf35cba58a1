"""The tables that say how well the model holds: tests, expected waits and the procedure's output."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from math import isnan

from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.document.wording import in_sentence
from fertreport.report.cells import cell, cells, reportable
from fertreport.report.chapters.fecundability.tables import by_design, heads, sample_name
from fertreport.report.view import View
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.measures.fecundability import (
    AGES_ALIKE,
    ALIKE_BY_LIKELIHOOD,
    ALIKE_BY_SCORE,
    ALPHA,
    BETA,
    CORRELATED,
    CORRELATION,
    EXPECTED,
    GEOMETRIC_LIMIT,
    GOODNESS,
    GROUPS_ALIKE,
    LOGLIK,
    MODEL_FITS,
    NO_CONCEPTIONS,
    NO_WOMEN,
    NOT_IDENTIFIED,
    OBSERVED,
    SHAPE,
    THETA,
)

PARAMETERS = (THETA, SHAPE, ALPHA, BETA)
ENDINGS = (NO_WOMEN, NO_CONCEPTIONS, NOT_IDENTIFIED, GEOMETRIC_LIMIT)


def tests(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    wanted = [
        (each, "", view.text(f"tests.{each.statistic.name}"))
        for each in (ALIKE_BY_LIKELIHOOD, ALIKE_BY_SCORE, MODEL_FITS, AGES_ALIKE)
    ]
    for grouping in view.groupings if view.compares else ():
        label = view.text("tests.between_groups", label=in_sentence(view.label(grouping)))
        wanted.append((GROUPS_ALIKE, grouping.by, label))
    rows, compared = [], False
    for hypothesis, term, label in wanted:
        measures = hypothesis.statistic, hypothesis.df, hypothesis.quoted_p(by_design(view, details))
        found = [
            [
                view.results.get(view.subject, measure, term, method) if measure else None
                for measure in measures
            ]
            for method in details.fits
        ]
        if any(reportable(statistic) for statistic, _, _ in found):
            compared |= hypothesis in (AGES_ALIKE, GROUPS_ALIKE)
            values: list[Cell] = []
            for statistic, df, p in found:
                values += [cell(statistic), Number(df.estimate) if df else None, replace(cell(p), form="p")]
            rows.append(Row(label, tuple(values)))
    if rows:
        columns = [
            column
            for method in details.fits
            for column in heads(view, "statistic", "df", "p", spanner=sample_name(view, details, method))
        ]
        yield view.table("tests", view.text("tests.stub"), columns, rows, compared=compared)


def observed_and_expected(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    """The samples have their own classes, so they stand side by side, each with a column that names them."""
    sides = {method: classes for method in details.fits if (classes := _classes(view, details, method))}
    if not sides:
        return
    stub = view.text("expected.stub")
    longest_first = sorted(sides, key=lambda method: -len(sides[method]))
    columns = []
    for method in longest_first:
        name = sample_name(view, details, method)
        columns += [Column(stub, name, text=True), *heads(view, "observed", "expected", spanner=name)]
    rows = []
    for line in zip_longest(*(sides[method] for method in longest_first), fillvalue=(None, None, None)):
        label, *values = (each for side in line for each in side)
        rows.append(Row(str(label), tuple(values)))
    yield view.table("expected", stub, columns[1:], rows)


def _classes(view: View, details: FecundabilityDetails, method: str) -> list[tuple[Cell, Cell, Cell]]:
    """Each class of waits, with its observed and expected conceptions."""
    if not reportable(view.results.get(view.subject, GOODNESS, "", method)):
        return []
    classes: list[tuple[Cell, Cell, Cell]] = []
    for row in view.results.of(view.subject):
        if (row.key.measure, row.key.method) == (EXPECTED.name, method):
            observed = view.results.get(view.subject, OBSERVED, row.key.term, method)
            label = re.sub(r"\d+", lambda number: str(int(number[0]) + details.in_cycles), row.key.term)
            classes.append((label, Number(cell(observed).value), cell(row)))
    return classes


def procedure_output(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    thetas = {method: view.results.get(view.subject, THETA, "", method) for method in details.fits}
    if not view.procedure_output or not any(map(reportable, thetas.values())):
        return
    rows, status = [], []
    for method, theta in thetas.items():
        assert theta
        name = sample_name(view, details, method)
        ending = next((flag for flag in ENDINGS if flag in theta.flags), "converged")
        status.append(
            view.text("procedure.status", name=name, ending=view.text(f"procedure.endings.{ending}"))
        )
        rows += [Row(name, kind="heading")] if name else []
        for measure in PARAMETERS:
            row = view.results.get(view.subject, measure, "", method)
            if row and not isnan(row.estimate):
                values = cells(row, "estimate", "se", "lower", "upper")
                rows.append(Row(view.text(f"heads.{measure.name}"), tuple(values)))
        for measure, term in ((CORRELATION, CORRELATED), (LOGLIK, "")):
            row = view.results.get(view.subject, measure, term, method)
            if row and not isnan(row.estimate):
                rows.append(Row(view.text(f"procedure.{measure.name}"), (cell(row), None, None, None)))
    columns = [*heads(view, "estimate", "approximate_se"), *view.interval_columns()]
    yield view.table("procedure", view.text("procedure.stub"), columns, rows, notes=[" ".join(status)])
