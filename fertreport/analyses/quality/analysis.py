"""What the analysis quality needs, estimates and asks of R."""

from collections.abc import Sequence

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Recomputation
from fertreport.analyses.quality import estimate
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.quality import QualityDetails
from fertreport.results.notes import Note


class QualityAnalysis(Analysis[QualityDetails]):
    name = "quality"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Survey) or (isinstance(data, Counts) and (data.ages.widths == 1).all()):
            return None
        return Note("quality.needs")

    def estimate(self, job: Job) -> Outcome[QualityDetails]:
        return estimate.estimate(job)

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        return [Recomputation("quality.R", "recompute_quality", ("survey",))]


ANALYSIS = QualityAnalysis()
