import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fertreport.analyses import load_analysis
from fertreport.analyses.history.analysis import ANALYSIS
from fertreport.results.verdicts import AGREES, DIFFERS
from fertreport.studies.simulation.demo_survey import demo_histories
from fertreport.validation.recomputing import validate
from tests.analyses.in_memory import Chaptered, job_of
from tests.validation.agreement import assert_r_agrees, described

HISTORY = ("--only", "history", "--set", "characteristics=[]")
BOTH = ("--only", "rates,history", *HISTORY[2:])


@pytest.fixture(scope="module")
def women():
    return demo_histories(seed=1, clusters_per_stratum=8)


@pytest.fixture
def saved(tmp_path):
    def save(frame):
        frame.to_csv(tmp_path / "women.csv", index=False)
        return tmp_path / "women.csv"

    return save


def findings_of(path, overrides=None, focus=None):
    return Chaptered(job_of(path, overrides), "history").part("findings", focus)


def without_births(frame, rows):
    frame = frame.copy()
    frame.loc[rows, frame.filter(regex=r"^b[34]_").columns] = np.nan
    return frame


def with_awkward_groups(women):
    frame = women.assign(kind="बड़ा")
    frame.loc[frame.index[:3], "kind"] = "three"
    frame.loc[frame.v021 == frame.v021.iloc[-1], "kind"] = "one cluster"
    frame.loc[frame.index[5::4][:400], "kind"] = "childless"
    return without_births(frame, frame.kind == "childless")


def test_each_period_marks_its_oldest_cell_and_has_none_beyond(run, demo_study):
    rows = [row for row in run(demo_study, *HISTORY, "--by", "").results if row["measure"] == "asfr"]
    marked = [(row["scenario"], row["term"]) for row in rows if "truncated" in row["flag"]]
    assert marked == [("0-4", "45-49"), ("5-9", "40-44"), ("10-14", "35-39"), ("15-19", "30-34")]
    assert len(rows) == 7 + 6 + 5 + 4


def test_differences_and_mean_age_rest_on_the_rates_chapter(run, demo_study):
    done = run(demo_study, *BOTH, "--by", "v025")
    urban, rural = (done.value("tfr", "ratio", group=name) for name in ("Urban", "Rural"))
    assert done.value("tfr_difference", "ratio", "Urban vs rest", "Urban") == pytest.approx(urban - rural)
    rates = [done.value("asfr", "ratio", f"{age}-{age + 4}") for age in range(15, 50, 5)]
    mean = np.average(np.arange(17.5, 50, 5), weights=rates)
    assert done.value("age_at_childbearing", "mean") == pytest.approx(mean)


def test_factors_raise_all_women_but_not_the_married(run, women, saved, tmp_path):
    plain = run(saved(women), *HISTORY, "--by", "", out=tmp_path / "plain")
    raised = run(saved(women.assign(awfactt=125)), *HISTORY, "--by", "")
    for scenario, ratio in (("", 0.8), ("married", 1)):
        name = ("ever_born", "mean", "30-34", "Total", scenario)
        assert raised.value(*name) == pytest.approx(ratio * plain.value(*name))
    name = ("asfr", "ratio", "20-24", "Total", "5-9")
    assert raised.value(*name) == pytest.approx(0.8 * plain.value(*name))
    assert raised.value("birth_interval", "median") == plain.value("birth_interval", "median")
    name = ("age_at_first_birth", "median", "25-49")
    assert raised.value(*name) > plain.value(*name)


def test_a_median_not_reached_is_left_out_with_a_note(run, women, saved):
    done = run(saved(without_births(women, women.index % 3 > 0)), *HISTORY, "--by", "", "--format", "html")
    row = done.row("age_at_first_birth", "median", "25-49")
    assert (row["estimate"], row["flag"]) == ("", "not-reached")
    assert "fewer than half of the women" in done.html()


def assert_r_agrees_on_both(job, r_session):
    outcomes = {each: each.estimate(job) for each in map(load_analysis, ("rates", "history"))}
    found = validate(job, outcomes, r_session).comparisons
    problems = [each for each in found if each.verdict != AGREES]
    assert found and not problems, described(problems)


@pytest.mark.r
def test_awkward_groups_are_flagged_and_r_agrees(run, women, saved, r_session):
    source = saved(with_awkward_groups(women).assign(awfactt=100 + women.index % 30))
    assert_r_agrees_on_both(job_of(source, {"by": ["kind"]}), r_session)
    done = run(source, "--only", "rates,history", "--by", "kind", "--format", "html")
    assert done.row("rate_ratio", "poisson", "childless vs बड़ा", "childless")["flag"] == "no-births"
    for name in ("three", "one cluster", "childless"):
        assert done.row("tfr_difference_p", "design-holm", f"{name} vs rest", name)["estimate"] == ""
    assert not re.search(r">[^<]*\b(nan|None)\b", done.html().partition("<body")[2])


