"""What the analysis fecundability needs, estimates and asks of R."""

from collections.abc import Sequence

from fertreport.analyses.base import Analysis, Job, Outcome
from fertreport.analyses.expectations import Recomputation, Tolerance
from fertreport.analyses.fecundability import estimate
from fertreport.data.dataset import Dataset
from fertreport.data.survey import Survey
from fertreport.data.waits import Waits
from fertreport.results.details.fecundability import FecundabilityDetails
from fertreport.results.measures.fecundability import SAMPLES
from fertreport.results.notes import Note
from fertreport.results.rows import Estimate

EXACT, LIKELIHOOD, FITTED, FLAT = 1e-10, 1e-8, 1e-5, 1e-3
COUNTED = ("women", "removed", "observed", "wait_share", "premarital_share", "imputed_share")
TOLERANCES = {
    **dict.fromkeys(COUNTED, EXACT),
    **dict.fromkeys(("mean_wait", "loglik"), LIKELIHOOD),
    **dict.fromkeys(("alpha", "beta", "shape"), FLAT),
}
# Test statistics are differences of log-likelihoods, so near zero they have no relative precision.
TEST_SLACK = 1e-6
TESTS = ("lr", "score", "goodness_of_fit", "between_")


class FecundabilityAnalysis(Analysis[FecundabilityDetails]):
    name = "fecundability"

    def needs(self, data: Dataset) -> Note | None:
        if isinstance(data, Waits):
            return None
        if not isinstance(data, Survey):
            return Note("fecundability.needs.survey")
        if data.marriage is None:
            return Note("fecundability.needs.marriage")
        if data.births is None and data.first_conception is None:
            return Note("fecundability.needs.conception")
        if not data.first_births_known:
            return Note("fecundability.needs.first_births")
        return None

    def estimate(self, job: Job) -> Outcome[FecundabilityDetails]:
        return estimate.estimate(job)

    def recomputations(self, job: Job) -> Sequence[Recomputation]:
        packages = ("VGAM", "survey") if job.study.fecundability.weighted else ("VGAM",)
        return [
            Recomputation("fecundability.R", "recompute_sample", packages, {"method": each})
            for each in SAMPLES
        ]

    def tolerance(self, row: Estimate, statistic: str) -> Tolerance:
        if statistic == "n":
            return Tolerance()
        if row.key.measure.startswith(TESTS):
            return Tolerance(FITTED, TEST_SLACK)
        return Tolerance(TOLERANCES.get(row.key.measure, FITTED), EXACT)


ANALYSIS = FecundabilityAnalysis()
