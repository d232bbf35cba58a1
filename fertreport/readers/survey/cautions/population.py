"""Whether the rows could be all the women of some population. The bounds lie beyond any on record."""

import numpy as np

from fertreport.estimators.arrays import divide
from fertreport.readers.survey.cautions.sample import Sample, barren_clusters, clearly_above, clearly_below
from fertreport.readers.survey.cautions.timeline import AGES, recent_tallies
from fertreport.results.notes import Note

# Under each age: the fewest women by whom to judge, and the most who have married anywhere.
MOST_MARRIED = {20: (20, 0.9), 25: (100, 0.98)}
# By age: about half the share of women who are childless where childbearing starts earliest.
FEWEST_CHILDLESS = {15: 0.45, 17: 0.3, 19: 0.13, 21: 0.05, 25: 0.008, 50: 0.005}
# Most wives of 15 to 19 are mothers.
AMONG_WIVES = 0.3
# Of the older women, by the mean family of the mothers among them.
OLDER, MOST_CHILDLESS = 40, {2.0: 0.42, 2.5: 0.32, 4.0: 0.2}
HIGHEST_RATES = np.array([0.28, 0.5, 0.55, 0.5, 0.45, 0.3, 0.15])
HIGHEST_TFR, LOWEST_PRIME_RATE, PRIME_AGES = 10, 0.015, slice(2, 4)
# Up to each age: women for each year of age beside those of 22 to 29, and the share of them who are mothers.
FEWEST_YOUNG = {16: (0.65, 0.2), 19: (0.5, 0.3)}
PAST_CHILDBEARING, MOST_AT_IMPOSSIBLE_AGES = 55, 0.01


def only_wives(sample: Sample) -> Note | None:
    if sample.has_factors:
        return None
    for age, (fewest, most) in MOST_MARRIED.items():
        ever = sample.ever_married[sample.age < age]
        if len(ever) >= fewest and ever.mean() > most:
            return Note("cautions.ever_married", percent=100 * ever.mean(), age=age)
    return None


def only_mothers(sample: Sample) -> Note | None:
    share = np.interp(
        np.arange(sample.age.max() + 1), list(FEWEST_CHILDLESS), list(FEWEST_CHILDLESS.values())
    )
    fewest = float(share @ np.bincount(sample.age)) * (AMONG_WIVES if sample.has_factors else 1)
    childless = int((sample.parity == 0).sum())
    # The bound is so low that to have none at all is telling even in a small sample.
    if clearly_below(childless, fewest) or (not childless and fewest > 2):
        return Note("cautions.mothers_only", childless=childless, women=len(sample))
    return None


def few_young_women(sample: Sample) -> Note | None:
    """The sign of an ever-married sample in a file that says nothing of marriage."""
    # A survey of adults has few teenagers too, but none under 18.
    if sample.has_factors or sample.age.min() >= 18:
        return None
    women = np.bincount(sample.age, minlength=30)
    mothers = np.bincount(sample.age, sample.parity > 0, 30)
    for last, (fewest, most_mothers) in FEWEST_YOUNG.items():
        ages = slice(max(int(sample.age.min()), 15), last + 1)
        young, expected = int(women[ages].sum()), women[22:30].mean() * (ages.stop - ages.start)
        few = young < fewest * expected and clearly_below(young, 1.3 * fewest * expected)
        if few and mothers[ages].sum() >= max(most_mothers * young, 10):
            evidence = {
                "young": young,
                "expected": round(expected),
                "percent": 100 * mothers[ages].sum() / young,
            }
            return Note("cautions.few_young_women", age=last + 1, **evidence)
    return None


def many_childless(sample: Sample) -> Note | None:
    parity = sample.parity[sample.age >= OLDER]
    childless = int((parity == 0).sum())
    family = parity.sum() / max(len(parity) - childless, 1)
    most = float(np.interp(family, list(MOST_CHILDLESS), list(MOST_CHILDLESS.values())))
    if not clearly_above(childless, most * len(parity)):
        return None
    # The condition `where` may have left out those who were not asked.
    chosen = sample.parity[(sample.age >= OLDER) & sample.chosen] == 0
    if chosen.sum() <= most * len(chosen) and clearly_below(
        chosen.sum(), len(chosen) * childless / len(parity)
    ):
        return None
    return Note("cautions.many_childless", age=OLDER, percent=100 * childless / len(parity))


def birthless_clusters(sample: Sample) -> Note | None:
    """A part of the file of births is missing, or some teams did not ask for them."""
    older = sample.age >= 30
    if (empty := barren_clusters(sample, older, sample.parity > 0)) is None:
        return None
    return Note("cautions.birthless_clusters", clusters=empty.sum(), women=empty[sample.cluster[older]].sum())


def impossible_ages(sample: Sample) -> Note | None:
    months = np.repeat(sample.months_old, sample.parity) - sample.ago
    count = int(((months < 12 * 10) | (months >= 12 * PAST_CHILDBEARING)).sum())
    if not clearly_above(count, MOST_AT_IMPOSSIBLE_AGES * len(months)):
        return None
    return Note("cautions.impossible_ages", count=count, percent=100 * count / len(months))


def impossible_rates(sample: Sample) -> Note | None:
    """Weighted rates, tested as if they came from the unweighted years."""
    rates = divide(*recent_tallies(sample, sample.weight), 0)
    _, years = recent_tallies(sample, np.ones(len(sample)))
    tfr = AGES.step * rates.sum()
    births = float(rates @ years)
    if tfr > HIGHEST_TFR and clearly_above(births, births * HIGHEST_TFR / tfr):
        return Note("cautions.high_total", tfr=tfr)
    for age, rate, exposure, highest in zip(AGES, rates, years, HIGHEST_RATES, strict=True):
        if clearly_above(rate * exposure, highest * exposure):
            return Note("cautions.high_rate", first=age, last=age + AGES.step - 1, rate=1000 * rate)
    births, exposure = float(rates[PRIME_AGES] @ years[PRIME_AGES]), years[PRIME_AGES].sum()
    if clearly_below(births, LOWEST_PRIME_RATE * exposure):
        return Note("cautions.low_rates", rate=1000 * births / exposure)
    return None
