"""Paths, data frames and arrays, as the study and the data that the rest of the package takes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike, fspath
from pathlib import Path
from typing import Any, Protocol, TypeAlias

import numpy as np
import pandas as pd
import polars as pl

from fertreport.data import survey
from fertreport.data.dataset import Dataset
from fertreport.errors import InputError
from fertreport.readers import frame_source, read_dataset
from fertreport.readers.formats.frames import from_arrow
from fertreport.report.english import ENGLISH
from fertreport.report.provenance import data_remarks, data_summary
from fertreport.settings.study import Study, check_settings, is_study_file, load_study, refuse_deep


class ArrowTable(Protocol):
    """Anything that speaks Arrow's stream interface, as the tables of pyarrow and DuckDB do."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


Frame: TypeAlias = pd.DataFrame | pl.DataFrame | pl.LazyFrame | ArrowTable | Mapping[str, Any]
Data: TypeAlias = "str | PathLike[str] | Frame | Survey"
Earlier: TypeAlias = str | PathLike[str] | Sequence[str | PathLike[str]] | None
By: TypeAlias = str | Sequence[str] | None
Overrides: TypeAlias = Mapping[str, Any] | None


@dataclass(frozen=True, eq=False)
class Input:
    """A file or a frame, with the settings that go with it."""

    origin: Path | pd.DataFrame | pl.DataFrame
    overrides: Mapping[str, Any]
    births: pd.DataFrame | pl.DataFrame | None = None

    @property
    def study_file(self) -> Path | None:
        return self.origin if isinstance(self.origin, Path) and is_study_file(self.origin) else None

    def study(self) -> Study:
        if isinstance(self.origin, Path):
            return load_study(self.origin, self.overrides)
        return check_settings(Study, {}, self.overrides, "settings")

    def read(self, study: Study, only: Sequence[str] = ()) -> Dataset:
        source = None if isinstance(self.origin, Path) else frame_source(self.origin)
        births = None if self.births is None else frame_source(self.births, "births")
        return read_dataset(study, source, births, only)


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
        """Routine remarks about the file."""
        return tuple(map(ENGLISH.phrase, self._data.about.notes))

    @property
    def cautions(self) -> tuple[str, ...]:
        """Findings about the file that may make the headline wrong, each with its evidence and cure."""
        return tuple(map(ENGLISH.phrase, self._data.about.cautions))

    @property
    def set_aside(self) -> dict[str, int]:
        """The numbers of impossible records that were left out, by reason."""
        return {ENGLISH.phrase(why): count for why, count in self._data.about.set_aside.items()}

    def __repr__(self) -> str:
        about = self._data.about
        return "\n".join([data_summary(about, ENGLISH), *self.cautions, *data_remarks(about, ENGLISH)])


def read_survey(
    data: Data,
    *,
    births: Frame | None = None,
    by: By = None,
    where: str | None = None,
    characteristics: By = None,
    settings: Overrides = None,
) -> Survey:
    """Read a survey from a data file, a study file or a frame with one row for each woman.

    Args:
        data: A path, or a frame: a pandas or polars DataFrame, an Arrow table, or a dict of arrays.
        births: A frame with one row for each birth, if they are not beside their mothers.
        by: The columns whose groups get reports.
        where: A condition that chooses the women, such as "v190 <= 2", as a domain of the whole design.
        characteristics: The columns of the background rows.
        settings: Any keys of a study file, nested or with dotted keys such as "survey.weight".

    Example:
        >>> import fertreport as fr
        >>> survey = fr.read_survey(fr.demo_survey(clusters_per_stratum=10), by="v025")
        >>> survey.groups
        {'v025': ('1', '2')}
    """
    given, study, read = resolve(data, by, settings, births, where=where, characteristics=characteristics)
    dataset = read()
    if not isinstance(dataset, survey.Survey):
        cure = "Pass a table straight to run() or to an estimate function."
        raise InputError(dataset.about.files[0].name, "this is a table and not a survey.", cure)
    return Survey(given, study, dataset)


