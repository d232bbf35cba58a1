"""What the analysis marital needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.analyses.marital import checks, estimate
from fertreport.analyses.marital.estimate import MaritalDetails
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.groups import Group


class MaritalAnalysis(Analysis[MaritalDetails]):
    name = "marital"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Counts):
            return None
        if not isinstance(data, Survey):
            return "a survey of women, or a table of married women and births by age"
        columns = {
            "birth histories (survey.births.date)": data.births,
            "marital status (survey.currently_married)": data.currently_married,
        }
        return " and ".join(name for name, column in columns.items() if column is None) or None

    def estimate(self, job: Job) -> Outcome[MaritalDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[MaritalDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)


ANALYSIS = MaritalAnalysis()
