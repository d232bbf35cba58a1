"""A printed number against ours, with the allowance that the print's rounding calls for."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from math import isnan
from typing import NamedTuple

from fertreport.studies.replication.printed import Name, Printed, Sheet, values_of

REPRODUCED, DIFFERS, NEEDS_DATA = "reproduced", "differs", "needs-data"
VERDICTS = (REPRODUCED, DIFFERS, NEEDS_DATA)
# Standard errors allowed wherever random draws enter.
CHANCE = 4
FLOAT_NOISE = 1e-9

Values = Mapping[Name, float]


class Match(NamedTuple):
    """Our number could be anything from `low` to `high`, given what it was computed from.

    It is NaN if the data do not yield it.
    """

    group: str
    measure: str
    term: str
    printed: Printed
    ours: float
    low: float
    high: float

    @classmethod
    def of(cls, group: str, name: Name, printed: Printed, ours: float, reach: float = 0) -> "Match":
        return cls(group, *name, printed, float(ours), float(ours - reach), float(ours + reach))

    @property
    def agrees(self) -> bool:
        allowed = self.printed.rounding + FLOAT_NOISE * abs(self.printed.value)
        return self.low - allowed <= self.printed.value <= self.high + allowed

    @property
    def differs(self) -> bool:
        return not (self.agrees or isnan(self.ours))

    @property
    def gap(self) -> float:
        """As a share of the printed number."""
        return abs(self.ours / self.printed.value - 1)


@dataclass(frozen=True)
class Tally:
    """Matches whose numbers have one origin, which `scenario` names."""

    scenario: str
    matches: tuple[Match, ...]

    @property
    def agreeing(self) -> int:
        return sum(each.agrees for each in self.matches)

    @property
    def differing(self) -> list[Match]:
        return [each for each in self.matches if each.differs]

    @property
    def compared(self) -> int:
        return self.agreeing + len(self.differing)

    @property
    def all_agree(self) -> bool:
        return 0 < self.agreeing == len(self.matches)

    def where(self, keep: Callable[[Match], bool]) -> "Tally":
        return Tally(self.scenario, tuple(filter(keep, self.matches)))

    def of(self, *measures: str) -> "Tally":
        return self.where(lambda each: each.measure in measures)

    def at(self, group: str, measure: str, term: str = "") -> Match:
        return next(each for each in self.matches if each[:3] == (group, measure, term))


def verdict_of(tallies: list[Tally], lacks_data: bool) -> str:
    """One difference settles it. Agreement counts only when nothing is left uncompared."""
    if any(each.differing for each in tallies):
        return DIFFERS
    complete = tallies and not lacks_data and all(each.all_agree for each in tallies)
    return REPRODUCED if complete else NEEDS_DATA


def derived(table: Sheet, inputs: Sheet, formulas: Callable[[Values], Values]) -> Iterator[Match]:
    """Those numbers of `table` that `formulas` give from the same group's printed `inputs`.

    Each input is moved to both ends of its rounding, and the effects are added up.
    """
    for group, own in table.items():
        values = values_of(inputs[group])
        ours = formulas(values)
        moved = [
            [formulas(values | {name: each.value + side * each.rounding}) for side in (-1, 1)]
            for name, each in inputs[group].items()
        ]
        for name in filter(ours.__contains__, own):
            reach = sum(max(abs(end[name] - ours[name]) for end in ends) for ends in moved)
            yield Match.of(group, name, own[name], ours[name], reach)


def against(table: Sheet, ours: Callable[[str, str, str], float]) -> Iterator[Match]:
    """Every number of `table` against one computed from data, by group, measure and term."""
    for group, own in table.items():
        for name, printed in own.items():
            yield Match.of(group, name, printed, ours(group, *name))
