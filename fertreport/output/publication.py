"""What a command hands over to be checked and written."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any

from fertreport.document.model import Document
from fertreport.output.checking import Parts, StudyCheck
from fertreport.report.front_page import KeyFigure
from fertreport.results.check_record import CheckRecord
from fertreport.results.rows import Estimate
from fertreport.results.study_results import StudyResults
from fertreport.settings.study import CommonSettings


@dataclass(frozen=True)
class PlannedReport:
    """A report that can be built, from R's check and the software versions, once R is done.

    `parts` are the groups whose comparisons it prints, or None for all.

    `stem` is its path in the output folder, less the extension. The index lists `name` under `heading`.
    """

    stem: PurePosixPath
    heading: str
    name: str
    parts: tuple[Hashable, ...] | None
    build: Callable[[CheckRecord, Mapping[str, str]], Document]
    key_figure: KeyFigure | None = None


@dataclass(frozen=True)
class Publication:
    """`checks` has R check a study, or yields the calls to R for each part of a simulation or replication.

    `results` are stored for `render`.
    """

    title: str
    settings: CommonSettings
    inputs: Sequence[Path]
    estimates: Sequence[Estimate]
    checks: StudyCheck | Parts
    reports: Sequence[PlannedReport]
    manifest: Mapping[str, Any] = field(default_factory=dict)
    results: StudyResults | None = None
