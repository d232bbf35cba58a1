import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fertreport.analyses import load_analysis
from fertreport.analyses.fecundability import fitting
from fertreport.estimators.fecundability.fit import fit_waits
from fertreport.readers import read_dataset
from fertreport.report.english import ENGLISH
from fertreport.settings.study import load_study
from fertreport.studies.simulation.demo_survey import demo_histories
from fertreport.studies.simulation.population import ALPHA, THETA

ONLY = ("--only", "fecundability")
WITH_R = (*ONLY, "--validate", "require")
WEIGHTED = ("--set", "fecundability.weighted=true")
INTERVIEW = 1500
AWKWARD_GROUPS = """group,months,count,censored
empty,3,0,0
one,4,1,0
equal,7,60,0
at once,0,30,0
two peaks,0,20,0
two peaks,40,25,0
"""
CENSORED_GROUPS = "nobody,6,40,1\nfirst month,0,30,0\nfirst month,9,30,1\nunseen,0,3,1\n"


def write(tmp_path, text):
    (tmp_path / "waits.csv").write_text(text)
    return tmp_path / "waits.csv"


def survey_of(tmp_path, women):
    """From (age, married now, months since marriage, months since first birth)."""
    age, married, marriage, birth = np.array(women, float).T
    columns = {"v005": 1, "v008": INTERVIEW, "v011": INTERVIEW - 12 * age, "v502": married}
    columns |= {"v509": INTERVIEW - marriage, "b3_01": INTERVIEW - birth}
    pd.DataFrame(columns).to_csv(tmp_path / "women.csv", index=False)
    return tmp_path / "women.csv"


def text_of(html):
    return " ".join(re.sub(r"<style.*?</style>|<svg.*?</svg>|<[^>]+>", " ", html, flags=re.S).split())


def test_each_rule_removes_the_women_beyond_its_edge(run, tmp_path):
    women = [
        (25, 1, 20, 11),  # X = 0
        (25, 1, 60, 51),  # married and conceived 60 months ago
        (40, 1, 200, 11),  # X = 180
        (25, 1, 9, np.nan),  # X ≥ 1
        (25, 1, 8, np.nan),
        (25, 1, 20, 12),
        (40, 1, 201, 11),
        (25, 1, 61, 52),
        (25, 2, 20, 5),
        (25, 1, np.nan, 5),
    ]
    done = run(survey_of(tmp_path, women), *ONLY)

    def removed(method):
        rows = (r for r in done.results if (r["measure"], r["method"]) == ("removed", method))
        return {row["term"]: float(row["estimate"]) for row in rows if float(row["estimate"])}

    shared = {"not-married": 1, "bad-dates": 1, "premarital": 1}
    assert removed("ml") == shared | {"not-conceived": 2, "long-wait": 1, "early-conception": 1}
    assert removed("censored") == shared | {"early-marriage": 3, "no-exposure": 1}
    assert done.value("mean_wait", "observed") == 60
    assert done.value("theta", "censored") == pytest.approx(2 / 3)
    assert done.value("theta", "ml", "20+", field="n") == 3


@pytest.mark.parametrize("options", [(), WEIGHTED])
def test_the_censored_fit_recovers_the_demo_surveys_truth(run, tmp_path, options):
    women = demo_histories(seed=1, clusters_per_stratum=250, share_rounding_age=0)
    women.to_csv(tmp_path / "women.csv", index=False)
    done = run(tmp_path / "women.csv", *ONLY, *options)
    se = done.value("theta", "censored", field="se")
    assert se < 0.03 * THETA
    assert done.value("theta", "censored") == pytest.approx(THETA, abs=2.5 * se)
    assert done.value("alpha", "censored") == pytest.approx(
        ALPHA, abs=2.5 * done.value("alpha", "censored", field="se")
    )


def test_weights_act_as_counts_on_estimates_but_their_scale_changes_nothing(run, tmp_path):
    women = demo_histories(seed=2, clusters_per_stratum=4).assign(v005=lambda w: 1 + w.v025)

    def fitted(frame, *options):
        frame.to_csv(tmp_path / "women.csv", index=False)
        done = run(tmp_path / "women.csv", *ONLY, *options)
        methods = ("geometric", "moments", "ml", "censored")
        return np.array([[done.value("theta", m, field=f) for m in methods] for f in ("estimate", "se")])

    weighted = fitted(women, *WEIGHTED)
    copies = women.loc[women.index.repeat(women.v005)]
    assert weighted[0] == pytest.approx(fitted(copies.assign(caseid=range(len(copies))))[0], rel=1e-8)
    assert weighted == pytest.approx(fitted(women.assign(v005=women.v005 * 1000), *WEIGHTED), rel=1e-8)


