"""Birth histories, from columns beside each mother or from a file of their own."""

from collections.abc import Mapping, Sequence

import numpy as np

from fertreport.data.survey import Births
from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask
from fertreport.readers.column import Column
from fertreport.readers.files import open_source
from fertreport.readers.source import Source
from fertreport.settings.survey import Condition, SurveySettings


def birth_columns(source: Source, settings: SurveySettings) -> tuple[list[str], list[str]]:
    """The columns of dates and of sexes in the women's file, in matching order."""
    births = settings.births
    if births.file or not births.date:
        return [], []
    dates = source.matching(births.date)
    if not dates:
        cure = "Correct survey.births.date; ? stands for one character."
        raise InputError(source.path.name, f'no column matches "{births.date}".', cure)
    sexes = source.matching(births.female.column) if births.female else []
    if births.female and len(sexes) != len(dates):
        cause = f"{len(dates)} columns hold birth dates but {len(sexes)} hold the children's sex."
        raise InputError(source.path.name, cause, "Correct survey.births.date or survey.births.female.")
    return dates, sexes


def births_beside(dates: Sequence[Column], sexes: Sequence[Column], female: Condition | None) -> Births:
    parts = []
    for position, column in enumerate(dates):
        date = column.dates()
        born = ~np.isnan(date)
        sex = _sex(sexes[position].keep(born) if sexes else None, female, int(born.sum()))
        parts.append((np.flatnonzero(born), date[born], *sex))
    return _in_order(*map(np.concatenate, zip(*parts, strict=True)))


def births_in_file(settings: SurveySettings, women: Mapping[str, Column]) -> Births:
    births = settings.births
    assert births.file
    mother_columns = births.mother or settings.id
    if not (births.date and settings.id) or len(mother_columns) != len(settings.id):
        cure = "Set survey.id, survey.births.mother and survey.births.date."
        raise InputError(births.file.name, "births cannot be linked to their mothers.", cure)
    sex_column = [births.female.column] if births.female else []
    columns = open_source(births.file).read([*mother_columns, births.date, *sex_column], settings.missing)

    ids = _keys([women[name] for name in settings.id])
    row_of = {key: row for row, key in enumerate(ids)}
    repeated = np.array([row_of[key] != row for row, key in enumerate(ids)])
    women[settings.id[0]].reject(repeated, "the id {cell} is repeated.", "Give each woman an id of her own.")
    mother = np.array([row_of.get(key, -1) for key in _keys([columns[name] for name in mother_columns])])
    columns[mother_columns[0]].reject(
        mother < 0, "no woman has the id {cell}.", "Check that the files match."
    )
    date = columns[births.date].dates()
    columns[births.date].reject(np.isnan(date), "the birth has no date.", "Give or impute the date.")
    return _in_order(
        mother, date, *_sex(columns[sex_column[0]] if sex_column else None, births.female, len(date))
    )


def _keys(columns: Sequence[Column]) -> list[tuple[float | str, ...]]:
    found = [column.categories() for column in columns]
    return list(zip(*(np.array([*each.values, ""], object)[each.codes] for each in found), strict=True))


def _sex(column: Column | None, female: Condition | None, births: int) -> tuple[Mask, Mask]:
    if column is None or female is None:
        return np.zeros(births, bool), np.zeros(births, bool)
    return column.matches(female.values), column.categories().codes >= 0


def _in_order(mother: np.ndarray, date: np.ndarray, female: Mask, known: Mask) -> Births:
    order = np.lexsort((date, mother))
    return Births(mother[order].astype(np.int32), date[order].astype(np.int32), female[order], known[order])
