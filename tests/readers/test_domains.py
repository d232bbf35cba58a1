from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job
from fertreport.errors import InputError
from fertreport.readers import frame_source, read_dataset
from fertreport.report.english import ENGLISH
from fertreport.results.groups import TOTAL, Group
from fertreport.settings.study import Study
from fertreport.studies.simulation.demo_survey import demo_survey
from tests.readers.surveys import notes, survey_of


@pytest.fixture(scope="module")
def women():
    """Two regions. One stratum has a single cluster, and some clusters have no poor woman."""
    frame = demo_survey(seed=4, clusters_per_stratum=5)
    frame = frame[frame.v021 <= 16].reset_index(drop=True)
    return frame.assign(poor=((frame.v190 <= 2) & (frame.v021 % 3 > 0)).astype(int))


def bys(groupings):
    return [each.by for each in groupings]


def rows_of(frame, group, **settings):
    study = Study(**settings)
    job = Job(study, read_dataset(study, frame_source(frame)))
    rows = [
        row
        for name in ("rates", "preferences")
        for row in load_analysis(name).estimate(job).results.of(group)
    ]
    return {(row.key.analysis, *row.key[3:]): row[1:6] for row in rows}


def test_where_is_the_domain_that_by_gives_and_not_the_file_cut_down(women):
    chosen = rows_of(women, TOTAL, by=(), where="poor = 1")
    grouped = rows_of(women, Group("poor", "1"), by=("poor",))
    assert {"tfr", "tfr_deft"} <= {key[2] for key in chosen} and "jackknife" in {key[4] for key in chosen}
    for key, numbers in chosen.items():
        np.testing.assert_allclose(numbers, grouped[key], rtol=1e-9, atol=1e-12, err_msg=str(key))
    key = "rates", "", "tfr", "", "ratio"
    deleted = rows_of(women[women.poor == 1], TOTAL, by=())[key]
    assert deleted[0] == pytest.approx(chosen[key][0]) and deleted[1] != pytest.approx(
        chosen[key][1], rel=0.01
    )


def test_where_takes_the_births_and_answers_along(women):
    survey, kept = (
        survey_of(women, where="v025 = 2 and v201 > 0"),
        women[(women.v025 == 2) & (women.v201 > 0)],
    )
    assert np.bincount(survey.births.mother).tolist() == kept.v201.tolist()
    assert np.bincount(survey.births.mother, survey.births.answers["alive"]).tolist() == kept.v218.tolist()
    assert survey.answers["pregnant"].tolist() == kept.v213.tolist()
    assert len(survey.design.stratum) == 16
    assert ENGLISH.phrase(survey.about.where) == "v025 = 2 and v201 > 0"


def test_a_code_for_missing_that_meets_the_condition_is_told_of(women):
    source = replace(
        frame_source(women.assign(v106=np.where(women.index < 3, 9, women.v106))),
        value_labels={"v106": {9.0: "missing"}},
    )
    assert "unknown answer: 3." in notes(read_dataset(Study(where="v106 >= 2"), source))


@pytest.mark.parametrize(
    ("settings", "told"),
    [
        ({"where": "v025 = 3"}, "no woman meets.*\n.*holds 1, 2"),
        ({"where": "v025 = rural"}, 'no column "rural".*\n.*single quotes.*caseid, v005'),
        ({"by": "v024*"}, "does not cross different columns"),
        ({"by": "v024*V024"}, "does not cross different columns"),
        ({"by": "v024*nothing"}, 'no column "nothing"'),
    ],
)
def test_a_faulty_domain_is_named(women, settings, told):
    with pytest.raises(InputError, match=told):
        survey_of(women, **settings)


def test_crossed_groups_are_the_combinations_with_women(women):
    frame = women[(women.v024 == 1) | (women.v025 == 1)]
    crossed = survey_of(frame, by="v024 * v025").groupings[1]
    assert (crossed.by, crossed.names) == ("v024*v025", ("1 / 1", "1 / 2", "2 / 1"))
    assert np.bincount(crossed.codes).tolist() == frame.groupby(["v024", "v025"]).size().tolist()
    assert survey_of(women.assign(**{"v024*v025": "own"}), by="v024*v025").groupings[1].names == ("own",)


def test_combinations_that_would_share_a_name_are_refused(women):
    odd = women.index % 2 == 1
    frame = women.assign(a=np.where(odd, "x / y", "x"), b=np.where(odd, "z", "y / z"))
    with pytest.raises(InputError, match='would be named "x / y / z"'):
        survey_of(frame, by="a*b")


def test_characteristics_come_by_default_only_to_a_bare_run(women):
    assert bys(survey_of(women).characteristics) == ["v025", "v024", "v106", "v190"]
    assert bys(survey_of(women.assign(v190=pd.NA)).characteristics) == ["v025", "v024", "v106"]
    assert not survey_of(women, by="v024").characteristics
    assert not read_dataset(Study(), frame_source(women), only=["rates"]).characteristics


def test_a_characteristic_drops_out_within_a_group_made_from_it(women):
    survey = survey_of(women, by="v024*v025", characteristics=["V024", "v190"])
    assert bys(survey.all_groupings) == ["", "v024*v025", "v024", "v190", "v024*v025*v190"]
