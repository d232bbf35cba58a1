import numpy as np
import pytest

from fertreport.estimators.current_status import crossing, median_durations, smoothed
from fertreport.estimators.design import Design
from fertreport.estimators.domains import Domains

TIMES = np.array([1.0, 3.0, 5.0, 7.0])


def test_the_first_and_last_groups_stand_alone():
    assert smoothed(np.array([[1.0, 2, 4, 8]])).tolist() == [[1, 7, 14, 8]]


@pytest.mark.parametrize(
    ("shares", "time"),
    [
        ([0.9, 0.6, 0.4, 0.6], 4),
        ([0.0, 0, 0, 0], 0.5),
        ([0.7, np.nan, 0.3, 0], 3),
        ([0.9, 0.5, 0.5, 0.6], np.nan),
    ],
)
def test_the_curve_is_read_where_it_first_falls_below_a_half(shares, time):
    assert crossing(TIMES, np.array(shares), 0.5)[0] == pytest.approx(time, nan_ok=True)


def test_the_limits_cover_the_true_median():
    """300 samples of 400 births, as the groups of one design. The state lasts from 0 to 24 months."""
    rng, samples, births = np.random.default_rng(1), 300, 400
    sample, ago = np.repeat(np.arange(samples), births), rng.uniform(0, 36, samples * births)
    domains = Domains(Design.clustered(np.ones(len(ago)), sample), sample, samples, np.ones(len(ago)))
    began = np.eye(18)[(ago // 2).astype(int)]
    still = began * (ago < rng.uniform(0, 24, len(ago)))[:, None]
    found = median_durations(
        domains, still, began, domains.by_group(began), np.arange(1.0, 36, 2), 0.95, True
    )
    assert 0.9 <= np.mean([each.limits[0] <= 12 <= each.limits[1] for each in found]) <= 0.99
