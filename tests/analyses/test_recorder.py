from math import exp, isnan, nan

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from fertreport.analyses.recorder import Recorder, total_size_flags
from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.intervals import Support
from fertreport.results.groups import TOTAL
from fertreport.results.measure import Interval, Measure

SEVEN = Support(freedom=7, clusters=10)
T = stats.t.ppf(0.975, 7)


def recorded(scale, estimate, se, intervals="design", support=SEVEN, **more):
    record = Recorder("test", TOTAL, 0.95, intervals)
    record.add(Measure("m", "", ("ratio",), interval=scale), estimate, se, support=support, **more)
    return record.rows[0]


def limits(*arguments, **more):
    row = recorded(*arguments, **more)
    return row.lower, row.upper


def test_each_scale_has_its_limits():
    assert limits(Interval.PLAIN, 2, 1) == pytest.approx((2 - T, 2 + T))
    assert limits(Interval.LOG, 2, 1) == pytest.approx((2 / exp(T / 2), 2 * exp(T / 2)))
    odds = np.exp([-T * 0.1 / 0.16, T * 0.1 / 0.16]) / 4
    assert limits(Interval.LOGIT, 0.2, 0.1) == pytest.approx(odds / (1 + odds))


@pytest.mark.parametrize("scale", [Interval.PLAIN, Interval.LOG, Interval.LOGIT])
def test_normal_intervals_are_the_estimate_and_z_errors(scale):
    assert limits(scale, 0.1, 0.1, "normal") == pytest.approx((0.1 - 0.1959964, 0.1 + 0.1959964))
    assert limits(scale, 0, 0, "normal", n=30) == (0, 0)


def test_no_events_get_the_exact_limits():
    assert limits(Interval.LOG, 0, 0, n=200) == pytest.approx((0, stats.chi2.ppf(0.975, 2) / 400))
    assert limits(Interval.LOG, 0, 0, n=200, span=35)[1] == pytest.approx(35 * stats.chi2.ppf(0.975, 2) / 400)
    for events in (0, 30):
        exact = stats.binomtest(events, 30).proportion_ci(0.95, "exact")
        assert limits(Interval.LOGIT, events / 30, 0, n=30) == pytest.approx(tuple(exact))
    assert limits(Interval.LOGIT, 1 - 2e-16, 1e-17, n=30)[0] < 0.9


def test_no_error_gives_no_limits():
    assert all(map(isnan, limits(Interval.LOG, 0, nan, n=200)))


@given(st.floats(1e-9, 1 - 1e-9), st.floats(0, 10), st.floats(1, 500))
def test_no_limit_is_impossible(estimate, se, freedom):
    lower, upper = limits(Interval.LOGIT, estimate, se, support=Support(freedom, 20))
    assert 0 <= lower <= estimate + 1e-12 and estimate - 1e-12 <= upper <= 1
    lower, upper = limits(Interval.LOG, estimate, se, support=Support(freedom, 20))
    assert isnan(lower) or 0 <= lower <= estimate <= upper < np.inf


@pytest.mark.parametrize("intervals", ["design", "normal"])
@pytest.mark.parametrize(("clusters", "flags"), [(0, ()), (9, ("few-clusters",)), (10, ())])
def test_few_clusters_are_flagged(intervals, clusters, flags):
    assert recorded(Interval.LOG, 1, 1, intervals, Support(1, clusters)).flags == flags


@pytest.mark.parametrize(
    ("at", "years", "in_window", "flag"),
    [
        (6, 25, True, "few-cases"),
        (6, 24, True, "too-few-cases"),
        (6, 124, False, "too-few-cases"),
        (5, 124, True, "too-few-cases"),
    ],
)
def test_the_thin_last_band_of_a_window_withholds_a_total_later(at, years, in_window, flag):
    by_age = np.where(np.arange(7) == at, years, 300.0)
    assert total_size_flags(by_age, AgeGroups.five_year(15, 49), (125, 250), in_window) == (flag,)
