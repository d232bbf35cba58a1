"""What the analysis birth_order needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.birth_order import checks, estimate
from fertreport.analyses.expectations import Check
from fertreport.data.dataset import Dataset
from fertreport.data.schedules import Schedules
from fertreport.data.survey import Survey
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import Group
from fertreport.results.notes import Note


class BirthOrderAnalysis(Analysis[BirthOrderDetails]):
    name = "birth_order"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Schedules) or (isinstance(data, Survey) and data.births is not None):
            return None
        return Note("birth_order.needs")

    def estimate(self, job: Job) -> Outcome[BirthOrderDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[BirthOrderDetails], group: Group) -> Iterable[Check]:
        return checks.check(job, outcome, group)


ANALYSIS = BirthOrderAnalysis()
