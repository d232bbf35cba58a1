from dataclasses import replace

import numpy as np
import pytest

from fertreport.analyses.base import Job
from fertreport.analyses.displacement import boundaries, whole_years, window_remarks
from fertreport.analyses.quality.analysis import ANALYSIS
from fertreport.readers import frame_source, read_dataset
from fertreport.report.english import ENGLISH
from fertreport.results.groups import TOTAL
from fertreport.results.measures.quality import (
    BIRTHS_IN_YEAR,
    COMPLETE_DATES,
    DISPLACED,
    SEX_RATIO,
    YEAR_RATIO,
)
from fertreport.settings.study import Study
from fertreport.studies.simulation.demo_survey import demo_histories
from tests.validation.agreement import assert_r_agrees

STUDY = Study(by=("v025",))


@pytest.fixture(scope="module")
def women():
    women = demo_histories(clusters_per_stratum=30)
    dates = women.filter(like="b3_")
    flags = {
        name.replace("b3", "b10"): np.where(dates[name] % 4 == 0, 5, 1) + 0 * dates[name] for name in dates
    }
    return women.assign(v014=np.where(women["v011"] % 2 == 0, 1, 6), **flags)


@pytest.fixture(scope="module")
def survey(women):
    return read_dataset(STUDY, frame_source(women))


@pytest.fixture(scope="module")
def outcome(survey):
    return ANALYSIS.estimate(Job(STUDY, survey))


def year_of(survey):
    return 1900 + (survey.births.date - 1) // 12


def moved_back(survey, chosen, share):
    moved = chosen & (np.random.default_rng(1).random(len(chosen)) < share)
    return replace(survey, births=replace(survey.births, date=survey.births.date - 12 * moved))


def test_births_by_year_their_ratio_and_their_sex_by_hand(survey, outcome):
    year, weight = year_of(survey), survey.design.weight[survey.births.mother]
    last = 1899 + (survey.interview.min() - 1) // 12
    assert outcome.details.birth_years == tuple(range(last - 9, last + 1))
    before, now, after = (weight[year == last + step].sum() for step in (-2, -1, 0))
    get = outcome.results.get
    assert get(TOTAL, BIRTHS_IN_YEAR, str(last - 1)).estimate == pytest.approx(now)
    assert get(TOTAL, YEAR_RATIO, str(last - 1)).estimate == pytest.approx(200 * now / (before + after))
    assert get(TOTAL, YEAR_RATIO, str(last)) is None
    shown = (year > last - 10) & (year <= last)
    girls = weight[shown & survey.births.female].sum()
    assert get(TOTAL, SEX_RATIO).estimate == pytest.approx(100 * (weight[shown].sum() - girls) / girls)


def test_the_share_of_dates_that_were_complete(survey, outcome):
    weight, get = survey.design.weight, outcome.results.get
    assert get(TOTAL, COMPLETE_DATES, "born").estimate == pytest.approx(
        np.average(survey.born % 2 == 0, weights=weight)
    )
    whole = np.average(survey.births.date % 4 != 0, weights=weight[survey.births.mother])
    assert get(TOTAL, COMPLETE_DATES, "births").estimate == pytest.approx(whole)
    assert get(TOTAL, COMPLETE_DATES, "marriage") is None


def test_sound_dates_get_no_remark(survey, outcome):
    assert outcome.details.displaced == ()
    assert window_remarks(survey, STUDY) == ([], [])


def test_displacement_before_the_window_is_measured_and_leaves_the_rates_alone(survey):
    year = whole_years(survey).stop - 5
    shifted = moved_back(survey, year_of(survey) == year, 0.3)
    outcome = ANALYSIS.estimate(Job(STUDY, shifted))
    row = outcome.results.get(TOTAL, DISPLACED, str(year))
    assert row.lower < 0.3 < row.upper and outcome.details.displaced == (str(year),)
    assert window_remarks(shifted, STUDY) == ([], [])


def test_births_pushed_out_of_the_window_are_a_caution_and_fewer_a_note(survey):
    ago = survey.interview[survey.births.mother] - survey.births.date
    shifted = moved_back(survey, (ago > 24) & (ago <= 36), 0.4)
    notes, (caution,) = window_remarks(shifted, STUDY)
    assert not notes and "too low" in ENGLISH.phrase(caution)
    assert dict(caution.values)["loss"] == pytest.approx(40 / 3, abs=3)
    (note,), cautions = window_remarks(moved_back(survey, (ago > 24) & (ago <= 36), 0.12), STUDY)
    assert not cautions and "too low" in ENGLISH.phrase(note)


def test_a_short_history_gives_only_the_years_that_it_covers(survey):
    short = replace(survey, history_months=59, first_births_known=False)
    outcome = ANALYSIS.estimate(Job(STUDY, short))
    first = 12 * (outcome.details.birth_years[0] - 1900) + 1
    assert first - 12 < survey.interview.max() - 59 <= first
    assert outcome.details.gaps == () and "window" not in [each.term for each in boundaries(short, STUDY)]
    assert ANALYSIS.estimate(Job(STUDY, replace(short, history_months=0))).details.birth_years == ()


@pytest.mark.r
def test_r_agrees(women, survey, outcome, r_session):
    assert_r_agrees(Job(STUDY, survey), ANALYSIS, outcome, r_session, frame_source(women))


def test_the_dhs_model_files_displacement_is_mild(run, real_data):
    done = run(
        real_data / "dhs-model/ZZIR62FL.dta", "--only", "quality", "--set", "by=[]", "--format", "html"
    )
    assert [round(done.value("year_ratio", "design", year)) for year in ("2009", "2010")] == [119, 91]
    assert "Some births of 2010 appear" in " ".join(done.html().split())
