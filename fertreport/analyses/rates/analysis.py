"""What the analysis rates needs, estimates and asks of R."""

from collections.abc import Sequence

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.rates import estimate
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.rate_table import RateTable
from fertreport.data.survey import Survey
from fertreport.results.details.rates import RatesDetails
from fertreport.results.notes import Note


class RatesAnalysis(Analysis[RatesDetails]):
    name = "rates"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Counts | RateTable) or (isinstance(data, Survey) and data.births is not None):
            return None
        return Note("rates.needs")

    def estimate(self, job: Job) -> Outcome[RatesDetails]:
        return estimate.estimate(job)

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        given = sorted(job.study.rates.model_fields_set & {"ages", "width"})
        return [Recomputation("rates.R", "recompute_rates", packages=("survey",), arguments={"given": given})]


ANALYSIS = RatesAnalysis()
