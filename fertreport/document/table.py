"""Tables. Strings are always plain text, and numbers stay numbers until a writer shows them."""

from dataclasses import dataclass
from itertools import groupby
from typing import Literal

Brackets = Literal["", "()", "[]", "[()]"]


@dataclass(frozen=True)
class Number:
    """`withheld` shows an asterisk in place of the value. `note` is the mark of a footnote, such as †.

    `form` "scientific" writes 1.2E−05, and "p" writes <0.0001 where the value would round to zero.
    """

    value: float
    decimals: int = 0
    form: Literal["fixed", "scientific", "p"] = "fixed"
    brackets: Brackets = ""
    withheld: bool = False
    note: str = ""

    @property
    def around(self) -> tuple[str, str]:
        """What stands before the digits, and after them."""
        half = len(self.brackets) // 2
        return self.brackets[:half], self.brackets[half:] + self.note


# None is a cell that has no meaning and stays blank. A NaN is a number that could not be had: a dash.
Cell = Number | str | None


@dataclass(frozen=True)
class Column:
    """Neighbours with the same `spanner` share a heading. Text columns align left and may wrap."""

    label: str
    spanner: str = ""
    text: bool = False


@dataclass(frozen=True)
class Row:
    """A heading row has no cells, and names the rows below it."""

    label: str
    cells: tuple[Cell, ...] = ()
    kind: Literal["body", "total", "heading"] = "body"


@dataclass(frozen=True)
class Table:
    """`stub` heads the row labels. `number` ("2.1") is given when the document is put together.

    `label` ("Table 2.1") and `anchor` ("table-2-1") are given when it is written, and so is `continued`,
    which marks each part but the first of a table that is too wide for the page.
    """

    title: str
    stub: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    source: str = ""
    number: str = ""
    label: str = ""
    anchor: str = ""
    continued: bool = False

    def __post_init__(self) -> None:
        for row in self.rows:
            if row.kind != "heading" and len(row.cells) != len(self.columns):
                raise AssertionError(f'row "{row.label}" of "{self.title}" does not match the columns')

    @property
    def spanners(self) -> list[tuple[str, int]]:
        """Each run of columns under one spanner, as (label, columns). Empty if there is no spanner."""
        runs = [(label, len(list(run))) for label, run in groupby(c.spanner for c in self.columns)]
        return runs if any(label for label, _ in runs) else []
