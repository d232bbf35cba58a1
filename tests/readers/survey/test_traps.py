"""Surveys that would give a wrong number if they were taken at face value."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from fertreport.errors import InputError
from tests.readers.forms import plain_csv, small_survey, text_form
from tests.readers.surveys import fact, fieldwork, long_births, notes, set_aside, survey_of


def test_a_sound_survey_draws_no_remarks(women):
    about = survey_of(women).about
    assert (about.notes, about.set_aside) == ((), {})


@pytest.mark.parametrize(
    ("code", "shift"), [("ET7", -92), ("NP7", 681), ("AF7", -255), ("NP7", 0), ("KE7", 0)]
)
def test_the_period_is_gregorian_and_rates_are_unmoved(code, shift, women, run, tmp_path):
    expected = run(plain_csv(women, tmp_path), "--only", "rates", out=tmp_path / "first").results
    dated = [name for name in women if name in ("v008", "v011", "v509") or name.startswith("b3")]
    women[dated] += shift
    women["v000"] = code
    survey = survey_of(women)
    assert survey.calendar_offset == -shift
    assert fieldwork(survey) == "February 2024 to June 2024"
    assert ("calendar" in notes(survey)) == bool(shift)
    assert run(plain_csv(women, tmp_path), "--only", "rates").results == expected


@pytest.mark.parametrize("setting", ["survey__id", "survey__stratum"])
def test_an_empty_name_means_no_column(women, setting):
    assert survey_of(women, **{setting: ""}).about == survey_of(women, **{setting: []}).about


def test_a_condition_needs_its_column(women, run, tmp_path):
    done = run(plain_csv(women, tmp_path), "--set", 'survey.currently_married={column="",values=[1]}')
    assert done.status == 2
    assert "survey.currently_married.column" in done.stderr


def test_a_calendar_that_the_file_does_not_name():
    women = pd.DataFrame({"v008": [12 * 173 + 4] * 2, "v011": [1700, 1800]})
    with pytest.raises(InputError, match=r"would fall in 2073.\n.*survey.calendar"):
        survey_of(women)
    assert fieldwork(survey_of(women, survey__calendar="nepali")) == "July 2016"


def test_nepal_1996_counts_from_another_year():
    women = pd.DataFrame({"v000": "NP3", "v008": [12 * 53 + 1] * 2, "v011": [200, 300]})
    assert fieldwork(survey_of(women)) == "April 1996"


@pytest.mark.parametrize(
    ("change", "used", "why"),
    [
        (lambda w: w.assign(v022=np.nan, v023=w.v024), "2, from v023", "v022 is empty"),
        (lambda w: w.assign(v022=w.v022.where(w.index > 0), v023=w.v024), "2, from v023", "empty in 1 of"),
        (lambda w: w.assign(v022=w.v021, v023=w.v022), "4, from v023", "v022 has 12 strata"),
        (lambda w: w.assign(v022=(w.v021 + 1) // 2, v023=w.v022), "4, from v023", "v022 has 6 strata"),
        (lambda w: w.assign(v022=np.nan, v023=0), "4, from v024 × v025", "v022 is empty"),
        (lambda w: w.assign(v022=0), "4, from v024 × v025", "one value"),
        (lambda w: w.drop(columns="v022"), "4, from v024 × v025", "no column v022"),
        (lambda w: w.drop(columns=["v022", "v025"]), "Not stratified", "standard errors ignore them"),
    ],
)
def test_strata_fall_back_and_say_so(change, used, why, women):
    survey = survey_of(change(women))
    assert fact(survey, "Strata") == used
    assert why in notes(survey)


def test_strata_that_the_user_names_are_never_replaced(women):
    assert fact(survey_of(women, survey__stratum="v021"), "Strata") == "12, from v021"
    with pytest.raises(InputError, match="the stratum is missing"):
        survey_of(women.assign(v022=np.nan), survey__stratum="v022")


def test_two_clusters_to_a_stratum_stand_if_nothing_coarser_is_known():
    survey = survey_of(small_survey(clusters=2))
    assert (fact(survey, "Strata"), notes(survey)) == ("4, from v022", "")


def test_absent_weights_and_clusters_are_told(women):
    unweighted = women.drop(columns="v005")
    assert [each.key for each in survey_of(unweighted).about.cautions] == ["cautions.no_weights"]
    assert survey_of(unweighted, survey__weight="").about.cautions == ()
    assert "no clusters (v021)" in notes(survey_of(women.drop(columns="v021")))
    assert "taken from v001" in notes(survey_of(women.assign(v001=women.v021, v021=np.nan)))


def test_zero_weights_drop_out_however_many(women, run, tmp_path):
    dropped = (women.index % 3 == 0) | (women.v021 == 1)
    expected = run(plain_csv(women[~dropped], tmp_path), "--only", "rates", out=tmp_path / "first").results
    women.loc[dropped, ["v005", "v011"]] = 0, np.nan
    done = run(plain_csv(women, tmp_path), "--only", "rates")
    assert done.results == expected
    assert f"Set aside {dropped.sum()}: Women with a weight of zero" in done.stdout + done.stderr


@pytest.mark.parametrize("weight", [-1, np.nan, np.inf])
def test_a_bad_weight_is_an_error(weight, women):
    women.loc[4, "v005"] = weight
    with pytest.raises(InputError, match="row 5, column v005"):
        survey_of(women)


@pytest.mark.parametrize(
    ("columns", "what", "needed"),
    [
        ("caseid v005 v008 v011 bidx b3 b4", "births or children's recode", "IR"),
        ("hhid hv001 hv005", "household", "IR"),
        ("mv005 mv008 mv011", "men's recode", "IR"),
        ("v005 v008 v011 b3_01 mv008", "couples", "IR"),
        ("HH1 HH2 LN WDOI WDOB BH4C wmweight", "birth history", "wm.sav"),
        ("HH1 HH2 hhweight", "household", "wm.sav"),
        ("PERWEIGHT INTDATECMC DOBCMC KIDDOBCMC", "births or children", "women as the unit"),
    ],
)
def test_another_file_of_the_survey_is_refused(columns, what, needed):
    with pytest.raises(InputError, match=f"{what}.*\n.*{needed}"):
        survey_of(pd.DataFrame(1, [0, 1], columns.split()))


def test_a_row_for_each_birth_is_refused_under_any_names(women):
    rows = long_births(women).merge(women.filter(regex="^[^b]")).rename(columns={"b3": "child"})
    with pytest.raises(InputError, match="one row for each woman"):
        survey_of(rows.drop(columns="bidx"), survey__births__date="child")


def test_repeated_ids(women):
    doubled = survey_of(pd.concat([women, women[:2]]))
    assert len(doubled) == len(women)
    assert set_aside(doubled) == {"Rows that repeat an earlier woman, id and all": 2}
    births = long_births(women)
    women.loc[7, "caseid"] = 1
    assert "records differ: 1, the first in row 8" in notes(survey_of(women))
    with pytest.raises(InputError, match='row 8, column caseid: the id "1" is repeated'):
        survey_of(women, births)


def test_births_with_no_mother_are_counted_and_those_of_dropped_women_are_not(women):
    births = long_births(women)
    births.loc[:2, "caseid"] = 99_999
    mother = births.caseid.iloc[-1]
    women.loc[women.caseid == mother, "v005"] = 0
    survey = survey_of(women, births)
    assert set_aside(survey) == {
        "Women with a weight of zero": 1,
        "Births with no mother in the women's file": 3,
    }
    assert len(survey.births.date) == len(births) - 3 - (births.caseid == mother).sum()


def test_impossible_records_are_set_aside_by_reason_and_unusual_ones_kept(women, run, tmp_path):
    total = women.v201.sum()
    early, late, undated, young, same_month, bride = women.index[women.v201 > 0][:6]
    women.loc[early, "b3_01"] = women.v011[early] - 1
    women.loc[late, "b3_01"] = women.v008[late] + 1
    women.loc[undated, "b3_01"] = 9998
    women.loc[young, "b3_01"] = women.v011[young] + 100
    women.loc[same_month, "b3_01"] = women.v008[same_month]
    women.loc[bride, "v509"] = women.v008[bride] + 1
    women.loc[women.index[women.v201 == 0][0], "v011"] = 1600
    survey = survey_of(women)
    assert set_aside(survey) == {
        "Women whose birth is not before the interview": 1,
        "Births with no date": 1,
        "Births dated before the mother's own birth": 1,
        "Births dated after the interview": 1,
        "Dates of marriage after the interview": 1,
    }
    assert (len(survey), len(survey.births.date)) == (len(women) - 1, total - 3)
    assert "under 10 years old were kept: 1" in notes(survey)
    done = run(plain_csv(women, tmp_path), "--only", "rates", "--by", "", "--format", "html")
    assert "Births dated after the interview" in done.stdout + done.stderr
    assert "Births dated after the interview" in done.html()


def test_the_run_stops_only_past_five_per_cent():
    women = pd.DataFrame({"v008": 1400, "v011": 1000, "b3_01": [1401] * 5 + [1300] * 95})
    assert set_aside(survey_of(women)) == {"Births dated after the interview": 5}
    women.loc[50, "b3_01"] = 900
    with pytest.raises(InputError, match=r"row 1, column b3_01: 6 of the 100 births \(6.0%\)"):
        survey_of(women)


def test_years_are_not_taken_for_century_months():
    women = pd.DataFrame({"seen": [2020, 2020], "born": [1980, 1995]})
    with pytest.raises(InputError, match="about 3 years old"):
        survey_of(women, survey__interview_date="seen", survey__birth_date="born")


def test_a_few_births_short_of_the_stated_count_are_a_note(women):
    women.loc[:2, "v201"] += 1
    survey = survey_of(women)
    assert "says they have had: 3." in notes(survey) and not survey.about.cautions


def test_unknown_codes_in_optional_dates_and_sexes(women):
    women.loc[:3, "v509"] = [9996, 9997, 9998, 9999]
    women.loc[women.index[women.v201 > 0][:2], "b4_01"] = [9, 0]
    survey = survey_of(women)
    assert np.isnan(survey.marriage[:4]).all()
    assert (~survey.births.sex_known).sum() == 2
    assert survey.births.female.sum() == (women.filter(like="b4") == 2).sum().sum()


def test_the_boys_code_is_the_commonest_other(women):
    births = long_births(women).assign(b4=lambda each: each.b4.map({1: 0, 2: 1}))
    births.loc[0, "b4"] = 7
    found = survey_of(women, births, survey__births__female={"column": "b4", "values": 1}).births
    assert (found.female.sum(), (~found.sex_known).sum()) == ((births.b4 == 1).sum(), 1)


def test_the_files_labels_prevail_over_the_usual_codes(women, run, tmp_path):
    expected = run(plain_csv(women, tmp_path), "--only", "rates", out=tmp_path / "first").results
    sexes = list(women.filter(like="b4"))
    women[sexes] = 3 - women[sexes]
    labels = {name: {1: "female", 2: "male"} for name in sexes}
    pyreadstat.write_sav(women, tmp_path / "a.sav", variable_value_labels=labels)
    assert run(tmp_path / "a.sav", "--only", "rates").results == expected
    done = run(tmp_path / "a.sav", "--set", 'survey.births.female={column="b4_??", values=[2]}')
    assert done.status == 2
    assert 'labelled "male"' in done.stderr


def test_a_condition_that_matches_no_row_is_an_error(women):
    women["v502"] = women.v502.map({0: "ledig", 1: "verheiratet", 2: "verwitwet"})
    with pytest.raises(InputError, match=r'no row holds "1".*"ledig", "verheiratet"'):
        survey_of(women)
    survey = survey_of(women, survey__currently_married={"column": "v502", "values": ["Verheiratet", "typo"]})
    assert (survey.currently_married == (women.v502 == "verheiratet")).all()
    assert 'has no "typo"' in notes(survey)


def test_ever_married_samples(women):
    with pytest.raises(InputError, match="no all-women factors"):
        survey_of(women.assign(v020="Ever married sample"))
    percents = np.where(women.v012 < 20, 250, 100)
    for factors in (percents, percents / 100):
        assert (survey_of(women.assign(v020=1, awfactt=factors)).all_women_factor("") == percents / 100).all()


def test_groups(women):
    women["place"] = np.resize(["Zone 10", "zone  10", "Zone 10", "Zone 2", None, "1.10"], len(women))
    grouping = survey_of(women, by="place").grouping("place")
    assert grouping.names == ("1.10", "Zone 2", "Zone 10", "(no value)")
    assert list(grouping.codes[:6]) == [2, 2, 2, 1, 3, 0]
    women["place"] = np.resize(["1.1", "1.10"], len(women))
    assert survey_of(women, by="place").grouping("place").names == ("1.1", "1.10")
    assert survey_of(women).grouping("v024").names == ("1", "2")


def test_merged_groups(women):
    merged = {"column": "v022", "values": {"First": [1, 2], "Third": 3}}
    grouping = survey_of(women, by="zone", groups__zone=merged).grouping("zone")
    assert grouping.names == ("First", "Third", "(in no listed group)")
    assert (grouping.codes == women.v022.map({1: 0, 2: 0, 3: 1, 4: 2})).all()
    with pytest.raises(InputError, match='has no "9"'):
        survey_of(women, by="zone", groups__zone={"column": "v022", "values": {"First": 9}})


def test_by_id_is_refused_at_once(women, run, tmp_path):
    done = run(plain_csv(women, tmp_path), "--by", "caseid")
    assert done.status == 2
    assert f"it would make {len(women)} groups" in done.stderr
    many = pd.DataFrame({"v008": 1400, "v011": 1000, "place": np.arange(6003) // 3})
    with pytest.raises(InputError, match=r"2,001 groups.*the limit is 2,000"):
        survey_of(many, by="place")


def test_day_and_month_that_could_be_swapped_need_a_setting(run, tmp_path):
    women = pd.DataFrame({"v008": ["03/04/2020"] * 2, "v011": ["01/02/1990", "05/05/1991"]})
    with pytest.raises(InputError, match=r'"03/04/2020" the day and the month.*\n.*survey.date_order'):
        survey_of(women)
    assert fieldwork(survey_of(women, survey__date_order="dmy")) == "April 2020"
    assert fieldwork(survey_of(women, survey__date_order="mdy")) == "March 2020"
    assert fieldwork(survey_of(women.assign(v011="25/02/1990"))) == "April 2020"
    women.loc[1, "v011"] = "13/31/1980"
    done = run(text_form("women.csv")(women, tmp_path), "--set", "survey.date_order=dmy")
    assert done.stderr.startswith('women.csv, row 3, column v011: "13/31/1980" is not a date.\n')
