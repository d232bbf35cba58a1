from dataclasses import replace

import numpy as np
import pytest

from fertreport.analyses.base import Job
from fertreport.analyses.trends.analysis import ANALYSIS
from fertreport.analyses.trends.changes import holm
from fertreport.estimators.yearly import fit_years
from tests.analyses.trends.declining import STUDY, rejections, sample, yearly_study


def years_of(survey):
    rows = ANALYSIS.estimate(Job(STUDY, survey)).results
    return {int(row.key.scenario): row for row in rows if row.key.measure == "tfr"}


def test_the_yearly_rates_follow_a_known_decline():
    errors, covered = yearly_study(60)
    assert np.abs(errors).max() < 0.2
    assert 0.92 < covered < 0.98


def test_a_change_is_found_one_time_in_twenty_when_there_is_none():
    assert 0.025 < rejections(600, 4, 4) < 0.08
    assert rejections(20, 5.5, 4) > 0.8


def test_years_are_gregorian_in_any_calendar():
    survey = sample(np.random.default_rng(1))
    births = replace(survey.births, date=survey.births.date - 92)
    ethiopian = replace(
        survey, interview=survey.interview - 92, born=survey.born - 92, births=births, calendar_offset=92
    )
    assert years_of(ethiopian) == years_of(survey)


@pytest.mark.parametrize(("months", "years"), [(68, range(2015, 2020)), (67, range(2016, 2020)), (12, ())])
def test_a_short_history_gives_only_the_years_that_it_covers(months, years):
    survey = replace(sample(np.random.default_rng(1)), history_months=months)
    assert list(years_of(survey)) == list(years)


def test_small_years_are_marked():
    rows = years_of(sample(np.random.default_rng(1), clusters=40))
    assert (rows[2005].flags, rows[2019].flags) == (("too-few-cases",), ("few-cases",))


def test_a_year_with_no_births_is_zero_and_a_fit_with_no_maximum_is_withheld():
    widths, years = np.array([5, 5]), np.array([[10.0, 0], [10, 10]])
    assert fit_years(np.array([[0.0, 0], [1, 2]]), years, widths).tfr == pytest.approx([0, 1.5])
    assert np.isnan(fit_years(np.array([[1.0, 0], [0, 2]]), years, widths).tfr).all()


def test_holm_counts_the_tests_that_were_made():
    assert holm([0.04, np.nan, 0.01]) == pytest.approx([0.04, np.nan, 0.02], nan_ok=True)
