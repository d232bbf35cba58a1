"""Two results files side by side, in the spirit of SAS's PROC COMPARE."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from math import isclose, isnan
from pathlib import Path
from typing import NamedTuple

import numpy as np

from fertreport.errors import InputError, suggest
from fertreport.readers.files import open_source
from fertreport.readers.source import Source
from fertreport.results.csv_files import RESULTS_COLUMNS, restore_name
from fertreport.results.rows import Key

VALUE_COLUMNS = RESULTS_COLUMNS[len(Key._fields) :]
Value = float | str


class Difference(NamedTuple):
    key: Key
    column: str
    first: Value
    second: Value


@dataclass(frozen=True)
class ResultsComparison:
    columns: tuple[str, ...]
    shared_rows: int
    differences: tuple[Difference, ...]
    only_first: tuple[Key, ...]
    only_second: tuple[Key, ...]

    @property
    def same(self) -> bool:
        return not (self.differences or self.only_first or self.only_second)


def compare(
    first: str | Path,
    second: str | Path,
    tolerance: float = 1e-8,
    absolute: float = 1e-12,
    columns: Sequence[str] = (),
) -> ResultsComparison:
    """Match two results files by their keys, and compare `columns`, or else all that both files have.

    Numbers are the same within `tolerance` times the larger one, or within `absolute`.
    """
    if not (tolerance >= 0 and absolute >= 0):
        raise InputError("compare", "a tolerance is not a number from 0 up.", "Give one such as 1e-6.")
    for name in columns:
        if name not in VALUE_COLUMNS:
            raise InputError("--columns", f'"{name}" cannot be compared.', suggest(name, VALUE_COLUMNS))
    sources = [open_source(Path(path)) for path in (first, second)]
    in_both = [name for name in VALUE_COLUMNS if name == "estimate" or all(name in each for each in sources)]
    columns = tuple(columns or in_both)
    ours, theirs = (_read(source, columns) for source in sources)

    def differ(a: Value, b: Value) -> bool:
        if isinstance(a, str) or isinstance(b, str):
            return a != b
        return not (isclose(a, b, rel_tol=tolerance, abs_tol=absolute) or (isnan(a) and isnan(b)))

    shared = [key for key in ours if key in theirs]
    pairs = (
        Difference(key, *each) for key in shared for each in zip(columns, ours[key], theirs[key], strict=True)
    )
    return ResultsComparison(
        columns,
        len(shared),
        tuple(pair for pair in pairs if differ(pair.first, pair.second)),
        tuple(key for key in ours if key not in theirs),
        tuple(key for key in theirs if key not in ours),
    )


def _read(source: Source, names: Sequence[str]) -> dict[Key, tuple[Value, ...]]:
    columns = source.read([*Key._fields, *names])

    def text(name: str) -> list[str]:
        return [restore_name(cell) for cell in columns[name].text.fill_null("")]

    keys = list(map(Key._make, zip(*map(text, Key._fields), strict=True)))
    first_row = {key: row for row, key in reversed(list(enumerate(keys)))}
    repeated = np.array([first_row[key] != row for row, key in enumerate(keys)])
    columns["measure"].reject(
        repeated, "this row has the same keys as an earlier one.", "Give each estimate once."
    )
    values = (text(name) if name == "flag" else columns[name].numbers().tolist() for name in names)
    return dict(zip(keys, zip(*values, strict=True), strict=True))


def listing(comparison: ResultsComparison, first: str, second: str) -> Iterator[str]:
    yield f"A: {first}\nB: {second}"
    columns = ", ".join(comparison.columns)
    yield f"Compared {columns} in the {comparison.shared_rows:,} rows that both files have."
    if comparison.differences:
        yield f"\nValues that differ: {len(comparison.differences):,}"
        yield f"{'Column':<9}{'A':>18}{'B':>18}{'B - A':>18}  Row"
        for key, column, a, b in comparison.differences:
            change = "" if isinstance(a, str) or isinstance(b, str) else b - a
            yield f"{column:<9}{_shown(a):>18}{_shown(b):>18}{_shown(change):>18}  {_named(key)}"
    for name, keys in (("A", comparison.only_first), ("B", comparison.only_second)):
        if keys:
            yield f"\nRows only in {name}: {len(keys):,}"
            yield from map(_named, keys)
    if comparison.same:
        yield "No differences."


def _shown(value: Value) -> str:
    return (value or ".") if isinstance(value, str) else "." if isnan(value) else f"{value:.10g}"


def _named(key: Key) -> str:
    return " | ".join(filter(None, key))
