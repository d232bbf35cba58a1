"""`rates.end`, which moves the current rates and the history's periods alike."""

from dataclasses import replace

import numpy as np
import pytest

from fertreport.analyses.base import Job
from fertreport.readers import read_dataset
from fertreport.settings.study import load_study
from tests.analyses.in_memory import Chaptered, job_of

BOTH = ("--only", "rates,history", "--by", "", "--set", "characteristics=[]")


def test_both_chapters_count_the_months_named(run, demo_study):
    done = run(
        demo_study, *BOTH, "--set", "rates.end=2021-12", "--set", "rates.months=60", "--format", "html"
    )
    survey = read_dataset(load_study(demo_study))
    months, weight, births = np.arange(12 * 117 + 1, 12 * 122 + 1), survey.design.weight, survey.births
    years = weight @ ((months - survey.born[:, None]) // 60 == 4).sum(axis=1) / 12
    counted = np.isin(births.date, months) & ((births.date - survey.born[births.mother]) // 60 == 4)
    for scenario in ("", "0-4"):
        rate = done.value("asfr", "ratio", "20-24", scenario=scenario)
        assert rate == pytest.approx(weight[births.mother[counted]].sum() / years)
        assert "truncated" in done.row("asfr", "ratio", "40-44", scenario=scenario)["flag"]
    assert "5 years to the end of December 2021" in done.html()
    assert "2012–2016" in done.html()


@pytest.mark.parametrize("analysis", ["rates", "history"])
def test_the_month_is_gregorian_in_any_calendar(demo_study, analysis):
    job, ahead = job_of(demo_study, {"rates.end": "2024-03", "by": ["v025"], "characteristics": []}), 681
    survey = job.data
    births = replace(survey.births, date=survey.births.date + ahead)
    dates = {"interview": survey.interview + ahead, "born": survey.born + ahead}
    shifted = replace(survey, births=births, calendar_offset=-ahead, **dates)
    plain, moved = (Chaptered(Job(job.study, each), analysis) for each in (survey, shifted))
    np.testing.assert_array_equal(*([row.estimate for row in each.results] for each in (plain, moved)))
    assert "interviewed in or before March 2024" in moved.notes


@pytest.mark.parametrize("analysis", ["rates", "history"])
@pytest.mark.parametrize(
    ("settings", "message"),
    [
        (["rates.end=2030-01"], "or earlier"),
        (["rates.end=1960-01"], "had reached age 15"),
        (["rates.end=2014"], 'such as "2014-12"'),
        (["rates.end=2014-13"], 'such as "2014-12"'),
        (["rates.end=2020-12", "rates.exposure=last-year"], "one of the two settings"),
    ],
)
def test_an_end_that_cannot_work_is_explained(run, demo_study, analysis, settings, message):
    done = run(demo_study, "--only", analysis, *(word for each in settings for word in ("--set", each)))
    assert done.status == 2
    assert "rates.end" in done.stderr and message in done.stderr


def test_a_counts_table_has_no_dates_to_move(run, tmp_path):
    (table := tmp_path / "counts.csv").write_text("age,women,births\n15-19,300,20\n20-24,300,60\n")
    done = run(table, "--set", "rates.end=2020-12")
    assert done.status == 2 and "has no dates" in done.stderr


def test_findings_say_when_an_early_end_loses_the_oldest_ages(demo_study):
    job = job_of(demo_study, {"rates.end": "2013-12", "by": ["v025"], "limits.woman_years": [0, 0]})
    findings = [each for name in ("rates", "history") for each in Chaptered(job, name).part("findings")]
    assert "do not cover every age from 15 to 49 in the 3 years to the end of December 2013" in findings[0]
    assert findings[-1].endswith("Some ages were not observed.")
