"""What R is told about the user's files: the choices made in reading them, and raw columns where it must."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from threading import Lock
from typing import Any

import numpy as np
import polars as pl

from fertreport.analyses.base import Job
from fertreport.analyses.expectations import r_settings
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.readers.files import open_source
from fertreport.readers.source import Source
from fertreport.results.notes import Note
from fertreport.settings.survey import SurveySettings
from r_bridge import RCall, Record


class Handover:
    """Answers R's requests (see `reader/sources.R`), and remembers what it told."""

    def __init__(self, job: Job, sources: Mapping[str, Source], only: Sequence[str] = ()) -> None:
        self._job, self._given, self._only = job, sources, only
        self._opened: dict[tuple[str, str, str], Source] = {}
        self._lock = Lock()
        self.told: dict[tuple[str, ...], RCall] = {}
        self.raw_columns: dict[str, Note] = {}

    @property
    def settings(self) -> Record:
        settings = r_settings(self._job.study)
        if women := self._given.get("women"):
            settings["survey"]["file"] = _place(women)
        if births := self._given.get("births"):
            settings["survey"]["births"]["file"] = _place(births)
        return Record(settings, choices=self._choices())

    def _choices(self) -> dict[str, Any]:
        data = self._job.data
        choices: dict[str, Any] = {
            "only": list(self._only),
            "by": [each.by for each in data.groupings[1:]],
            "characteristics": [each.by for each in data.characteristics],
        }
        if isinstance(data, Survey):
            choices |= {"history_months": data.history_months, "first_births_known": data.first_births_known}
        elif reading := getattr(data, "reading", None):
            choices["reading"] = asdict(reading)
        return choices

    def answer(self, request: Mapping[str, list[Any]]) -> RCall:
        """The call that tells R what it asked for."""
        what, path, sheet, role, reason = (request[k][0] for k in ("asks", "path", "sheet", "role", "reason"))
        with self._lock:
            source = self._source(path, sheet, role)
            if what == "choices":
                content = Record(source.opened_as)
            elif what == "names":
                content = Record(
                    names=source.names,
                    preamble=source.preamble,
                    points_may_group=source.notation.points_may_group,
                )
            else:
                content = _raw_columns(source, request["column"])
                self.raw_columns[path] = _why_raw(source, reason)
            file = Record(path=_place(source) if path.startswith(_IN_MEMORY) else Path(path), role=role)
            file["sheet"] = sheet or None
            call = RCall("study.R", "tell", {"what": what, "file": file, "content": content})
            self.told[what, path, sheet, role] = call
            return call

    def foresee(self, files: Sequence[Path]) -> None:
        """Answers what R would ask, for an export that is made without R."""
        survey = self.settings["survey"]
        women, births = survey["file"], survey["births"]
        opened = [(women, survey["sheet"], "women")]
        if births["file"] or births["sheet"]:
            opened.append((births["file"] or women, births["sheet"], "births"))
        for own in (each.survey for each in self._job.earlier if each.survey):
            opened.append((own.file, own.sheet, "women"))
            if own.births.file or own.births.sheet:
                opened.append((own.births.file or own.file, own.births.sheet, "births"))
        named = [place for place, *_ in opened]
        others = [path for path in dict.fromkeys(files) if path not in named and path.is_file()]
        opened += [(path, None, role) for path in others for role in ("births", "other")]
        for place, sheet, role in opened:
            where = {"path": [_as_r_has_it(place)], "sheet": [sheet or ""], "role": [role], "reason": [""]}
            with suppress(InputError):
                names = [*filter(None, self._source(_as_r_has_it(place), sheet or "", role).names)]
                r_opens = isinstance(place, Path) and place.suffix.lower() not in _NO_READER_IN_R
                for what in ("choices",) if r_opens else ("names", "columns"):
                    self.answer({"asks": [what], "column": names, **where})

    def _source(self, path: str, sheet: str, role: str) -> Source:
        given = self._given.get(role)
        if given and _as_r_has_it(_place(given)) == path:
            return given
        if (path, sheet, role) not in self._opened:
            survey, sheet_or_none = self._survey_of(path), sheet or None
            births = survey.births.model_copy(update={"sheet": sheet_or_none})
            settings = survey.model_copy(update={"sheet": sheet_or_none, "births": births})
            self._opened[path, sheet, role] = open_source(
                Path(path), None if role == "other" else settings, births=role == "births"
            )
        return self._opened[path, sheet, role]

    def _survey_of(self, path: str) -> SurveySettings:
        """An earlier survey's files are opened as its own study says."""
        for each in self._job.earlier:
            if each.survey and path in map(_as_r_has_it, each.files):
                return each.survey
        return self._job.study.survey


# So that R cannot take a frame for a file that happens to share its name.
_IN_MEMORY = "frame://"
_NO_READER_IN_R = (".parquet", ".xlsb", ".ods")


def _place(source: Source) -> Path | str:
    return source.path if source.path.suffix and source.path.is_file() else f"{_IN_MEMORY}{source.path}"


def _as_r_has_it(place: Path | str) -> str:
    return place.absolute().as_posix() if isinstance(place, Path) else place


def _why_raw(source: Source, reason: str) -> Note:
    name = source.path.name
    if isinstance(_place(source), str):
        return Note("validation.raw.frame")
    if reason.startswith("package "):
        return Note("validation.raw.package", file=name, package=reason.removeprefix("package "))
    if reason == "format":
        return Note("validation.raw.format", file=name)
    return Note("validation.raw.error", file=name, error=reason[:200])


def _raw_columns(source: Source, names: list[str]) -> Record:
    """The cells as the file's format gives them, with their value labels. Nothing is derived."""
    frame = source.load(names)
    columns = Record()
    for name in names:
        labels = source.value_labels.get(name, {})
        columns[name] = _cells(frame[name]) | {"codes": list(map(str, labels)), "labels": [*labels.values()]}
    return columns


def _cells(cells: pl.Series) -> dict[str, Any]:
    if cells.dtype in (pl.Date, pl.Datetime):
        return {"kind": "date", "cells": cells.dt.date().cast(pl.Int32).cast(pl.Float64).to_numpy()}
    too_long = cells.dtype.is_integer() and bool((cells.cast(pl.Float64).abs() >= 2**53).any())
    if cells.dtype == pl.Boolean or (cells.dtype.is_numeric() and not too_long):
        kind = "logical" if cells.dtype == pl.Boolean else "number"
        return {"kind": kind, "cells": cells.cast(pl.Float64).to_numpy()}
    text = cells.cast(pl.String).fill_null("")
    distinct = text.unique(maintain_order=True)
    places = text.replace_strict(distinct, np.arange(1, len(distinct) + 1), return_dtype=pl.Float64)
    return {"kind": "text", "cells": places.to_numpy(), "texts": distinct.to_list()}
