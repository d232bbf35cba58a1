"""What the analysis history needs, estimates and asks of R."""

from collections.abc import Sequence

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.history import estimate
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.history import HistoryDetails
from fertreport.results.notes import Note


class HistoryAnalysis(Analysis[HistoryDetails]):
    name = "history"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Survey) and data.births is not None:
            return None
        return Note("history.needs")

    def estimate(self, job: Job) -> Outcome[HistoryDetails]:
        return estimate.estimate(job)

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        parts = ("recompute_past_rates", "recompute_families")
        return [Recomputation("history.R", part, packages=("survey",)) for part in parts]


ANALYSIS = HistoryAnalysis()
