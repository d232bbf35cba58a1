"""What the analysis marital needs, estimates and asks of R."""

from collections.abc import Sequence

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.marital import estimate
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.marital import MaritalDetails
from fertreport.results.groups import TOTAL
from fertreport.results.notes import Note


class MaritalAnalysis(Analysis[MaritalDetails]):
    name = "marital"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Counts):
            return None
        if not isinstance(data, Survey):
            return Note("marital.needs.survey")
        births, status = data.births is None, data.currently_married is None
        if births or status:
            return Note("marital.needs.columns", births=births, status=status)
        if data.history_months is not None and data.history_months < 12:
            return Note("marital.needs.last_year")
        return None

    def estimate(self, job: Job) -> Outcome[MaritalDetails]:
        return estimate.estimate(job)

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        seed = int(job.seed("marital in R", TOTAL).generate_state(1)[0]) // 2
        return [
            Recomputation("marital.R", "recompute_models", ("mcmc",), {"seed": seed}, split=True),
            Recomputation("marital.R", "recompute_weighted", ("survey",)),
        ]


ANALYSIS = MaritalAnalysis()