def test_awkward_groups_get_flagged_rows(run, tmp_path):
    done = run(write(tmp_path, AWKWARD_GROUPS + CENSORED_GROUPS), "--by", "group")
    expected = {
        "empty": ("no-women", ""),
        "one": ("too-few-cases", "0.2"),
        "equal": ("equal-waits", "0.125"),
        "at once": ("geometric-limit", "1"),
        "nobody": ("no-conceptions", ""),
        "first month": ("not-identified", ""),
        "unseen": ("no-women", ""),
    }
    for group, (flag, theta) in expected.items():
        row = done.row("theta", "censored", group=group)
        assert flag in row["flag"]
        assert row["estimate"].removesuffix(".0") == theta
        assert done.row("alpha", "censored", group=group)["estimate"] == ""
    assert {row["method"] for row in done.results} == {"censored"}


@pytest.mark.parametrize("table", [AWKWARD_GROUPS, AWKWARD_GROUPS + CENSORED_GROUPS])
def test_reports_of_awkward_groups_are_clean(run, tmp_path, table):
    done = run(write(tmp_path, table), "--by", "group", "--format", "html")
    pages = {path.stem: text_of(path.read_text(encoding="utf-8")) for path in done.out.rglob("*.html")}
    assert not any(re.search(r"\b(nan|None|inf)\b|−0\.0+\b", text) for text in pages.values())
    assert "Too few women" in pages["one"] and "0.2000" not in pages["one"]
    assert "At the geometric limit" in pages["equal"]
    assert "fits the waits poorly" in pages["equal"] and "poorly" not in pages["at-once"]
    assert ("censored fit alone" in pages["report"]) == ("nobody" in table)


@pytest.mark.parametrize("options", [(), WEIGHTED])
def test_a_surveys_report_holds_the_chapter(run, demo_study, options):
    done = run(demo_study, *ONLY, "--by", "v025", "--format", "html", *options)
    text = text_of(done.html())
    for words in (
        "Selection of women",
        "Fitted distribution",
        "Observed and fitted",
        "contraception",
        "lost",
    ):
        assert words in text
    assert f"{done.value('theta', 'ml'):.4f}" in text
    assert ("unweighted, and their errors" in text) == (not options)


@pytest.mark.r
@pytest.mark.parametrize("options", [(), WEIGHTED])
def test_a_survey_with_nobody_in_either_sample_still_reports(run, tmp_path, options):
    women = survey_of(tmp_path, [(40, 2, 200, 30), (30, 1, 100, 99)])
    done = run(women, *WITH_R, "--format", "html", *options)
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert "no-women" in done.row("theta", "ml")["flag"]
    assert "Too few women" in done.html()


def test_settings_change_the_terms_and_the_sample(run, demo_study):
    usual = run(demo_study, *ONLY).value("women", "ml", "kept")
    done = run(
        demo_study, *ONLY, "--set", "fecundability.marriage_ages=[18,19]", "--set", "fecundability.months=24"
    )
    assert {row["term"] for row in done.results if row["measure"] == "theta"} == {"", "<18", "18", "19+"}
    assert done.value("women", "ml", "kept") < usual / 2
    assert run(demo_study, "--set", "fecundability.marriage_ages=[20,18]").status == 2


@pytest.mark.r
@pytest.mark.parametrize("table", [AWKWARD_GROUPS, AWKWARD_GROUPS + CENSORED_GROUPS])
def test_r_agrees_on_awkward_groups(run, tmp_path, table):
    done = run(write(tmp_path, table), "--by", "group", *WITH_R)
    assert (done.status, done.verdicts) == (0, {"agrees"})


