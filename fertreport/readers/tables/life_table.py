"""Female life tables: `age`, `lx` and `Lx`, as the Human Mortality Database prints them."""

import re
from pathlib import Path

import numpy as np

from fertreport.data.life_table import LifeTable
from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask
from fertreport.readers.column import Column, comparable
from fertreport.readers.files import open_companion
from fertreport.readers.survey.sex_and_union import FEMALE
from fertreport.settings.survey import SurveySettings

# Only the letter's case tells survivors (lx) from years lived (Lx).
YEARS_LIVED = ("Lx", "nLx", "LX")


def read_life_table(path: Path, year: int | None = None, survey: SurveySettings | None = None) -> LifeTable:
    source = open_companion(path, survey or SurveySettings())
    lived_name = next((name for name in YEARS_LIVED if name in source.names), None)
    if "age" not in source or "lx" not in source.names or lived_name is None:
        cure = "It needs the columns age, lx (survivors) and Lx (years lived), starting at age 0."
        raise InputError(path.name, "this is not a life table.", cure)
    title = source.preamble.lower()
    if re.search(r"\b(males?|men|total|both sexes)\b", title) and not re.search("female|women", title):
        raise InputError(path.name, "this life table is not for females.", "The NRR needs the female table.")
    columns = source.read(["age", "lx", lived_name, *filter(source.__contains__, ("year", "sex"))])
    if "sex" in columns:
        female = _females(columns["sex"])
        columns = {name: column.keep(female) for name, column in columns.items()}
    if "year" in columns:
        years = columns["year"].categories()
        columns["year"].reject(years.codes < 0, "the year is missing.", "Give every row its year.")
        if not (years.positions([year]) if year else len(years.names) == 1):
            cause = f"it holds the years {years.names[0]} to {years.names[-1]}."
            raise InputError(path.name, cause, "Choose one of them with rates.life_table_year.")
        if year:
            chosen = columns["year"].matches([year])
            columns = {name: column.keep(chosen) for name, column in columns.items()}

    ages, _ = columns["age"].age_ranges()
    survivors, lived = columns["lx"].numbers(), columns[lived_name].numbers()
    steps = np.diff(ages, prepend=-1)
    misplaced = (steps <= 0) | ((np.arange(len(ages)) == 0) & (ages != 0))
    columns["age"].reject(
        misplaced, "the age {cell} is out of place.", "Ages must rise from 0, each given once."
    )
    columns["lx"].reject(~(survivors[:1] > 0), "{cell} is not a radix.", "Give the survivors at age 0.")
    # Years lived in a closed interval lie between its width times the survivors at either end.
    per_year, slack = lived[:-1] / steps[1:], 0.002 * survivors[0]
    fits = (per_year <= survivors[:-1] + slack) & (per_year >= survivors[1:] - slack)
    columns[lived_name].reject(
        ~fits, "{cell} does not fit the survivors lx.", "Check for a lost row or column."
    )
    return LifeTable(path, ages, lived / survivors[0])


def _females(sex: Column) -> Mask:
    names = [name for name in sex.categories().names if FEMALE.fullmatch(comparable(name).removesuffix("s"))]
    female = sex.matches([*names, "women"])
    cure = 'The NRR needs the female table. Write "female" in its rows, or remove the column.'
    sex.reject(
        ~female & ~female.any(), "no row of this life table is for females; this one has {cell}.", cure
    )
    return female
