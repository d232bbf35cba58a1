"""What a table's heads, its row of units and its title say of its numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace

import polars as pl

from fertreport.errors import InputError
from fertreport.readers.notation import other_mark
from fertreport.readers.tables.table import Table
from fertreport.readers.vocabulary import plain_words

_PER = re.compile(
    r"\b(?:per|pour|par|por|p)(?: cada)? (10*(?: 000)*|thousand|mille|mil|cent|woman|femme|mujer)\b"
)
_PER_WORDS = {"thousand": 1000, "mille": 1000, "mil": 1000, "cent": 100, "woman": 1, "femme": 1, "mujer": 1}
_SCALES = (
    (re.compile(r"\b(?:thousands?|milliers|miles|(?:x?1 ?)?000s?)\b"), 1e3),
    (re.compile(r"\blakhs?\b"), 1e5),
    (re.compile(r"\b(?:millions?|millones)\b"), 1e6),
    (re.compile(r"\bcrores?\b"), 1e7),
    (re.compile(r"\b(?:hundreds|centaines|cientos|x ?100|1?00s)\b"), 1e2),
)
_NUMBER_WORDS = {
    word: number
    for number, words in {
        2: "two deux dos",
        3: "three trois tres",
        4: "four quatre cuatro",
        5: "five cinq cinco",
        6: "six seis",
        10: "ten dix diez",
    }.items()
    for word in words.split()
}
_LENGTH = rf"(?P<length>\d+|{'|'.join(_NUMBER_WORDS)})"
_UNIT = r"(?P<unit>years?|yrs?|annees|ans|anos|months?|mois|meses)"
_PERIODS = (
    re.compile(rf"\b(?:last|past|previous|preceding|ultimos) {_LENGTH} {_UNIT}\b"),
    re.compile(rf"\b{_LENGTH} (?:derniers|dernieres|ultimos) {_UNIT}\b"),
    re.compile(rf"\b{_LENGTH} {_UNIT} (?:before|preceding|prior|period|precedant|avant|anteriores|antes)\b"),
)
# In the head of the births, any length of time is their period. In a title it may be that of the age groups.
# Over ten years, it is an age or a date.
_BARE_PERIOD = re.compile(rf"\b(?!(?:1[1-9]|[2-9]\d|\d{{3,}}) ?[ya]){_LENGTH} ?{_UNIT}\b")
_PERIODS_IN_A_HEAD = (*_PERIODS, _BARE_PERIOD)
_NAMED_PERIOD = re.compile(
    r"\b(?:quinquenni\w+|quinquenio|trienni\w+|trienio|decade|monthly|quarter(?:ly)?|trimestre|semestre|"
    r"half year|six monthly|"
    r"jan(?:uary)?(?: to)? (?:mar(?:ch)?|june?|sep(?:tember)?)|july?(?: to)? dec(?:ember)?)\b"
)
_BIRTH_WORDS = re.compile(r"\b(?:births|naissances|nacimientos|nacidos)\b")
_FIRST_BIRTHS = re.compile(r"\b(?:first|1st|premieres?|primeros?)(?: (?:only|order|births|naissances))*$")
_BOYS = re.compile(r"\b(?:boys|sons|males?|garcons|masculin\w*|varones|hombres)\b")
_GIRLS_TOO = re.compile(r"\b(?:girls|daughters|females?|filles|feminin\w*|femenin\w*|ninas|mujeres)\b")
RATE_WORDS = re.compile(r"\b(?:rates?|asfrs?|taux|tasas?|tef)\b")


def described(table: Table, name: str) -> str:
    """A column's head and its unit, in plain words."""
    return _words(f"{name} {table.unit_row.get(name, '')}")


def _words(text: str) -> str:
    return plain_words(
        re.sub(r"/ ?(?=1[,. ]?00)", " per ", text.replace("‰", " per 1000 ").replace("%", " per 100 "))
    )


def stated_base(table: Table, names: Sequence[str]) -> float | None:
    """The number of women that these columns' rates are for, if their heads say."""
    bases = {_base(described(table, name)) for name in names} - {None}
    return bases.pop() if len(bases) == 1 else None


def title_base(table: Table) -> float | None:
    """A title may speak of rates per 1,000 and of a total per woman, so this only confirms a guess."""
    return _base(_words(table.source.preamble))


