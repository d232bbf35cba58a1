"""A finite population of clusters, and stratified samples of it with unequal weights."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from scipy.special import betaincinv, ndtr

from fertreport.data.domain import Domain, Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Vector, divide, split_rows
from fertreport.estimators.design import Design
from fertreport.readers import frame_source, read_dataset
from fertreport.results.groups import TOTAL
from fertreport.settings.study import Study
from fertreport.studies.simulation.demo_survey import demo_survey
from fertreport.studies.simulation.study import generator

# The demo survey has this many strata of clusters.
DEMO_STRATA = 10
RESIDENCE, RURAL = "v025", 2
STRATA = 2
HALF, HALVES = "half", ("a", "b")
# Couples' monthly chances are Beta(α, β). Neighbours' are correlated this much, on the normal scale.
ALPHA, BETA, NEIGHBOURS = 3.0, 27.0, 0.1


@dataclass(frozen=True, eq=False)
class Population:
    """`women` is a census, whose design's weights say how many women each record stands for.

    `chance` is each cluster's at one draw from its stratum. The two sets of conceptions are dates of first
    conception after marriage: of couples whose chances vary, and of couples who all have their mean.
    """

    women: Survey
    members: list[Integers]
    strata: list[Integers]
    chance: Vector
    varied_conception: Vector
    alike_conception: Vector

    def draw(self, clusters: int, rng: np.random.Generator) -> "Sample":
        """Clusters are drawn with replacement, so that the usual variance is the right one."""
        sizes = [len(share) for share in np.array_split(np.arange(clusters), STRATA)]
        drawn = np.concatenate(
            [rng.choice(own, size, p=self.chance[own]) for own, size in zip(self.strata, sizes, strict=True)]
        )
        rows = np.concatenate([self.members[cluster] for cluster in drawn])
        cluster = np.repeat(np.arange(clusters), [len(self.members[each]) for each in drawn])
        expected_draws = self.chance[drawn] * np.repeat(sizes, sizes)
        weight = self.women.design.weight[rows] / expected_draws[cluster]
        design = Design(
            weight / weight.mean(), cluster, np.repeat(np.arange(STRATA), sizes), np.ones(clusters)
        )
        women = replace(self.women.within(Domain(TOTAL, rows)), design=design)
        half = rng.permutation(np.arange(clusters) % 2).astype(np.int32)[cluster]
        return Sample(women, self.varied_conception[rows], self.alike_conception[rows], half)

    @property
    def census(self) -> "Sample":
        return Sample(
            self.women, self.varied_conception, self.alike_conception, self.women.design.cluster % 2
        )


@dataclass(frozen=True, eq=False)
class Sample:
    """`half` splits the clusters by lot, so that its two groups differ only by chance."""

    women: Survey
    varied_conception: Vector
    alike_conception: Vector
    half: Integers

    def all_women(self) -> Survey:
        return self.women

    def in_halves(self) -> Survey:
        return replace(self.women, groupings=(*self.women.groupings, Grouping(HALF, HALF, HALVES, self.half)))

    def ever_married(self) -> Survey:
        """With all-women factors for each year of age, made as DHS's are, from the sample itself.

        An age at which nobody has married is joined to the next at which someone has.
        """
        women, weight = self.women, self.women.design.weight
        assert women.marriage is not None
        wives = np.flatnonzero(~np.isnan(women.marriage))
        ages = np.unique(women.age[wives])
        band = np.minimum(np.searchsorted(ages, women.age), len(ages) - 1)
        factor = divide(np.bincount(band, weight), np.bincount(band[wives], weight[wives]))
        return replace(women.within(Domain(TOTAL, wives)), all_women_factors={"": factor[band[wives]]})

    def varied_couples(self) -> Survey:
        return replace(self.in_halves(), births=None, first_conception=self.varied_conception)

    def alike_couples(self) -> Survey:
        return replace(self.women, births=None, first_conception=self.alike_conception)


@lru_cache(maxsize=1)
def population(seed: int, clusters: int, weight_ratio: float) -> Population:
    """The demo's country, with true ages. The largest weight is about `weight_ratio` times the least."""
    frame = demo_survey(seed, clusters // DEMO_STRATA, share_rounding_age=0)
    women = read_dataset(Study(by=(), characteristics=()), frame_source(frame, "population"))
    assert isinstance(women, Survey) and women.marriage is not None
    design, rng = women.design, generator(seed, 0)
    count = len(design.stratum)

    # As in real surveys, towns are oversampled, so that the weights go with fertility.
    own_weight = np.bincount(design.cluster, design.weight) / np.bincount(design.cluster)
    is_rural = np.bincount(design.cluster, frame[RESIDENCE] == RURAL) > 0
    rank = np.argsort(np.argsort(is_rural + 2 * rng.random(count))) / (count - 1)
    chance = own_weight / weight_ratio**rank
    # Strata are runs of clusters with equal chances in all, so that they add no spread of weights.
    stratum = np.minimum(np.cumsum(chance) / chance.sum() * STRATA, STRATA - 1).astype(int)
    chance /= np.bincount(stratum, chance)[stratum]

    normal = np.sqrt(NEIGHBOURS) * rng.normal(size=count)[design.cluster]
    normal += np.sqrt(1 - NEIGHBOURS) * rng.normal(size=len(women))
    chances = betaincinv(ALPHA, BETA, ndtr(normal)), np.full(len(women), ALPHA / (ALPHA + BETA))
    dates = (women.marriage + rng.geometric(each) - 1 for each in chances)
    varied, alike = (np.where(each < women.interview, each, np.nan) for each in dates)
    return Population(
        women, split_rows(design.cluster, count), split_rows(stratum, STRATA), chance, varied, alike
    )
