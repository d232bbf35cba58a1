"""A stratified cluster sample of the made-up country, in the layout of a DHS women's recode."""

import numpy as np
import pandas as pd

from fertreport.estimators.arrays import Integers
from fertreport.studies.simulation.demo_answers import ANSWER_LABELS, with_answers
from fertreport.studies.simulation.population import REGIONS, live, neighbourhood_effects

FIRST_INTERVIEW = 12 * (2024 - 1900) + 2
SHARE_ROUNDING_AGE = 0.15
# Before the fifteen years of the later survey's trend, which is flat and would contradict it.
YEARS_EARLIER, EARLIER_KEENNESS = 16, 0.08
VARIABLE_LABELS = {
    "v024": "Region",
    "v025": "Type of place of residence",
    "v106": "Highest educational level",
    "v190": "Wealth quintile",
    "v613": "Ideal number of children",
}
VALUE_LABELS = {
    "v024": {code: region.name for code, region in enumerate(REGIONS, 1)},
    "v025": {1: "Urban", 2: "Rural"},
    "v502": {0: "Never in union", 1: "Currently in union", 2: "Formerly in union"},
} | ANSWER_LABELS


def demo_survey(
    seed: int = 1, clusters_per_stratum: int = 36, share_rounding_age: float = SHARE_ROUNDING_AGE
) -> pd.DataFrame:
    """A made-up survey in the DHS layout: women, their birth histories and their answers.

    Args:
        seed: The same seed gives the same women.
        clusters_per_stratum: Clusters of about 28 women in each of the 10 strata (region × residence).
        share_rounding_age: The share of women who give the nearest age that ends in 0 or 5.

    Example:
        >>> import fertreport as fr
        >>> women = fr.demo_survey(clusters_per_stratum=4)
        >>> women.v021.nunique()
        40
    """
    women = demo_histories(seed, clusters_per_stratum, share_rounding_age)
    return with_answers(women, np.random.default_rng([seed, 1]))


def earlier_survey(seed: int = 1, clusters_per_stratum: int = 24) -> pd.DataFrame:
    """Another sample, of 2008, when more couples went on to another child."""
    rng = np.random.default_rng([seed, 2])
    women = demo_histories(int(rng.integers(2**32)), clusters_per_stratum, keenness=EARLIER_KEENNESS)
    dates = ["v008", "v011", "v509", *women.filter(like="b3_")]
    women[dates] -= 12 * YEARS_EARLIER
    return with_answers(women, rng)


def demo_histories(
    seed: int = 1,
    clusters_per_stratum: int = 36,
    share_rounding_age: float = SHARE_ROUNDING_AGE,
    keenness: float = 0,
) -> pd.DataFrame:
    """Dates and design alone. Every stratum (region × residence) gets as many clusters, so weights differ.

    `keenness` adds to every couple's chance of wanting another child.
    """
    rng = np.random.default_rng(seed)
    clusters = 2 * len(REGIONS) * clusters_per_stratum
    cluster = np.repeat(np.arange(clusters), rng.integers(22, 35, clusters))
    women, stratum = len(cluster), cluster // clusters_per_stratum
    region, urban = stratum // 2, stratum % 2 == 0
    sizes = np.array(
        [each.women * share for each in REGIONS for share in (each.urban_share, 1 - each.urban_share)]
    )
    weight = (sizes / np.bincount(stratum))[stratum] * rng.uniform(0.8, 1.2, clusters)[cluster]

    interview = FIRST_INTERVIEW + rng.integers(0, 5, clusters)[cluster]
    months = np.arange(15 * 12, 50 * 12)
    pyramid = np.exp(-0.015 * months / 12)
    age = rng.choice(months, women, p=pyramid / pyramid.sum())
    born = interview - age
    lives = live(age, region, urban, neighbourhood_effects(clusters, rng)[cluster] + keenness, rng)
    reported_age = _round_some(age, share_rounding_age, rng)

    columns = {
        "caseid": np.arange(1, women + 1),
        "v005": np.round(1e6 * weight / weight.mean()).astype(int),
        "v008": interview,
        "v011": interview - reported_age,
        "v012": reported_age // 12,
        "v020": 0,
        "v021": cluster + 1,
        "v022": stratum + 1,
        "v024": region + 1,
        "v025": np.where(urban, 1, 2),
        "v201": (lives.birth_age >= 0).sum(axis=1),
        "v502": np.where(lives.still_married, 1, np.where(np.isnan(lives.marriage_age), 0, 2)),
        "v509": born + lives.marriage_age,
    }
    # DHS lists the latest birth first.
    parity = (lives.birth_age >= 0).sum(axis=1)
    for position in range(1, parity.max() + 1):
        at, has = (np.arange(women), parity - position), parity >= position
        columns[f"b3_{position:02}"] = np.where(has, born + lives.birth_age[at], np.nan)
        columns[f"b4_{position:02}"] = np.where(has, 1 + lives.female[at], np.nan)
    return pd.DataFrame(columns)


def _round_some(age: Integers, share: float, rng: np.random.Generator) -> Integers:
    """Some women give the nearest age that ends in 0 or 5, if it is one that the survey covers."""
    years = age // 12
    rounded = 5 * ((years + 2) // 5)
    rounds = (rng.random(len(age)) < share) & (rounded < 50)
    return age + 12 * (rounded - years) * rounds
