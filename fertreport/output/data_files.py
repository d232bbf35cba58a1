"""`results.csv` and `validation.csv`."""

import csv
import re
from collections.abc import Iterable, Sequence
from math import isnan
from pathlib import Path

from fertreport.results.rows import Estimate, Key
from fertreport.results.verdicts import Comparison

RESULTS_COLUMNS = (*Key._fields, "estimate", "se", "lower", "upper", "n", "flag")
VALIDATION_COLUMNS = (*Key._fields, "statistic", "python", "r", "tolerance", "verdict", "r_function")

# What a spreadsheet would run as a formula, behind any apostrophes. A signed number is harmless.
FORMULA = re.compile(r"'*(?![-+]?[\d.]*$)[=@+\-\t\r]")


def write_results(rows: Iterable[Estimate], path: Path) -> None:
    _write(
        path,
        RESULTS_COLUMNS,
        ((*as_text(row.key), *map(_exact, row[1:6]), ";".join(row.flags)) for row in rows),
    )


def write_validation(rows: Iterable[Comparison], path: Path) -> None:
    lines = (
        (*as_text(row.key), row.statistic, *map(_exact, row[2:5]), row.verdict, row.r_function)
        for row in rows
    )
    _write(path, VALIDATION_COLUMNS, lines)


def as_text(key: Key) -> Key:
    """Puts an apostrophe before a name that would otherwise come alive in a spreadsheet."""
    by, group = (f"'{name}" if FORMULA.match(name) else name for name in (key.by, key.group))
    return key._replace(by=by, group=group)


def restore_name(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return "" if isnan(value) else repr(float(value) + 0.0).removesuffix(".0")


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)
