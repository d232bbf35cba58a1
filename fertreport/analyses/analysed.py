"""A study's outcomes, while its data are still at hand."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.results.groups import Breakdown, Group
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

    def checks(self, group: Group) -> Iterator[Check]:
        for name, outcome in self.outcomes.items():
            if group in outcome.results:
                yield from load_analysis(name).checks(self.job, outcome, group)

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
