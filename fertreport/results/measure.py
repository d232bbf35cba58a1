"""What a row measures, and how it is printed."""

from dataclasses import dataclass
from enum import StrEnum


class Interval(StrEnum):
    """How a row's limits follow from its standard error."""

    NONE = "none"
    # Design-based: the scale on which the limits are symmetric.
    PLAIN = "plain"
    LOG = "log"
    LOGIT = "logit"
    # Model-based: estimate ± z·SE, or limits that the estimator gives.
    NORMAL = "normal"
    OWN = "own"


@dataclass(frozen=True)
class Measure:
    """`unit` is that of `results.csv`. A table multiplies by `scale` and prints `decimals`.

    `methods` are those that its rows may have. The first is meant where none is named.
    """

    name: str
    unit: str
    methods: tuple[str, ...]
    scale: float = 1
    decimals: int = 2
    interval: Interval = Interval.NONE

    def method(self, named: str | None) -> str:
        if named is not None and named not in self.methods:
            raise LookupError(f"the measure {self.name} has no method {named!r}")
        return self.methods[0] if named is None else named
