"""The rows of `validation.csv`, and the verdict drawn from them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fertreport.results.rows import Key

AGREES, DIFFERS, R_FAILED, NOT_RUN = "agrees", "differs", "r-failed", "not-run"
# Rounding noise around a true zero, which no relative tolerance can absorb.
NOISE = 1e-13


class Comparison(NamedTuple):
    """`tolerance` is relative to R's value, and absolute where that is zero."""

    key: Key
    statistic: str
    python: float
    r: float
    tolerance: float
    verdict: str
    r_function: str
    reason: str = ""

    @property
    def relative_difference(self) -> float:
        return abs(self.python - self.r) / (abs(self.r) if abs(self.r) > NOISE else 1)


@dataclass(frozen=True)
class Verdict:
    """How many comparisons ended each way, and why the first unanswered one has no answer."""

    agrees: int
    differs: int
    failed: int
    not_run: int
    reason: str

    @classmethod
    def of(cls, comparisons: Sequence[Comparison]) -> "Verdict":
        counts = Counter(each.verdict for each in comparisons)
        reason = next((each.reason for each in comparisons if each.reason), "")
        return cls(counts[AGREES], counts[DIFFERS], counts[R_FAILED], counts[NOT_RUN], reason)

    @property
    def unchecked(self) -> int:
        return self.failed + self.not_run

    @property
    def total(self) -> int:
        return self.agrees + self.differs + self.unchecked

    @property
    def all_agree(self) -> bool:
        return 0 < self.agrees == self.total
