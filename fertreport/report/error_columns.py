"""The columns of a DHS report's appendix on sampling errors, which every chapter's table there follows."""

from dataclasses import replace

from fertreport.document.table import Column, Number
from fertreport.estimators.arrays import divide
from fertreport.report.view import cell_untyped
from fertreport.results.rows import Estimate

ERROR_COLUMNS = tuple(map(Column, ("R", "SE", "N", "WN", "DEFT", "SE/R", "R−2SE", "R+2SE")))


def spread_cells(row: Estimate) -> list[Number]:
    """SE/R, R−2SE and R+2SE, marked as the standard error is."""
    value, se = row.estimate, row.se
    spread = (float(divide(se, abs(value))), value - 2 * se, value + 2 * se)
    return [replace(cell_untyped(row, 3, "se"), value=each) for each in spread]
