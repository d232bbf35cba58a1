"""Parquet files, and data frames that are already in memory."""

import datetime
from pathlib import Path
from typing import Any

import polars as pl

from fertreport.errors import InputError
from fertreport.readers.column import plain
from fertreport.readers.formats.damage import readable
from fertreport.readers.limits import check_rows
from fertreport.readers.source import Source


def open_parquet(path: Path) -> Source:
    with readable(path, "Parquet"):
        table = pl.scan_parquet(path.absolute(), glob=False)
        names = tuple(table.collect_schema().names())
        check_rows(path.name, table.select(pl.len()).collect().item())

    def load(wanted: list[str]) -> pl.DataFrame:
        with readable(path, "Parquet"):
            return table.select(pl.nth(names.index(name)) for name in wanted).collect()

    return Source(path, names, load)


def from_arrow(table: Any, name: str) -> pl.DataFrame:
    """Through Arrow's stream interface, which needs no pyarrow."""
    try:
        return pl.DataFrame(table)
    except (pl.exceptions.PolarsError, TypeError, ValueError) as error:
        cause = f"this {type(table).__name__} cannot be read as a table ({str(error).splitlines()[0]})."
        raise InputError(name, cause, "Give a table whose columns have distinct names.") from error


def frame_source(frame: Any, name: str = "data frame") -> Source:
    """A pandas or polars DataFrame. Messages call it `name`, and count its rows from 1."""
    if isinstance(frame, pl.DataFrame):
        return Source(Path(name), tuple(frame.columns), lambda wanted: frame[wanted])
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(
            name, f"a {type(frame).__name__} is not a table.", "Give a DataFrame or a file's path."
        )
    if levels := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(levels)
    names = tuple(str(column).strip() for column in frame.columns)

    def load(wanted: list[str]) -> pl.DataFrame:
        return pl.DataFrame([_from_pandas(frame.iloc[:, names.index(own)]).alias(own) for own in wanted])

    return Source(Path(name), names, load)


def _from_pandas(cells: Any) -> pl.Series:
    """polars.from_pandas would need pyarrow for all but plain numbers."""
    import pandas as pd

    if isinstance(cells.dtype, pd.CategoricalDtype):
        levels = _from_pandas(cells.cat.categories.to_series())
        codes = pl.Series(cells.cat.codes.to_numpy()).cast(pl.Int64).replace(-1, None)
        if levels.dtype == pl.String:
            levels = levels.cast(pl.Enum(levels.unique(maintain_order=True)))
        return levels.gather(codes)
    if isinstance(cells.dtype, pd.PeriodDtype):
        cells = cells.dt.to_timestamp()
    empty = pl.Series(cells.isna().to_numpy())
    if cells.dtype.kind == "M":
        return pl.Series(cells.dt.tz_localize(None).to_numpy("datetime64[ms]"))
    if kind := {"b": "bool", "i": "int64", "u": "uint64", "f": "float64"}.get(cells.dtype.kind):
        return pl.Series(
            cells.to_numpy(kind, na_value=0 if empty.any() else pd.api.extensions.no_default)
        ).set(empty, None)
    return pl.Series(
        [None if blank else _text(cell) for cell, blank in zip(cells, empty, strict=True)], dtype=pl.String
    )


def _text(cell: Any) -> str:
    if isinstance(cell, datetime.date):
        return cell.isoformat()[:10]
    # Stata's special missing values, as pandas.read_stata(convert_missing=True) gives them, print as ".a".
    return cell.decode(errors="replace") if isinstance(cell, bytes) else plain(cell)
