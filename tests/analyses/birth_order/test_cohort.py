import re
from dataclasses import replace

import numpy as np
import pytest

from fertreport.analyses.base import Job
from fertreport.estimators.birth_order.cohort import Cohort, Lives
from fertreport.estimators.design import Design
from fertreport.readers import read_dataset
from fertreport.report.chapters.birth_order import CHAPTER
from fertreport.results.groups import TOTAL
from fertreport.results.rows import Results
from fertreport.settings.study import load_study
from fertreport.validation.comparison import run_check

ONLY = ("--only", "birth_order")


@pytest.fixture(scope="module")
def job(demo_study):
    study = load_study(demo_study, {"by": [], "birth_order.orders": 3, "birth_order.model": "wald"})
    return Job(study, read_dataset(study))


def test_rates_by_hand():
    """One woman is 43½ and had twins at 20. The other is 45, and gave birth in the month of her interview."""
    born, interview = np.array([1000 - 522, 1000 - 540]), np.array([1000, 1000])
    dates = np.array([born[0] + 245, born[0] + 245, born[0] + 520, 1000])
    lives = Lives.of(born, interview, np.array([0, 0, 0, 1]), dates, np.array([1, 2, 3, 1]), k=2)
    both = np.arange(2)
    cohort = Cohort(lives, both, Design.clustered(np.array([2.0, 1])), both, np.ones(2))
    expected = np.zeros((3, 33))
    expected[:2, 20 - 12], expected[2, 43 - 12] = 2 / 3, 2 / (2 * 0.5 + 1)
    assert cohort.ages.labels[-1] == "44"
    assert cohort.rates == pytest.approx(expected)


def test_all_women_factors_add_childless_women(job):
    factors = {"": np.full(len(job.data), 1.25)}
    plain, raised = map(CHAPTER.estimate, (job, Job(job.study, replace(job.data, all_women_factors=factors))))
    for name, ratio in {("ppr", "0"): 0.8, ("ppr", "1"): 1, ("mean_age", "1"): 1, ("tfr", ""): 0.8}.items():
        before, after = (each.results.get(TOTAL, *name, "selected") for each in (plain, raised))
        assert (after.estimate, after.se) == pytest.approx(
            (ratio * before.estimate, ratio * before.se), rel=1e-5
        )
    assert "all-women factors" in raised.notes[0]


def test_standard_errors_match_a_stratified_jackknife_of_the_whole_fit(job):
    design, names = job.data.design, [("children", "0"), ("ppr", "1"), ("mean_age", "2"), ("tfr", "")]
    # Few strata of many women each keep the refits quick.
    cluster = np.arange(len(job.data)) % 24
    design = Design.clustered(design.weight, cluster % 3, cluster)

    def rows(weight):
        results = CHAPTER.estimate(
            Job(job.study, replace(job.data, design=replace(design, weight=weight)))
        ).results
        return [results.get(TOTAL, *name, "selected") for name in names]

    whole, variance = rows(design.weight), 0
    for left_out in range(24):
        factor = np.where(cluster == left_out, 0, np.where(cluster % 3 == left_out % 3, 8 / 7, 1))
        pairs = zip(rows(design.weight * factor), whole, strict=True)
        variance += 7 / 8 * np.array([part.estimate - row.estimate for part, row in pairs]) ** 2
    assert [row.se for row in whole] == pytest.approx(np.sqrt(variance), rel=0.05)


@pytest.mark.r
def test_r_notices_a_wrong_curve(job, r_session):
    outcome = CHAPTER.estimate(job)
    wrong = outcome.results.get(TOTAL, "sigma2", "2", "pk1")
    rows = (row._replace(estimate=row.estimate * 1.001) if row is wrong else row for row in outcome.results)
    (check,) = CHAPTER.checks(job, replace(outcome, results=Results(rows)), TOTAL)
    assert [each.key for each in run_check(check, r_session) if each.verdict != "agrees"] == [wrong.key]


@pytest.mark.r
@pytest.mark.parametrize("name", ["ZZIR62FL.dta", "ever-married.csv"])
def test_r_agrees_on_every_value_of_the_dhs_files(run, real_data, name):
    done = run(real_data / "dhs-model" / name, *ONLY, "--validate", "require")
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert len(done.validation) == sum(bool(row[part]) for row in done.results for part in ("estimate", "se"))


def test_groups_made_of_regions_are_domains_of_the_survey(run, demo_study, tmp_path):
    regions = run(demo_study, *ONLY, out=tmp_path / "regions")
    first, *others = dict.fromkeys(row["group"] for row in regions.results if row["by"])
    merging = f'groups.zone={{column = "v024", values = {{One = "{first}", Rest = {others}}}}}'
    zones = run(demo_study, *ONLY, "--by", "zone", "--set", merging)
    for field in ("estimate", "se"):
        assert zones.value("tfr", "selected", "", "One", field=field) == regions.value(
            "tfr", "selected", "", first, field=field
        )
    births = sum(regions.value("births", "total", "2", name) for name in others)
    assert zones.value("births", "total", "2", "Rest") == pytest.approx(births)


def test_an_order_with_few_births_is_served_by_its_observed_rates(run, demo_study):
    done = run(demo_study, *ONLY, "--set", "by=[]", "--set", "birth_order.orders=10", "--format", "html")
    assert (done.row("c", "wald", "10")["estimate"], done.row("c", "wald", "10")["flag"]) == (
        "",
        "too-few-births",
    )
    assert done.value("c", "selected", "10") == done.value("c", "observed", "10")
    assert sum(float(r["estimate"]) for r in done.results if r["measure"] == "children") == pytest.approx(1)
    assert "Observed rates stand in" in done.html()
    assert not re.search(r">[^<]*\b(nan|None)\b", done.html())


@pytest.mark.parametrize(
    ("setting", "flag", "words"),
    [
        ("birth_order.min_age=70", "no-women", "no cohort to follow"),
        ("limits.women=[9000,9000]", "too-few-cases", "too few to"),
    ],
)
def test_no_cohort_or_a_tiny_one_is_flagged_and_the_run_goes_on(run, demo_study, setting, flag, words):
    done = run(demo_study, *ONLY, "--set", "by=[]", "--set", setting, "--format", "html")
    assert flag in done.row("tfr", "selected")["flag"]
    assert words in done.html()
    assert "children on average" not in done.html()


@pytest.mark.r
@pytest.mark.parametrize("model", ["gamma", "beta"])
def test_r_agrees_on_curves_whose_parameters_lie_on_a_ridge(run, real_data, model):
    settings = ("--set", "by=[]", "--set", f"birth_order.model={model}")
    done = run(real_data / "nsfg-2002/study.toml", *ONLY, *settings, "--validate", "require")
    assert (done.status, done.verdicts) == (0, {"agrees"})


def test_findings_give_observed_childlessness_beside_the_fitted(run, demo_study):
    done = run(demo_study, *ONLY, "--set", "by=[]", "--format", "html")
    assert "by the curves fitted to each birth order" in done.html()
    assert f"with no curve, leave {100 * (1 - done.value('c', 'observed', '1')):.1f}%" in done.html()


def test_a_report_of_observed_rates_claims_no_curve(run, demo_study):
    html = run(demo_study, *ONLY, "--set", "birth_order.model=observed", "--format", "html").html()
    assert "by the rates of each birth order" in html
    assert not re.search("summed up by a curve|Fitted curves|fitted estimates", html)
