"""Women's ids: finding repeated ones, and linking births to them."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from fertreport.estimators.arrays import Integers, Mask
from fertreport.readers.column import Column


def _ids(columns: Sequence[Column]) -> pl.Series:
    """Null where any part is empty."""
    return pl.select(pl.concat_str([column.identifiers() for column in columns], separator="\0")).to_series()


def repeated_ids(columns: Sequence[Column]) -> Mask:
    """Rows whose id has come before."""
    only_one = len(columns) == 1 and columns[0].cells.dtype.is_integer()
    ids = columns[0].cells if only_one else _ids(columns)
    return (~ids.is_first_distinct() & ids.is_not_null()).to_numpy()


def repeated_rows(columns: Sequence[Column]) -> Mask:
    """Rows that are the same as an earlier one in all these columns."""
    frame = pl.DataFrame([column.cells.alias(str(position)) for position, column in enumerate(columns)])
    return ~frame.select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()


def find_rows(wanted: Sequence[Column], among: Sequence[Column]) -> Integers:
    """The first row of `among` that has each id, or −1."""
    known = pl.DataFrame({"id": _ids(among), "row": np.arange(len(among[0]))}).unique("id", keep="first")
    linked = pl.DataFrame({"id": _ids(wanted)}).join(known, on="id", how="left", maintain_order="left")
    return linked["row"].fill_null(-1).to_numpy()
