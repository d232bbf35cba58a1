"""Rows and checks from the product's own chapters and simulations, renamed so that they can share a file."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from math import nan
from typing import Any

from fertreport.analyses.analysed import Analysed
from fertreport.analyses.expectations import Check
from fertreport.executor import Executor
from fertreport.report.view import reportable
from fertreport.results.groups import Group
from fertreport.results.rows import Estimate, Results
from fertreport.settings.study import CommonSettings
from fertreport.studies.replication.review import Review
from fertreport.studies.simulation.study import Simulation


@dataclass(frozen=True)
class Borrowed:
    """One chapter's run on a user's file. `groups` are its groups, under the names that a paper uses."""

    analysis: str
    by: str
    analysed: Analysed
    groups: Mapping[str, Group]

    @property
    def results(self) -> Results:
        (outcome,) = self.analysed.outcomes.values()
        return outcome.results

    def value(
        self, group: str, measure: str, term: str, method: str, scenario: str = "", part: str = "estimate"
    ) -> float:
        """NaN for an estimate that the chapter's own report would withhold."""
        row = self.results.get_untyped(self.groups[group], measure, term, method, scenario)
        return getattr(row, part) if reportable(row) else nan

    def rows(self) -> Iterator[Estimate]:
        for name, group in self.groups.items():
            yield from renamed_rows(self.results.of(group), analysis=self.analysis, by=self.by, group=name)

    def checks(self) -> Iterator[Check]:
        for name, group in self.groups.items():
            own = self.analysed.checks(group)
            yield from renamed_checks(own, analysis=self.analysis, by=self.by, group=name)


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
