import re

from lxml import html

from fertreport.studies.simulation.demo_survey import demo_histories


def test_a_condition_is_stated_under_every_table(run, demo_study):
    arguments = ("--only", "rates", "--by", "", "--characteristics", "", "--format", "html")
    page = html.fromstring(run(demo_study, *arguments, "--where", "v190 <= 2").html())
    assert page.find_class("subtitle")[0].text == "All selected women (v190 <= 2)"
    tables = [each.text_content() for each in page.find_class("table")]
    assert len(tables) > 3
    assert all("Only women who meet this condition: v190 <= 2" in table for table in tables)
    assert not any(re.search("whole sample", table, re.I) for table in tables)


def test_a_finding_does_not_call_the_selected_women_the_whole_sample(run, demo_study):
    arguments = ("--only", "rates,marital", "--by", "v025", "--characteristics", "", "--format", "html")
    done = run(demo_study, *arguments, "--where", "v190 <= 4", "--set", "limits.woman_years=[5,10]")
    findings = " ".join(each.text_content() for each in html.fromstring(done.html("v025/rural")).iter("li"))
    assert findings.count("for the selected sample") == 2
    assert "whole sample" not in findings


def test_a_long_standard_label_gets_its_short_word_whatever_the_column_is_called(run, tmp_path):
    women = demo_histories(clusters_per_stratum=2).assign(place=lambda each: each.v025)
    labels = {"place": "Type of place of residence"}
    women.to_stata(tmp_path / "women.dta", write_index=False, variable_labels=labels)
    page = run(tmp_path / "women.dta", "--only", "rates", "--by", "place", "--format", "html").html()
    assert "Fertility, by residence," in page
