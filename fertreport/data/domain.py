"""Which records each row of the results describes."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fertreport.estimators.arrays import Integers, split_rows
from fertreport.results.groups import TOTAL, Breakdown, Group, crossed_by
from fertreport.results.notes import Note


@dataclass(frozen=True, eq=False)
class Grouping(Breakdown):
    """A breakdown, with each record's index into its names."""

    codes: Integers

    @classmethod
    def whole(cls, records: int) -> "Grouping":
        return cls(TOTAL.by, "", (TOTAL.name,), np.zeros(records, np.int32))

    @cached_property
    def rows(self) -> dict[Group, Integers]:
        return dict(zip(self.groups, split_rows(self.codes, len(self.names)), strict=True))

    def crossed(self, other: "Grouping") -> "Grouping":
        """Every combination that holds a record."""
        width = len(other.names)
        pairs = self.codes.astype(np.int64) * width + other.codes
        used = np.bincount(pairs) > 0
        groups = (self.groups[at // width].crossed(other.groups[at % width]) for at in np.flatnonzero(used))
        return Grouping(
            crossed_by(self.by, other.by),
            Note("report.crossed", first=self.label, second=other.label),
            tuple(group.name for group in groups),
            (np.cumsum(used) - 1).astype(np.int32)[pairs],
        )
