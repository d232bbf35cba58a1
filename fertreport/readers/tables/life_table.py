"""Female life tables, as the Human Mortality Database, the United Nations, WHO and textbooks print them."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from fertreport.data.life_table import LifeTable
from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask
from fertreport.readers.column import Column
from fertreport.readers.files import open_companion
from fertreport.readers.source import Source
from fertreport.readers.tables.ages import parse_age, written_ages
from fertreport.readers.vocabulary import life_table_role, plain_words, role_of
from fertreport.settings.survey import SurveySettings

FEMALE = re.compile(
    r"\b(?:females?|wom[ae]n|femmes?|feminin[eo]?|femenin[oa]|mujer(?:es)?|fmle|fltper)\b|^f$"
)
OTHER_SEX = re.compile(
    r"\b(?:males?|men|total|both sexes|hommes|masculin[eo]?|hombres|ambos sexos|[mb]ltper)\b"
)
SEX = ("sex", "sexe", "sexo", "gender")
YEAR = re.compile(r"(?:year|year1|time|period|periode|periodo|annee|ano)(?: display)?")
VALUE = ("factvaluenumeric", "numericvalue", "numeric", "value", "valeur", "valor")
Columns = Mapping[str, Column]


def read_life_table(path: Path, year: int | None = None, survey: SurveySettings | None = None) -> LifeTable:
    source = open_companion(path, survey or SurveySettings())
    columns: Columns = source.read(name for name in source.names if name and source.names.count(name) == 1)
    age = _age_column(source, columns)
    columns = _kept(columns, _rows_of_data(columns[age]))
    columns, by_sex = _females(columns)
    columns = _of_year(columns, year)
    (survivors_ages, survivors), (lived_ages, lived) = _functions(source, columns, age, year)
    if not (by_sex or FEMALE.search(plain_words(lived.name))):
        _refuse_other_sex(source)

    ages = written_ages(survivors_ages)
    first = np.where(ages.open_below, 0, ages.first)
    survivors_ages.reject(
        ~np.isin(np.arange(len(first)), np.unique(first, return_index=True)[1]),
        "the age {cell} is repeated.",
        "Keep the rows of one population, its females, and one period.",
    )
    survivors_ages.reject(
        (first == first.min()) & (first > 0),
        "the first age is {cell}.",
        "Ages must rise from 0, each given once.",
    )
    others = written_ages(lived_ages)
    other_first = np.where(others.open_below, 0, others.first)
    if sorted(first) != sorted(other_first):
        raise InputError(path.name, "lx and Lx are not given for the same ages.", "Check for a lost row.")
    survivors, lived = _sorted(survivors, first), _sorted(lived, other_first)
    return _checked(path, np.sort(first), survivors, lived)


def _checked(path: Path, ages: np.ndarray, survivors_column: Column, lived_column: Column) -> LifeTable:
    survivors, lived = _numbers(survivors_column, survivors_column), _numbers(lived_column, survivors_column)
    survivors_column.reject(~(survivors[:1] > 0), "{cell} is not a radix.", "Give the survivors at age 0.")
    # Years lived in a closed interval lie between its width times the survivors at either end.
    per_year, slack = lived[:-1] / np.diff(ages), 0.002 * survivors[0]
    fits = (per_year <= survivors[:-1] + slack) & (per_year >= survivors[1:] - slack)
    lived_column.reject(~fits, "{cell} does not fit the survivors lx.", "Check for a lost row or column.")
    return LifeTable(path, ages, lived / survivors[0])


def _numbers(column: Column, survivors: Column) -> np.ndarray:
    """A radix of 100,000 or 100.000 shows the mark of thousands. Were it 100, no ratio would change."""
    radix = re.fullmatch(r"10{0,2}([.,])000", survivors.text[0] or "")
    if radix and (radix[1] == "," or column.text.str.contains(r"^\d{1,3}(?:\.\d{3})*$").all()):
        column = replace(column, notation=replace(column.notation, decimal="." if radix[1] == "," else ","))
    return column.numbers()


def _kept(columns: Columns, rows: Mask) -> Columns:
    return {name: column.keep(rows) for name, column in columns.items()}


def _sorted(column: Column, ages: np.ndarray) -> Column:
    order = np.argsort(ages)
    return replace(column, cells=column.cells.gather(order), row_numbers=column.row_numbers[order])


def _not_a_life_table(source: Source) -> InputError:
    names = [name[:30] for name in source.names if name]
    cause = f"this is not a life table: its columns are {', '.join(names[:12])}"
    cause += ", …" if len(names) > 12 else "."
    cure = "It needs the columns age, lx (survivors) and Lx (years lived), starting at age 0."
    return InputError(source.path.name, cause, cure)


def _age_column(source: Source, columns: Columns) -> str:
    """By its head, or else by its cells. "Age interval (n)" holds widths, and none of them is 0."""
    named = [name for name in columns if name.lower() == "x" or role_of(name) == "age"]
    for name in (*named, *columns):
        ages = [parse_age(label) for label in columns[name].categories().names]
        from_birth = any(age and (age.first == 0 or age.open_below) for age in ages)
        if from_birth and (
            name in named or (all(ages) and any(age and age.last > age.first for age in ages))
        ):
            return name
    if not named:
        raise _not_a_life_table(source)
    return named[0]


def _rows_of_data(age: Column) -> Mask:
    """Less the symbols or units above the first age, and the remarks below the last."""
    found = age.categories()
    is_age = np.array([*(parse_age(name) is not None for name in found.names), False])[found.codes]
    inside = np.logical_or.accumulate(is_age) & np.logical_or.accumulate(is_age[::-1])[::-1]
    return inside if inside.any() else ~inside


def _females(columns: Columns) -> tuple[Columns, bool]:
    """And whether a column told the sexes apart."""
    for name, column in columns.items():
        found = column.categories()
        labels = list(map(plain_words, found.names))
        female = [at for at, label in enumerate(labels) if FEMALE.fullmatch(label.removeprefix("sex "))]
        if female and (name.lower() in SEX or (len(labels) <= 3 and labels != ["f"])):
            return _kept(columns, np.isin(found.codes, female)), True
    for column in columns.values():
        labels = list(map(plain_words, column.categories().names))
        if column.name.lower() in SEX or (
            labels and all(map(OTHER_SEX.fullmatch, labels)) and labels != ["total"]
        ):
            cure = 'The NRR needs the female table. Write "female" in its rows, or remove the column.'
            column.reject(
                np.ones(len(column), bool),
                "no row of this life table is for females; this one has {cell}.",
                cure,
            )
    return columns, False


def _refuse_other_sex(source: Source) -> None:
    for words in map(plain_words, (source.preamble, source.path.stem)):
        if FEMALE.search(words):
            return
        if OTHER_SEX.search(words):
            raise InputError(
                source.path.name, "this life table is not for females.", "The NRR needs the female table."
            )


def _of_year(columns: Columns, year: int | None) -> Columns:
    column = next((column for name, column in columns.items() if YEAR.fullmatch(plain_words(name))), None)
    if column is None:
        return columns
    found = column.categories()
    column.reject(found.codes < 0, "the year is missing.", "Give every row its year.")
    return _kept(columns, found.codes == _period(column.file, found.names, year))


def _period(file: str, names: tuple[str, ...], year: int | None) -> int:
    """Which of these years or periods holds the year. Of 2010-2015 and 2015-2020, the later holds 2015."""
    spans = [[int(each) for each in re.findall(r"\d{4}", name)] or [0] for name in names]
    holding = [at for at, span in enumerate(spans) if year is None or span[0] <= year <= span[-1]]
    if not holding or (year is None and len(holding) > 1):
        cause = f"it holds the years {min(min(spans))} to {max(max(spans))}."
        raise InputError(file, cause, "Choose one of them with rates.life_table_year.")
    return max(holding, key=spans.__getitem__)


def _functions(source: Source, columns: Columns, age: str, year: int | None) -> list[tuple[Column, Column]]:
    """The ages and the values of lx, and those of Lx. WHO gives a row to each, and others a column."""
    heads = [[name for name in columns if life_table_role(name) == role] for role in ("lx", "Lx")]
    if all(heads):
        return [(columns[age], columns[_female_column(source, names, year)]) for names in heads]
    for column in columns.values():
        found = column.categories()
        roles = np.array([*(life_table_role(name) or "" for name in found.names), ""])[found.codes]
        if {"lx", "Lx"} <= set(roles):
            by_sex = [name for name in columns if FEMALE.search(plain_words(name))]
            values = [name for word in VALUE for name in columns if plain_words(name) == word][:1]
            value = columns[_female_column(source, by_sex or values, year)]
            return [(columns[age].keep(roles == role), value.keep(roles == role)) for role in ("lx", "Lx")]
    raise _not_a_life_table(source)


def _female_column(source: Source, names: list[str], year: int | None) -> str:
    """Of columns for each sex or each year, the one to read."""
    female = [name for name in names if FEMALE.search(plain_words(name))]
    names = female or [name for name in names if not OTHER_SEX.search(plain_words(name))]
    if names and all(re.search(r"\d{4}", name) for name in names):
        return names[_period(source.path.name, tuple(names), year)]
    if len(names) != 1:
        cause = "no single column holds the female lx, or the female Lx."
        raise InputError(source.path.name, cause, "Keep one column of each, for females, named lx and Lx.")
    return names[0]
