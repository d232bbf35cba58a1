"""How a row's numbers become cells, and whether they may be shown."""

from math import isnan, nan
from typing import Literal

from fertreport.document.table import Cell, Number
from fertreport.report.marks import INCOMPLETE_MARK, RowNumber, brackets
from fertreport.results.measure import Interval
from fertreport.results.rows import INCOMPLETE, TOO_FEW, Estimate

Part = Literal["estimate", "se", "lower", "upper", "n"]


def cell(row: Estimate | None, part: Part = "estimate", decimals: int | None = None) -> Number:
    """One number of a row, scaled and rounded as its measure declares, and marked as its flags require."""
    if row is None:
        return Number(nan)
    scale, usual = (1, 0) if part == "n" else (row.measure.scale, row.measure.decimals)
    return RowNumber(
        getattr(row, part) * scale,
        usual if decimals is None else decimals,
        brackets=brackets(row.flags),
        withheld=TOO_FEW in row.flags,
        note=INCOMPLETE_MARK if INCOMPLETE in row.flags and part == "estimate" else "",
        flags=row.flags,
        is_base=part == "n" or (row.measure.interval == Interval.NONE and not row.flags),
    )


def cells(row: Estimate | None, *parts: Part, decimals: int | None = None) -> list[Cell]:
    return [cell(row, part, decimals) for part in parts]


def reportable(row: Estimate | None) -> bool:
    """Whether a sentence or a figure may show this estimate."""
    return row is not None and not isnan(row.estimate) and not {TOO_FEW, INCOMPLETE} & set(row.flags)
