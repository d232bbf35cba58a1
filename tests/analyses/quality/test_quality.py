import re

import pytest

from fertreport.studies.simulation.demo_survey import demo_histories


def test_the_demo_surveys_planted_heaping_is_found(run, demo_study):
    done = run(demo_study, "--only", "quality", "--format", "html", "--set", "by=[]")
    # 15% round their age, so 0.15 + 0.85/5 of ages end in 0 or 5.
    lower, upper = (done.value("whipple", "design", field=side) for side in ("lower", "upper"))
    assert 100 < lower < 500 * (0.15 + 0.85 / 5) < upper
    for measure in ("age_share", "age_gap"):
        assert sum(float(r["estimate"]) for r in done.results if r["measure"] == measure) == pytest.approx(1)
    assert {row["term"] for row in done.results if row["measure"] == "age_gap"} == {"0", "1", "2"}
    for words in ("some ages were rounded", "ages 18-47", "ages 15-43", "rounding and not misreporting"):
        assert words in done.html()


@pytest.mark.r
def test_a_table_of_single_years_by_hand_and_in_r(run, tmp_path):
    rows = (f"{age},{60 if age % 5 == 0 else 10},1" for age in range(15, 45))
    (tmp_path / "ages.csv").write_text("\n".join(["age,women,births", *rows]))
    done = run(tmp_path / "ages.csv", "--only", "quality", "--validate", "require")
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert (done.value("whipple", "design"), done.value("myers", "design")) == pytest.approx((300, 40))


def test_records_set_aside_are_tabled_under_their_released_terms(run, tmp_path):
    women = demo_histories(clusters_per_stratum=2)
    women.loc[:6, "v005"] = 0
    women.to_csv(tmp_path / "women.csv", index=False)
    done = run(tmp_path / "women.csv", "--only", "quality", "--format", "html", "--set", "by=[]")
    assert done.value("set_aside", "count", "Women with a weight of zero") == 7
    assert re.search(r"Women with a weight of zero</th>\s*<td[^>]*>(<[^>]+>)*7", done.html())


def test_ages_that_were_not_rounded_are_not_said_to_be(run, tmp_path):
    demo_histories(clusters_per_stratum=4, share_rounding_age=0).to_csv(tmp_path / "women.csv", index=False)
    done = run(tmp_path / "women.csv", "--only", "quality", "--format", "html", "--set", "by=[]")
    assert "no clear sign that ages were rounded" in done.html()


def test_five_year_groups_cannot_show_heaping(run, tmp_path):
    (tmp_path / "ages.csv").write_text("age,women,births\n15-19,10,1\n20-24,10,1")
    done = run(tmp_path / "ages.csv", "--only", "quality")
    assert done.status == 2 and "single years" in done.stderr
