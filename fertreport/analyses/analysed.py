"""A study's outcomes, while its data are still at hand."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fertreport.analyses.base import Job, Outcome
from fertreport.results.groups import Breakdown
from fertreport.results.notes import Phrase
from fertreport.results.study_results import AnalysisResults, StudyResults


@dataclass(frozen=True)
class Analysed:
    """`outcomes` are keyed by analysis. `left_out` holds what each one that could not run would need."""

    job: Job
    outcomes: Mapping[str, Outcome[Any]]
    left_out: Mapping[str, Phrase]

    @property
    def files(self) -> tuple[Path, ...]:
        return (*self.job.data.about.files, *(path for each in self.outcomes.values() for path in each.files))

    @cached_property
    def results(self) -> StudyResults:
        """What may pass to a report: the groups' names go, and who is in them stays behind."""
        data = self.job.data
        return StudyResults(
            self.job.study,
            replace(data.about, files=self.files),
            tuple(Breakdown(each.by, each.label, each.names) for each in data.groupings[1:]),
            tuple(Breakdown(each.by, each.label, each.names) for each in data.characteristics),
            {
                name: AnalysisResults(each.results, each.details, each.notes, each.cautions)
                for name, each in self.outcomes.items()
            },
            self.left_out,
        )
