"""Cluster samples of a population whose TFR is known in every year."""

import numpy as np

from fertreport.analyses.base import Job
from fertreport.analyses.schedules import schedules_of
from fertreport.analyses.trends import yearly
from fertreport.analyses.trends.changes import Changes, Side
from fertreport.data.domain import Grouping
from fertreport.data.survey import Births, Survey
from fertreport.estimators.design import Design
from fertreport.estimators.exposure import AgeGroups
from fertreport.results.about import About
from fertreport.results.groups import TOTAL
from fertreport.results.measures.trends import TFR
from fertreport.settings.study import Study

STUDY, AGES = Study(), AgeGroups.five_year(15, 49)
PATTERN = np.array([10, 24, 25, 20, 13, 6, 2]) / 500
JUNE_2020 = 12 * 120 + 6


def true_tfr(year):
    return 6 - 0.15 * (np.maximum(year, 2005) - 2005)


def sample(rng, tfr=true_tfr, clusters=60, size=25):
    cluster = np.repeat(np.arange(clusters), size)
    interview = JUNE_2020 + rng.integers(0, 4, clusters)[cluster]
    born = interview - rng.integers(15 * 12, 50 * 12, len(cluster))
    # Births are drawn at the highest rate over 16 years, and thinned to that of their age and year.
    highest, months = 6 * PATTERN.max(), 16 * 12
    keenness = rng.gamma(25, 1 / 25, clusters)[cluster]
    mother = np.repeat(np.arange(len(cluster)), rng.poisson(highest * keenness * months / 12))
    date = interview[mother] - rng.integers(1, months + 1, len(mother))
    age = AGES.index((date - born[mother]) // 12)
    kept = (age >= 0) & (rng.random(len(age)) * highest < PATTERN[age] * tfr(1900 + (date - 1) // 12))
    unknown = np.zeros(kept.sum(), bool)
    return Survey(
        about=About(()),
        groupings=(Grouping.whole(len(cluster)),),
        design=Design.clustered(rng.uniform(0.5, 2, clusters)[cluster], cluster % 4, cluster),
        interview=interview,
        born=born,
        births=Births(mother[kept], date[kept], unknown, unknown),
    )


def yearly_study(samples, seed=1):
    """Each year's mean estimate less its truth, and the share of all intervals that hold the truth."""
    rng, found = np.random.default_rng(seed), []
    for _ in range(samples):
        survey = sample(rng)
        rows = [row for row in yearly.rows(Job(STUDY, survey), survey) if row.key.measure == "tfr"]
        found.append([(row.estimate, row.lower, row.upper) for row in rows])
    estimate, lower, upper = np.transpose(found, (2, 0, 1))
    truth = true_tfr(np.arange(2005, 2020))
    return estimate.mean(axis=0) - truth, ((lower < truth) & (truth < upper)).mean()


def rejections(pairs, then, now, seed=1):
    """How often the test finds a change between two surveys with these TFRs."""
    rng = np.random.default_rng(seed)

    def side(tfr):
        survey = sample(rng, lambda year: tfr)
        schedule = schedules_of(survey, STUDY.rates, AGES, survey.groupings)[TOTAL]
        return Side.of_total(schedule, 0, AGES, STUDY.limits.woman_years)

    changes = Changes(Job(STUDY, None), "then", stored=False)
    p = [changes.rows(TFR, "", {TOTAL: (side(then), side(now))})[-1].estimate for _ in range(pairs)]
    assert not np.isnan(p).any()
    return np.mean(np.array(p) < 0.05)


if __name__ == "__main__":
    errors, covered = yearly_study(500)
    print(f"Largest mean error of a year: {np.abs(errors).max():.3f}. Intervals that cover: {covered:.1%}.")
    print(f"Rejected with no change: {rejections(2000, 4, 4):.1%}; from 5 to 4: {rejections(300, 5, 4):.1%}.")
