"""What a chapter must offer, and what it is given."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Generic, TypeVar

import numpy as np

from fertreport.chapters.view import View
from fertreport.data.dataset import Dataset
from fertreport.data.groups import Group
from fertreport.document.model import Block
from fertreport.executor import Executor
from fertreport.results import Recorder, Results
from fertreport.study import Study
from fertreport.validation import Check

Details = TypeVar("Details")


@dataclass(frozen=True)
class Job:
    study: Study
    data: Dataset
    executor: Executor = field(default_factory=Executor)

    def recorder(self, analysis: str, group: Group) -> Recorder:
        return Recorder(analysis, group, self.study.confidence)

    def seed(self, analysis: str, group: Group) -> np.random.SeedSequence:
        """Depends on the names alone, so that no other group, analysis or worker changes the draws."""
        digest = sha256(repr((analysis, *group)).encode()).digest()
        return np.random.SeedSequence([self.study.seed, int.from_bytes(digest[:16])])


@dataclass(frozen=True)
class Outcome(Generic[Details]):
    """`details` is what else the chapter's checks and tables need. `files` are inputs that it read itself.

    `notes` are cautions for the reader, shown on the terminal and at the head of the chapter.
    """

    results: Results
    details: Details
    notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()


class Chapter(ABC, Generic[Details]):
    """Its wording is `templates/wording/<name>.toml`, which has at least the key `heading`."""

    name: str

    @abstractmethod
    def needs(self, data: Dataset) -> str | None:
        """What the data lack for this analysis, to complete "it needs …". None if they lack nothing."""

    @abstractmethod
    def estimate(self, job: Job) -> Outcome[Details]: ...

    @abstractmethod
    def checks(self, job: Job, outcome: Outcome[Details], group: Group) -> Iterable[Check]:
        """The calls to R that recompute one group's rows."""

    @abstractmethod
    def blocks(self, view: View, details: Details) -> Iterable[Block]: ...

    @abstractmethod
    def findings(self, view: View, details: Details) -> Iterable[str]: ...

    @abstractmethod
    def methods(self, view: View, details: Details) -> Iterable[str]:
        """Paragraphs for the appendix on methods."""

    @abstractmethod
    def r_method(self, view: View, details: Details) -> str:
        """What R was given and what it recomputed, for the appendix on validation."""

    def sampling_errors(self, view: View, details: Details) -> Iterable[Block]:
        return ()
