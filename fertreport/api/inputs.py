"""Paths, data frames and arrays, as the study and the data that the rest of the package takes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from fertreport.data import survey
from fertreport.data.dataset import Dataset
from fertreport.errors import InputError
from fertreport.readers import frame_source, read_dataset
from fertreport.report.english import ENGLISH
from fertreport.report.provenance import data_remarks, data_summary
from fertreport.settings.study import Study, check_settings, is_study_file, load_study

Data: TypeAlias = "str | PathLike[str] | pd.DataFrame | Mapping[str, Any] | Survey"
By: TypeAlias = str | Sequence[str] | None
Overrides: TypeAlias = Mapping[str, Any] | None


@dataclass(frozen=True, eq=False)
class Input:
    """A file or a frame, with the settings that go with it."""

    origin: Path | pd.DataFrame
    overrides: Mapping[str, Any]
    births: pd.DataFrame | None = None

    @property
    def study_file(self) -> Path | None:
        return self.origin if isinstance(self.origin, Path) and is_study_file(self.origin) else None

    def study(self) -> Study:
        if isinstance(self.origin, Path):
            return load_study(self.origin, self.overrides)
        return check_settings(Study, {}, self.overrides, "settings")

    def read(self, study: Study) -> Dataset:
        source = None if isinstance(self.origin, Path) else frame_source(self.origin)
        return read_dataset(
            study, source, None if self.births is None else frame_source(self.births, "births")
        )


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """Women and their birth histories, read and screened once. `read_survey` makes one."""

    _input: Input
    _study: Study
    _data: survey.Survey

    def __len__(self) -> int:
        """The number of women."""
        return len(self._data)

    @property
    def groups(self) -> dict[str, tuple[str, ...]]:
        """The names of the groups of each `by` column."""
        return {grouping.by: grouping.names for grouping in self._data.groupings[1:]}

    @property
    def notes(self) -> tuple[str, ...]:
        """Cautions about the file."""
        return tuple(map(ENGLISH.phrase, self._data.about.notes))

    @property
    def set_aside(self) -> dict[str, int]:
        """The numbers of impossible records that were left out, by reason."""
        return {ENGLISH.phrase(why): count for why, count in self._data.about.set_aside.items()}

    def __repr__(self) -> str:
        about = self._data.about
        return "\n".join([data_summary(about, ENGLISH), *data_remarks(about, ENGLISH)])


def read_survey(
    data: Data, *, births: pd.DataFrame | None = None, by: By = None, settings: Overrides = None
) -> Survey:
    """Read a survey from a data file, a study file or a DataFrame with one row for each woman.

    `births` is a DataFrame with one row for each birth, if they are not beside their mothers.
    `settings` are those of a study file, nested or with dotted keys such as "survey.weight".
    """
    given, study, dataset = resolve(data, by, settings, births)
    if not isinstance(dataset, survey.Survey):
        cure = "Pass a table straight to run() or to an estimate function."
        raise InputError(dataset.about.files[0].name, "this is a table and not a survey.", cure)
    return Survey(given, study, dataset)


def resolve(
    data: Data, by: By, settings: Overrides, births: pd.DataFrame | None = None
) -> tuple[Input, Study, Dataset]:
    """A survey is read again only if the new settings change what would be read."""
    overrides = _dotted(settings or {}) | ({} if by is None else {"by": _plain(by)})
    if isinstance(data, Survey):
        before = data._input
        given = Input(
            before.origin, {**before.overrides, **overrides}, before.births if births is None else births
        )
        study, earlier = given.study(), data._study
        same = (study.by, study.groups, study.survey) == (earlier.by, earlier.groups, earlier.survey)
        return given, study, data._data if same and births is None else given.read(study)
    origin = Path(data) if isinstance(data, str | PathLike) else _frame(data)
    given = Input(origin, overrides, None if births is None else _frame(births))
    study = given.study()
    return given, study, given.read(study)


def _frame(data: Any) -> pd.DataFrame:
    if isinstance(data, pd.DataFrame):
        return data.copy(deep=False)
    if not isinstance(data, Mapping):
        cure = "Give a path, a pandas DataFrame, or a dict of arrays keyed by column name."
        raise InputError("data", f"a {type(data).__name__} cannot be read.", cure)
    try:
        # Series are taken by position, as arrays are, and not aligned on their index.
        return pd.DataFrame({name: getattr(column, "array", column) for name, column in data.items()})
    except (ValueError, TypeError) as error:
        raise InputError("data", f"{error}.", "Give flat arrays of one length.") from error


def _dotted(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Sections are opened, so that they add to a study file's sections and do not replace them."""
    dotted: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping) and (not prefix or key == "births") and "." not in key:
            dotted |= _dotted(value, f"{prefix}{key}.")
        else:
            dotted[f"{prefix}{key}"] = _plain(value)
    return dotted


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return value.tolist()
    return {key: _plain(item) for key, item in value.items()} if isinstance(value, Mapping) else value
