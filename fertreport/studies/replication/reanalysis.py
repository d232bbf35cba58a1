"""Rows and checks from the product's own analyses and simulations, renamed so that they can share a file."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from math import nan
from typing import Any

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.errors import InputError
from fertreport.executor import Executor
from fertreport.readers import Source
from fertreport.report.cells import Part, reportable
from fertreport.report.english import ENGLISH
from fertreport.results.groups import Group
from fertreport.results.measure import Measure
from fertreport.results.rows import Estimate, Results
from fertreport.settings.study import CommonSettings
from fertreport.studies.replication.review import Review
from fertreport.studies.simulation.study import Simulation


@dataclass(frozen=True)
class Reanalysis:
    """One analysis of a user's file. Its rows go into results.csv as `name` and `by`.

    `groups` are its groups, under the names that a paper uses. `frame` holds the data if they are no file's.
    """

    name: str
    by: str
    analysis: Analysis[Any]
    job: Job
    outcome: Outcome[Any]
    groups: Mapping[str, Group]
    frame: Source | None = None

    @classmethod
    def of(
        cls, name: str, by: str, analysis_name: str, job: Job, groups: Mapping[str, Group]
    ) -> "Reanalysis":
        analysis = load_analysis(analysis_name)
        if needs := analysis.needs(job.data):
            cause = f"the analysis {analysis_name} cannot be run on this file."
            raise InputError(job.data.about.files[0].name, cause, f"It needs {ENGLISH.phrase(needs)}.")
        return cls(name, by, analysis, job, analysis.estimate(job), groups)

    @property
    def results(self) -> Results:
        return self.outcome.results

    @cached_property
    def _measures(self) -> dict[str, Measure]:
        return {row.key.measure: row.measure for row in self.results}

    def value(
        self, group: str, measure: str, term: str, method: str, scenario: str = "", part: Part = "estimate"
    ) -> float:
        """`measure` is a name from a paper's table. NaN for what the analysis lacks or withholds."""
        if measure not in self._measures:
            return nan
        row = self.results.get(self.groups[group], self._measures[measure], term, method, scenario)
        return getattr(row, part) if reportable(row) else nan

    def rows(self) -> Iterator[Estimate]:
        for name, group in self.groups.items():
            yield from renamed_rows(self.results.of(group), analysis=self.name, by=self.by, group=name)


def renamed_rows(rows: Iterable[Estimate], **names: str) -> Iterator[Estimate]:
    return (row._replace(key=row.key._replace(**names)) for row in rows)


def renamed_checks(checks: Iterable[Check], **names: str) -> Iterator[Check]:
    for check in checks:
        expectations = [each._replace(key=each.key._replace(**names)) for each in check.expectations]
        yield replace(check, expectations=expectations)


def simulated(
    review: Review, simulation: Simulation[Any], settings: CommonSettings, executor: Executor
) -> Results:
    """Run a simulation study, and give its rows and checks to the review."""
    done, analysis = simulation.simulate(settings, executor), f"simulate_{simulation.name}"
    review.rows += renamed_rows(done.rows, analysis=analysis)
    review.checks += renamed_checks(done.checks, analysis=analysis)
    return Results(done.rows)
