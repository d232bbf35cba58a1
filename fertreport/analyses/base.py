"""What an analysis must offer, and what it is given."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from fertreport.analyses.earlier import EarlierSurvey
from fertreport.analyses.expectations import Recomputation, Tolerance, usual_tolerance
from fertreport.analyses.recorder import Recorder
from fertreport.data.dataset import Dataset
from fertreport.executor import Executor
from fertreport.results.groups import Group
from fertreport.results.notes import Note, Phrase
from fertreport.results.rows import Estimate, Results
from fertreport.settings.study import Study

Details = TypeVar("Details")


@dataclass(frozen=True)
class Job:
    """`estimated` holds the rows of the analyses that have run, for comparison with `earlier` surveys."""

    study: Study
    data: Dataset
    executor: Executor = field(default_factory=Executor)
    earlier: tuple[EarlierSurvey, ...] = ()
    estimated: Mapping[str, Results] = field(default_factory=dict)

    def recorder(self, analysis: str, group: Group) -> Recorder:
        return Recorder(
            analysis, group, self.study.confidence, self.study.intervals, self.study.limits.clusters
        )

    def seed(self, analysis: str, group: Group) -> np.random.SeedSequence:
        """Depends on the names alone, so that no other group, analysis or worker changes the draws."""
        digest = sha256(repr((analysis, *group)).encode()).digest()
        return np.random.SeedSequence([self.study.seed, int.from_bytes(digest[:16])])


@dataclass(frozen=True)
class Outcome(Generic[Details]):
    """`details` holds the aggregates that are no rows, and is stored. `files` are inputs that it read itself.

    `notes` stand at the head of the chapter. `cautions` stand on every title page.
    """

    results: Results
    details: Details
    notes: tuple[Phrase, ...] = ()
    files: tuple[Path, ...] = ()
    cautions: tuple[Note, ...] = ()


class Analysis(ABC, Generic[Details]):
    name: str

    def is_called_for(self, study: Study) -> bool:
        """Whether a run that names no analyses should take this one, or say why it cannot."""
        return True

    @abstractmethod
    def needs(self, data: Dataset) -> Phrase | None:
        """What the data lack for this analysis, to complete "it needs …". None if they lack nothing."""

    @abstractmethod
    def estimate(self, job: Job) -> Outcome[Details]: ...

    @abstractmethod
    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        """What R is asked, before anything is estimated. Together they give every row."""

    def tolerance(self, row: Estimate, statistic: str) -> Tolerance:
        return usual_tolerance(row, statistic)

    def unchecked(self, row: Estimate, statistic: str) -> Note | None:
        """Why R cannot give this statistic or flag, if it cannot."""
        return None
