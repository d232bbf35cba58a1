import numpy as np
import pytest

from fertreport.estimators.heaping import covered_ages, myers_ages, myers_index, whipple_ages

AGES = np.arange(15, 44)


@pytest.mark.parametrize(
    ("first", "last", "whipple", "myers"),
    [
        (15, 49, range(18, 48), range(15, 44)),
        (10, 60, range(18, 48), range(15, 44)),
        (15, 44, range(18, 43), range(15, 44)),
        (20, 39, range(23, 38), range(20, 39)),
        (15, 24, range(18, 23), range(0)),
        (20, 24, range(0), range(0)),
        (55, 60, range(0), range(0)),
    ],
)
def test_ranges_follow_the_ages_surveyed_and_ignore_a_stray(first, last, whipple, myers):
    age = np.array([*range(first, last + 1), last + 3])
    covered = covered_ages(age, np.append(np.full(len(age) - 1, 100.0), 1))
    assert (whipple_ages(covered), myers_ages(covered)) == (whipple, myers)


def test_myers_index_runs_from_0_for_a_steady_slope_to_90_for_one_digit():
    assert myers_index(1000.0 - 17 * AGES) == pytest.approx(0, abs=1e-12)
    assert myers_index(1.0 * (AGES % 10 == 0)) == pytest.approx(90)
    assert myers_index(1.0 * (AGES % 5 == 0)) == pytest.approx(80)


@pytest.mark.parametrize(("women", "quoted"), [(1000, 4), (100, 13)])
def test_chance_raises_myers_index_as_the_report_says(women, quoted):
    samples = np.random.default_rng(1).multinomial(women, np.full(len(AGES), 1 / len(AGES)), 1000)
    assert round(np.mean([myers_index(sample) for sample in samples])) == quoted
