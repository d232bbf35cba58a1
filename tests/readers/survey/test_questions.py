from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fertreport.errors import InputError
from fertreport.readers import frame_source, read_dataset
from fertreport.results.categories import WISHES
from fertreport.results.groups import Group
from fertreport.settings.study import Study
from fertreport.studies.simulation.demo_answers import ANSWER_LABELS, household_members
from fertreport.studies.simulation.demo_survey import demo_survey
from tests.readers.surveys import notes, survey_of


@pytest.fixture(scope="module")
def women():
    return demo_survey(seed=6, clusters_per_stratum=2)


def starting(women, **firsts):
    """With other values in the first rows of some columns."""
    return women.assign(**{name: [*values, *women[name][len(values) :]] for name, values in firsts.items()})


def assert_same_answers(found, expected):
    np.testing.assert_equal(dict(found.answers), dict(expected.answers))


def test_special_codes_are_no_values(women):
    frame = starting(
        women, v613=[96, 98, 99, None, 3], v226=[5, 6, 996, 997, None], v605=[9, None], v213=[9], v511=[97]
    )
    answers = survey_of(frame).answers
    np.testing.assert_equal(answers["ideal_children"][:5], [np.inf, np.inf, np.inf, np.nan, 3])
    np.testing.assert_equal(answers["periods_stopped"][:5], [0, 1, 1, 0, np.nan])
    np.testing.assert_equal(answers["wish"][:2], [WISHES.index("missing"), np.nan])
    assert np.isnan([answers["pregnant"][0], answers["age_at_marriage"][0]]).all()


def test_labels_serve_as_well_as_codes(women):
    labels = ANSWER_LABELS | {"v501": ANSWER_LABELS["v501"] | {5: "Not living together"}}
    texts = {
        name: women[name].map(lambda code, own=own: None if pd.isna(code) else own.get(code, f"{code:.0f}"))
        for name, own in labels.items()
    }
    assert_same_answers(survey_of(women.assign(**texts)), survey_of(women))


def test_a_column_with_codes_of_its_own_is_not_used(women):
    survey = survey_of(women.assign(v605=women.v605 + 10))
    assert "wish" not in survey.answers and "Column v605 holds no answer" in notes(survey)


def test_births_in_their_own_file_have_the_same_answers(women):
    wide = women.filter(regex="caseid|^b|^m10").rename(columns=lambda name: name.replace("_0", "_"))
    births = pd.wide_to_long(wide, ["b3", "b4", "b5", "b6", "b7", "m10"], "caseid", "bidx", "_")
    births = births.dropna(subset="b3").sort_index().reset_index()
    found, expected = survey_of(women.filter(regex="caseid|^v"), births).births, survey_of(women).births
    assert set(expected.answers) == {"alive", "months_lived", "birth_wanted"}
    assert_same_answers(found, expected)


def test_an_age_at_death_in_years_gains_half_a_year(women):
    frame = women[women.v201 == 1].head(2).assign(b5_01=0, b6_01=[211, 302], b7_01=[11, 24])
    frame = pd.concat([frame, women.drop(frame.index)])
    assert survey_of(frame).births.answers["months_lived"][:2].tolist() == [11, 30]


def test_another_survey_names_its_own_columns(women):
    frame = women.rename(
        columns=lambda name: name.replace("v6", "q6").replace("b5_", "lives").replace("v213", "q2")
    )
    questions = {
        "pregnant": "q2 = 1",
        "ideal_children": "q613",
        "wish": {name: f"q605 = {code}" for code, name in enumerate(WISHES[:-1], 1)},
        "alive": "`lives??` = 1",
    }
    found, expected = survey_of(frame, survey__questions=questions), survey_of(women)
    assert_same_answers(found, expected)
    assert_same_answers(found.births, expected.births)
    with pytest.raises(InputError, match=r"survey\.questions\.pregnant.*no column"):
        survey_of(women, survey__questions={"pregnant": "q2 = 1"})
    assert "wish" not in survey_of(women, survey__questions={"wish": {}}).answers


def test_only_the_columns_of_the_analyses_asked_for_are_read(women):
    source, loaded = frame_source(women), []
    noting = replace(source, load=lambda names: loaded.extend(names) or source.load(names))
    read_dataset(Study(), noting, only=["nuptiality"])
    assert "v511" in loaded and not {"v613", "b6_01", "m10_1", "v190"} & set(loaded)


def test_an_own_indicator_leaves_out_codes_for_no_answer_unless_it_names_them(women):
    labels = {"x": {96.0: "other", 98.0: "Don't know"}}
    source = replace(
        frame_source(women.assign(x=np.resize([1, 4, 96, 98, np.nan], len(women)))), value_labels=labels
    )
    own = {
        "mean": {"mean": "x"},
        "one": {"share": "x = 1"},
        "unsure": {"share": "x = 98", "among": "x != 4 or x = 98"},
    }
    found = read_dataset(Study(indicators=own), source).indicators
    np.testing.assert_equal(found["mean"][:5], [1, 4, np.nan, np.nan, np.nan])
    np.testing.assert_equal(found["one"][:5], [1, 0, 0, np.nan, np.nan])
    np.testing.assert_equal(found["unsure"][:5], [0, np.nan, 0, 1, np.nan])


def test_a_mean_over_unlabelled_special_codes_is_refused(women):
    with pytest.raises(InputError, match=r"missing = \[96\]"):
        survey_of(women, indicators={"ideal": {"mean": "v613"}})
    found = survey_of(women, indicators={"ideal": {"mean": "v613", "missing": 96}}).indicators["ideal"]
    assert np.nanmean(found) == pytest.approx(women.v613[women.v613 < 96].mean())


def test_members_join_the_womens_clusters_and_groups(women, tmp_path):
    people, file = household_members(women, np.random.default_rng(1)), tmp_path / "members.csv"
    people.to_csv(file, index=False)
    survey, present = survey_of(women, survey__members__file=file), people[people.hv103 == 1]
    members = survey.members
    assert members.weight.sum() == pytest.approx(present.hv005.sum() / 1e6)
    assert (members.cluster + 1).tolist() == present.hv021.tolist()
    assert (
        len(members.groups[Group("v024*v025", "2 / 1")])
        == ((present.hv024 == 2) & (present.hv025 == 1)).sum()
    )
    assert Group("v106", "1") not in members.groups
    assert survey_of(women, survey__members__file=file, where="v025 = 1").members is None
    for wrong, told in (
        (people.assign(hv021=people.hv021 + 500), "same survey"),
        (people.assign(hv104=1), "0%"),
    ):
        wrong.to_csv(file, index=False)
        with pytest.raises(InputError, match=told):
            survey_of(women, survey__members__file=file)
