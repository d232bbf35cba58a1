import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job
from fertreport.readers import read_dataset
from fertreport.report.english import ENGLISH
from fertreport.results.groups import TOTAL
from fertreport.results.measures.marital import ASMFR, TMFR
from fertreport.results.rows import Results
from fertreport.settings.study import load_study
from fertreport.validation.recomputing import validate

QUICK = ("--only", "marital", "--set", "marital.draws=5000")
STUDY = """
by = "place"
[survey]
file = "women.csv"
interview_date = "seen"
birth_date = "born"
marriage_date = "wed"
cohabitation_date = "gauna"
currently_married = { column = "married", values = [1] }
births = { date = "child?" }
"""


def table(tmp_path, rows, header="age,women,births"):
    path = tmp_path / "counts.csv"
    path.write_text("\n".join([header, *rows.split()]))
    return path


@pytest.fixture
def tiny_survey(tmp_path):
    rows = [
        ("A", 1, 20, 1100, 1111, 1199, 1199),  # Twins last month.
        ("A", 1, 20, 1100, None, 1188, None),
        ("A", 1, 24, 1100, None, 1187, None),  # Thirteen months ago.
        ("A", 1, 24, 1190, None, 1200, None),  # In the month of the interview.
        ("A", 1, 45, 1000, None, 1195, None),
        ("A", 1, 33, 1100, None, 1090, None),  # Before marriage.
        ("B", 0, 22, None, None, 1195, None),
        ("C", 1, 47, 1000, None, None, None),
        ("D", 1, 27, 1150, None, None, None),
    ]
    women = pd.DataFrame(rows, columns=["place", "married", "age", "wed", "gauna", "child1", "child2"])
    women.assign(seen=1200, born=1200 - 12 * women.pop("age")).to_csv(tmp_path / "women.csv", index=False)
    (tmp_path / "study.toml").write_text(STUDY)
    return tmp_path / "study.toml"


def test_who_counts_and_how_gaps_are_flagged(run, tiny_survey):
    done = run(tiny_survey, *QUICK, "--format", "html")
    assert (done.value("women", "count", "20-24"), done.value("births", "count", "20-24")) == (4, 2)
    assert done.value("women", "count") == 6
    for method in ("ml", "bayes", "design"):
        empty, childless = (done.row("asmfr", method, age, scenario="rho=1") for age in ("15-19", "30-34"))
        assert (empty["estimate"], empty["flag"]) == ("", "no-exposure")
        assert childless["estimate"] == "0" and "boundary" in childless["flag"]
        assert done.row("tmfr", method, scenario="rho=1")["flag"].startswith(
            "too-few-cases;boundary;incomplete"
        )
        assert done.row("tmfr", method, group="B", scenario="rho=1")["flag"] == "no-exposure"
    assert done.value("tmfr", "ml", scenario="rho=0.85") == pytest.approx(2.5)
    assert "no married women aged 15-44" in done.html("place/b")
    assert "too few married women" in done.html() and "gauna" in done.html()
    for name in ("report", "place/d"):
        assert not re.search(r"\b(nan|None)\b", done.html(name).rpartition("Data and settings")[0])


@pytest.mark.r
@pytest.mark.parametrize("rebuild", ["completed", "midpoint"])
def test_r_agrees_on_tiny_and_empty_groups(run, tiny_survey, rebuild):
    settings = ("--set", f"marital.rebuild={rebuild}", "--set", "marital.matrix=verma")
    done = run(tiny_survey, "--only", "marital", *settings, "--validate", "require")
    assert (done.status, done.verdicts) == (0, {"agrees"})


@pytest.mark.r
@pytest.mark.parametrize("source", ["dhs-model/ZZIR62FL.dta", "nsfg-2002/study.toml"])
def test_r_agrees_with_every_row_of_real_surveys(run, real_data, source):
    done = run(real_data / source, "--only", "marital", "--validate", "require")
    assert (done.status, done.verdicts) == (0, {"agrees"})
    checked = {
        tuple(row.values())[:7]
        for row in done.validation
        if row["statistic"] == "estimate" and row["analysis"] == "marital"
    }
    valued = (row for row in done.results if row["estimate"])
    assert {tuple(row.values())[:7] for row in valued} == checked


