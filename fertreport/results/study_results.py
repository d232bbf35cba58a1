"""All that a study's reports are made from, apart from R's verdict."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from fertreport.results.about import About
from fertreport.results.groups import TOTAL, Breakdown, Group
from fertreport.results.notes import Note, Phrase
from fertreport.results.rows import Estimate, Results
from fertreport.settings.study import Study


@dataclass(frozen=True)
class AnalysisResults:
    results: Results
    details: Any
    notes: tuple[Phrase, ...]
    cautions: tuple[Note, ...]


@dataclass(frozen=True)
class StudyResults:
    """`groupings` are the `by` columns. `left_out` holds what each analysis that could not run would need."""

    study: Study
    about: About
    groupings: tuple[Breakdown, ...]
    characteristics: tuple[Breakdown, ...]
    analyses: Mapping[str, AnalysisResults]
    left_out: Mapping[str, Phrase]

    @cached_property
    def estimates(self) -> list[Estimate]:
        return [row for analysis in self.analyses.values() for row in analysis.results]

    @property
    def notes(self) -> list[Phrase]:
        return list(dict.fromkeys(note for analysis in self.analyses.values() for note in analysis.notes))

    @property
    def cautions(self) -> list[Note]:
        of_analyses = (caution for analysis in self.analyses.values() for caution in analysis.cautions)
        return list(dict.fromkeys((*self.about.cautions, *of_analyses)))

    def grouping(self, by: str) -> Breakdown:
        return next(grouping for grouping in self.groupings if grouping.by == by)

    def groups_shown(self, focus: Group) -> tuple[Group, ...]:
        """The groups whose rows a group's own report may print."""
        within = (focus.crossed(group) for each in self.characteristics for group in each.groups)
        return TOTAL, focus, *within
