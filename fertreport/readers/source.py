"""An opened file of any format: its column names and labels, and a way to load some columns."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import polars as pl

from fertreport.errors import InputError, suggest
from fertreport.readers.column import Column
from fertreport.readers.limits import check_rows
from fertreport.readers.notation import Notation
from fertreport.results.notes import Note

# A loaded frame may number its rows in this column, as the user's own program would show them.
ROW = "\x00row"


def name_key(name: str) -> str:
    """The spelling that `b3_01`, `B3$01`, `b3.01` and `b3_1` share."""
    plain = re.sub(r"[\s$.]+", "_", name.strip().casefold())
    return re.sub(r"_(\d)$", r"_0\1", plain)


@dataclass(frozen=True, eq=False)
class Source:
    """`preamble` is text above the header, and `footnotes` that below a small table.

    `notes` tell of choices made in opening the file.
    `opened_as` holds those that R needs: `encoding`, `separator`, `header_row`, `sheet` and `object`.
    """

    path: Path
    names: tuple[str, ...]
    load: Callable[[list[str]], pl.DataFrame]
    labels: Mapping[str, str] = field(default_factory=dict)
    value_labels: Mapping[str, Mapping[float | str, str]] = field(default_factory=dict)
    preamble: str = ""
    footnotes: tuple[str, ...] = ()
    notes: tuple[Note, ...] = ()
    notation: Notation = field(default_factory=Notation)
    opened_as: Mapping[str, str | int] = field(default_factory=dict)

    @cached_property
    def _by_key(self) -> dict[str, list[str]]:
        spellings = defaultdict(list)
        for name in filter(None, self.names):
            spellings[name_key(name)].append(name)
        return dict(spellings)

    def __contains__(self, name: str) -> bool:
        return name_key(name) in self._by_key

    def find(self, name: str) -> str:
        """The file's own spelling of a column's name."""
        spellings = self._by_key.get(name_key(name))
        if not spellings:
            cure = suggest(name, filter(None, self.names))
            raise InputError(self.path.name, f'there is no column "{name}".', cure)
        if spellings.count(name) == 1:
            return name
        if len(spellings) > 1:
            cause = f'{len(spellings)} columns are named "{name}".'
            raise InputError(self.path.name, cause, "Rename or remove all but one of them.")
        return spellings[0]

    def numbered(self, pattern: str) -> dict[str, str]:
        """Columns that match a pattern, in order, keyed by the text that stands in place of ? and *."""
        wildcards = {"?": "(.)", "*": "(.*)"}
        as_written, as_key = (
            re.compile("".join(wildcards.get(char, re.escape(char)) for char in text))
            for text in (pattern.casefold(), name_key(pattern))
        )
        found = {}
        for key in sorted(self._by_key):
            if match := as_key.fullmatch(key) or as_written.fullmatch(self._by_key[key][0].casefold()):
                found["".join(match.groups())] = self.find(key)
        return found

    def matching(self, pattern: str) -> list[str]:
        """Columns that match a pattern, in which ? is one character and * is any number of them."""
        return list(self.numbered(pattern).values())

    def read(self, names: Iterable[str], missing: Sequence[float | str] = ()) -> dict[str, Column]:
        """Load these columns and no others, keyed as they were asked for."""
        found = {name: self.find(name) for name in names}
        frame = self.load(list(dict.fromkeys(found.values())))
        if frame.is_empty():
            raise InputError(self.path.name, "there are no rows of data.", "Check that the file is complete.")
        check_rows(self.path.name, frame.height)
        rows = frame[ROW].to_numpy() if ROW in frame else np.arange(1, frame.height + 1, dtype=np.int32)
        columns = {}
        for name, own in found.items():
            cells, value_labels = self._simplified(frame[own])
            label = " ".join(self.labels.get(own, "").split())
            columns[name] = Column(
                self.path.name, cells, rows, label, value_labels, tuple(missing), self.notation
            )
        return columns

    def _simplified(self, cells: pl.Series) -> tuple[pl.Series, Mapping[float | str, str]]:
        """Leaves numbers, dates, text and ordered categories as the only types."""
        kind = cells.dtype
        if kind == pl.Boolean:
            return cells.cast(pl.Int8), {0.0: "False", 1.0: "True"}
        if kind.is_float() or kind.is_decimal():
            cells = cells.cast(pl.Float64).fill_nan(None)
        elif kind in (pl.Date, pl.Datetime):
            cells = cells.dt.date()
        elif kind in (pl.Categorical, pl.Null):
            cells = cells.cast(pl.String)
        elif not (kind.is_integer() or kind in (pl.String, pl.Enum)):
            place = f"{self.path.name}, column {cells.name}"
            raise InputError(
                place, f"values of the type {kind} cannot be used.", "Save them as numbers or text."
            )
        return cells, self.value_labels.get(cells.name, {})