@pytest.mark.r
def test_r_agrees_on_a_stratified_table_with_unequal_widths(run, tmp_path):
    rows = (
        "A,900,15-24,40,9 A,900,25-29,30,30 A,900,30-49,50,1 B,200,15-24,3,1 B,200,25-29,9,9 B,200,30-49,7,0"
    )
    source = table(tmp_path, rows, "stratum,population,age,women,births")
    settings = ("--set", "marital.prior=appendix", "--set", "confidence=0.9", "--set", "marital.rho=0.7")
    done = run(source, *QUICK, *settings, "--validate", "require", "--format", "html")
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert done.value("tmfr", "ml", scenario="rho=1") == pytest.approx(10 * 10 / 43 + 5 + 20 / 57)
    assert "differ in width" in done.html() and "‡ Either none or all" in done.html()


@pytest.mark.r
def test_r_catches_a_small_shift_and_the_wrong_prior(tmp_path, r_session):
    rows = "A,15-19,4,1 A,20-24,60,20 A,25-29,90,9"
    study = load_study(table(tmp_path, rows, "place,age,women,births"), {"by": ["place"]})
    job, analysis = Job(study, read_dataset(study)), load_analysis("marital")
    outcome = analysis.estimate(job)

    def differing(outcome):
        comparisons = validate(job, {analysis: outcome}, r_session).comparisons
        return {
            (each.key.group, each.key.method, each.statistic)
            for each in comparisons
            if each.verdict != "agrees"
        }

    def shifted(row):
        if row.key[3:] != ("rho=1", "tmfr", "", "bayes"):
            return row
        return row._replace(estimate=row.estimate + 0.1 * row.se, upper=row.upper + 0.4 * row.se)

    assert differing(replace(outcome, results=Results(map(shifted, outcome.results)))) == {
        (group, "bayes", statistic) for group in ("A", "Total") for statistic in ("estimate", "upper")
    }
    other = study.model_copy(update={"marital": study.marital.model_copy(update={"prior": "appendix"})})
    wrong_prior = differing(analysis.estimate(replace(job, study=other)))
    assert {each[:2] for each in wrong_prior} == {("A", "bayes"), ("Total", "bayes")}


def test_rounding_alone_makes_the_empirical_matrix_of_nsfg(run, real_data):
    def moved_down(*settings):
        done = run(real_data / "nsfg-2002/study.toml", *QUICK, "--set", "by=[]", *settings)
        terms = (f"{age}-{age + 4} x {age - 5}-{age - 1}" for age in range(20, 45, 5))
        return np.array([done.value("misreporting", "share", term, scenario="empirical") for term in terms])

    assert moved_down() == pytest.approx([0.10, 0.10, 0.15, 0.16, 0.21], abs=0.01)
    assert moved_down("--set", "marital.rebuild=midpoint").max() < 0.06


def test_a_table_of_single_years_is_pooled_and_its_assumption_stated(run, tmp_path):
    done = run(table(tmp_path, " ".join(f"{age},20,3" for age in range(15, 50))), *QUICK, "--format", "html")
    assert done.value("women", "count", "40-44") == 100
    assert done.value("tmfr", "ml", scenario="rho=1") == pytest.approx(30 * 0.15)
    for words in ("does not say whether its women are married", "Why ML and Bayes agree", "Why ρ leaves"):
        assert words in done.html()


def test_a_matrix_file_is_found_beside_the_study_and_recorded(run, tmp_path):
    table(tmp_path, "15-19,100,30 20-24,100,10")
    (tmp_path / "pi.csv").write_text("1,0\n0.5,0.5\n")
    (tmp_path / "study.toml").write_text('survey.file = "counts.csv"\nmarital.matrix = "pi.csv"')
    done = run(tmp_path / "study.toml", *QUICK)
    assert done.value("tmfr", "ml", scenario="matrix") == pytest.approx(2.5)
    assert "pi.csv" in [
        each["file"] for each in json.loads((done.out / "manifest.json").read_text())["inputs"]
    ]


def test_a_groups_draws_depend_on_the_seed_and_not_on_other_groups(run, demo_study):
    def total(*settings):
        return run(demo_study, *QUICK, *settings).value("tmfr", "bayes", scenario="rho=1")

    assert total() == total("--by", "v025") != total("--set", "seed=2")


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("rho=[0.9,90]", "marital.rho"),
        ("matrix=verma", "five-year groups from 15 to 44"),
        ("matrix=absent.csv", "no such file"),
        ("matrix=3", "name of a file"),
        ("ages=[15,45]", "five-year groups"),
        ("ages=[30,44]", "no age group from 30 to 44"),
    ],
)
def test_bad_settings_are_explained(run, tmp_path, setting, message):
    done = run(table(tmp_path, "15-19,100,30 20-24,100,10"), *QUICK, "--set", f"marital.{setting}")
    assert done.status == 2 and message in done.stderr


