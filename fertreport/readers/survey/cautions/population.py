"""Whether the rows could be all the women of some population. The bounds lie beyond any on record."""

import numpy as np

from fertreport.estimators.arrays import divide
from fertreport.readers.survey.cautions.sample import Sample, clearly_above, clearly_below
from fertreport.readers.survey.cautions.timeline import AGES, recent_tallies
from fertreport.results.notes import Note

# Under each age: the fewest women by whom to judge, and the most who have married anywhere.
MOST_MARRIED = {20: (20, 0.9), 25: (100, 0.98)}
# By age: about half the share of women who are childless where childbearing starts earliest.
FEWEST_CHILDLESS = {15: 0.45, 17: 0.3, 19: 0.13, 21: 0.05, 25: 0.008, 50: 0.005}
# Most wives of 15 to 19 are mothers.
AMONG_WIVES = 0.3
OLDER, LARGE_FAMILY = 40, 4
MOST_CHILDLESS, MOST_CHILDLESS_BESIDE_LARGE_FAMILIES = 0.45, 0.17
HIGHEST_RATES = np.array([0.28, 0.5, 0.55, 0.5, 0.45, 0.3, 0.15])
HIGHEST_TFR, LOWEST_RATE_25_TO_39, PRIME_AGES = 10, 0.02, slice(2, 5)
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
    fewest = share @ np.bincount(sample.age) * (AMONG_WIVES if sample.has_factors else 1)
    childless = int((sample.parity == 0).sum())
    # The bound is so low that to have none at all is telling even in a small sample.
    if clearly_below(childless, fewest) or (not childless and fewest > 2):
        return Note("cautions.mothers_only", childless=childless, women=len(sample))
    return None


def few_young_women(sample: Sample) -> Note | None:
    """The sign of an ever-married sample in a file that says nothing of marriage."""
    teenagers = (sample.age >= 15) & (sample.age < 20)
    count, older = int(teenagers.sum()), int(((sample.age >= 25) & (sample.age < 30)).sum())
    # A survey of adults has few teenagers too, but none under 18, and few of them are mothers.
    if sample.has_factors or not (sample.age[teenagers] < 18).any() or not clearly_below(count, 0.45 * older):
        return None
    mothers = int((sample.parity[teenagers] > 0).sum())
    if mothers < 10 or mothers < 0.3 * count:
        return None
    return Note("cautions.few_young_women", young=count, older=older, percent=100 * mothers / count)


def many_childless(sample: Sample) -> Note | None:
    parity = sample.parity[sample.age >= OLDER]
    childless = int((parity == 0).sum())
    large = parity.sum() > LARGE_FAMILY * (len(parity) - childless)
    most = MOST_CHILDLESS_BESIDE_LARGE_FAMILIES if large else MOST_CHILDLESS
    if not clearly_above(childless, most * len(parity)):
        return None
    return Note("cautions.many_childless", age=OLDER, percent=100 * childless / len(parity))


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
    if tfr > HIGHEST_TFR and clearly_above(rates @ years, rates @ years * HIGHEST_TFR / tfr):
        return Note("cautions.high_total", tfr=tfr)
    for age, rate, exposure, highest in zip(AGES, rates, years, HIGHEST_RATES, strict=True):
        if clearly_above(rate * exposure, highest * exposure):
            return Note("cautions.high_rate", first=age, last=age + AGES.step - 1, rate=1000 * rate)
    births, exposure = rates[PRIME_AGES] @ years[PRIME_AGES], years[PRIME_AGES].sum()
    if clearly_below(births, LOWEST_RATE_25_TO_39 * exposure):
        return Note("cautions.low_rates", rate=1000 * births / exposure)
    return None
