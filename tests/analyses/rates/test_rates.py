import numpy as np
import pandas as pd
import pytest

from fertreport.analyses.rates.analysis import ANALYSIS
from fertreport.results.measures.rates import EXPOSURE, TFR
from fertreport.studies.simulation.demo_survey import demo_histories
from r_bridge import RCall
from tests.analyses.in_memory import Chaptered, job_of, saved
from tests.validation.agreement import assert_r_agrees

RATES = ("--only", "rates")


def test_dhs_model_file_gives_the_known_figures(run, real_data):
    done = run(real_data / "dhs-model/ZZIR62FL.dta", *RATES)
    assert round(done.value("tfr", "ratio"), 3) == 4.718
    assert round(done.value("tfr", "ratio", field="se"), 3) == 0.180
    assert round(done.value("tfr", "jackknife", field="se"), 3) == 0.217
    assert {row["by"] for row in done.results} == {"", "v024"}


def test_colombia_gives_the_published_tfr(run, real_data):
    done = run(real_data / "wfs-colombia/study.toml", *RATES)
    assert round(done.value("tfr", "ratio"), 2) == 4.53


def agreed(r_session, path, settings):
    job = job_of(path, settings)
    rates = Chaptered(job, "rates")
    assert_r_agrees(job, ANALYSIS, rates.outcome, r_session)
    return rates


@pytest.mark.r
@pytest.mark.parametrize(
    ("file", "by"),
    [
        ("dhs-model/fuller/study.toml", []),
        ("nsfg-2002/study.toml", ["metro"]),
        ("dhs-model/ever-married.csv", ["v025"]),
        ("counts/stratified.csv", ["stratum"]),
    ],
)
def test_r_agrees_on_every_number(real_data, r_session, file, by):
    agreed(r_session, real_data / file, {"by": by})


@pytest.mark.r
def test_r_agrees_on_the_papers_design_in_a_survey(r_session, tmp_path):
    women = demo_histories(clusters_per_stratum=2)
    path = saved(women.assign(size=200 * women.v022), tmp_path)
    settings = {"survey.population": "size", "rates.exposure": "last-year", "by": ["v024"]}
    assert agreed(r_session, path, settings).row(EXPOSURE).estimate == pytest.approx(200 * 55)


@pytest.mark.r
def test_r_agrees_on_tables_at_ages_of_the_users_choice(r_session, tmp_path):
    (given := tmp_path / "asfr.csv").write_text("age,asfr\n15-19,0.05\n20-24,0.2\n25-29,0.15\n30-34,0.1\n")
    assert agreed(r_session, given, {"rates.ages": [20, 29]}).row(TFR).estimate == pytest.approx(1.75)
    counted = agreed(r_session, counts(tmp_path, [300] * 6 + [0]), {"rates.ages": [20, 49]})
    assert counted.row(TFR).flags == ("incomplete",)


@pytest.mark.r
def test_errors_from_cluster_totals_match_a_design_on_the_women(run, r_session, tmp_path):
    women = demo_histories(clusters_per_stratum=3)
    women.to_csv(tmp_path / "women.csv", index=False)
    done = run(tmp_path / "women.csv", *RATES, "--set", "rates.exposure=last-year")
    since = women.filter(regex="^b3_").rsub(women.v008, axis=0)
    table = women[["v005", "v021", "v022"]].assign(b=since.isin(range(1, 13)).sum(axis=1), f=women.v012 < 45)
    script = tmp_path / "women.R"
    script.write_text("""gfr <- function(women) {
        women$f <- as.numeric(women$f)
        design <- survey::svydesign(~v021, strata = ~v022, weights = ~v005, data = women)
        fit <- survey::svyratio(~b, ~f, design)
        residual <- survey::svytotal(~I(b - coef(fit) * f), design, deff = "replace")
        data.frame(se = c(survey::SE(fit)), deft = sqrt(c(survey::deff(residual))))
    }""")
    r = r_session.call(RCall(str(script), "gfr", {"women": {name: table[name].to_numpy() for name in table}}))
    assert done.value("gfr", "ratio", field="se") == pytest.approx(r["se"][0], rel=1e-10)
    assert done.value("gfr_deft", "ratio") == pytest.approx(r["deft"][0], rel=1e-10)