def test_a_survey_without_marital_status_says_what_it_needs(run, tiny_survey):
    tiny_survey.write_text(re.sub("currently_married.*", "", STUDY))
    done = run(tiny_survey, *QUICK)
    assert done.status == 2 and "survey.currently_married" in done.stderr


def test_a_thin_age_group_is_named_and_can_be_left_out(run, tmp_path):
    source = table(tmp_path, "A,15-19,9,2 A,20-24,90,20 B,15-19,8,1 B,20-24,110,20", "place,age,women,births")
    done = run(source, *QUICK, "--by", "place", "--format", "html")
    assert "fewer than 25 married women at age 15-19" in done.html()
    assert "TMFR at ages 15-24 under uniform" in done.html()
    done = run(source, *QUICK, "--set", "marital.ages=[20,44]")
    assert done.row("tmfr", "ml", scenario="rho=1")["flag"] == ""
    assert done.value("tmfr", "ml", scenario="rho=1") == pytest.approx(1)


def test_births_and_years_count_from_the_month_of_first_union(run, tiny_survey):
    done = run(tiny_survey, *QUICK, "--by", "place")

    def rate(term, group="A", field="estimate"):
        return done.value("asmfr", "since_union", term, group, "rho=1", field)

    # Two women turned 20 at the interview: twins and one more birth in their 36 months each.
    assert (rate("15-19"), rate("15-19", field="n")) == (pytest.approx(3 / 6), 6)
    # One birth in 36 months. The other woman married 10 months ago, and gave birth after the window.
    assert rate("20-24") == pytest.approx(12 / 46)
    assert done.row("asmfr", "since_union", "20-24", "B", "rho=1")["flag"] == "no-exposure"
    assert "few-clusters" in done.row("tmfr", "since_union", scenario="rho=1")["flag"]


@pytest.fixture(scope="module")
def demo_job(demo_study):
    study = load_study(demo_study, {"by": [], "marital": {"draws": 1000}})
    return Job(study, read_dataset(study))


@pytest.mark.parametrize("method", ["since_union", "design", "ml", "bayes"])
def test_the_total_from_age_20_lacks_only_the_youngest_group(demo_job, method):
    results = load_analysis("marital").estimate(demo_job).results
    whole, adult = (results.get(TOTAL, TMFR, term, method, "rho=1") for term in ("", "20-44"))
    youngest = results.get(TOTAL, ASMFR, "15-19", method, "rho=1")
    assert adult.estimate == pytest.approx(whole.estimate - 5 * youngest.estimate)
    assert adult.n == pytest.approx(whole.n - youngest.n)


def test_a_short_history_gives_only_what_it_supports(demo_job):
    analysis = load_analysis("marital")

    def cut(months):
        return replace(demo_job, data=replace(demo_job.data, history_months=months, first_births_known=False))

    def given(outcome):
        return {row.key.method for row in outcome.results}, {row.key.scenario for row in outcome.results}

    methods, scenarios = given(analysis.estimate(cut(36)))
    assert "since_union" in methods and "empirical" not in scenarios
    outcome = analysis.estimate(cut(35))
    assert {"since_union", "ml"} & given(outcome)[0] == {"ml"}
    assert "Set rates.months to 35 or less" in ENGLISH.phrase(outcome.notes[0])
    assert analysis.needs(cut(12).data) is None
    assert "12 months" in ENGLISH.phrase(analysis.needs(cut(11).data))


def test_nsfg_has_too_few_teenage_wives_for_the_whole_total_but_gets_a_finding(run, real_data):
    done = run(real_data / "nsfg-2002/study.toml", *QUICK, "--set", "by=[]", "--format", "html")
    assert "too-few-cases" in done.row("tmfr", "ml", scenario="rho=1")["flag"]
    quoted = done.value("tmfr", "since_union", "20-44", scenario="rho=1")
    assert f"would have {quoted:.1f} children at ages 20-44" in done.html()
    assert "TMFR at ages 20-44 under uniform" in done.html() and "Why ρ leaves" not in done.html()
