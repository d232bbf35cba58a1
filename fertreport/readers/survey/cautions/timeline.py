"""Births month by month before the interview, beside those that the latest rates would have given."""

from dataclasses import dataclass

import numpy as np
from scipy.special import xlogy

from fertreport.estimators.arrays import Integers, Matrix, Vector
from fertreport.readers.survey.cautions.sample import BEYOND_CHANCE, Sample, clearly_below

RECENT, MONTHS_BACK = 36, 420
AGES = range(15, 50, 5)
# A middling schedule, which steadies the rates of a small sample as so many years of exposure would.
USUAL_SHAPE, STEADYING_YEARS = np.array([0.10, 0.24, 0.26, 0.21, 0.13, 0.05, 0.01]), 50
# Fertility has nowhere doubled from one year to the next and stayed so.
STEP, STEP_MONTHS, SHORTEST_HISTORY = 0.5, 24, 6
# The first few births of a sample are to its oldest women as girls, whom current rates describe badly.
SMALLEST_LOSS = 0.06


@dataclass(frozen=True, eq=False)
class Timeline:
    """`observed` and `expected` have a row for each month of interview, and a column for each month before.

    `lag` is how long before the last interview each row's took place, and `women` how many there were.
    """

    observed: Matrix
    expected: Matrix
    lag: Integers
    women: Integers

    def by_date(self, months: Matrix) -> Vector:
        """A table's sums by calendar month, counted back from the last interview."""
        dates = self.lag[:, None] + np.arange(MONTHS_BACK)
        return np.bincount(dates.ravel(), months.ravel()).astype(float)


@dataclass(frozen=True)
class Cliff:
    """Births are whole for `months`. Before that there are `found`, where `expected` were due."""

    months: int
    found: int
    expected: float
    deviance: float


def recent_tallies(sample: Sample, weight: Vector) -> tuple[Vector, Vector]:
    """Births and all women's years in each of the AGES, over the RECENT months."""
    recent = np.flatnonzero((sample.ago >= 1) & (sample.ago <= RECENT))
    mother = sample.mother[recent]
    width = max(int(sample.months_old.max()) + 1, 12 * AGES.stop + RECENT)
    births = np.bincount(sample.date[recent] - sample.born[mother], weight[mother], width)
    women = np.bincount(sample.months_old, weight * sample.factor, width)
    months = np.convolve(women, np.ones(RECENT))[RECENT:]
    fertile = slice(12 * AGES.start, 12 * AGES.stop)
    return births[fertile].reshape(len(AGES), -1).sum(1), months[fertile].reshape(len(AGES), -1).sum(1) / 12


def timeline_of(sample: Sample) -> Timeline:
    births, years = recent_tallies(sample, np.ones(len(sample)))
    usual = USUAL_SHAPE * births.sum() / max(USUAL_SHAPE @ years, 1e-9)
    rates = (births + STEADYING_YEARS * usual) / (years + STEADYING_YEARS)
    width = max(int(sample.months_old.max()) + 1, 12 * AGES.stop)
    monthly = np.zeros(width)
    monthly[12 * AGES.start : 12 * AGES.stop] = np.repeat(rates / 12, 60)
    monthly[12 * AGES.start : 12 * AGES[1]] *= np.linspace(0, 2, 60)  # few births come at 15, and many at 19
    rate_then = monthly[np.maximum(np.arange(width)[:, None] - np.arange(MONTHS_BACK), 0)]

    lag = sample.interview.max() - sample.interview
    used = np.bincount(lag) > 0
    row, rows = (np.cumsum(used) - 1)[lag], int(used.sum())
    women = np.bincount(row * width + sample.months_old, sample.factor, rows * width).reshape(rows, width)
    cell = np.repeat(row * MONTHS_BACK, sample.parity) + np.minimum(sample.ago, MONTHS_BACK - 1)
    observed = np.bincount(cell, minlength=rows * MONTHS_BACK).reshape(rows, MONTHS_BACK).astype(float)
    expected = women @ rate_then
    # The month of the interview is only part of one.
    observed[:, 0] = expected[:, 0] = 0
    return Timeline(observed, expected, np.flatnonzero(used), np.bincount(row))


def find_cliff(timeline: Timeline, depth: float) -> Cliff | None:
    """Where histories stop: so many months before each interview, or at a date, whichever fits better.

    Before that, births are under `depth` times those expected.
    """
    # A stray early interview does not shorten everyone's history.
    longest_lag = timeline.lag[np.searchsorted(np.cumsum(timeline.women), 0.99 * timeline.women.sum())]
    cliffs = [
        _cliff(timeline.observed.sum(axis=0), timeline.expected.sum(axis=0), 0, depth),
        _cliff(
            timeline.by_date(timeline.observed), timeline.by_date(timeline.expected), int(longest_lag), depth
        ),
    ]
    return max(filter(None, cliffs), key=lambda cliff: cliff.deviance, default=None)


def _cliff(observed: Vector, expected: Vector, lag: int, depth: float) -> Cliff | None:
    """The likeliest month for a drop in observed ÷ expected, if the drop is deep, sudden and no chance."""
    found, due = np.cumsum(observed), np.cumsum(expected)
    found_before, due_before = found[-1] - found, due[-1] - due
    possible = (found > 0) & (due > 0) & (due_before > 1) & (np.arange(len(due)) >= SHORTEST_HISTORY)
    with np.errstate(divide="ignore", invalid="ignore"):
        level, level_before = found / due, found_before / due_before
        fit = xlogy(found, level) + xlogy(found_before, level_before) - xlogy(found[-1], level[-1])
    possible &= (level_before < level) & (due_before > SMALLEST_LOSS * due[-1])
    if not possible.any():
        return None
    last = int(np.where(possible, fit, -np.inf).argmax())
    after, before = slice(max(last + 1 - STEP_MONTHS, 0), last + 1), slice(last + 1, last + 1 + STEP_MONTHS)
    deep = level_before[last] < depth * level[last]
    certain = clearly_below(found_before[last], STEP * due_before[last] * level[last])
    sudden = (
        observed[before].sum() * expected[after].sum() < STEP * observed[after].sum() * expected[before].sum()
    )
    if not (deep and sudden and certain and 2 * fit[last] > BEYOND_CHANCE):
        return None
    # A small sample may by chance have no birth in the first months of its whole years.
    whole_years = min(last + (lag - last) % 12, len(due) - 1)
    reach = whole_years if (due[whole_years] - due[last]) * level[last] < 6 else last
    return Cliff(max(reach - lag, 0), int(found_before[last]), due_before[last] * level[last], 2 * fit[last])
