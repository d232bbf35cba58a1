"""The analyses nuptiality, childbearing, preferences and indicators."""

from dataclasses import replace

import numpy as np
import pytest

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job
from fertreport.readers import frame_source, read_dataset
from fertreport.results.measures import childbearing, indicators, nuptiality, preferences
from fertreport.settings.study import Study
from fertreport.studies.simulation.demo_survey import demo_survey
from tests.analyses.in_memory import Chaptered
from tests.validation.agreement import assert_r_agrees

NAMES = ("nuptiality", "childbearing", "preferences", "indicators")
OWN = {
    "schooled": {"share": "v106 >= 2", "among": "v012 < 25"},
    "lost": {"mean": "v201 - v218", "decimals": 2},
}


@pytest.fixture(scope="module")
def women():
    frame = demo_survey(seed=7, clusters_per_stratum=6)
    return frame[frame.v021 <= 19].reset_index(drop=True)


def job_of(frame, **settings):
    study = Study(**{"by": ("v024",), "characteristics": ("v025",), "indicators": OWN} | settings)
    return Job(study, read_dataset(study, frame_source(frame)))


def mean(frame, values):
    return np.average(values[frame.index], weights=frame.v005)


def wives(women):
    factor = np.round(100 / (women.v502 > 0).groupby(women.v012 // 5).transform("mean"))
    return women.assign(v020=1, awfactt=factor)[women.v502 > 0]


def test_shares_and_means_are_those_of_their_definitions(women):
    job = job_of(women)
    found = {name: Chaptered(job, name) for name in NAMES}
    married, own = women[women.v502 == 1], women[(women.v024 == 2) & (women.v025 == 1)]
    living = women.v218 + women.v213
    for name, measure, term, group, expected in [
        (
            "nuptiality",
            nuptiality.MARRIED_BEFORE_18,
            "",
            "2 / 1",
            mean(own[own.v012 // 5 == 4], women.v511 < 18),
        ),
        ("nuptiality", nuptiality.MARITAL_STATUS, "widowed", "Total", mean(women, women.v501 == 3)),
        (
            "childbearing",
            childbearing.BEGUN_CHILDBEARING,
            "19",
            "Total",
            mean(women[women.v012 == 19], women.v201 + women.v213 > 0),
        ),
        (
            "preferences",
            preferences.WANTS_NO_MORE,
            "3 living",
            "Total",
            mean(married[living[married.index] == 3], women.v605.isin([5, 6])),
        ),
        ("preferences", preferences.MEAN_IDEAL, "", "2 / 1", mean(own[own.v613 < 96], women.v613)),
        (
            "indicators",
            indicators.OWN_SHARE,
            "schooled",
            "Total",
            mean(women[women.v012 < 25], women.v106 >= 2),
        ),
        ("indicators", indicators.OWN_MEAN, "lost", "2 / 1", mean(own, women.v201 - women.v218)),
    ]:
        assert found[name].row(measure, term, group=group).estimate == pytest.approx(expected), measure.name


def test_a_groups_report_has_its_own_background_rows(women):
    found = Chaptered(job_of(women), "childbearing")
    rows = found.table("Childbearing among", focus="2").rows
    assert [row.label for row in rows][6:] == ["Residence", "1", "2", "2", "Whole sample"]
    assert rows[7].cells[-1].value == found.row(childbearing.TEENAGERS, group="2 / 1").estimate
    assert [row.label for row in found.table("Sampling errors", part="sampling_errors").rows].count(
        "Teenagers who have begun childbearing"
    ) == 3


def test_a_subsample_that_was_not_asked_is_in_no_denominator(women):
    asked = women.caseid % 2 == 0
    found = Chaptered(job_of(women.assign(v226=women.v226.where(asked))), "childbearing")
    older = women.v012 >= 30
    assert found.row(childbearing.MENOPAUSAL).n == (older & asked).sum()
    assert f"no usable answer: {(older & ~asked).sum()}." in found.notes


def test_a_table_that_lacks_a_column_is_left_out_by_name(women):
    found = Chaptered(job_of(women.drop(columns=["v213", "v405", "v406"])), "childbearing")
    assert found.row(childbearing.TEENAGE_MOTHERS) and not found.row(childbearing.BEGUN_CHILDBEARING)
    assert "months after a birth was left out" in found.notes and "v405" in found.notes
    assert "have had a child." in found.part("findings")[0]


def test_a_short_history_withholds_what_rests_on_older_births(women):
    job = job_of(women)
    job = replace(job, data=replace(job.data, history_months=40, first_births_known=False))
    assert Chaptered(job, "childbearing").row(childbearing.AMENORRHOEIC)
    found = Chaptered(job, "preferences")
    assert not found.row(preferences.PLANNED_BIRTHS) and "60 months" in found.notes


def test_many_unknown_ages_at_marriage_withhold_that_age(women):
    known = women.v502 != 1
    found = Chaptered(
        job_of(women.assign(v509=women.v509.where(known), v511=women.v511.where(known))), "nuptiality"
    )
    assert not found.row(nuptiality.MARRIED_BEFORE_18) and "is not reported" in found.notes
    assert found.row(nuptiality.UNION_STATUS, "in_union")


def test_factors_restore_the_never_married(women):
    job = job_of(wives(women.assign(v005=1e6)))
    found = Chaptered(job, "nuptiality")
    never = found.row(nuptiality.MARITAL_STATUS, "20-24: never_married")
    assert never.estimate == pytest.approx((women.v502 == 0)[women.v012 // 5 == 4].mean(), abs=0.005)
    assert np.isnan(never.se)
    assert found.row(nuptiality.MARRIED_BEFORE_18).se > 0
    assert np.isnan(Chaptered(job, "childbearing").row(childbearing.BEGUN_CHILDBEARING).se)
    assert Chaptered(job, "preferences").table("Ideal number of children of ever-married women")


@pytest.mark.r
@pytest.mark.parametrize("kind", ["whole", "ever-married", "dates alone"])
def test_r_agrees(women, kind, r_session):
    frame = women.assign(
        v613=women.v613.where(women.caseid % 3 > 0), v605=women.v605.where(women.caseid % 7 > 0, 9)
    )
    names, settings = NAMES, {}
    if kind == "ever-married":
        frame, settings = wives(frame), {"by": (), "where": "v190 < 5", "intervals": "normal"}
    if kind == "dates alone":
        frame, names = frame.filter(regex="caseid|v0|v502|v509|b3|b4"), NAMES[:2]
        settings = {"by": (), "indicators": {}}
    job = job_of(frame, **settings)
    for analysis in map(load_analysis, names):
        assert_r_agrees(job, analysis, analysis.estimate(job), r_session, frame_source(frame))
