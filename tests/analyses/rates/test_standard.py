"""The rows of a DHS report beside the TFR, and what a short history or a table of rates leaves of them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from fertreport.analyses.base import Job
from fertreport.analyses.rates_sample import rates_sample
from fertreport.data.answers import Members, Question
from fertreport.data.survey import Choices
from fertreport.estimators.wanted import living_at_conception
from fertreport.results.groups import TOTAL
from fertreport.results.measures.rates import (
    ASFR_MPE,
    CBR,
    COMPLETED,
    EXPOSURE,
    GFR,
    PREGNANT,
    RATES,
    TFR,
    WANTED_TFR,
)
from tests.analyses.in_memory import Chaptered, job_of


@pytest.fixture(scope="module")
def job(demo_study):
    return job_of(demo_study, {"by": ["v024"], "characteristics": ["v025"]})


@pytest.fixture(scope="module")
def rates(job):
    return Chaptered(job, "rates")


def changed(job, **changes):
    return Chaptered(Job(job.study, replace(job.data, **changes)), "rates")


def with_ideal(job, ideal):
    births = job.data.births
    answers = {Question.ALIVE: np.ones(len(births.date)), Question.MONTHS_LIVED: np.zeros(len(births.date))}
    ideal = {Question.IDEAL_CHILDREN: np.broadcast_to(ideal, len(job.data))}
    return changed(job, answers=ideal, births=replace(births, answers=answers))


def test_a_characteristic_within_a_group_is_the_crossed_domain(rates, demo_study):
    crossed = Chaptered(job_of(demo_study, {"by": ["v024*v025"], "characteristics": []}), "rates")
    for group in crossed.job.data.groups[1:]:
        assert rates.results.get(group, TFR) == crossed.results.get(group, TFR)
        assert rates.results.get(group, RATES["tfr"].bias) is None


def test_current_fertility_stands_by_residence_within_a_group(rates):
    region = rates.job.data.groups[1].name
    table = rates.table("Age-specific and total", focus=region)
    shown = dict(
        zip(
            (each.label for each in table.columns),
            next(r for r in table.rows if r.label == "TFR").cells,
            strict=True,
        )
    )
    for head, group in (("Rural", f"{region} / Rural"), ("Rate", region), ("Whole sample", "Total")):
        assert shown[head].value == rates.row(TFR, group=group).estimate


def test_corrected_product_errors_add_up_to_that_of_the_corrected_tfr(rates):
    rows = [row for row in rates.results.of(TOTAL) if row.key.method == "corrected"]
    squares, products = (
        sum(row.estimate for row in rows if row.measure == each) for each in (RATES["asfr"].mse, ASFR_MPE)
    )
    assert 25 * (squares + 2 * products) == pytest.approx(
        rates.row(TFR, method="corrected").se ** 2, rel=1e-10
    )


def test_a_mics_file_prints_the_gfr_over_ages_15_to_49(rates, job):
    wide = rates.row(GFR, "15-49").estimate
    assert wide * rates.row(EXPOSURE).estimate == pytest.approx(
        rates.row(GFR).estimate * rates.row(EXPOSURE, "15-44 (GFR)").estimate
    )
    table = changed(job, choices=Choices(layout="mics")).table("Age-specific and total")
    assert next(row for row in table.rows if row.label == "GFR").cells[2].value == 1000 * wide
    assert "women aged 15-49" in table.notes[0]


def test_children_alive_at_a_conception():
    mother, date = np.array([0, 0, 0, 0, 0, 1]), np.array([100, 120, 150, 180, 180, 200])
    last_alive = np.array([141, 140, np.inf, 180, np.inf, np.inf])
    assert living_at_conception(mother, date, last_alive, np.arange(6)).tolist() == [0, 1, 1, 1, 2, 0]


def test_wanted_fertility_runs_from_nothing_to_the_tfr(job, rates):
    tfr, everything, nothing = rates.row(TFR), with_ideal(job, np.inf), with_ideal(job, 0.0).row(WANTED_TFR)
    assert everything.row(WANTED_TFR)[1:6] == pytest.approx(tfr[1:6])
    assert nothing.estimate == nothing.lower == 0 < nothing.upper < 0.1


def test_women_who_were_not_asked_leave_the_wanted_rate(job):
    rural = job.data.grouping("v025").codes == job.data.grouping("v025").names.index("Rural")
    found = with_ideal(job, np.where(rural, np.inf, np.nan))
    assert found.row(WANTED_TFR).estimate == pytest.approx(found.row(TFR, group="Rural").estimate)
    assert "no-exposure" in found.row(WANTED_TFR, group="Urban").flags


def test_a_lacking_question_is_named(job):
    text = " ".join(getattr(each, "text", "") for each in changed(job, answers={}).part("blocks"))
    assert "Wanted fertility is not given" in text and "ideal_children" in text


def test_pregnancies_and_family_size_are_weighted_means(job):
    survey = job.data
    pregnant = np.where(survey.age == 20, np.nan, survey.age < 25)
    found, weight, older = (
        changed(job, answers={Question.PREGNANT: pregnant}),
        survey.design.weight,
        survey.age >= 40,
    )
    assert found.row(PREGNANT.value).estimate == pytest.approx(
        np.average(survey.age < 25, weights=weight * (survey.age != 20))
    )
    born = np.bincount(survey.births.mother, minlength=len(survey))
    assert found.row(COMPLETED.value, "40-49").estimate == pytest.approx(
        np.average(born, weights=weight * older)
    )


def test_the_crude_birth_rate_and_its_error_match_a_jackknife(job):
    survey, rng = job.data, np.random.default_rng(2)
    design, people, tallies = survey.design, 9000, rates_sample(survey, job.study.rates).tallies
    cluster = rng.integers(len(design.stratum), size=people)
    female, age = rng.random(people) < 0.2 + 0.2 * (cluster % 4), rng.integers(80, size=people).astype(float)
    women_by_age = female[:, None] & (age[:, None] // 5 == np.arange(3, 10))

    def crude(by_cluster):
        weight = design.weight * by_cluster[design.cluster]
        shares = np.average(women_by_age, axis=0, weights=by_cluster[cluster])
        return shares @ ((weight @ tallies.births) / (weight @ tallies.exposure))

    members = Members(np.ones(people), cluster, female, age, {TOTAL: np.arange(people)})
    found, units = changed(job, members=members), np.eye(len(design.stratum))
    assert found.row(CBR).estimate == pytest.approx(crude(np.ones(len(units))))
    assert found.row(CBR, group="Rural") is None
    # The infinitesimal jackknife: how far a little more weight on each cluster moves the estimate.
    moves = pd.Series([(crude(1 + 1e-6 * unit) - crude(1 - 1e-6 * unit)) / 2e-6 for unit in units])
    strata = moves.groupby(design.stratum)
    assert found.row(CBR).se == pytest.approx(np.sqrt((strata.var() * strata.size()).sum()))


def test_a_history_of_five_years_gives_current_rates_and_no_family_size(job, rates):
    short = changed(job, history_months=36)
    assert short.row(TFR) == rates.row(TFR)
    assert short.row(COMPLETED.value, "40-49") is None and short.row(WANTED_TFR) is None


def test_a_history_shorter_than_the_window_gives_no_rate(job):
    short = changed(job, history_months=35)
    assert all(np.isnan(row.estimate) and row.flags == ("short-history",) for row in short.results)
    assert "rates.months = 35" in short.notes
    assert short.part("findings")[0].startswith("No fertility rate is given")
    assert not [*short.part("blocks"), *short.part("indicators"), *short.part("sampling_errors")]


def test_rates_alone_are_added_up_without_errors(run, tmp_path):
    rows = [
        f"{land},{age}-{age + 4},{rate}"
        for land, rate in (("A", 0.1), ("B", 0.06))
        for age in range(15, 50, 5)
    ]
    (table := tmp_path / "asfr.csv").write_text("\n".join(["country,age,asfr", *rows]))
    done = run(table, "--only", "rates", "--by", "country", "--format", "html")
    assert [done.value("tfr", "ratio", group=each) for each in "AB"] == pytest.approx([3.5, 2.1])
    assert {(row["se"], row["lower"], row["n"]) for row in done.results} == {("", "", "")}
    assert "Total" not in {row["group"] for row in done.results}
    assert "no standard errors" in done.html() and "Standard error" not in done.html("country/a")