@pytest.mark.r
@pytest.mark.parametrize(
    "settings",
    [
        {"by": ["v024"], "characteristics": ["v025"], "confidence": 0.9},
        {"by": ["v025"], "intervals": "normal", "history.multiple_births": "once", "rates.width": 1},
        {"by": ["v022"], "rates.exposure": "last-year", "rates.ages": [20, 39], "history.periods": 2},
        {
            "by": ["v021"],
            "where": "v024 = 1",
            "limits.woman_years": [2, 5],
            "limits.women": [2, 5],
            "rates.end": "2018-06",
        },
        {"by": ["v025"], "survey.births.months": 60, "history.reference.v025": "Urban"},
        {"by": ["v025"], "survey.births.months": 12},
    ],
)
def test_r_agrees_whatever_the_settings(demo_study, r_session, settings):
    assert_r_agrees_on_both(job_of(demo_study, {"characteristics": []} | settings), r_session)


@pytest.mark.r
def test_r_notices_other_data(demo_study, r_session):
    job = job_of(demo_study, {"by": ["v025"], "characteristics": []})
    design = job.data.design
    other = replace(design, weight=design.weight * (1 + np.arange(len(design.weight)) % 2))
    outcome = ANALYSIS.estimate(replace(job, data=replace(job.data, design=other)))
    found = validate(job, {ANALYSIS: outcome}, r_session).comparisons
    differing = {each.key.measure for each in found if each.verdict == DIFFERS}
    assert differing >= {row.key.measure for row in outcome.results} - {"tfr_difference_df"}


@pytest.mark.r
@pytest.mark.parametrize("source", ["dhs-model/ZZIR62FL.dta", "nsfg-2002/study.toml"])
def test_r_agrees_on_real_surveys(real_data, r_session, source):
    job = job_of(real_data / source, {"characteristics": []})
    assert_r_agrees(job, ANALYSIS, ANALYSIS.estimate(job), r_session)


def test_findings_call_no_group_higher_without_the_test(women, saved):
    source, settings = saved(women.assign(lot=women.index % 3)), {"by": ["lot"], "limits.woman_years": [1, 1]}
    assert "no group’s total fertility rate clearly differed" in findings_of(source, settings)[-1]
    assert "did not clearly differ" in findings_of(source, settings, focus="1")[-1]


def test_findings_stay_short_with_many_groups(women, saved):
    frame = pd.concat([women.assign(lot=f"lot {lot}", v021=women.v021 + 1000 * lot) for lot in range(12)])
    frame = frame.reset_index(drop=True).drop(columns="caseid")
    thinned = frame.lot.str[-1].isin(list("23456")) & (frame.index % 4 > 0)
    finding = findings_of(saved(without_births(frame, thinned)), {"by": ["lot"]})[-1]
    assert re.search(r"higher .* for 7 groups, most of all .*; it was lower for 5 groups", finding)
    assert len(re.findall(r"[Ll]ot \d", finding)) == 6


def test_the_reference_group_can_be_chosen(run, demo_study, tmp_path):
    def ratio(group, reference):
        setting = f"history.reference.v025={reference}"
        done = run(demo_study, *HISTORY, "--by", "v025", "--set", setting, out=tmp_path / group)
        return done.value("rate_ratio", "poisson", f"{group} vs {reference}", group)

    assert ratio("Urban", "Rural") == pytest.approx(1 / ratio("Rural", "Urban"))
    wrong = run(demo_study, *HISTORY, "--by", "v025", "--set", "history.reference.v025=Urbn")
    assert wrong.status == 2 and 'Did you mean "Urban"' in wrong.stderr


def test_the_latest_period_has_the_design_effects_of_five_year_rates(run, demo_study):
    done = run(demo_study, *BOTH, "--by", "v025", "--set", "rates.months=60")
    for measure, method in (("asfr_deft", "ratio"), ("exposure", "total")):
        name = (measure, method, "25-29", "Urban")
        assert done.value(*name, "0-4", analysis="history") == pytest.approx(
            done.value(*name, analysis="rates")
        )


@pytest.mark.parametrize("copies", [1, 4])
def test_design_effects_follow_the_size_of_clusters_of_identical_women(run, women, saved, copies):
    frame = pd.concat([women.assign(v005=1e6, v022=1, v021=women.index + 1)] * copies).drop(columns="caseid")
    done = run(saved(frame), *HISTORY, "--by", "", "--set", "survey.stratum=v022")
    for name in (("ever_born_deft", "mean", "30-34"), ("age_at_first_birth_deft", "median", "25-49")):
        n, clusters = done.value(*name, field="n"), len(women)
        assert done.value(*name) ** 2 == pytest.approx(copies * clusters / (clusters - 1) * (n - 1) / n)
    assert done.value("women", "total", "25-49") == copies * (women.v008 - women.v011).between(300, 599).sum()
