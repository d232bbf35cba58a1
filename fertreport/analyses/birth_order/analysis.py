"""What the analysis birth_order needs, estimates and asks of R."""

from collections.abc import Sequence

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.birth_order import estimate, tolerances
from fertreport.analyses.expectations import Recomputation, Tolerance
from fertreport.data.dataset import Dataset
from fertreport.data.schedules import Schedules
from fertreport.data.survey import Survey
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.notes import Note
from fertreport.results.rows import Estimate


class BirthOrderAnalysis(Analysis[BirthOrderDetails]):
    name = "birth_order"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Schedules) or (isinstance(data, Survey) and data.births is not None):
            return None
        return Note("birth_order.needs")

    def estimate(self, job: Job) -> Outcome[BirthOrderDetails]:
        return estimate.estimate(job)

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        packages = ("survey",) if isinstance(job.data, Survey) else ()
        return [Recomputation("birth_order.R", "recompute_birth_order", packages, split=True)]

    def tolerance(self, row: Estimate, statistic: str) -> Tolerance:
        return tolerances.tolerance(row, statistic)


ANALYSIS = BirthOrderAnalysis()
