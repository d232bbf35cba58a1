"""What the analysis quality needs, estimates and asks of R."""

from collections.abc import Iterable

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Check
from fertreport.analyses.quality import checks, estimate
from fertreport.data.counts import Counts
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.results.details.quality import QualityDetails
from fertreport.results.groups import Group
from fertreport.results.notes import Note


class QualityAnalysis(Analysis[QualityDetails]):
    name = "quality"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Survey) or (isinstance(data, Counts) and (data.ages.widths == 1).all()):
            return None
        return Note("quality.needs")

    def estimate(self, job: Job) -> Outcome[QualityDetails]:
        return estimate.estimate(job)

    def checks(self, job: Job, outcome: Outcome[QualityDetails], group: Group) -> Iterable[Check]:
        return checks.checks(job, outcome, group)


ANALYSIS = QualityAnalysis()
