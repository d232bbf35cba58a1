"""What the analysis fecundability needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.analyses.fecundability import checks, estimate
from fertreport.analyses.fecundability.estimate import FecundabilityDetails
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.data.waits import Waits
from fertreport.results.groups import Group


class FecundabilityAnalysis(Analysis[FecundabilityDetails]):
    name = "fecundability"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Waits):
            return None
        if not isinstance(data, Survey):
            return "a survey with dates of marriage, or a table of waits (months or cycles)"
        if data.marriage is None:
            return "the date of first marriage (survey.marriage_date)"
        if data.births is None and data.first_conception is None:
            return "birth histories (survey.births.date) or survey.first_conception_date"
        return None

    def estimate(self, job: Job) -> Outcome[FecundabilityDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[FecundabilityDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)


ANALYSIS = FecundabilityAnalysis()
