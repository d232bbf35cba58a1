"""A finite population of clusters, and stratified samples of it with unequal weights."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import betaincinv, ndtr

from fertreport.data.domain import Domain, Grouping
from fertreport.data.survey import Survey
from fertreport.estimators.arrays import Integers, Matrix, Vector, split_rows
from fertreport.estimators.design import Design
from fertreport.readers import frame_source, read_dataset
from fertreport.results.groups import TOTAL, Group
from fertreport.settings.study import Study
from fertreport.studies.simulation.demo_survey import demo_survey
from fertreport.studies.simulation.study import generator

# The demo survey has this many strata of clusters.
DEMO_STRATA = 10
RESIDENCE, RURAL = "v025", 2
STRATA = 2
SAMPLE, HALF, HALVES = "sample", "half", ("a", "b")
# Couples' monthly chances are Beta(α, β). Neighbours' are correlated this much, on the normal scale.
ALPHA, BETA, NEIGHBOURS = 3.0, 27.0, 0.1
MEAN_CHANCE = ALPHA / (ALPHA + BETA)


@dataclass(frozen=True, eq=False)
class Population:
    """`women` is a census, whose design's weights say how many women each record stands for.

    `chance` is each cluster's at one draw from its stratum.
    """

    women: Survey
    members: list[Integers]
    strata: list[Integers]
    chance: Vector

    def draw(self, clusters: int, generators: Sequence[np.random.Generator]) -> "Samples":
        """A sample from each generator. Drawing with replacement makes the usual variance the right one."""
        sizes = [len(share) for share in np.array_split(np.arange(clusters), STRATA)]
        drawn = np.concatenate(
            [
                rng.choice(own, size, p=self.chance[own])
                for rng in generators
                for own, size in zip(self.strata, sizes, strict=True)
            ]
        )
        half = np.concatenate([rng.permutation(np.arange(clusters) % 2) for rng in generators])
        stratum = np.repeat(np.arange(STRATA * len(generators)), sizes * len(generators))
        rows = np.concatenate([self.members[each] for each in drawn])
        cluster = np.repeat(np.arange(len(drawn)), [len(self.members[each]) for each in drawn])
        expected_draws = self.chance[drawn] * np.bincount(stratum)[stratum]
        weight = self.women.design.weight[rows] / expected_draws[cluster]
        design = Design(weight, cluster, stratum, np.ones(len(drawn)))
        women, sample = replace(self.women.within(Domain(TOTAL, rows)), design=design), cluster // clusters
        members = split_rows(sample, len(generators))
        dates = [_conceptions(women, own, rng) for own, rng in zip(members, generators, strict=True)]
        varied, alike = np.hstack(dates)
        return Samples(women, varied, alike, sample, half[cluster])

    @property
    def census(self) -> "Samples":
        """It has no waits: they are drawn afresh for each sample, so that their model holds exactly."""
        cluster, unknown = self.women.design.cluster, np.full(len(self.women), np.nan)
        return Samples(self.women, unknown, unknown, 0 * cluster, cluster % 2)


def _conceptions(women: Survey, rows: Integers, rng: np.random.Generator) -> Matrix:
    """The dates for varied couples and for couples who are alike, and NaN for those still waiting."""
    assert women.marriage is not None
    cluster = women.design.cluster[rows] - women.design.cluster[rows[0]]
    normal = np.sqrt(NEIGHBOURS) * rng.normal(size=cluster[-1] + 1)[cluster]
    normal += np.sqrt(1 - NEIGHBOURS) * rng.normal(size=len(rows))
    chances = np.array([betaincinv(ALPHA, BETA, ndtr(normal)), np.full(len(rows), MEAN_CHANCE)])
    dates = women.marriage[rows] + rng.geometric(chances) - 1
    return np.where(dates < women.interview[rows], dates, np.nan)


@dataclass(frozen=True, eq=False)
class Samples:
    """One or more samples as one survey, since the analyses take many groups far faster than many surveys.

    Each sample has strata of its own, so as a group it gets the estimates and errors that it would get alone.
    `half` splits each sample's clusters by lot, into two groups that differ only by chance.
    The dates of first conception are those of couples whose chances vary, and of couples who are alike.
    """

    women: Survey
    varied_conception: Vector
    alike_conception: Vector
    sample: Integers
    half: Integers

    @cached_property
    def grouping(self) -> Grouping:
        return Grouping(SAMPLE, SAMPLE, tuple(map(str, range(self.sample[-1] + 1))), self.sample)

    @property
    def groups(self) -> tuple[Group, ...]:
        """Where the results have each sample's rows."""
        return self.grouping.groups if self.sample[-1] else (TOTAL,)

    def all_women(self) -> Survey:
        return self._grouped(self.women, self.grouping) if self.sample[-1] else self.women

    def ever_married(self) -> Survey:
        """With all-women factors for each year of age, made as DHS's are, from each sample itself.

        An age at which nobody has married is joined to the next at which someone has, or else to the last.
        """
        women, weight = self.all_women(), self.women.design.weight
        assert women.marriage is not None
        married, factor = ~np.isnan(women.marriage), np.ones(len(women))
        for rows in self.grouping.rows.values():
            ages = np.unique(women.age[rows][married[rows]])
            band = np.minimum(np.searchsorted(ages, women.age[rows]), len(ages) - 1)
            factor[rows] = (np.bincount(band, weight[rows]) / np.bincount(band, (weight * married)[rows]))[
                band
            ]
        wives = women.within(Domain(TOTAL, np.flatnonzero(married)))
        return replace(wives, all_women_factors=dict.fromkeys(("", SAMPLE), factor[married]))

    def recent_births(self) -> Survey:
        """With histories that support the current rates alone, which saves estimating all else."""
        return replace(self.all_women(), history_months=36, first_births_known=False)

    def varied_couples(self) -> Survey:
        return replace(self.all_women(), births=None, first_conception=self.varied_conception)

    def alike_couples(self) -> Survey:
        return replace(self.all_women(), births=None, first_conception=self.alike_conception)

    def in_halves(self, survey: Survey) -> Survey:
        """Of a single sample."""
        return self._grouped(survey, Grouping(HALF, HALF, HALVES, self.half))

    @staticmethod
    def _grouped(survey: Survey, grouping: Grouping) -> Survey:
        return replace(survey, groupings=(*survey.groupings, grouping))


@lru_cache(maxsize=1)
def population(seed: int, clusters: int, weight_ratio: float) -> Population:
    """The demo's country, with true ages. The largest weight is about `weight_ratio` times the least."""
    frame = demo_survey(seed, clusters // DEMO_STRATA, share_rounding_age=0)
    women = read_dataset(Study(by=(), characteristics=()), frame_source(frame, "population"))
    assert isinstance(women, Survey)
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
    return Population(women, split_rows(design.cluster, count), split_rows(stratum, STRATA), chance)
