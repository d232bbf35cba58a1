"""Columns about births, put in the order of the survey's births from either layout."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from fertreport.data.survey import Births
from fertreport.estimators.arrays import split_rows
from fertreport.readers.column import Column
from fertreport.readers.source import Source
from fertreport.readers.survey.questions.rules import Columns


@dataclass(frozen=True)
class BirthColumns:
    """`apart` is the births' own file. Without one, births stand beside their mother, one in each slot."""

    women: Source
    apart: Source | None
    slots: tuple[str, ...]

    def has(self, pattern: str) -> bool:
        return _bare(pattern) in self.apart if self.apart else bool(self._by_slot(pattern))

    def beside(self, patterns: Sequence[str]) -> list[str]:
        """The columns to read from the women's file."""
        return [] if self.apart else [name for each in patterns for name in self._by_slot(each).values()]

    def read(self, patterns: Sequence[str], columns: Columns, births: Births) -> dict[str, Column]:
        assert births.origin is not None
        if self.apart:
            loaded = self.apart.read(map(_bare, patterns))
            whole = {pattern: loaded[_bare(pattern)] for pattern in patterns}
            return {
                pattern: replace(
                    each, cells=each.cells[births.origin], row_numbers=each.row_numbers[births.origin]
                )
                for pattern, each in whole.items()
            }
        in_slot = split_rows(births.origin, len(self.slots))
        # Where each birth stands once the slots are laid end to end.
        position = np.empty(len(births.origin), np.int32)
        position[np.concatenate(in_slot)] = np.arange(len(position))
        mothers = [births.mother[rows] for rows in in_slot]
        found = {}
        for pattern in patterns:
            parts = {slot: columns[name] for slot, name in self._by_slot(pattern).items()}
            numeric = all(each.cells.dtype.is_numeric() or not each.filled.any() for each in parts.values())
            kind = pl.Float64 if numeric else pl.String
            cells = pl.concat(
                parts[slot].cells[rows].cast(kind, strict=False)
                if slot in parts
                else pl.repeat(None, len(rows), dtype=kind, eager=True)
                for slot, rows in enumerate(mothers)
            )
            first = next(iter(parts.values()))
            found[pattern] = replace(
                first, cells=cells[position].alias(pattern), row_numbers=first.row_numbers[births.mother]
            )
        return found

    def _by_slot(self, pattern: str) -> dict[int, str]:
        """`m10_1` belongs with `b3_01`."""
        names = {key.lstrip("0"): name for key, name in self.women.numbered(pattern).items()}
        return {at: names[key.lstrip("0")] for at, key in enumerate(self.slots) if key.lstrip("0") in names}


def _bare(pattern: str) -> str:
    return pattern.removesuffix("_??")
