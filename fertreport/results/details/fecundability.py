"""What the chapter on time to first conception needs beside its rows."""

from dataclasses import dataclass

from fertreport.results.storable import Keyed, Numbers, PerGroup

# A density of couples' chances with α above this is a spike that would flatten all the others.
SHARPEST_ALPHA = 200


@dataclass(frozen=True, eq=False)
class Densities:
    """Each term's fitted density of couples' chances, at the middles of equal steps from 0 to `end`."""

    end: float
    heights: Keyed[str, Numbers]


@dataclass(frozen=True, eq=False)
class FittedWaits:
    """The model's share for each month that has an observed one. `cut` says that longer waits were seen."""

    shares: Numbers
    cut: bool


@dataclass(frozen=True, eq=False)
class FecundabilityDetails:
    """`rules` are each sample's rules of selection, by its method. `ages` are the terms of age at marriage.

    `densities` come from the first sample, and `waits` are by method. Both leave out what has no fit.
    """

    rules: Keyed[str, tuple[str, ...]]
    ages: tuple[str, ...]
    densities: PerGroup[Densities]
    waits: Keyed[str, PerGroup[FittedWaits]]
    months: int
    longest_wait: int
    condition: str
    from_survey: bool
    inferred: bool
    weighted: bool
    in_cycles: bool
    ever_married: bool

    @property
    def fits(self) -> tuple[str, ...]:
        """`ml`, `censored` or both. The last is the one that findings lead with."""
        return tuple(self.rules)
