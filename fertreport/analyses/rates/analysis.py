"""What the analysis rates needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.analyses.rates import checks, estimate
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.rates import RatesDetails
from fertreport.results.groups import Group
from fertreport.results.notes import Note


class RatesAnalysis(Analysis[RatesDetails]):
    name = "rates"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Counts) or (isinstance(data, Survey) and data.births is not None):
            return None
        return Note("rates.needs")

    def estimate(self, job: Job) -> Outcome[RatesDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[RatesDetails], group: Group) -> Iterable[Check]:
        return [checks.check(job, outcome, group)]


ANALYSIS = RatesAnalysis()
