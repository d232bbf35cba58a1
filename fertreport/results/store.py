"""`aggregates.json`: what a report needs beside the rows of `results.csv`. It holds no record of a woman."""

import datetime
import hashlib
import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter
from pydantic_core import to_json

from fertreport.errors import InputError
from fertreport.results.about import About
from fertreport.results.csv_files import RESULTS, read_results
from fertreport.results.groups import Breakdown
from fertreport.results.measure import Measure
from fertreport.results.notes import Note, Phrase
from fertreport.results.rows import Estimate, Results
from fertreport.results.study_results import AnalysisResults, StudyResults
from fertreport.settings.study import Study

AGGREGATES = "aggregates.json"
RUN_AGAIN = "Put back the file that fertreport wrote, or run the study again."


@dataclass(frozen=True)
class _Analysis:
    measures: tuple[Measure, ...]
    details: Any
    notes: tuple[Phrase, ...]
    cautions: tuple[Note, ...]


@dataclass(frozen=True)
class _Aggregates:
    """`settings` are only those that were given, since some analyses ask which were."""

    settings: dict[str, Any]
    date_is_a_day: bool
    about: About
    groupings: tuple[Breakdown, ...]
    characteristics: tuple[Breakdown, ...]
    analyses: dict[str, _Analysis]
    left_out: dict[str, Phrase]
    keys_sha256: str


def store(results: StudyResults, folder: Path) -> None:
    analyses = {
        name: _Analysis(
            tuple(dict.fromkeys(row.measure for row in each.results)),
            TypeAdapter(type(each.details)).dump_python(each.details),
            each.notes,
            each.cautions,
        )
        for name, each in results.analyses.items()
    }
    aggregates = _Aggregates(
        _given_settings(results.study),
        isinstance(results.study.report.date, datetime.date),
        replace(results.about, files=tuple(Path(path.name) for path in results.about.files)),
        results.groupings,
        results.characteristics,
        analyses,
        dict(results.left_out),
        _keys_digest(results.estimates),
    )
    plain = TypeAdapter(_Aggregates).dump_python(aggregates)
    # JSON has no NaN, so it is written as the text "NaN".
    (folder / AGGREGATES).write_bytes(to_json(plain, inf_nan_mode="strings") + b"\n")


def load(folder: Path, details_type: Callable[[str], type]) -> StudyResults:
    """`details_type` gives the class of an analysis's details."""
    path = folder / AGGREGATES
    try:
        stored = TypeAdapter(_Aggregates).validate_python(json.loads(path.read_bytes()))
        if stored.date_is_a_day:
            look = stored.settings["report"]
            look["date"] = datetime.date.fromisoformat(look["date"])
        study = Study.model_validate(stored.settings)
        details: dict[str, Any] = {
            name: TypeAdapter(details_type(name)).validate_python(each.details)
            for name, each in stored.analyses.items()
        }
    except OSError as error:
        raise InputError(str(path), f"{error.strerror}.", RUN_AGAIN) from error
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise InputError(str(path), "this is not as fertreport wrote it.", RUN_AGAIN) from error

    rows = read_results(folder / RESULTS)
    if _keys_digest(rows) != stored.keys_sha256:
        cause = "rows were added, removed or renamed after fertreport wrote it."
        cure = f"{RUN_AGAIN} To rename a group, use the setting report.names."
        raise InputError(str(folder / RESULTS), cause, cure)
    of_analysis = _with_measures(rows, stored.analyses)
    analyses = {
        name: AnalysisResults(Results(of_analysis[name]), details[name], each.notes, each.cautions)
        for name, each in stored.analyses.items()
    }
    return StudyResults(
        study, stored.about, stored.groupings, stored.characteristics, analyses, stored.left_out
    )


def _given_settings(study: Study) -> dict[str, Any]:
    """With the paths of the house style in full, since `render` may start from another folder."""
    given = study.model_dump(mode="json", exclude_unset=True)
    for name, value in study.report:
        if isinstance(value, Path):
            given["report"][name] = str(value.absolute())
    return given


def _with_measures(rows: Iterable[Estimate], analyses: Mapping[str, _Analysis]) -> dict[str, list[Estimate]]:
    measures = {
        (name, measure.name, method): measure
        for name, analysis in analyses.items()
        for measure in analysis.measures
        for method in measure.methods
    }
    of_analysis = defaultdict(list)
    for row in rows:
        measure = measures.get((row.key.analysis, row.key.measure, row.key.method), row.measure)
        of_analysis[row.key.analysis].append(row._replace(measure=measure))
    return of_analysis


def _keys_digest(rows: Iterable[Estimate]) -> str:
    return hashlib.sha256("\n".join(sorted("\t".join(row.key) for row in rows)).encode()).hexdigest()
