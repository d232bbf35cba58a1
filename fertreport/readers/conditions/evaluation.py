"""An expression's value for each record. As in SQL, a test of an empty cell is neither true nor false."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from fertreport.errors import InputError, nearest
from fertreport.estimators.arrays import Mask, Vector, divide
from fertreport.readers.column import Column, comparable, plain
from fertreport.readers.conditions.tree import (
    Arithmetic,
    Comparison,
    Constant,
    Expression,
    IsNull,
    Junction,
    Name,
    Node,
    Not,
    OneOf,
)

# With "unknown" halfway, SQL's and, or and not are the minimum, the maximum and the complement.
UNKNOWN = 0.5
ORDERS = {"=": np.equal, "<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
MOST_LISTED = 40


def meets(condition: Expression, columns: Mapping[str, Column]) -> Mask:
    """The records of which it is true."""
    return truths(condition, columns) == 1


def truths(condition: Expression, columns: Mapping[str, Column]) -> Vector:
    """1 where it is true, 0 where it is false, and NaN where empty cells leave it open."""
    found = _Evaluator(condition.place, columns).truth(condition.root)
    return np.where(found == UNKNOWN, np.nan, found)


def amounts(expression: Expression, columns: Mapping[str, Column]) -> Vector:
    return _Evaluator(expression.place, columns).number(expression.root)


def listing(column: Column) -> str:
    """What a column holds, for an error."""
    found = column.categories()
    if not found.values:
        return f"Column {column.name} is empty."
    codes = list(map(plain, found.values))
    if len(codes) > MOST_LISTED and codes == list(found.names) and isinstance(found.values[0], float):
        return f"Column {column.name} runs from {codes[0]} to {codes[-1]}."
    shown = [
        f"'{name}'" if isinstance(value, str) else code if name == code else f"{code} '{name}'"
        for value, code, name in zip(found.values, codes, found.names, strict=True)
    ]
    return (
        f"Column {column.name} holds {', '.join(shown[:MOST_LISTED])}{', …' if shown[MOST_LISTED:] else '.'}"
    )


@dataclass(frozen=True)
class _Evaluator:
    place: str
    columns: Mapping[str, Column]

    def truth(self, node: Node) -> Vector:
        match node:
            case Junction(operator, tests):
                return reduce(np.minimum if operator == "and" else np.maximum, map(self.truth, tests))
            case Not(test):
                return 1 - self.truth(test)
            case IsNull(Name(name)):
                return 1.0 - self.columns[name].filled
            case IsNull(value):
                return np.isnan(self.number(value)).astype(float)
            case OneOf(Name(name), choices):
                return self.one_of(self.columns[name], choices)
            case OneOf(value, choices):
                values = self.number(value)
                return np.where(
                    np.isnan(values), UNKNOWN, np.isin(values, [self.number(c)[0] for c in choices])
                )
            case Comparison("=", Name(first), Name(second)) if self.is_text(first) or self.is_text(second):
                return self.same_text(self.columns[first], self.columns[second])
            case Comparison(operator, Name(name) as left, str(label)):
                return self.truth(Comparison(operator, left, self.code_of(self.columns[name], label)))
            case Comparison(operator, left, right):
                one, other = self.number(left), self.number(right)
                return np.where(np.isnan(one + other), UNKNOWN, ORDERS[operator](one, other))
        raise AssertionError(f"{node} is no test")

    def number(self, node: Node) -> Vector:
        match node:
            case float():
                return np.full(len(next(iter(self.columns.values()))), node)
            case Name(name):
                return self.numbers_of(self.columns[name])
            case Arithmetic("/", left, right):
                return divide(self.number(left), self.number(right))
            case Arithmetic(operator, left, right):
                operation = {"+": np.add, "-": np.subtract, "*": np.multiply}[operator]
                return np.asarray(operation(self.number(left), self.number(right)))
        raise InputError(self.place, f"'{node}' is not a number.", "Compare a label with a column alone.")

    def numbers_of(self, column: Column) -> Vector:
        try:
            return column.numbers()
        except InputError as error:
            cause = f"column {column.name} is used as a number, but {error.cause}"
            raise InputError(
                self.place, cause, f"Use = or in (…) with its values. {listing(column)}"
            ) from None

    def is_text(self, name: str) -> bool:
        return any(isinstance(value, str) for value in self.columns[name].categories().values)

    def one_of(self, column: Column, choices: Sequence[Constant]) -> Vector:
        found = column.categories()
        words_only = bool(found.values) and not any(
            plain(value).lstrip("-")[:1].isdigit() for value in found.values
        )
        labels = set(map(comparable, column.value_labels.values()))
        chosen: list[int] = []
        for choice in choices:
            if isinstance(choice, float) and not words_only:
                # A number is a code, even where another code's label reads like it.
                chosen += [at for at, value in enumerate(found.values) if _is_code(value, choice)]
            elif positions := found.positions([choice]):
                named = [at for at in positions if comparable(found.names[at]) == comparable(choice)]
                chosen += named or positions
            elif comparable(choice) not in labels:
                raise self.no_such(column, choice)
        return np.where(found.codes < 0, UNKNOWN, np.isin(found.codes, chosen))

    def code_of(self, column: Column, label: str) -> float:
        """The code that stands for a label in an order."""
        self.numbers_of(column)
        found = column.categories()
        named = {**dict(zip(found.values, found.names, strict=True)), **column.value_labels}
        codes = [code for code, name in named.items() if comparable(name) == comparable(label)]
        if not codes:
            raise self.no_such(column, label)
        if len(codes) > 1 or isinstance(codes[0], str):
            cause = f"'{label}' has no single place in the order of column {column.name}."
            raise InputError(self.place, cause, f"Use a code. {listing(column)}")
        return float(codes[0])

    def same_text(self, first: Column, second: Column) -> Vector:
        one, other = (
            np.array([*map(comparable, found.names), ""])[found.codes]
            for found in (first.categories(), second.categories())
        )
        return np.where(first.filled & second.filled, one == other, UNKNOWN)

    def no_such(self, column: Column, choice: Constant) -> InputError:
        alike = nearest(plain(choice), column.categories().names)
        cure = f"Did you mean '{alike}'? {listing(column)}" if alike else listing(column)
        return InputError(self.place, f"column {column.name} has no '{plain(choice)}'.", cure)


def _is_code(value: float | str, code: float) -> bool:
    """A column of text may hold some numbers, as in 1, 2, 3 and "other"."""
    return comparable(value) == comparable(code) if isinstance(value, str) else value == code
