"""The tables of the samples and of the estimates."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from fertreport.analyses.fecundability.estimate import FecundabilityDetails
from fertreport.analyses.fecundability.fitting import GEOMETRIC_LIMIT
from fertreport.analyses.fecundability.sample import CENSORED, ML
from fertreport.document.table import Cell, Column, Number, Row, Table
from fertreport.report.view import View, cell_untyped, cells_untyped
from fertreport.results.groups import TOTAL, Group
from fertreport.results.rows import TOO_FEW, Estimate

DECIMALS = 4
LIMIT_MARK = "‡"
METHODS = {ML: ("geometric", "moments", ML, "bayes"), CENSORED: (CENSORED,)}


def sample_name(view: View, details: FecundabilityDetails, method: str) -> str:
    """Empty where there is one sample only."""
    return view.text(f"samples.{method}") if len(details.fits) > 1 else ""


def theta_cell(row: Estimate | None) -> Number:
    marked = row is not None and GEOMETRIC_LIMIT in row.flags and TOO_FEW not in row.flags
    return replace(cell_untyped(row, DECIMALS), note=LIMIT_MARK if marked else "")


def marked_table(view: View, key: str, stub: str, columns: Sequence[Column], rows: Sequence[Row]) -> Table:
    marked = any(isinstance(each, Number) and each.note == LIMIT_MARK for row in rows for each in row.cells)
    return view.table(key, stub, columns, rows, notes=[view.text("notes.limit") if marked else ""])


def selection(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    rules = dict.fromkeys(rule for each in details.rules.values() for rule in each)

    def counts(measure: str, term: str) -> tuple[Cell, ...]:
        rows = [view.results.get_untyped(view.subject, measure, term, method) for method in details.fits]
        return tuple(Number(row.estimate) if row else None for row in rows)

    removed = [Row(view.text(f"selection.rules.{rule}"), counts("removed", rule)) for rule in rules]
    removed = [row for row in removed if any(isinstance(each, Number) and each.value for each in row.cells)]
    if removed:
        rows = [Row(view.text("selection.all"), counts("women", "all")), *removed]
        rows.append(Row(view.text("selection.kept"), counts("women", "kept"), "total"))
        rows.append(Row(view.text("selection.waiting"), counts("women", "waiting")))
        columns = [Column(sample_name(view, details, method) or "Women") for method in details.fits]
        yield view.table("selection", "Step", columns, rows)


def by_method(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    if view.compares and details.fits == (CENSORED,):
        return  # Its one row is the total of the table by group.

    def row(method: str) -> Row:
        alpha, beta, theta = (
            view.results.get_untyped(view.subject, name, "", method) for name in ("alpha", "beta", "theta")
        )
        values: list[Cell] = [
            _women(theta),
            cell_untyped(alpha, 2) if alpha else None,
            cell_untyped(beta, 2) if beta else None,
        ]
        values += [theta_cell(theta), *cells_untyped(theta, DECIMALS, "se", "lower", "upper")]
        if view.focus:
            values.append(theta_cell(view.results.get_untyped(TOTAL, "theta", "", method)))
        return Row(view.text(f"names.{method}"), tuple(values))

    columns = [*map(Column, ("Women", "α", "β", "θ", "SE")), *view.interval_columns("limits")]
    columns += [Column("θ, whole sample")] if view.focus else []
    rows = [row(method) for fit in details.fits for method in METHODS[fit]]
    yield marked_table(view, "by_method", "Method", columns, rows)


def by_age(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    if details.ages:
        rows = [Row(term, _estimates(view, details, view.subject, term)) for term in details.ages]
        rows.append(Row("All ages", _estimates(view, details, view.subject, ""), "total"))
        yield marked_table(view, "by_age", "Age at marriage", _estimate_columns(view, details), rows)


def by_group(view: View, details: FecundabilityDetails) -> Iterator[Table]:
    if not view.compares:
        return
    rows = view.group_rows(lambda group: _estimates(view, details, group, ""))
    yield marked_table(view, "by_group", view.stub, _estimate_columns(view, details), rows)
    if details.ages:
        pairs = [(method, term) for method in details.fits for term in details.ages]
        columns = [
            Column(term, sample_name(view, details, method) or "Age at marriage") for method, term in pairs
        ]
        rows = view.group_rows(
            lambda g: [theta_cell(view.results.get_untyped(g, "theta", t, m)) for m, t in pairs]
        )
        yield marked_table(view, "by_group_and_age", view.stub, columns, rows)


def _estimate_columns(view: View, details: FecundabilityDetails) -> list[Column]:
    labels = {ML: ("Women", "Mean wait", "Moments", "Bayes", "ML", "SE"), CENSORED: ("Women", "ML", "SE")}
    columns = [
        Column(label, sample_name(view, details, fit)) for fit in details.fits for label in labels[fit]
    ]
    if len(details.fits) == 1:
        columns += [*view.interval_columns("limits"), Column("α"), Column("β")]
    return columns


def _estimates(view: View, details: FecundabilityDetails, group: Group, term: str) -> tuple[Cell, ...]:
    def get(measure: str, method: str) -> Estimate | None:
        return view.results.get_untyped(group, measure, term, method)

    values: list[Cell] = []
    for fit in details.fits:
        theta = get("theta", fit)
        values.append(_women(theta))
        if fit == ML:
            values.append(cell_untyped(get("mean_wait", "observed"), 1))
            values += [theta_cell(get("theta", method)) for method in ("moments", "bayes")]
        values += [theta_cell(theta), cell_untyped(theta, DECIMALS, "se")]
        if len(details.fits) == 1:
            values += [
                *cells_untyped(theta, DECIMALS, "lower", "upper"),
                cell_untyped(get("alpha", fit), 2),
                cell_untyped(get("beta", fit), 2),
            ]
    return tuple(values)


def _women(row: Estimate | None) -> Number:
    return Number(row.n if row else 0)
