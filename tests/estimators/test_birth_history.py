import numpy as np
import pytest

from fertreport.estimators.birth_history import children_ever_born, median_first_birth, recent_intervals
from fertreport.estimators.design import Design
from fertreport.estimators.domains import Domains
from fertreport.estimators.exposure import AgeGroups, Coverage, Window
from fertreport.estimators.medians import interpolated_quantile


def whole(women, factor=1.0):
    return Domains(Design.clustered(np.ones(women)), np.zeros(women, int), 1, np.full(women, factor))


def test_median_matches_the_guides_example():
    # 18, 25, 43 and 52 per cent by ages 21 to 24, in completed years.
    frequencies = np.array([0] * 21 + [18, 7, 18, 9.0])
    assert interpolated_quantile(frequencies, 100, 0.5) == pytest.approx(24 + 7 / 9)


@pytest.mark.parametrize("weight", [1, 0.1, 1 / 3])
def test_a_share_reached_exactly_takes_the_lower_end_of_a_gap(weight):
    frequencies = weight * np.array([1, 2, 0, 0, 3])
    assert interpolated_quantile(frequencies, 6 * weight, 0.5) == pytest.approx(2)


def test_a_multiple_birth_closes_one_interval():
    mother = np.array([0, 0, 0, 0, 1, 1, 2, 2, 2])
    date = np.array([900, 950, 950, 980, 990, 990, 930, 960, 961])
    who, months = recent_intervals(mother, date, np.full(3, 1000))
    assert (who.tolist(), months.tolist()) == ([0, 0, 2], [50, 30, 30])


def test_intervals_are_closed_0_to_59_months_before_the_interview():
    mother, date = np.repeat([0, 1, 2], 2), np.array([900, 940, 900, 941, 900, 1000])
    assert recent_intervals(mother, date, np.full(3, 1000))[0].tolist() == [1, 2]


def test_women_behind_an_all_women_factor_are_childless():
    (found,) = children_ever_born(whole(4, 2.0), np.array([0, 1, 3, 12]), np.zeros(4, int), 1)
    assert found.mean.tolist() == [2, 2]
    assert (8 * found.shares[0]).tolist() == [5, 1, 0, 1, 0, 0, 0, 0, 0, 0, 1]
    assert found.women.tolist() == [4, 4]


@pytest.mark.parametrize(
    ("factor", "youngest", "expected"), [(1, 25, 19.5), (1.4, 25, 22.5), (1.4, 20, np.nan), (2, 25, np.nan)]
)
def test_median_first_birth_counts_the_childless_and_must_be_reached(factor, youngest, expected):
    ages = np.array([17, 18, 19, 22, np.nan])
    (median,) = median_first_birth(whole(5, float(factor)), ages, np.ones(5, bool), youngest, 0.95)
    assert median.estimate == pytest.approx(expected, nan_ok=True)


def test_a_stray_older_woman_does_not_move_the_age_limit():
    interview = np.full(1261, 1400)
    born = 1400 - np.array([*range(180, 600)] * 3 + [700])
    ages = AgeGroups.five_year(15, 49)
    coverage = Coverage.of(born, interview, Window.before(interview, 60, 60), ages)
    assert coverage.reached.tolist() == [True] * 6 + [False]
    assert np.flatnonzero(coverage.truncated).tolist() == [5]


def test_a_calendar_window_stops_at_an_earlier_interview():
    window = Window.before(np.array([998, 1005]), 12, end=1000)
    assert (window.start.tolist(), window.stop.tolist()) == ([989, 989], [998, 1001])
