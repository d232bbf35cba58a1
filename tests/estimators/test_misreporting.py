import numpy as np
import pytest

from fertreport.estimators.exposure import AgeGroups
from fertreport.estimators.misreporting import cross_ages, empirical_matrix, rebuilt_age


@pytest.mark.parametrize(
    ("first_birth", "gauna", "completed", "midpoint"),
    [
        (260, np.nan, 17 + 3 + 8, 29),
        (260, 226, 17 + 0 + 2 + 8, 29),
        (260, 200, 28, 29),
        (260, 270, 28, 29),
        (215, np.nan, 17 + 0 + 12, 30),
        (214, np.nan, np.nan, np.nan),
        (np.nan, 226, np.nan, np.nan),
    ],
)
def test_rebuilt_age_of_a_woman_of_30_who_married_at_17(first_birth, gauna, completed, midpoint):
    dates = [np.array([date]) for date in (0, 215, first_birth, 365, gauna)]
    found = rebuilt_age(*dates)[0], rebuilt_age(*dates, midpoint=True)[0]
    assert found == pytest.approx((completed, midpoint), nan_ok=True)


def test_matrix_clips_rebuilt_ages_and_leaves_an_empty_row_alone():
    crossed = cross_ages(np.array([15, 19, 25, 29]), np.array([13, 20, 24, 31]), AgeGroups.regular(15, 29, 5))
    assert empirical_matrix(crossed).tolist() == [[0.5, 0.5, 0], [0, 1, 0], [0, 0.5, 0.5]]
