"""The rows of `validation.csv`, and the verdict drawn from them."""

from dataclasses import dataclass
from typing import NamedTuple

from fertreport.results.notes import Phrase
from fertreport.results.rows import Key

AGREES, DIFFERS, R_FAILED, NOT_RUN = "agrees", "differs", "r-failed", "not-run"
# Rounding noise around a true zero, which no relative tolerance can absorb.
NOISE = 1e-13
# The numbers of a row. Any other statistic of a comparison is a flag, as 0 or 1.
STATISTICS = ("estimate", "se", "lower", "upper", "n")
# Stands in the place of an analysis for the counts of women, births, clusters and strata.
COUNTS = "data"


class Comparison(NamedTuple):
    """`tolerance` is relative to R's value, and absolute where that is zero."""

    key: Key
    statistic: str
    python: float
    r: float
    tolerance: float
    verdict: str
    r_function: str
    reason: Phrase = ""

    @property
    def relative_difference(self) -> float:
        return abs(self.python - self.r) / (abs(self.r) if abs(self.r) > NOISE else 1)


@dataclass(frozen=True)
class Verdict:
    """How many comparisons ended each way, and why the first unanswered one has no answer.

    `numbers` counts the estimates, errors, limits and bases in the results, and `confirmed` those that agree.
    """

    agrees: int
    differs: int
    failed: int
    not_run: int
    reason: Phrase
    numbers: int = 0
    confirmed: int = 0

    @property
    def percent_confirmed(self) -> float:
        """Rounded down to one decimal, so that 100 means all."""
        return 1000 * self.confirmed // max(self.numbers, 1) / 10

    @property
    def unchecked(self) -> int:
        return self.failed + self.not_run

    @property
    def total(self) -> int:
        return self.agrees + self.differs + self.unchecked

    @property
    def all_agree(self) -> bool:
        return 0 < self.agrees == self.total
