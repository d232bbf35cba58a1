"""Which children are girls and which women are married, from codes or from labels in their place."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask
from fertreport.readers.column import Categories, Column, comparable, plain
from fertreport.results.notes import Note
from fertreport.settings.survey import Condition

# In English, French, Spanish and Portuguese, the languages of DHS and MICS files, after any printed code.
_CODE = r"(?:\W*\d+\W+)?"
FEMALE = re.compile(
    _CODE
    + r"(?:f|female|woman|women|girl|daughter|f[ée]minin[eo]?|femenino|fille|femme|mujer|mulher|niña|menina)"
)
MALE = re.compile(
    _CODE + r"(?:m|male|man|men|boy|son|masculin[eo]?|garçon|homme|hombre|homem|varón|niño|menino)"
)
# Beside H for hombre or homem, M stands for mujer or mulher.
INITIALS = re.compile("m"), re.compile("h")
MARRIED = re.compile(
    _CODE + r"(?:(?:currently|now) (?:married|in (?:a )?union|living).*|married|living (?:together|with).*"
    r"|in (?:a )?union|cohabiting|(?:actuellement|actualmente|atualmente) .*(?:mari|uni|casad).*)"
)
# With fewer records, that none meets a condition may be chance.
ENOUGH_TO_EXPECT_ONE = 20

Value = float | str


@dataclass(frozen=True)
class _Tally:
    """The values of some columns that share their codes, with their names and how often each occurs."""

    found: list[Categories]
    names: dict[Value, str]
    counts: Counter[Value]

    @classmethod
    def of(cls, columns: Sequence[Column]) -> "_Tally":
        tally = cls([column.categories() for column in columns], {}, Counter())
        for found in tally.found:
            sizes = np.bincount(found.codes + 1, minlength=len(found.values) + 1)[1:]
            for value, name, size in zip(found.values, found.names, sizes, strict=True):
                # Often only the first of a set of columns carries the labels.
                if name != plain(value) or value not in tally.names:
                    tally.names[value] = name
                tally.counts[value] += int(size)
        return tally

    def listed(self, wanted: Sequence[Value]) -> set[Value]:
        keys = {comparable(item) for item in wanted}
        return {value for value, name in self.names.items() if keys & {comparable(value), comparable(name)}}

    def worded(self, words: re.Pattern[str]) -> set[Value]:
        return {value for value, name in self.names.items() if words.fullmatch(comparable(name))}

    def mask(self, values: set[Value]) -> Mask:
        parts = [np.array([*(v in values for v in each.values), False])[each.codes] for each in self.found]
        return np.concatenate(parts)


def sex_words(names: Sequence[str]) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """What stands for female and for male in a column that holds these names."""
    words = list(map(comparable, names))
    by_initials = all(any(map(initial.fullmatch, words)) for initial in INITIALS)
    return INITIALS if by_initials and not any(map(FEMALE.fullmatch, words)) else (FEMALE, MALE)


def read_sexes(columns: Sequence[Column], female: Condition, assumed: bool, dated: Mask) -> tuple[Mask, Mask]:
    """Whether each child is a girl, and whether its sex is known, for the columns one after another.

    `assumed` says that the codes are a layout's defaults, over which the file's own labels prevail.
    """
    tally = _Tally.of(columns)
    girl_words, boy_words = sex_words(list(tally.names.values()))
    girls = _meeting(tally, columns[0], female, girl_words, assumed, "survey.births.female")
    boys = tally.worded(boy_words)
    if girls & boys:
        cause = (
            f'survey.births.female picks the children labelled "{tally.names[min(girls & boys, key=str)]}".'
        )
        raise InputError(_place(columns[0]), cause, "Give the code or the label of girls.")
    girls |= tally.worded(girl_words)
    others = set(tally.names) - girls - tally.listed(columns[0].missing)
    if assumed:
        boys |= others & tally.listed([1])
    elif others and not boys:
        # No setting names the boys' code, but among dated births it is far commoner than any other.
        boys = {max(sorted(others, key=str), key=lambda value: int(tally.mask({value})[dated].sum()))}
    return tally.mask(girls), tally.mask(girls | boys)


def read_married(column: Column, married: Condition, assumed: bool) -> tuple[Mask | None, list[Note]]:
    """None if the column is empty. Notes tell of listed values that no woman has, and of empty cells."""
    tally = _Tally.of([column])
    if not tally.names:
        return None, []
    values = _meeting(tally, column, married, MARRIED, assumed, "survey.currently_married")
    counted = [name for value, name in tally.names.items() if value in values]
    unmet = [plain(value) for value in married.values if not tally.listed([value])]
    note = Note("survey.notes.unmet_status", column=column.name, unmet=unmet, counted=counted)
    notes = [note] if unmet and not assumed else []
    if empty := len(column) - tally.counts.total():
        notes.append(Note("survey.notes.empty_status", column=column.name, count=empty))
    return tally.mask(values), notes


def _meeting(
    tally: _Tally, column: Column, condition: Condition, words: re.Pattern[str], assumed: bool, setting: str
) -> set[Value]:
    listed, worded = tally.listed(condition.values), tally.worded(words)
    in_words = any(isinstance(value, str) for value in tally.names)
    codes_for_words = in_words and not any(isinstance(value, str) for value in condition.values)
    if worded and (assumed or (codes_for_words and not listed)):
        return worded | {value for value in listed if tally.names[value] == plain(value)}
    if not listed and (tally.counts.total() >= ENOUGH_TO_EXPECT_ONE or (in_words and not tally.worded(MALE))):
        wanted = " or ".join(f'"{plain(value)}"' for value in condition.values)
        held = ", ".join(f'"{name}"' for name in list(dict.fromkeys(tally.names.values()))[:8])
        raise InputError(
            _place(column),
            f"no row holds {wanted}, which {setting} looks for. The column holds {held}.",
            f'Set {setting} = {{ column = "{condition.column}", values = […] }} with the right values.',
        )
    return listed


def _place(column: Column) -> str:
    return f"{column.file}, column {column.name}"
