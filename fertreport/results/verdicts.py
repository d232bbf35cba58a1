"""The rows of `validation.csv`, and the verdict drawn from them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fertreport.results.notes import Note, Phrase
from fertreport.results.rows import Key
from fertreport.results.storable import Keyed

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
class Omission:
    """Some numbers of one group's rows that R was not asked for or, if `unanswered`, did not give."""

    analysis: str
    by: str
    group: str
    reason: Phrase
    count: int
    unanswered: bool = False


@dataclass(frozen=True)
class CheckRecord:
    """What the reports say of a check, beyond `validation.csv`. `raw_columns` names files that R did not open."""

    versions: Keyed[str, str] = field(default_factory=dict)
    omissions: tuple[Omission, ...] = ()
    raw_columns: tuple[Note, ...] = ()


@dataclass(frozen=True)
class Validation:
    comparisons: Sequence[Comparison]
    record: CheckRecord = CheckRecord()

    @classmethod
    def of(cls, comparisons: Sequence[Comparison], record: CheckRecord) -> "Validation":
        """Adds the comparisons' reasons to the record, since `validation.csv` does not hold them."""
        counts = Counter((*each.key[:3], each.reason) for each in comparisons if each.reason)
        unanswered = (Omission(*where, count, unanswered=True) for where, count in counts.items())
        return cls(comparisons, replace(record, omissions=(*record.omissions, *unanswered)))


@dataclass(frozen=True)
class Verdict:
    """How many comparisons ended each way, and why the first unanswered one has no answer."""

    agrees: int
    differs: int
    failed: int
    not_run: int
    reason: Phrase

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