def resolve(
    data: Data,
    by: By,
    settings: Overrides,
    births: Frame | None = None,
    *,
    only: Sequence[str] = (),
    **study_keys: Any,
) -> tuple[Input, Study, Callable[[], Dataset]]:
    """The input, its study, and a function that reads its data.

    `only` names the analyses asked for. `study_keys` are top-level settings, and None leaves one unset.
    """
    refuse_deep(settings, "settings")
    keys = {key: _plain(value) for key, value in {"by": by, **study_keys}.items() if value is not None}
    overrides = dotted(settings or {}) | keys
    births_frame = None if births is None else _frame(births, "births")
    if not isinstance(data, Survey):
        origin = Path(data) if isinstance(data, str | PathLike) else _frame(data, "data")
        given = Input(origin, overrides, births_frame)
        study = given.study()
        return given, study, lambda: given.read(study, only)

    before = data._input
    given = Input(
        before.origin, {**before.overrides, **overrides}, before.births if births is None else births_frame
    )
    study = given.study()
    if births is not None or _what_is_read(study) != _what_is_read(data._study):
        return given, study, lambda: given.read(study, only)
    if only and study.characteristics is None:
        # A survey's usual characteristics belong to a run of every analysis.
        return given, study, lambda: replace(data._data, characteristics=())
    return given, study, lambda: data._data


def earlier_paths(earlier: Earlier) -> list[str] | None:
    if earlier is None:
        return None
    listed: Sequence[Any] = earlier if isinstance(earlier, list | tuple) else [earlier]
    for each in listed:
        if not isinstance(each, str | PathLike):
            cure = "Give the path of a data file, a study file or an output folder."
            raise InputError("earlier", f"a {type(each).__name__} cannot be an earlier survey.", cure)
    return [fspath(each) for each in listed]


def _what_is_read(study: Study) -> tuple[object, ...]:
    """A Survey is read again only if one of these has changed."""
    domains = (
        study.by,
        study.characteristics,
        study.where,
        study.groups,
        study.fecundability.where,
    )
    return (*domains, study.indicators, study.survey)


def _frame(data: Any, argument: str) -> pd.DataFrame | pl.DataFrame:
    """A copy that shares its cells, so that columns which the caller adds or drops later do not show."""
    if isinstance(data, pd.DataFrame):
        return data.copy(deep=False)
    if isinstance(data, pl.DataFrame):
        return data.clone()
    if isinstance(data, pl.LazyFrame):
        return data.collect()
    if hasattr(data, "__arrow_c_stream__") and not isinstance(data, pd.Series | pl.Series):
        return from_arrow(data, argument)
    if not isinstance(data, Mapping):
        cure = "Give a path, a pandas or polars DataFrame, an Arrow table, or a dict of arrays keyed by name."
        raise InputError(argument, f"a {type(data).__name__} cannot be read.", cure)
    try:
        return pd.DataFrame({name: _by_position(column) for name, column in data.items()})
    except (ValueError, TypeError) as error:
        raise InputError(argument, f"{error}.", "Give flat arrays of one length.") from error


def _by_position(column: Any) -> Any:
    """Series are taken as arrays are, and not aligned on their index."""
    if isinstance(column, pl.Series):
        return column.to_numpy()
    return column.array if isinstance(column, pd.Series | pd.Index) else column


def dotted(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Sections are opened, so that they add to a study file's sections and do not replace them."""
    flat: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, Mapping) and (not prefix or key == "births") and "." not in key:
            flat |= dotted(value, f"{prefix}{key}.")
        else:
            flat[f"{prefix}{key}"] = _plain(value)
    return flat


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return value.tolist()
    return {key: _plain(item) for key, item in value.items()} if isinstance(value, Mapping) else value
