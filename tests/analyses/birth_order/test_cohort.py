import re
from dataclasses import replace

import numpy as np
import pytest

from fertreport.analyses.base import Job
from fertreport.analyses.birth_order.analysis import ANALYSIS
from fertreport.estimators.birth_order.cohort import Cohort, Lives
from fertreport.estimators.design import Design
from fertreport.readers import read_dataset
from fertreport.report.english import ENGLISH
from fertreport.results.groups import TOTAL
from fertreport.results.measures.birth_order import CHILDREN, MEAN_AGE, PPR, SIGMA2, TFR, C
from fertreport.results.rows import Results
from fertreport.settings.study import load_study
from fertreport.validation.recomputing import validate

ONLY = ("--only", "birth_order")


@pytest.fixture(scope="module")
def job(demo_study):
    study = load_study(
        demo_study, {"by": [], "characteristics": [], "birth_order.orders": 3, "birth_order.model": "wald"}
    )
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


def changed(job, settings=None, **fields):
    return ANALYSIS.estimate(Job(job.study.model_copy(update=settings), replace(job.data, **fields)))


@pytest.fixture(scope="module")
def outcome(job):
    return ANALYSIS.estimate(job)


def test_a_birth_before_twelve_counts_at_twelve():
    one = np.zeros(1, int)
    lives = Lives.of(one, one + 540, one, one + 130, one + 1, k=1)
    cohort = Cohort(lives, one, Design.clustered(np.ones(1)), one, np.ones(1))
    assert (cohort.rates[0, 0], cohort.rates.sum()) == (1, 1)


def test_observed_figures_are_those_counted_where_lives_are_complete(job):
    """Ten years on, with no more births, every woman of the cohort has lived through all its ages."""
    data, later = job.data, job.study.birth_order.model_copy(update={"min_age": 53})
    results = changed(job, {"birth_order": later}, interview=data.interview + 120).results
    old = data.age >= 43
    parity, weight = np.bincount(data.births.mother, minlength=len(data))[old], data.design.weight[old]
    assert results.get(TOTAL, TFR).estimate == pytest.approx(np.average(parity, weights=weight))
    for size in range(3):
        share, onward = (results.get(TOTAL, each, str(size)) for each in (CHILDREN, PPR))
        assert share.estimate == pytest.approx(np.average(parity == size, weights=weight))
        assert onward.estimate == pytest.approx(weight[parity > size].sum() / weight[parity >= size].sum())
        assert 0 < share.lower < share.estimate < share.upper < 1


def test_normal_intervals_are_the_papers(job, outcome):
    design, normal = (
        each.results.get(TOTAL, TFR) for each in (outcome, changed(job, {"intervals": "normal"}))
    )
    assert normal.upper - normal.estimate == pytest.approx(1.959964 * normal.se)
    assert design.se == normal.se and design.upper > normal.upper


def test_no_childless_woman_in_the_sample_leaves_an_interval_of_some_width(job):
    mothers_young = (job.data.first_birth - job.data.born < 12 * 43) & (
        job.data.first_birth < job.data.interview
    )
    born = np.where(mothers_young, job.data.born, job.data.interview - 12 * 30)
    row = changed(job, born=born).results.get(TOTAL, CHILDREN, "0")
    assert (row.estimate, row.lower, row.upper) == pytest.approx((0, 0, 1 - 0.025 ** (1 / row.n)))


def test_a_cohort_in_few_clusters_is_flagged(job, outcome):
    design = Design.clustered(job.data.design.weight, None, np.arange(len(job.data)) % 6)
    assert "few-clusters" in changed(job, design=design).results.get(TOTAL, MEAN_AGE, "1").flags
    assert "few-clusters" not in outcome.results.get(TOTAL, MEAN_AGE, "1").flags


def test_all_women_factors_add_childless_women_whose_error_is_unknown(job, outcome):
    raised = changed(job, all_women_factors={"": np.full(len(job.data), 1.25)})
    for name, ratio in {(PPR, "0"): 0.8, (PPR, "1"): 1, (MEAN_AGE, "1"): 1, (TFR, ""): 0.8}.items():
        before, after = (each.results.get(TOTAL, *name, "selected") for each in (outcome, raised))
        assert (after.estimate, after.se) == pytest.approx(
            (ratio * before.estimate, ratio * before.se), rel=1e-5
        )
    assert "all-women factors" in ENGLISH.phrase(raised.notes[0])
    for name in ((CHILDREN, "0"), (PPR, "0"), (C, "1")):
        row = raised.results.get(TOTAL, *name)
        assert "rests-on-factors" in row.flags and np.isnan([row.lower, row.upper]).all()
    assert raised.results.get(TOTAL, PPR, "1").lower > 0
    slight = changed(job, all_women_factors={"": np.full(len(job.data), 1.001)})
    assert slight.results.get(TOTAL, CHILDREN, "0").lower > 0


