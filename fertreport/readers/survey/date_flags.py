"""The flags by which DHS and MICS tell a reported date from an imputed one."""

import re

import numpy as np

from fertreport.estimators.arrays import Vector
from fertreport.readers.column import Column, comparable

# Code 1 is a reported month and year. Later surveys add 0 where the day is reported too.
_COMPLETE = re.compile(
    r"[01]|(\W*\d\W+)?(month and year|month, year,? and day|day, month,? and year)(?!.*imput).*"
)
_UNKNOWN = re.compile(r"9|99|missing")


def read_complete(column: Column) -> Vector | None:
    """1 where month and year were reported, 0 where they were imputed. None if the column is empty."""
    found = column.categories()
    if not found.values:
        return None
    flags = [
        np.nan if _UNKNOWN.fullmatch(text) else float(bool(_COMPLETE.fullmatch(text)))
        for text in map(comparable, found.values)
    ]
    return np.array([*flags, np.nan])[found.codes]
