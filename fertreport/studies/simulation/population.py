"""A made-up country whose women are followed month by month, so that every estimate has a known truth."""

from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Integers, Mask, Vector

# Every couple's monthly chance of conception is Beta(ALPHA, BETA), in every region.
ALPHA, BETA = 6.0, 54.0
THETA = ALPHA / (ALPHA + BETA)
SHARE_FEMALE = 0.488
SHARE_TWINS = 0.012
SHARE_NEVER_MARRYING = 0.03
MONTHLY_SEPARATION = 0.0004
GESTATION = 9
MOST_BIRTHS = 20


@dataclass(frozen=True)
class Region:
    """After a first child, each further one is wanted with probability `progression`."""

    name: str
    women: int
    urban_share: float
    median_marriage_age: float
    progression: float


REGIONS = (
    Region("Northern Highlands", 620_000, 0.20, 17.5, 0.88),
    Region("Western Lakes", 480_000, 0.30, 18.5, 0.82),
    Region("Central Plains", 1_150_000, 0.35, 19.0, 0.76),
    Region("Côte d’Émeraude", 540_000, 0.50, 20.5, 0.68),
    Region("Capital Territory", 810_000, 0.80, 22.0, 0.60),
)


@dataclass(frozen=True, eq=False)
class Lives:
    """Ages in months. `birth_age` and `female` are women × births, with age −1 where there is none."""

    marriage_age: Vector
    still_married: Mask
    birth_age: Integers
    female: Mask


def live(age: Integers, region: Integers, urban: Mask, effect: Vector, rng: np.random.Generator) -> Lives:
    """Follow each woman up to her `age` in months. `effect` is her neighbourhood's taste for children."""
    women = len(age)
    median = np.array([each.median_marriage_age for each in REGIONS])[region] + 1.5 * urban
    marriage = np.floor(12 * (13 + (median - 13) * rng.lognormal(0, 0.45, women)))
    marriage[rng.random(women) < SHARE_NEVER_MARRYING] = np.inf
    separation = marriage + 60 + rng.geometric(MONTHLY_SEPARATION, women)
    progression = np.array([each.progression for each in REGIONS])[region] - 0.08 * urban + effect
    theta = rng.beta(ALPHA, BETA, women)

    birth_age, female = np.full((women, MOST_BIRTHS), -1), rng.random((women, MOST_BIRTHS)) < SHARE_FEMALE
    parity, exposed_from = np.zeros(women, int), marriage.copy()
    for month in range(12 * 13, int(age.max()) - GESTATION + 1):
        exposed = np.flatnonzero((exposed_from <= month) & (month < separation) & (month + GESTATION <= age))
        # Age slows later births only, so that the wait for a first one is exactly beta-geometric.
        ageing = np.where(parity[exposed] > 0, np.clip((47 * 12 - month) / (17 * 12), 0, 1) * 0.6, 1)
        mothers = exposed[rng.random(len(exposed)) < theta[exposed] * ageing]
        for born in (mothers, mothers[rng.random(len(mothers)) < SHARE_TWINS]):
            birth_age[born, parity[born]] = month + GESTATION
            parity[born] += 1
        wanted = np.where(parity[mothers] == 1, 0.95, progression[mothers])
        goes_on = (rng.random(len(mothers)) < wanted) & (parity[mothers] < MOST_BIRTHS - 1)
        exposed_from[mothers] = np.where(
            goes_on, month + GESTATION + rng.integers(4, 24, len(mothers)), np.inf
        )
    married = marriage <= age
    return Lives(np.where(married, marriage, np.nan), married & (separation > age), birth_age, female)


def neighbourhood_effects(count: int, rng: np.random.Generator) -> Vector:
    return rng.normal(0, 0.04, count)


def true_tfr(region: int | None = None, women: int = 40_000, seed: int = 0) -> float:
    """Births at 15-49 per woman in a large cohort. Nothing changes with time, so this is the period TFR."""
    rng = np.random.default_rng(seed)
    sizes = np.array([each.women for each in REGIONS])
    regions = (
        rng.choice(len(REGIONS), women, p=sizes / sizes.sum()) if region is None else np.full(women, region)
    )
    urban = rng.random(women) < np.array([each.urban_share for each in REGIONS])[regions]
    lives = live(np.full(women, 50 * 12 - 1), regions, urban, neighbourhood_effects(women, rng), rng)
    return float((lives.birth_age >= 15 * 12).sum() / women)
