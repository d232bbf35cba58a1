"""Births, dates and women that would be lost, or counted twice, without a trace."""

import numpy as np
import pandas as pd
import pytest

from fertreport.errors import InputError
from tests.readers.surveys import cautions, fact, long_births, notes, survey_of

OWN_DATES = {"survey__interview_date": "seen", "survey__birth_date": "born"}


def under_own_names(women):
    """With births in dob1, dob2 and so on."""
    names = {
        name: {"3": "dob", "4": "sex"}[name[1]] + str(int(name[3:])) for name in women.filter(regex="^b[34]_")
    }
    return women.rename(columns={"v008": "seen", "v011": "born", **names})


def test_a_repeated_row_of_births_is_set_aside_by_its_line_number(women):
    births, mothers = long_births(women), women.filter(regex="caseid|^v")
    survey = survey_of(mothers, pd.concat([births, births[:3]]))
    assert len(survey.births.date) == len(births)
    assert list(survey.about.set_aside.values()) == [3]


def test_births_entered_twice_show_as_too_many_twins(women):
    births, mothers = long_births(women).drop(columns="bidx"), women.filter(regex="caseid|^v")
    assert "more than twins explain" in cautions(survey_of(mothers, pd.concat([births, births[::14]])))
    with pytest.raises(InputError, match="more than twins explain"):
        survey_of(mothers, pd.concat([births, births[::3]]))


def test_a_pattern_that_stops_at_the_ninth_birth_is_refused(women):
    frame = under_own_names(women).assign(dob10=np.nan)
    with pytest.raises(InputError, match=r'does not match the column dob10.*\nWrite "dob\*"'):
        survey_of(frame, survey__births__date="dob?", **OWN_DATES)


@pytest.mark.parametrize("dropped", [["b3_02"], ["b3_02", "b4_02"]])
def test_a_gap_among_the_columns_of_births_is_told(women, dropped):
    assert "dates the births numbered 2." in notes(survey_of(women.drop(columns=dropped)))


def test_a_missing_code_before_a_later_birth_is_told(women):
    frame = under_own_names(women)
    frame.loc[frame.dob2.notna().idxmax(), "dob1"] = 9999
    survey = survey_of(frame, survey__births__date="dob*", survey__missing=9999, **OWN_DATES)
    assert "though a later column has a date: 1." in notes(survey)


def test_the_code_that_fills_unused_columns_is_not_taken_for_boys(women):
    frame = under_own_names(women)
    frame = frame.fillna({name: 8888 if "dob" in name else 8 for name in frame.filter(regex="dob|sex")})
    settings = {"survey__births__date": "dob*", "survey__births__female": {"column": "sex*", "values": [2]}}
    births = survey_of(frame, survey__missing=8888, **settings, **OWN_DATES).births
    assert births.sex_known.all() and len(births.date) == len(survey_of(women).births.date)


def test_m_beside_h_is_a_girl(women):
    sexes = women.filter(regex="^b4").apply(lambda column: column.map({1: "H", 2: "M"}))
    assert (survey_of(women.assign(**sexes)).births.female == survey_of(women).births.female).all()


def test_a_missing_code_for_another_column_leaves_september_alone(women):
    frame = women.assign(v010=1900 + (women.v011 - 1) // 12, v009=(women.v011 - 1) % 12 + 1)
    assert survey_of(frame.drop(columns="v011"), survey__missing=9).born.tolist() == women.v011.tolist()


def test_unknown_marriages_are_counted(women):
    women.loc[:4, "v509"] = 9998
    women.loc[:2, "v502"] = np.nan
    told = notes(survey_of(women))
    assert "or lack a month: 5." in told and "not currently married: 3." in told


@pytest.mark.parametrize("total", [{}, {"awfactt": np.nan}])
def test_a_groupings_factor_without_the_totals_is_refused(women, total):
    with pytest.raises(InputError, match="only ever-married women"):
        survey_of(women.assign(awfactu=120, **total))


def test_a_sample_without_single_women_is_told(women):
    frame = pd.concat([women[women.v509.notna()]] * 4).drop(columns="caseid")
    assert "single women seem to be left out" in cautions(survey_of(frame))
    assert cautions(survey_of(frame.assign(awfactt=120))) == ""


def test_clusters_fall_back_from_a_constant_and_ignore_letter_case(women):
    clusters = fact(survey_of(women), "Clusters").partition(",")[0]
    names = [("Ward", "ward")[at % 2] + str(code) for at, code in enumerate(women.v021)]
    assert fact(survey_of(women.assign(v021=0, v001=names)), "Clusters") == f"{clusters}, from v001"