def test_a_short_history_gives_no_cohort(job):
    short = changed(job, history_months=65)
    assert all(np.isnan(row.estimate) and row.flags == ("short-history",) for row in short.results)
    (note,) = short.notes
    assert "does not hold every birth" in ENGLISH.phrase(note)


def test_standard_errors_match_a_stratified_jackknife_of_the_whole_fit(job):
    design, names = job.data.design, [(CHILDREN, "0"), (PPR, "1"), (MEAN_AGE, "2"), (TFR, "")]
    # Few strata of many women each keep the refits quick.
    cluster = np.arange(len(job.data)) % 24
    design = Design.clustered(design.weight, cluster % 3, cluster)

    def rows(weight):
        results = ANALYSIS.estimate(
            Job(job.study, replace(job.data, design=replace(design, weight=weight)))
        ).results
        return [results.get(TOTAL, *name, method) for name in names for method in ("observed", "selected")]

    whole, variance = rows(design.weight), 0
    for left_out in range(24):
        factor = np.where(cluster == left_out, 0, np.where(cluster % 3 == left_out % 3, 8 / 7, 1))
        pairs = zip(rows(design.weight * factor), whole, strict=True)
        variance += 7 / 8 * np.array([part.estimate - row.estimate for part, row in pairs]) ** 2
    assert [row.se for row in whole] == pytest.approx(np.sqrt(variance), rel=0.05)


@pytest.mark.r
def test_r_notices_a_wrong_curve(job, outcome, r_session):
    wrong = outcome.results.get(TOTAL, SIGMA2, "2", "pk1")
    rows = (row._replace(estimate=row.estimate * 1.001) if row is wrong else row for row in outcome.results)
    found = validate(job, {ANALYSIS: replace(outcome, results=Results(rows))}, r_session).comparisons
    assert [each.key for each in found if each.verdict != "agrees"] == [wrong.key]


@pytest.mark.r
@pytest.mark.parametrize("name", ["ZZIR62FL.dta", "ever-married.csv"])
def test_r_agrees_on_every_value_of_the_dhs_files(run, real_data, name):
    done = run(real_data / "dhs-model" / name, *ONLY, "--validate", "require")
    assert (done.status, done.verdicts) == (0, {"agrees"})
    parts = ("estimate", "se", "lower", "upper", "n")
    checked = [
        row for row in done.validation if row["analysis"] == "birth_order" and row["statistic"] in parts
    ]
    assert len(checked) == sum(bool(row[part]) for row in done.results for part in parts)


@pytest.mark.r
def test_r_agrees_on_curves_through_a_handful_of_births(run, real_data):
    """These strata have a spike, several minima within an interval of PK-1, and a width on its bound."""
    small = ("--by", "v022", "--where", "v022 in (3, 7, 17)", "--set", "limits.women=[2, 3]")
    done = run(real_data / "dhs-model/ZZIR62FL.dta", *ONLY, *small, "--validate", "require")
    assert (done.status, done.verdicts) == (0, {"agrees"})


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
    for method in ("observed", "selected"):
        shares = (r for r in done.results if (r["measure"], r["method"]) == ("children", method))
        assert sum(float(r["estimate"]) for r in shares) == pytest.approx(1)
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


def test_the_finding_is_observed_and_the_fitted_tables_are_labelled(run, demo_study):
    done = run(demo_study, *ONLY, "--set", "by=[]", "--format", "html")
    observed, fitted = (
        f"{100 * done.value('children', each, '0'):.1f}% have none" for each in ("observed", "selected")
    )
    text = " ".join(done.html().split())
    assert observed in text and fitted not in text
    assert "parity progression in the fitted model" in text and "not for the population" in text


def test_a_report_of_observed_rates_claims_no_curve(run, demo_study):
    settings = ("--set", "birth_order.model=observed", "--set", "by=[]")
    html = run(demo_study, *ONLY, *settings, "--format", "html").html()
    assert "observed rates of each birth order." in html
    assert not re.search("fitted model|Goodness of fit|run from", html)
