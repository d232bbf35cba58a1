"""What the analysis fecundability needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.analyses.fecundability import checks, estimate
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.data.waits import Waits
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.groups import Group
from fertreport.results.notes import Note


class FecundabilityAnalysis(Analysis[FecundabilityDetails]):
    name = "fecundability"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Waits):
            return None
        if not isinstance(data, Survey):
            return Note("fecundability.needs.survey")
        if data.marriage is None:
            return Note("fecundability.needs.marriage")
        if data.births is None and data.first_conception is None:
            return Note("fecundability.needs.conception")
        return None

    def estimate(self, job: Job) -> Outcome[FecundabilityDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[FecundabilityDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)


ANALYSIS = FecundabilityAnalysis()
