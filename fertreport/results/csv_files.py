"""`results.csv` and `validation.csv`."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from io import StringIO
from itertools import groupby
from math import isnan, nan
from operator import itemgetter
from pathlib import Path
from typing import TypeVar

from fertreport.errors import InputError
from fertreport.results.rows import Estimate, Key
from fertreport.results.verdicts import Comparison

Row = TypeVar("Row")

RESULTS, VALIDATION = "results.csv", "validation.csv"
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
    """A national survey has a million comparisons, so what they share is turned into text only once."""
    joined = lru_cache(maxsize=8192)(_joined)
    with path.open("w", encoding="utf-8", newline="") as file:
        file.write(_joined(VALIDATION_COLUMNS) + "\n")
        for key, alike in groupby(rows, itemgetter(0)):
            start = f"{joined(as_text(key)[:3])},{joined(key[3:])}"
            file.writelines(
                f"{start},{joined((statistic, ''))}{_exact(python)},{_exact(r)},{_exact(tolerance)},"
                f"{joined((verdict, function))}\n"
                for _, statistic, python, r, tolerance, verdict, function, _ in alike
            )


def _joined(cells: Sequence[str]) -> str:
    csv.writer(line := StringIO(), lineterminator="\n").writerow(cells)
    return line.getvalue().removesuffix("\n")


def read_results(path: Path) -> list[Estimate]:
    def estimate(key: Key, cells: Sequence[str]) -> Estimate:
        value, se, lower, upper, n = map(_number, cells[:5])
        return Estimate(key, value, se, lower, upper, n, tuple(filter(None, cells[5].split(";"))))

    return list(_read(path, RESULTS_COLUMNS, estimate))


def read_validation(path: Path) -> list[Comparison]:
    def comparison(key: Key, cells: Sequence[str]) -> Comparison:
        python, r, tolerance = map(_number, cells[1:4])
        return Comparison(key, cells[0], python, r, tolerance, cells[4], cells[5])

    return list(_read(path, VALIDATION_COLUMNS, comparison))


def as_text(key: Key) -> Key:
    """Puts an apostrophe before a name that would otherwise come alive in a spreadsheet."""
    by, group = (f"'{name}" if FORMULA.match(name) else name for name in (key.by, key.group))
    return key._replace(by=by, group=group)


def restore_name(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and FORMULA.match(cell) else cell


def _exact(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return "" if isnan(value) else repr(float(value) + 0.0).removesuffix(".0")


def _number(cell: str) -> float:
    return float(cell) if cell else nan


def _read(path: Path, header: Sequence[str], row_of: Callable[[Key, Sequence[str]], Row]) -> Iterator[Row]:
    """Only as it was written: a file that a spreadsheet has rearranged is refused."""
    cure = "Put back the file that fertreport wrote, or run the study again."
    keys: dict[tuple[str, ...], Key] = {}
    try:
        with path.open(encoding="utf-8-sig", newline="") as file:
            lines = csv.reader(file)
            if next(lines, []) != list(header):
                raise InputError(str(path), f"its columns are not {','.join(header)}.", cure)
            for cells in filter(None, lines):
                if len(cells) != len(header):
                    raise ValueError(f"it has {len(cells)} cells")
                names = tuple(cells[: len(Key._fields)])
                if names not in keys:
                    keys[names] = Key(names[0], restore_name(names[1]), restore_name(names[2]), *names[3:])
                yield row_of(keys[names], cells[len(names) :])
    except InputError:
        raise
    except OSError as error:
        raise InputError(str(path), f"{error.strerror}.", cure) from error
    except (ValueError, csv.Error) as error:
        raise InputError(
            f"{path}, row {lines.line_num}", f"this row cannot be read ({error}).", cure
        ) from error


def _write(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(header)
        writer.writerows(rows)
