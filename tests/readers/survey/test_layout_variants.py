"""The programmes' files as they differ between rounds and extracts."""

import numpy as np
import pandas as pd
import pytest

from fertreport.errors import InputError
from fertreport.readers import frame_source, read_dataset
from fertreport.settings.study import Study
from tests.readers.survey.populations import DATES, SLOTS, birth_rows, population
from tests.readers.surveys import fact, notes, survey_of

BEHIND = {"": 0, "_ET": -92, "_NP": 681, "_AF": -255}


@pytest.fixture(scope="module")
def model():
    return population(400).assign(v025=lambda each: each.v022 % 2)


def assert_same_dates(survey, model):
    expected, offset = survey_of(model), survey.calendar_offset
    np.testing.assert_array_equal(survey.interview + offset, expected.interview)
    np.testing.assert_array_equal(survey.born + offset, expected.born)
    np.testing.assert_array_equal(survey.births.date + offset, expected.births.date)
    assert not survey.about.cautions


def ipums(women, interview=("",), born=("",), births=("",), **others):
    columns = {"IDHSPID": women.caseid, "PERWEIGHT": women.v005 / 1e6, "IDHSPSU": women.v021, **others}
    columns |= {f"INTDATECMC{end}": women.v008 + BEHIND[end] for end in interview}
    columns |= {f"DOBCMC{end}": women.v011 + BEHIND[end] for end in born}
    dates = {f"KIDDOBCMC{end}_{slot}": women[f"b3_{slot}"] + BEHIND[end] for end in births for slot in SLOTS}
    return pd.DataFrame(columns | dates).fillna(9999)


@pytest.mark.parametrize(
    "endings",
    [
        (("", "_ET"), ("_ET",), ("_ET",)),
        (("_ET",), ("", "_ET"), ("_ET",)),
        (("",), ("",), ("_ET",)),
        (("_NP",), ("",), ("", "_NP")),
        (("", "_AF"), ("", "_AF"), ("", "_AF")),
    ],
)
def test_ipums_dates_in_two_calendars(model, endings):
    survey = survey_of(ipums(model, *endings))
    assert_same_dates(survey, model)
    assert "more than one calendar" in notes(survey)


@pytest.mark.parametrize("unavailable", [np.nan, 9999])
def test_ipums_samples_that_each_fill_their_own_calendar(model, unavailable):
    own = [("_ET",)] * 3
    both = pd.concat([ipums(model[:200], SAMPLE=40406), ipums(model[200:], *own, SAMPLE=23104)])
    survey = survey_of(both.fillna(unavailable))
    assert_same_dates(survey, model)
    assert survey.groupings[1].by == "sample"


def test_plain_ipums_dates_are_gregorian_in_any_country(model):
    survey = survey_of(ipums(model, GEO_ET2016=model.v024))
    assert (survey.calendar_offset, survey.countries) == (0, ("ET",))


def test_ipums_regions(model):
    integrated = survey_of(
        ipums(model, GEO_KE1989_2022=model.v024, URBAN=model.v025).assign(GEO_ET2016=np.nan)
    )
    assert (integrated.groupings[1].by, integrated.countries) == ("GEO_KE1989_2022", ("KE",))
    assert fact(integrated, "Strata") == "4, from GEO_KE1989_2022 × URBAN"


def test_ipums_dates_left_unselected_are_named(model):
    with pytest.raises(InputError, match=r"add DOBCMC, KIDDOBCMC \("):
        survey_of(ipums(model, born=(), births=()))
    assert "add KIDDOBCMC" in notes(survey_of(ipums(model, births=())))


def mics(women, line="LN", interview="WDOI", born="WDOB"):
    ids = {"HH1": women.v021, "HH2": women.caseid // 2, line: women.caseid % 2}
    return pd.DataFrame({**ids, interview: women.v008, born: women.v011, "wmweight": 1.0})


@pytest.mark.parametrize(
    ("names", "line_in_bh", "date"),
    [
        (("WM3", "WM6C"), "WM3", "BH4C"),
        (("WM3",), "LN", "BH4C"),
        (("WM4", "cmcdoiw", "WM8C"), "WM4", "ccdob"),
    ],
)
def test_mics_under_other_names(model, names, line_in_bh, date):
    rows = birth_rows(model).merge(model.drop(columns=DATES))
    births = mics(rows, line_in_bh, *names[1:]).assign(**{date: rows.b3})
    assert_same_dates(survey_of(mics(model, *names), births), model)
    with pytest.raises(InputError, match=r"MICS birth history file.*\n.*wm.sav"):
        survey_of(births)


def test_a_missing_bh_file_is_named(model):
    assert "bh.sav" in notes(survey_of(mics(model)))
    with pytest.raises(InputError, match=r"no birth history.\nPut bh.sav"):
        read_dataset(Study(), frame_source(mics(model)), only=["rates"])


@pytest.mark.parametrize("empty", [{}, {"v024": np.nan, "v025": np.nan}])
def test_dhs_phase_one(model, empty):
    early = model.drop(columns="v022").rename(columns={"v024": "v101", "v025": "v102", "v021": "v001"})
    survey = survey_of(early.assign(**empty))
    assert (survey.groupings[1].by, fact(survey, "Strata")) == ("v101", "4, from v101 × v102")
    assert [each.by for each in survey.characteristics] == ["v102", "v101"]


def test_dhs_pregnancies_take_their_own_sexes(model):
    women = model.rename(columns=lambda name: name.replace("b3", "p3"))
    sexes = {
        f"{stem}_{slot}": women[f"p3_{slot}"] * 0 + code
        for stem, code in (("b4", 1), ("p4", 2))
        for slot in SLOTS
    }
    assert survey_of(women.assign(**sexes), survey__births__date="p3_??").births.female.all()


def test_factors_that_are_all_zero_are_none(model):
    assert not survey_of(model.assign(awfactt=0, awfactu=0, awfactr=0)).all_women_factors
    with pytest.raises(InputError, match="no all-women factors"):
        survey_of(model.assign(v020=1, awfactt=0))
    with pytest.raises(InputError, match='"0" is not an all-women factor'):
        survey_of(model.assign(awfactt=np.where(model.index < 3, 0, 120)))


def test_attainment_takes_the_factor_for_education(model):
    survey = survey_of(model.assign(v149=model.v022, awfactt=110, awfacte=120), by="v149")
    assert (survey.all_women_factor("v149") == 1.2).all()


def test_flags_of_imputed_dates_follow_their_births(model):
    flags = {
        "v014": np.resize([1, 0, 5, 9], len(model)),
        "b10_01": 1,
        "b10_02": "year and age - month imputed",
    }
    survey = survey_of(model.assign(**flags))
    np.testing.assert_array_equal(survey.complete_dates["born"][:4], [1, 1, 0, np.nan])
    from_last = model.v201.to_numpy()[survey.births.mother] - survey.births.order
    np.testing.assert_array_equal(
        survey.births.complete, np.select([from_last == 0, from_last == 1], [1, 0], np.nan)
    )


@pytest.mark.parametrize(
    ("condition", "message"),
    [("live = 2", "no birth meets.*\nColumn live holds 1"), ("lve = 1", 'no column "lve"')],
)
def test_a_condition_on_births_that_cannot_be_met(model, condition, message):
    with pytest.raises(InputError, match=message):
        survey_of(
            model.drop(columns=DATES), birth_rows(model).assign(live=1), survey__births__where=condition
        )