def _base(words: str) -> float | None:
    match = _PER.search(words)
    return match and float(_PER_WORDS.get(match[1]) or match[1].replace(" ", ""))


def count_scale(table: Table, role: str) -> float:
    """1,000 for a column of thousands."""
    name = table[role].name
    words, place = described(table, name), f"{table.source.path.name}, column {name}"
    if _base(words) or "percent" in words:
        raise InputError(place, "these are shares or rates, and not numbers.", f"Give the number of {role}.")
    return next((scale for pattern, scale in _SCALES if pattern.search(words)), 1)


def refuse_scale_in_title(table: Table) -> None:
    around = " ".join([table.source.preamble, *table.source.footnotes])
    if re.search(r"\b(?:thousands|milliers|en miles|000s|in 000|lakhs)\b", _words(around)):
        raise InputError(
            table.source.path.name,
            "a footnote or the title speaks of thousands, and no head says which column is counted in them.",
            'Write the unit in each head that it applies to, as in "Women (thousands)".',
        )


def refuse_other_periods(table: Table) -> None:
    """Births over women is a yearly rate only if the births are those of one year."""
    name = table["births"].name
    own = described(table, name)
    named = _NAMED_PERIOD.search(own)
    period = named[0] if named else _other_period(own, _PERIODS_IN_A_HEAD)
    if years := re.search(r"\b((?:19|20)\d\d) (?:to |a )?((?:19|20)?\d\d)\b(?! m)", own):
        period = period or (years[0].replace(" ", "-") if (int(years[2]) - int(years[1])) % 100 > 1 else None)
    if re.search(r"\b(?:ever|lifetime|cumul\w+|acumulados)\b", own):
        period = "whole lives"
    if not (period or any(pattern.search(own) for pattern in _PERIODS_IN_A_HEAD)):
        of_births = filter(_BIRTH_WORDS.search, map(_words, table.source.footnotes))
        period = _other_period(" ".join([_words(table.source.preamble), *of_births]), _PERIODS)
    if period:
        raise InputError(
            f"{table.source.path.name}, column {name}",
            f"these are not the births of one year ({period}).",
            'Give the births of 12 months, or the woman-years of the whole period in a column "exposure" '
            "in place of the women.",
        )


def refuse_some_births(table: Table) -> None:
    own = described(table, name := table["births"].name)
    if _FIRST_BIRTHS.search(own):
        cure = 'Give the births of all orders together in a column "births".'
        raise InputError(f"{table.source.path.name}, column {name}", "these are first births alone.", cure)
    if _BOYS.search(own) and not _GIRLS_TOO.search(own):
        cure = 'Give the boys and girls together in a column "births".'
        raise InputError(
            f"{table.source.path.name}, column {name}", "these are the births of boys alone.", cure
        )


def _other_period(words: str, patterns: Sequence[re.Pattern[str]]) -> str | None:
    for match in filter(None, (pattern.search(words) for pattern in patterns)):
        length = _NUMBER_WORDS.get(match["length"]) or int(match["length"])
        if length != (12 if match["unit"][0] == "m" else 1):
            return match[0]
    return None


def settle_thousands(table: Table, names: Sequence[str]) -> None:
    """Among counts, 1,820 or 1.820 beside a plain 870 can only be a whole number."""
    texts = [table.columns[name].text.drop_nulls() for name in names]
    cells = pl.concat([text.alias("cells") for text in texts])
    in_words = [name for name in names if not table.columns[name].cells.dtype.is_numeric()]
    if table.study.survey.decimal or not cells.str.contains(r"^[1-9]\d{0,2}(?:\.0)?$").any():
        return
    for name in in_words:
        column = table.columns[name]
        marked = column.text.filter(column.text.str.contains(r"\d[.,]\d"))
        for mark in ",.":
            grouped = marked.str.contains(rf"^[1-9]\d{{0,2}}(?:[{mark}]\d{{3}})+$")
            # With a decimal point, 44.125 women may well be a weighted number.
            if len(marked) and grouped.all() and (mark == "," or column.notation.points_may_group):
                table.columns[name] = replace(
                    column, notation=replace(column.notation, decimal=other_mark(mark))
                )