@pytest.mark.r
def test_r_agrees_on_design_based_errors(run, demo_study):
    done = run(demo_study, "--by", "v024", *WITH_R, *WEIGHTED, "--set", "fecundability.where=v025 = 1")
    assert "few-clusters" in done.row("between_groups_p", "censored", "v024")["flag"]
    assert done.verdicts == {"agrees"}
    assert "survey::svyrecvar" in {row["r_function"] for row in done.validation if row["statistic"] == "se"}


@pytest.mark.r
def test_r_disagrees_with_a_fit_that_stops_short(run, tmp_path, monkeypatch):
    def stopped_short(tables, confidence):
        fits = fit_waits(tables, confidence)
        fits.loglik[:] -= 0.001
        return fits

    monkeypatch.setattr(fitting, "fit_waits", stopped_short)
    done = run(write(tmp_path, AWKWARD_GROUPS + CENSORED_GROUPS), *WITH_R)
    assert done.status == 3
    assert "loglik" in {row["measure"] for row in done.validation if row["verdict"] == "differs"}


@pytest.mark.r
@pytest.mark.parametrize("source", ["dhs-model/ZZIR62FL.dta", "nsfg-2002/study.toml"])
def test_r_agrees_on_real_surveys(run, real_data, source):
    done = run(real_data / source, *WITH_R)
    assert done.verdicts == {"agrees"}
    assert "VGAM::vglm" in {row["r_function"] for row in done.validation if row["group"] == "Total"}
    assert sum(
        row["statistic"] == "estimate" and row["analysis"] != "data" for row in done.validation
    ) == sum(bool(r["estimate"]) for r in done.results)


@pytest.mark.r
def test_smokers_conceive_more_slowly(run, real_data):
    done = run(real_data / "waits/smoking.csv", "--by", "smoking", *WITH_R)
    assert done.verdicts == {"agrees"}
    assert [round(done.value("theta", "censored", group=g), 3) for g in ("nonsmoker", "smoker")] == [
        0.408,
        0.275,
    ]
    assert done.value("between_groups_p", "censored", "smoking") < 0.01


def test_a_condition_is_one_more_rule_of_selection(run, demo_study):
    urban = run(demo_study, *ONLY, "--by", "v025").value("theta", "censored", group="Urban")
    done = run(demo_study, *ONLY, "--set", "fecundability.where=v025 = 'urban'", "--format", "html")
    assert done.value("theta", "censored") == pytest.approx(urban)
    assert done.value("removed", "censored", "condition") > 0
    assert "counts only women who meet the condition v025" in done.html()
    refused = run(demo_study, *ONLY, "--set", "fecundability.where=v999 = 1")
    assert refused.status == 2 and "fecundability.where" in refused.stderr


def test_a_condition_that_drops_every_censored_row_allows_all_the_estimates(run, tmp_path):
    source = write(tmp_path, "pill,months,count,censored\n0,0,30,0\n0,3,20,0\n1,2,9,0\n1,6,5,1\n")
    done = run(source, "--set", "fecundability.where=pill = 0")
    assert (done.value("women", "ml", "kept"), done.value("mean_wait", "observed")) == (50, 1.2)


def test_the_finding_names_what_keeps_the_pace_from_being_biological(run, real_data):
    done = run(real_data / "dhs-model/fuller/ZZIR62FL.dta", *ONLY, "--by", "v025", "--format", "html")
    finding = re.search(r"started at a pace.*?imputed", text_of(done.html()))[0]
    for words in ("unweighted", "contraception", "37% of married women", "62% were imputed"):
        assert words in finding
    assert "clear difference" not in done.html() and "more than chance" not in done.html()


def test_groups_are_called_different_only_after_a_test(run, tmp_path):
    def report(slower):
        rows = [
            f"{name},{wait},{count}"
            for name, waits in (("a", (0, 2, 5)), ("b", slower))
            for wait, count in zip(waits, (40, 30, 20), strict=True)
        ]
        return run(
            write(tmp_path, "\n".join(["group,months,count", *rows])), "--by", "group", "--format", "html"
        ).html()

    assert "no clear difference by group" in report((0, 2, 6))
    assert "differ by group more than chance" in report((3, 9, 20))


def test_a_history_without_first_births_gives_no_waits(demo_study):
    survey = replace(read_dataset(load_study(demo_study)), history_months=60, first_births_known=False)
    assert "first birth" in ENGLISH.phrase(load_analysis("fecundability").needs(survey))
