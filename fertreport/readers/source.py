"""An opened file of any format: its column names and labels, and a way to load some columns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl

from fertreport.errors import InputError, suggest
from fertreport.estimators.arrays import Integers
from fertreport.readers.column import Column


@dataclass(frozen=True, eq=False)
class Source:
    """`row_numbers` are the rows as the user's program shows them; `preamble` is text above the header."""

    path: Path
    names: tuple[str, ...]
    load: Callable[[list[str]], pl.DataFrame]
    labels: Mapping[str, str] = field(default_factory=dict)
    value_labels: Mapping[str, Mapping[float | str, str]] = field(default_factory=dict)
    row_numbers: Integers | None = None
    preamble: str = ""

    @cached_property
    def _by_lower_case(self) -> dict[str, str]:
        return {name.lower(): name for name in self.names}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._by_lower_case

    def find(self, name: str) -> str:
        """The file's own spelling of a column's name."""
        if name not in self:
            raise InputError(self.path.name, f'there is no column "{name}".', suggest(name, self.names))
        return name if name in self.names else self._by_lower_case[name.lower()]

    def matching(self, pattern: str) -> list[str]:
        """Columns that match a pattern, in which ? is one character and * is any number of them."""
        return sorted(name for name in self.names if fnmatchcase(name.lower(), pattern.lower()))

    def read(self, names: Iterable[str], missing: Sequence[float | str] = ()) -> dict[str, Column]:
        """Load these columns and no others, keyed as they were asked for."""
        found = {name: self.find(name) for name in names}
        frame = self.load(list(dict.fromkeys(found.values())))
        if frame.is_empty():
            raise InputError(self.path.name, "there are no rows of data.", "Check that the file is complete.")
        rows = np.arange(1, frame.height + 1) if self.row_numbers is None else self.row_numbers
        return {
            name: Column(
                self.path.name,
                frame[own],
                rows,
                self.labels.get(own, ""),
                self.value_labels.get(own, {}),
                tuple(missing),
            )
            for name, own in found.items()
        }
