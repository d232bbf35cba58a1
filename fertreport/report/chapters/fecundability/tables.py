"""The tables of the samples and of the estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.cells import cell, cells
from fertreport.report.view import View
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.groups import TOTAL, Group
from fertreport.results.measure import Measure
from fertreport.results.measures.fecundability import (
    ALPHA,
    BETA,
    CENSORED,
    GEOMETRIC_LIMIT,
    MEAN_WAIT,
    ML,
    REMOVED,
    THETA,
    WOMEN,
)
from fertreport.results.rows import TOO_FEW, Estimate

LIMIT_MARK = "‡"
METHODS = {ML: ("geometric", "moments", ML, "bayes"), CENSORED: (CENSORED,)}


def sample_name(view: View, details: FecundabilityDetails, method: str) -> str:
    """Empty where there is one sample only."""
    return view.text(f"samples.{method}") if len(details.fits) > 1 else ""


def by_design(view: View, details: FecundabilityDetails) -> bool:
    """Whether limits and tests use the design's degrees of freedom."""
    return details.weighted and view.settings.intervals == "design"


def heads(view: View, *keys: str, spanner: str = "") -> list[Column]:
    """Columns, by their keys under `heads` in the wording."""
    return [Column(view.text(f"heads.{key}"), spanner) for key in keys]


def theta_cell(row: Estimate | None) -> Number:
    marked = row is not None and GEOMETRIC_LIMIT in row.flags and TOO_FEW not in row.flags
    return replace(cell(row), note=LIMIT_MARK if marked else "")


def marked_table(view: View, key: str, stub: str, columns: Sequence[Column], rows: Sequence[Row]) -> Table:
    marked = any(isinstance(each, Number) and each.note == LIMIT_MARK for row in rows for each in row.cells)
    return view.table(key, stub, columns, rows, notes=[view.text("notes.limit") if marked else ""])


def selection(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    rules = dict.fromkeys(rule for each in details.rules.values() for rule in each)

    def counts(measure: Measure, term: str) -> tuple[Cell, ...]:
        rows = [view.results.get(view.subject, measure, term, method) for method in details.fits]
        return tuple(Number(row.estimate) if row else None for row in rows)

    removed = [Row(view.text(f"selection.rules.{rule}"), counts(REMOVED, rule)) for rule in rules]
    removed = [row for row in removed if any(isinstance(each, Number) and each.value for each in row.cells)]
    if removed:
        rows = [Row(view.text("selection.all"), counts(WOMEN, "all")), *removed]
        rows.append(Row(view.text("selection.kept"), counts(WOMEN, "kept"), "total"))
        rows.append(Row(view.text("selection.waiting"), counts(WOMEN, "waiting")))
        columns = [
            Column(sample_name(view, details, method) or view.text("heads.women")) for method in details.fits
        ]
        yield view.table("selection", view.text("selection.stub"), columns, rows)


def by_method(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    if view.compares and details.fits == (CENSORED,):
        return  # Its one row is the total of the table by group.

    def row(method: str) -> Row:
        alpha, beta, theta = (
            view.results.get(view.subject, measure, "", method) if method in measure.methods else None
            for measure in (ALPHA, BETA, THETA)
        )
        values: list[Cell] = [
            _women(theta),
            cell(alpha) if alpha else None,
            cell(beta) if beta else None,
        ]
        values += [theta_cell(theta), *cells(theta, "se", "lower", "upper")]
        if view.focus:
            values.append(theta_cell(view.results.get(TOTAL, THETA, "", method)))
        return Row(view.text(f"names.{method}"), tuple(values))

    columns = [*heads(view, "women", "alpha", "beta", "theta", "se"), *_limit_columns(view)]
    columns += heads(view, "whole") if view.focus else []
    rows = [row(method) for fit in details.fits for method in METHODS[fit]]
    yield marked_table(view, "by_method", view.text("by_method.stub"), columns, rows)


def by_age(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    if details.ages:
        rows = [Row(term, _estimates(view, details, view.subject, term)) for term in details.ages]
        rows.append(Row(view.text("heads.all_ages"), _estimates(view, details, view.subject, ""), "total"))
        yield marked_table(
            view, "by_age", view.text("heads.age_at_marriage"), _estimate_columns(view, details), rows
        )


def by_group(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    if not view.compares:
        return
    rows = view.group_rows(lambda group: _estimates(view, details, group, ""))
    yield marked_table(view, "by_group", view.stub, _estimate_columns(view, details), rows)


def by_group_and_age(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    if view.compares and details.ages:
        pairs = [(method, term) for method in details.fits for term in details.ages]
        columns = [
            Column(term, sample_name(view, details, method) or view.text("heads.age_at_marriage"))
            for method, term in pairs
        ]
        rows = view.group_rows(lambda g: [theta_cell(view.results.get(g, THETA, t, m)) for m, t in pairs])
        yield marked_table(view, "by_group_and_age", view.stub, columns, rows)


def _estimate_columns(view: View, details: FecundabilityDetails) -> list[Column]:
    keys = {ML: ("women", "mean_wait", "moments", "bayes", "ml", "se"), CENSORED: ("women", "ml", "se")}
    columns = [
        column
        for fit in details.fits
        for column in heads(view, *keys[fit], spanner=sample_name(view, details, fit))
    ]
    if len(details.fits) == 1:
        columns += [*_limit_columns(view), *heads(view, "alpha", "beta")]
    return columns


def _limit_columns(view: View) -> list[Column]:
    return heads(view, "lower", "upper", spanner=view.text("heads.limits"))


def _estimates(view: View, details: FecundabilityDetails, group: Group, term: str) -> tuple[Cell, ...]:
    def get(measure: Measure, method: str) -> Estimate | None:
        return view.results.get(group, measure, term, method)

    values: list[Cell] = []
    for fit in details.fits:
        theta = get(THETA, fit)
        values.append(_women(theta))
        if fit == ML:
            values.append(cell(get(MEAN_WAIT, "observed")))
            values += [theta_cell(get(THETA, method)) for method in ("moments", "bayes")]
        values += [theta_cell(theta), cell(theta, "se")]
        if len(details.fits) == 1:
            values += [*cells(theta, "lower", "upper"), cell(get(ALPHA, fit)), cell(get(BETA, fit))]
    return tuple(values)


def _women(row: Estimate | None) -> Number:
    return Number(row.n if row else 0)
