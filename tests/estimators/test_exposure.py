import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fertreport.estimators.exposure import AgeGroups, Window, births_by_age, woman_years

INTERVIEW = 1400


@given(st.integers(150, 620), st.integers(1, 240), st.integers(0, 120), st.sampled_from([1, 5]))
def test_woman_years_match_a_walk_through_the_months(age, months, skip, width):
    ages, born = AgeGroups.regular(15, 49, width), INTERVIEW - age
    walked = np.zeros(len(ages))
    for month in range(INTERVIEW - skip - months, INTERVIEW - skip):
        if 15 <= (years := (month - born) // 12) <= 49:
            walked[(years - 15) // width] += 1 / 12
    counted = woman_years(np.array([born]), Window.before(np.array([INTERVIEW]), months, skip), ages)
    np.testing.assert_allclose(counted.toarray()[0], walked)


def test_the_window_leaves_out_the_interview_month_and_counts_twins_twice():
    dates = INTERVIEW - np.array([0, 1, 1, 36, 37])
    born = np.array([INTERVIEW - 22 * 12])
    window = Window.before(np.array([INTERVIEW]), 36)
    counted = births_by_age(born, np.zeros(5, int), dates, window, AgeGroups((15, 20, 25)))
    assert counted.toarray().tolist() == [[1, 2]]
