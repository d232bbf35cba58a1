"""Codes that stand where an answer should be, known by their labels."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.estimators.arrays import Mask
from fertreport.readers.column import Column, comparable

# As DHS, MICS and IPUMS-DHS word them, in English, French and Spanish.
SPECIAL_LABEL = re.compile(
    r"missing|unknown|inconsistent|don.?t know|does.?n.?t know|dk|no response|no answer|refused|not stated"
    r"|non.?numeric.*|niu|niu .*|not in universe|not applicable|not asked|flagged.*|not a de.?jure resident"
    r"|manquante?|ne sait pas|nsp|non.r[eé]ponse|incoh[eé]rente?|no sabe|ns|sin respuesta|inconsistente"
)


def is_special(label: str) -> bool:
    return SPECIAL_LABEL.fullmatch(comparable(label)) is not None


def special_cells(column: Column) -> Mask:
    found = column.categories()
    return np.isin(found.codes, [at for at, name in enumerate(found.names) if is_special(name)])


def blanked(column: Column, cells: Mask) -> Column:
    """The column with these cells emptied."""
    if not cells.any():
        return column
    emptied = pl.select(pl.when(~pl.Series(cells)).then(column.cells)).to_series()
    return replace(column, cells=emptied.alias(column.name))
