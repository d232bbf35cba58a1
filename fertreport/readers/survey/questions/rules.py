"""How columns become an answer. A rule names its `columns`, and reads NaN where it learns nothing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from fertreport.data.answers import NON_NUMERIC
from fertreport.estimators.arrays import Mask, Vector
from fertreport.readers.column import Column, comparable
from fertreport.readers.conditions import Expression, amounts, truths
from fertreport.readers.conditions.tree import Name, OneOf, walk
from fertreport.readers.special_codes import blanked, is_special

Columns = Mapping[str, Column]
Values = tuple[float | str, ...]
# Two-digit counts of children and years keep the nineties for special codes.
FIRST_SPECIAL = 90
# 94 to 99, 994 to 999 and so on: what surveys keep for answers that are no numbers.
RESERVED = [float(top - step) for top in (99, 999, 9_999, 99_999, 999_999) for step in range(6)]


class Rule(Protocol):
    @property
    def columns(self) -> tuple[str, ...]: ...

    def read(self, columns: Columns) -> Vector: ...


@dataclass(frozen=True)
class Coded:
    """The answer is the place of the codes or labels that hold the cell, and `other` if none do."""

    column: str
    answers: tuple[Values, ...]
    other: float = np.nan

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,)

    def read(self, columns: Columns) -> Vector:
        found = columns[self.column].categories()
        answer = np.array([np.nan if _not_asked(name) else self.other for name in found.names] + [np.nan])
        for place, values in enumerate(self.answers):
            answer[found.positions(values)] = place
        # A column in which nothing is recognised has codes of its own.
        if not np.isin(answer, range(len(self.answers))).any():
            answer[:] = np.nan
        return answer[found.codes]


@dataclass(frozen=True)
class Counted:
    """A number from 0 to under `below`. Any other cell is a special code, and reads as `other`."""

    column: str
    below: float = FIRST_SPECIAL
    other: float = np.nan

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,)

    def read(self, columns: Columns) -> Vector:
        column = columns[self.column]
        found = column.categories()
        answers = map(self._answer, found.values, found.names)
        return np.array([*answers, np.nan])[found.codes]

    def _answer(self, value: float | str, name: str) -> float:
        code = value if isinstance(value, float) else comparable(value)
        number = float(code) if isinstance(code, float) or code.isdecimal() else np.nan
        if _not_asked(name):
            return np.nan
        return number if 0 <= number < self.below and not is_special(name) else self.other


@dataclass(frozen=True)
class Derived:
    """A function of other rules' answers."""

    function: Callable[..., Vector]
    parts: tuple[Rule, ...]

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(name for part in self.parts for name in part.columns)

    def read(self, columns: Columns) -> Vector:
        return self.function(*(part.read(columns) for part in self.parts))


@dataclass(frozen=True)
class Stated:
    """A user's condition or amount. `unusable` is the answer where special codes alone leave it open."""

    expression: Expression
    is_condition: bool
    missing: Values = ()
    unusable: float = np.nan

    @property
    def columns(self) -> tuple[str, ...]:
        return self.expression.columns

    def read(self, columns: Columns) -> Vector:
        evaluate = truths if self.is_condition else amounts
        usable = {name: self._usable(name, columns[name]) for name in self.columns}
        answer = evaluate(self.expression, usable)
        return np.where(np.isnan(answer) & _asked(self.columns, columns), self.unusable, answer)

    def _usable(self, name: str, column: Column) -> Column:
        """Special codes are blank, but for those that the expression tests for by name."""
        found = column.categories()
        special = {at for at, label in enumerate(found.names) if is_special(label)}
        special.update(found.positions(self.missing))
        tests = [
            node
            for node in walk(self.expression.root)
            if isinstance(node, OneOf) and node.value == Name(name)
        ]
        for test in tests:
            special.difference_update(found.positions(test.choices))
        if not tests:
            # "Other" is an answer among religions, but is no number among counts.
            pairs = enumerate(zip(found.values, found.names, strict=True))
            special.update(at for at, (code, label) in pairs if code in RESERVED and not label[0].isdigit())
        return blanked(column, np.isin(found.codes, list(special)))


@dataclass(frozen=True)
class StatedCategories:
    """The place of the first condition that is true, and `other` for the rest of those who were asked."""

    conditions: Mapping[int, Stated]
    other: float = np.nan

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for each in self.conditions.values() for name in each.columns))

    def read(self, columns: Columns) -> Vector:
        true = [each.read(columns) == 1 for each in self.conditions.values()]
        asked = np.logical_or.reduce([_asked([name], columns) for name in self.columns])
        return np.select(true, list(self.conditions), np.where(asked, self.other, np.nan))


def ideal_number(column: str) -> Counted:
    return Counted(column, other=NON_NUMERIC)


def _asked(names: Sequence[str], columns: Columns) -> Mask:
    """The records with something in each of these columns."""
    each = (columns[name].categories() for name in names)
    asked = [np.array([not _not_asked(n) for n in found.names] + [False])[found.codes] for found in each]
    return np.asarray(np.logical_and.reduce(asked))


def _not_asked(label: str) -> bool:
    return comparable(label).startswith(("niu", "not in universe", "not asked", "not applicable"))
