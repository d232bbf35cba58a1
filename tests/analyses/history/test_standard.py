"""The tables of a DHS report, the test of the trend, and what a short history leaves of them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from fertreport.analyses.base import Job
from fertreport.data.answers import Question
from fertreport.results.measures.history import (
    BIRTH_INTERVAL,
    EVER_BORN,
    EVER_BORN_SHARE,
    FIRST_BIRTH,
    INTERVALS,
    LIVING,
    PARTIAL_TFR,
    PARTIAL_TFR_CHANGE,
    PARTIAL_TFR_CHANGE_P,
    RATE_RATIO,
    TFR_DIFFERENCE,
    TFR_DIFFERENCE_DF,
    TFR_DIFFERENCE_P,
)
from tests.analyses.in_memory import Chaptered, job_of, saved

CHANGE = {"term": "15-29", "scenario": "0-4 vs 15-19"}


@pytest.fixture(scope="module")
def job(demo_study):
    return job_of(demo_study, {"by": ["v025"], "characteristics": []})


@pytest.fixture(scope="module")
def history(job):
    return Chaptered(job, "history")


def changed(job, **changes):
    return Chaptered(Job(job.study, replace(job.data, **changes)), "history")


def four_women(tmp_path, **settings):
    """Aged 30: a son, then twin girls 30 months on; a girl, then a son 20 months on; one child; none."""
    nan = np.nan
    births = {
        "b3_01": [1390, 1380, 1250, nan],
        "b3_02": [1390, 1360, nan, nan],
        "b3_03": [1360, nan, nan, nan],
    }
    sexes = {"b4_01": [2, 1, 1, nan], "b4_02": [2, 2, nan, nan], "b4_03": [1, nan, nan, nan]}
    frame = pd.DataFrame(
        {"v005": 1e6, "v008": 1400, "v011": 1035, "v021": range(4), "v022": 1, **births, **sexes}
    )
    return job_of(saved(frame, tmp_path), {"by": []} | settings)


@pytest.mark.parametrize(("rule", "after_a_son", "median"), [("each", 2, 30.25), ("once", 1, 21)])
def test_each_child_of_a_multiple_birth_counts_unless_told_otherwise(tmp_path, rule, after_a_son, median):
    found = Chaptered(four_women(tmp_path, **{"history.multiple_births": rule}), "history")
    assert found.row(BIRTH_INTERVAL).estimate == pytest.approx(median)
    counts = [
        found.row(INTERVALS, scenario=each).estimate for each in ("sex: male", "sex: female", "order: 2-3")
    ]
    assert counts == [after_a_son, 1, after_a_son + 1]


def test_a_files_own_intervals_stand_if_days_can_explain_them(tmp_path):
    job = four_women(tmp_path)
    stated = np.array([np.nan, 29, 29, np.nan, 99, np.nan])
    found = changed(job, births=replace(job.data.births, answers={Question.INTERVAL: stated}))
    assert found.row(BIRTH_INTERVAL).estimate == pytest.approx(29.25)


def test_first_births_by_exact_age_and_living_children(tmp_path):
    job = four_women(tmp_path)
    alive = np.array([0, 1, 1, 1, 1, np.nan])
    found = changed(job, answers={}, births=replace(job.data.births, answers={Question.ALIVE: alive}))
    shares = [found.row(FIRST_BIRTH.share, f"30-34: {by}").estimate for by in (15, 18, 25, "never")]
    assert shares == [0, 0.25, 0.25, 0.25]
    assert found.row(FIRST_BIRTH.share, "20-24: 22") is None
    assert found.row(LIVING, "30-34").estimate == pytest.approx(4 / 3)


def test_women_behind_an_all_women_factor_are_childless_with_no_interval(tmp_path):
    found = changed(four_women(tmp_path), all_women_factors={"": np.full(4, 2.0)})
    assert found.row(EVER_BORN, "30-34").estimate == 0.75
    assert [8 * found.row(EVER_BORN_SHARE, f"30-34: {born}").estimate for born in range(5)] == [5, 1, 1, 1, 0]
    never = found.row(FIRST_BIRTH.share, "30-34: never")
    assert never.estimate == 5 / 8 and np.isnan([never.se, never.lower]).all()


@pytest.mark.parametrize(("factor", "has_error"), [(2.0, True), (2.1, False)])
def test_a_share_has_no_error_if_factors_give_most_of_its_women(tmp_path, factor, has_error):
    found = changed(four_women(tmp_path), all_women_factors={"": np.full(4, factor)})
    assert (found.row(FIRST_BIRTH.share, "30-34: 18").se > 0) == has_error


def steady_survey(tmp_path, seed, recent, clusters=40):
    """Each month brings a birth with a chance that is `recent` times as high in the last five years."""
    rng, women = np.random.default_rng(seed), 25 * clusters
    age, cluster = rng.integers(180, 600, women), np.arange(women) % clusters
    ago = np.arange(1, 420, 10)
    chance = 0.08 * np.where(ago <= 60, recent, 1) * (0.5 + cluster % 2)[:, None]
    had = (rng.random((women, len(ago))) < chance) & (age[:, None] - ago >= 180)
    dates = -np.sort(-np.where(had, 1400.0 - ago, np.nan), axis=1)[:, :14]
    frame = pd.DataFrame(dates, columns=[f"b3_{slot:02}" for slot in range(1, 15)])
    frame = frame.assign(v005=1e6, v008=1400, v011=1400 - age, v021=cluster, v022=1)
    return Chaptered(job_of(saved(frame, tmp_path), {"by": [], "survey.births.months": "all"}), "history")


@pytest.mark.parametrize(
    ("recent", "words"), [(0.5, "has fallen"), (1, "no clear change"), (1.8, "has risen")]
)
def test_the_finding_on_the_trend_follows_its_test(tmp_path, recent, words):
    assert words in steady_survey(tmp_path, 1, recent).part("findings")[0]


def test_few_clusters_give_no_finding_on_the_trend(job, demo_study):
    strict = Chaptered(job_of(demo_study, {"by": ["v025"], "limits.clusters": 1000}), "history")
    assert strict.row(PARTIAL_TFR_CHANGE_P, **CHANGE).flags == ("few-clusters",)
    for focus in (None, "Urban"):
        assert not any(
            word in " ".join(strict.part("findings", focus))
            for word in ("fallen", "risen", "higher", "lower")
        )


def test_the_change_allows_for_what_the_periods_share(tmp_path):
    found = steady_survey(tmp_path, 2, 1, clusters=200)
    now, then = (found.row(PARTIAL_TFR, "15-29", scenario=each) for each in ("0-4", "15-19"))
    change = found.row(PARTIAL_TFR_CHANGE, **CHANGE)
    assert change.estimate == pytest.approx(now.estimate - then.estimate)
    assert change.se < 0.95 * np.hypot(now.se, then.se)


def test_tests_and_ratios_have_the_degrees_of_freedom_of_the_smaller_side(history, job):
    name = {"term": "Urban vs rest", "group": "Urban"}
    difference, freedom = (
        history.row(TFR_DIFFERENCE, **name),
        history.row(TFR_DIFFERENCE_DF, method="design", **name).estimate,
    )
    t = stats.t.ppf(0.975, freedom)
    assert freedom < history.row(TFR_DIFFERENCE_DF, method="t", **name).estimate
    assert difference.upper == pytest.approx(difference.estimate + t * difference.se)
    p = 2 * stats.t.sf(abs(difference.estimate) / difference.se, freedom)
    assert history.row(TFR_DIFFERENCE_P, method="design", **name).estimate == pytest.approx(p)
    (ratio,) = (row for row in history.results if row.measure == RATE_RATIO)
    assert ratio.upper == pytest.approx(ratio.estimate * np.exp(t * ratio.se / ratio.estimate))


@pytest.mark.parametrize(
    ("months", "first_births", "kept"),
    [
        (65, False, {"asfr", "partial_tfr", "age_at_childbearing", "rate_ratio", "tfr_difference"}),
        (59, False, {"age_at_childbearing", "rate_ratio", "tfr_difference"}),
        (0, True, {"age_at_first_birth", "first_birth_share"}),
        (12, False, set()),
    ],
)
def test_a_short_history_keeps_only_what_it_supports(job, months, first_births, kept):
    short = changed(job, history_months=months, first_births_known=first_births)
    assert {row.key.measure for row in short.results if row.se > 0} == kept
    assert {row.key.scenario for row in short.results} <= {"", "0-4"}
    assert "these are withheld: children ever born" in short.notes
    for part in ("blocks", "sampling_errors", "methods", "indicators"):
        short.part(part), short.part(part, "Urban")
    assert "fallen" not in short.part("findings")[0]