def counts(tmp_path, women, births=10):
    ages = [f"{age}-{age + 4}" for age in range(15, 50, 5)]
    table = pd.DataFrame({"age": ages, "women": women, "births": np.minimum(births, women)})
    table.to_csv(tmp_path / "counts.csv", index=False)
    return tmp_path / "counts.csv"


@pytest.mark.parametrize(
    ("oldest", "flag", "shown"),
    [
        (250, "", ">1.06<"),
        (249, "few-cases", ">(1.06)<"),
        (124, "too-few-cases", ">*<"),
        (0, "incomplete", "0.86†"),
    ],
)
def test_a_total_is_marked_as_its_weakest_part(run, tmp_path, oldest, flag, shown):
    done = run(counts(tmp_path, [350] * 6 + [oldest]), *RATES, "--format", "html")
    assert done.row("tfr", "ratio")["flag"] == flag
    assert done.value("tfr", "ratio") == pytest.approx(5 * (60 / 350 + (10 / oldest if oldest else 0)))
    assert shown in done.html()


def test_a_table_is_not_regrouped_into_ages_that_it_lacks(run, tmp_path):
    done = run(counts(tmp_path, [300] * 7), *RATES, "--set", "rates.width=1")
    assert done.status == 2
    assert "cannot be regrouped" in done.stderr


def test_a_grouping_with_no_factor_of_its_own_says_so(run, real_data):
    done = run(real_data / "dhs-model/ever-married.csv", *RATES, "--by", "v022")
    assert "the factors for the whole sample were used" in done.stderr


@pytest.mark.r
def test_r_agrees_on_a_standard_error_that_cancels_to_zero(r_session, tmp_path):
    """Each age's rate is the same in all three clusters, whatever their weights."""
    lines = ["v005,v008,v011,v021,v022,b3_01,b4_01"]
    for cluster, weight in enumerate((1234567, 765432, 2345671), 1):
        for age in range(17, 50, 5):
            lines += [f"{weight},1400,{1400 - 12 * age - 13},{cluster},1,{born}" for born in ("1390,2", ",")]
    (tmp_path / "alike.csv").write_text("\n".join(lines))
    assert agreed(r_session, tmp_path / "alike.csv", {"survey.births.months": "all"}).row(TFR).se < 1e-7


def test_renamed_groups_keep_their_all_women_factors(run, real_data, tmp_path):
    path = real_data / "dhs-model/ever-married.csv"
    plain = run(path, *RATES, "--by", "v025", out=tmp_path / "plain")
    urban, rural = dict.fromkeys(row["group"] for row in plain.results if row["by"])
    renaming = f'groups.area={{column = "v025", values = {{Town = "{urban}", Country = "{rural}"}}}}'
    renamed = run(path, *RATES, "--by", "area", "--set", renaming)
    assert renamed.value("tfr", "ratio", group="Town") == plain.value("tfr", "ratio", group=urban)
    assert "factors for the whole sample" not in renamed.stderr


@pytest.mark.parametrize(
    ("setting", "cut"),
    [
        ("rates.months=60", set()),
        ("rates.months=120", {"40-44", "45-49", "", "15-49"}),
        ("rates.ages=[10,49]", {"10-14"}),
    ],
)
def test_ages_that_the_survey_sees_only_in_part_are_marked(run, demo_study, setting, cut):
    done = run(demo_study, *RATES, "--set", "by=[]", "--set", "characteristics=[]", "--set", setting)
    rates = [row for row in done.results if row["measure"] in ("asfr", "gfr")]
    assert {row["term"] for row in rates if "truncated" in row["flag"]} == cut


def test_a_total_over_other_ages_names_them(run, tmp_path):
    done = run(counts(tmp_path, [300] * 7), *RATES, "--set", "rates.ages=[20,39]", "--format", "html")
    assert "total fertility rate at ages 20-39 for the year" in done.html()


def test_very_unequal_weights_are_said_to_shorten_the_intervals(run, tmp_path):
    women = demo_histories(clusters_per_stratum=4)
    for heavy, is_said in ((3, False), (40, True)):
        path = saved(women.assign(v005=10**6 * women.v025.map({1: 1, 2: heavy})), tmp_path)
        assert (f"weights vary about {heavy}-fold" in run(path, *RATES).stderr) == is_said


def test_a_window_that_cannot_apply_is_noted(run, tmp_path):
    path = counts(tmp_path, [300] * 7)
    assert "rates.months was not used" in run(path, *RATES, "--set", "rates.months=60").stderr
    assert "rates.months" not in run(path, *RATES).stderr
