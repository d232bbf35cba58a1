"""What the chapter on birth order needs besides its rows."""

from dataclasses import dataclass

from fertreport.results.measures.birth_order import OBSERVED
from fertreport.results.storable import Keyed, Numbers, PerGroup
from fertreport.settings.birth_order import BirthOrderSettings


@dataclass(frozen=True)
class GroupCurves:
    """One group's age axis, and the densities of age to draw on it.

    `ages` name the rows of rates, which stand at `middles`. `densities` are by order and method: a fitted
    curve's at the ages `grid`, and the observed one at `middles`. A table has its `year` and `table_orders`.
    """

    ages: tuple[str, ...]
    middles: Numbers
    grid: Numbers
    densities: Keyed[tuple[str, str], Numbers]
    year: int | None = None
    table_orders: tuple[str, ...] = ()


@dataclass(frozen=True)
class Linkage:
    """A dendrogram on the first `orders` birth orders. `leaves` are the groups' names, in drawing order.

    Each row of `distance` and `position` holds the four corners of one join's bracket.
    """

    leaves: tuple[str, ...]
    distance: Numbers
    position: Numbers
    orders: int


@dataclass(frozen=True)
class BirthOrderDetails:
    """`models` are the curves that were fitted, and `wanted` is the setting for each order.

    `lacking` says why a group has no `curves`. `linkages` are by `by` column.
    """

    settings: BirthOrderSettings
    models: tuple[str, ...]
    wanted: tuple[str, ...]
    from_survey: bool
    grouped_ages: bool
    curves: PerGroup[GroupCurves]
    lacking: PerGroup[str]
    linkages: Keyed[str, Linkage]

    @property
    def uses_curves(self) -> bool:
        return set(self.wanted) != {OBSERVED}

    @property
    def terms(self) -> list[str]:
        return [str(order + 1) for order in range(len(self.wanted))]

    @property
    def family_sizes(self) -> list[str]:
        return ["0", *self.terms[:-1], f"{self.terms[-1]}+"]
