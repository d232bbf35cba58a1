"""What the analysis history needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.analyses.history import checks, estimate
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.history import HistoryDetails
from fertreport.results.groups import Group
from fertreport.results.notes import Note


class HistoryAnalysis(Analysis[HistoryDetails]):
    name = "history"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Survey) and data.births is not None:
            return None
        return Note("history.needs")

    def estimate(self, job: Job) -> Outcome[HistoryDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[HistoryDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)


ANALYSIS = HistoryAnalysis()
