"""What the analysis marital needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.analyses.marital import checks, estimate
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import Group
from fertreport.results.notes import Note


class MaritalAnalysis(Analysis[MaritalDetails]):
    name = "marital"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Counts):
            return None
        if not isinstance(data, Survey):
            return Note("marital.needs.survey")
        births, status = data.births is None, data.currently_married is None
        return Note("marital.needs.columns", births=births, status=status) if births or status else None

    def estimate(self, job: Job) -> Outcome[MaritalDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[MaritalDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)


ANALYSIS = MaritalAnalysis()
