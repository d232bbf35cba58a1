"""What the analysis birth_order needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.birth_order import checks, estimate
from fertreport.analyses.birth_order.estimate import BirthOrderDetails
from fertreport.analyses.expectations import Check
from fertreport.data.dataset import Dataset
from fertreport.data.schedules import Schedules
from fertreport.data.survey import Survey
from fertreport.results.groups import Group


class BirthOrderAnalysis(Analysis[BirthOrderDetails]):
    name = "birth_order"

    def needs(self, data: Dataset) -> str | None:
        if isinstance(data, Schedules) or (isinstance(data, Survey) and data.births is not None):
            return None
        return "birth histories (survey.births.date), or a table of rates by age and birth order"

    def estimate(self, job: Job) -> Outcome[BirthOrderDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[BirthOrderDetails], group: Group) -> Iterable[Check]:
        return checks.check(job, outcome, group)


ANALYSIS = BirthOrderAnalysis()
