"""The columns of a DHS report's appendix on sampling errors, which every chapter's table there follows."""

from dataclasses import replace
from math import nan

from fertreport.document.table import Cell, Column, Number
from fertreport.report.cells import cell
from fertreport.report.view import View
from fertreport.results.rows import Estimate

HEADS = ("estimate", "se", "n", "weighted_n", "deft", "relative", "lower", "upper")


def error_columns(view: View) -> list[Column]:
    return [Column(view.wording(f"sampling_errors.{head}")) for head in HEADS]


def error_cells(row: Estimate, base: Estimate | None, deft: Estimate | None) -> tuple[Cell, ...]:
    """One line, in the units of `results.csv`. `base` has the weighted base as its estimate."""
    value, se = (replace(cell(row, decimals=3), value=row.estimate), _marked_as_se(row, row.se))
    sizes = Number(row.n), cell(base, decimals=0)
    return (value, se, *sizes, cell(deft, decimals=2) if deft else None, *_spread_cells(row))


def _spread_cells(row: Estimate) -> list[Number]:
    """SE/R, R−2SE and R+2SE."""
    value, se = row.estimate, row.se
    relative = se / abs(value) if value else nan
    return [_marked_as_se(row, each) for each in (relative, value - 2 * se, value + 2 * se)]


def _marked_as_se(row: Estimate, value: float) -> Number:
    return replace(cell(row, "se", 3), value=value)
