"""Ages and age groups, as tables write them."""

import re
import unicodedata
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fertreport.data.reading import AgeForm
from fertreport.estimators.arrays import Integers, Mask
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.column import YOUNGEST_USUAL_MOTHER, Column

OLDEST = 130
_WORDS = re.compile(
    r"\b(?:years?|yrs?|ans?|anos?|old|of age|de edad)\b|^(?:age[ds]?|edad|de|from|x|y_?)\s*|[*¹²³]"
)
_SINGLE = re.compile(r"(\d{1,3})(?:[.,](?:0+|50*))?", re.A)
_RANGE = re.compile(r"(\d{1,3}) ?(?:[-‐‑‒–—−_]+|to|a|al) ?(\d{1,3})", re.A)
_INTERVAL = re.compile(r"([\[(])(\d{1,3}) ?[,;-] ?(\d{1,3})([\])\[])", re.A)
# Each with what its number lacks to be the last age, or the first.
_BELOW = (
    (
        re.compile(
            r"(?:<|&lt;|lt|under|below|less than|moins de|moins d.|menos de|menor(?:es)? de) ?(\d+)", re.A
        ),
        -1,
    ),
    (
        re.compile(
            r"(?:<=|≤|up to) ?(\d+)|(\d+) ?(?:-|(?:and|or) (?:under|less|younger)|(?:et|ou) moins)", re.A
        ),
        0,
    ),
)
_AND_OVER = r"(?:and|or|&|et|ou|y|o) (?:over|more|older|above|plus|mas|\+)"
_ABOVE = (
    (re.compile(r"(?:>|over|more than|plus de|mas de) ?(\d+)", re.A), 1),
    (re.compile(rf"(?:>=|≥|ge) ?(\d+)|(\d+) ?(?:\+|plus|{_AND_OVER})", re.A), 0),
)


class Age(NamedTuple):
    """The first and the last completed year. An open group has its one known end as both."""

    first: int
    last: int
    open_below: bool = False
    open_above: bool = False


def parse_age(label: str) -> Age | None:
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", label.casefold()))
    text = " ".join(_WORDS.sub(" ", " ".join(bare.split())).split())
    age = _closed(text)
    for patterns, below in ((_BELOW, True), (_ABOVE, False)):
        for pattern, step in patterns:
            if match := pattern.fullmatch(text):
                end = int(match[match.lastindex or 1]) + step
                age = Age(end, end, below, not below)
    return age if age and 0 <= age.first <= age.last <= OLDEST else None


def _closed(text: str) -> Age | None:
    if match := _SINGLE.fullmatch(text):
        return Age(int(match[1]), int(match[1]))
    if match := _RANGE.fullmatch(text):
        return Age(int(match[1]), int(match[2]))
    if match := _INTERVAL.fullmatch(text):
        return Age(int(match[2]) + (match[1] == "("), int(match[3]) - (match[4] != "]"))
    return None


@dataclass(frozen=True, eq=False)
class Ages:
    """One entry for each row of `column`."""

    column: Column
    first: Integers
    last: Integers
    open_below: Mask
    open_above: Mask
    form: AgeForm = "as written"

    @property
    def is_open(self) -> Mask:
        return self.open_below | self.open_above

    @property
    def widths(self) -> Integers:
        return self.last - self.first + 1

    def reject_childhood(self, has_births: Mask) -> None:
        """Births at such ages mean that the column holds codes of age groups, as DHS's v013 does."""
        self.column.reject(
            has_births & (self.last < YOUNGEST_USUAL_MOTHER),
            "{cell} is too young an age for a birth.",
            "Write ages in years, as 15 or 15-19, and not as codes of age groups.",
        )

    def with_usual_ends(self) -> "Ages":
        """Published rates at "under 20" and "45+" are for the women of 15-19 and of 45-49."""
        width = int(np.median(self.widths[~self.is_open])) if not self.is_open.all() else 1
        below, above = self.open_below & (self.last <= 19), self.open_above & (self.first >= 45)
        return replace(
            self,
            first=np.where(below, self.last + 1 - width, self.first),
            last=np.where(above, self.first + width - 1, self.last),
            open_below=self.open_below & ~below,
            open_above=self.open_above & ~above,
        )

    def groups(self) -> tuple[AgeGroups, Integers]:
        """The table's adjoining groups, and each row's index into them."""
        self.column.reject(
            self.is_open, "{cell} has no end, so its width is unknown.", "Write it as in 45-49."
        )
        groups = AgeGroups(tuple(np.union1d(self.first, [self.last.max() + 1]).tolist()))
        index = groups.index(self.first)
        self.column.reject(
            self.last + 1 != np.array(groups.edges)[index + 1],
            "{cell} does not meet the next age group: there is a gap or an overlap.",
            "Give every age once, in adjoining groups such as 15-19 and 20-24.",
        )
        return groups, index


def written_ages(column: Column) -> Ages:
    found = column.categories()
    parsed = [*map(parse_age, found.names), None]
    column.reject(
        np.array([age is None for age in parsed])[found.codes],
        "{cell} is not an age.",
        "Write ages as 15 or as 15-19. A group's name needs a column of its own, and a spreadsheet that "
        "turns 10-14 into a date needs the column set to text.",
    )
    first, last, below, above = np.array([age or Age(0, 0) for age in parsed], int)[found.codes].T
    return Ages(column, first, last, below > 0, above > 0)


def read_ages(column: Column) -> Ages:
    """15, 20, 25 and 17, 22, 27 and 15-20, 20-25, 25-30 all stand for 15-19, 20-24 and 25-29."""
    ages = written_ages(column)
    closed = ~ages.is_open
    first, last = np.unique(np.column_stack([ages.first, ages.last])[closed], axis=0).T
    if len(first) >= 3 and (first == last).all() and (np.diff(first) == 5).all() and first[0] % 5 in (0, 2):
        start = np.where(closed, ages.first - first[0] % 5, ages.first)
        form: AgeForm = "middles" if first[0] % 5 else "lower bounds"
        return replace(ages, first=start, last=np.where(closed, start + 4, ages.last), form=form)
    if len(first) >= 3 and (last[:-1] == first[1:]).all() and (last > first).all():
        return replace(ages, last=ages.last - closed, form="exact bounds")
    return ages
