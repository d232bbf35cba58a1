"""A parsed expression. It can name columns, numbers and labels, and nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from fertreport.errors import InputError, suggest
from fertreport.readers.source import Source


@dataclass(frozen=True)
class Name:
    column: str


@dataclass(frozen=True)
class Arithmetic:
    operator: str
    left: "Value"
    right: "Value"


Constant: TypeAlias = float | str
Value: TypeAlias = Name | Arithmetic | Constant


@dataclass(frozen=True)
class Comparison:
    """`operator` is =, <, <=, > or >=."""

    operator: str
    left: Value
    right: Value


@dataclass(frozen=True)
class OneOf:
    value: Value
    choices: tuple[Constant, ...]


@dataclass(frozen=True)
class IsNull:
    value: Value


@dataclass(frozen=True)
class Not:
    test: "Test"


@dataclass(frozen=True)
class Junction:
    """`operator` is "and" or "or"."""

    operator: str
    tests: tuple["Test", ...]


Test: TypeAlias = Comparison | OneOf | IsNull | Not | Junction
Node: TypeAlias = Value | Test


@dataclass(frozen=True)
class Expression:
    """`place` names the setting that holds `text`."""

    text: str
    place: str
    root: Node

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(node.column for node in walk(self.root) if isinstance(node, Name)))

    def columns_in(self, source: Source) -> tuple[str, ...]:
        """The columns that it reads, all of which the file must have."""
        for name in self.columns:
            if name not in source:
                names = list(filter(None, source.names))
                listed = f"{', '.join(names[:40])}{', …' if len(names) > 40 else '.'}"
                alike = suggest(name, names)
                cure = f"{alike} " if alike.endswith("?") else ""
                cure += f"A label goes in single quotes, as in '{name}'. The columns are: {listed}"
                raise InputError(self.place, f'{source.path.name} has no column "{name}".', cure)
        return self.columns


def walk(node: Node) -> Iterator[Node]:
    yield node
    match node:
        case Arithmetic(_, left, right) | Comparison(_, left, right):
            yield from walk(left)
            yield from walk(right)
        case OneOf(inner, _) | IsNull(inner) | Not(inner):
            yield from walk(inner)
        case Junction(_, tests):
            for test in tests:
                yield from walk(test)
