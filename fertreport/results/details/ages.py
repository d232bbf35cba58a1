"""Age groups as a report shows them."""

from dataclasses import dataclass
from itertools import pairwise


@dataclass(frozen=True)
class AgeRows:
    """Edges (15, 20, 25) bound the groups whose rows have the terms 15-19 and 20-24."""

    edges: tuple[int, ...]
    terms: tuple[str, ...]

    @property
    def first(self) -> int:
        return self.edges[0]

    @property
    def last(self) -> int:
        return self.edges[-1] - 1

    @property
    def middles(self) -> list[float]:
        """Where a figure places each group, in completed years."""
        return [(low + high - 1) / 2 for low, high in pairwise(self.edges)]

    @property
    def has_single_years(self) -> bool:
        return any(high - low == 1 for low, high in pairwise(self.edges))
