import numpy as np
import pytest

from fertreport.estimators.birth_history import recent_intervals
from fertreport.estimators.design import Design
from fertreport.estimators.domains import Domains
from fertreport.estimators.exposure import AgeGroups, Coverage, Window
from fertreport.estimators.medians import interpolated_quantile, median_age_at_event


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


@pytest.mark.parametrize(
    ("each_child", "births", "months"),
    [(False, [1, 3, 7], [50, 30, 30]), (True, [1, 2, 3, 7, 8], [50, 50, 30, 30, 30])],
)
def test_a_multiple_birth_closes_one_interval_or_one_for_each_child(each_child, births, months):
    mother = np.array([0, 0, 0, 0, 1, 1, 2, 2, 2])
    date = np.array([900, 950, 950, 980, 990, 990, 930, 960, 961])
    found = recent_intervals(mother, date, 1000 - date, each_child)
    assert (found.birth.tolist(), found.months.tolist()) == (births, months)


def test_intervals_are_closed_0_to_59_months_before_the_interview():
    mother, date = np.repeat([0, 1, 2], 2), np.array([900, 940, 900, 941, 900, 1000])
    assert recent_intervals(mother, date, 1000 - date, True).birth.tolist() == [3, 5]


@pytest.mark.parametrize(
    ("factor", "youngest", "expected"), [(1, 25, 19.5), (1.4, 25, 22.5), (1.4, 20, np.nan), (2, 25, np.nan)]
)
def test_median_first_birth_counts_the_childless_and_must_be_reached(factor, youngest, expected):
    ages = np.array([17, 18, 19, 22, np.nan])
    (median,) = median_age_at_event(whole(5, float(factor)), ages, youngest, 0.95, True)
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
