"""Files in which every record is possible and the rates are wrong, and sound ones that must pass."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from tests.readers.forms import plain_csv, read
from tests.readers.survey.populations import (
    DATES,
    birth_order,
    birth_rows,
    keeping,
    months_ago,
    moved,
    population,
    with_dates,
)
from tests.readers.surveys import cautions, notes, survey_of

SLOT = np.arange(len(DATES))


@pytest.fixture(scope="module")
def whole():
    return population()


def kinds(survey):
    """The cautions' keys. Each must also go into words."""
    assert len(cautions(survey)) >= 80 * len(survey.about.cautions)
    inner = (dict(caution.values).get("caution", caution) for caution in survey.about.cautions)
    return [caution.key.removeprefix("cautions.") for caution in inner]


def with_men(women, **sexes):
    men = women[::2].drop(columns=[*DATES, "v201"]).assign(caseid=lambda each: each.caseid + 10_000)
    return pd.concat(
        [each.assign(**{n: pair[at] for n, pair in sexes.items()}) for at, each in enumerate((women, men))]
    )


@pytest.mark.parametrize(
    "made",
    [
        {"marry_at": 16.5, "wanted": 11, "chance": 0.06},
        {"marry_at": 32, "wanted": 1.4, "chance": 0.03, "trend": lambda ago: 0.4 + max(ago, 0) / 150},
        {"wanted": 2.3, "chance": 0.06},
        {"wanted": 9, "chance": 0.06, "trend": lambda ago: min(1, 0.12 + max(ago - 30, 0) / 150)},
        {"trend": lambda ago: 0.35 if 30 < ago < 70 else 1},
    ],
    ids=["very high", "very low", "early and low", "a steep fall", "a famine"],
)
def test_sound_surveys_and_their_parts_get_no_caution(made):
    women = population(**made)
    age = (women.v008 - women.v011) // 12
    samples = (women.sample(size, random_state=size) for size in (3, 30, 300))
    for part in (women, women[age < 25], women[age >= 40], *samples):
        survey = survey_of(part)
        assert (kinds(survey), survey.history_months, survey.first_births_known) == ([], None, True)


def test_the_largest_families_of_a_large_survey_are_no_heap(whole):
    largest = whole[whole.v201 == whole.v201.max()].sample(45, replace=True, random_state=0)
    assert kinds(survey_of(pd.concat([whole, largest]).drop(columns=["caseid", "v201"]))) == []


def test_a_stated_count_may_be_open_ended(whole):
    assert kinds(survey_of(whole.assign(v201=whole.v201.clip(upper=4)))) == []


def test_an_odd_domain_of_a_sound_file_gets_no_caution(whole):
    assert kinds(survey_of(whole, where="v201 = 1")) == []


def test_an_ever_married_sample_needs_its_factors(whole):
    age = (whole.v008 - whole.v011) // 12
    wives = whole.assign(awfactt=100 / whole.v509.notna().groupby(age).transform("mean")).dropna(
        subset="v509"
    )
    assert kinds(survey_of(wives)) == []
    assert kinds(survey_of(wives.drop(columns="awfactt"))) == ["ever_married"]
    assert kinds(survey_of(wives.drop(columns=["awfactt", "v509"]))) == ["few_young_women"]


@pytest.mark.parametrize(
    ("kept", "kind", "months", "first_known"),
    [
        (lambda w: months_ago(w) <= 36, "short_history", 36, False),
        (lambda w: months_ago(w) < 66, "short_history", 65, False),
        (lambda w: months_ago(w) <= 180, "short_history", 180, False),
        (lambda w: w[DATES] >= w.v008.min() - 62, "short_history", 62, False),
        (lambda w: (months_ago(w) < 66) | (SLOT == 0), "short_history", 65, False),
        (lambda w: SLOT == 0, "latest_births", 12, False),
        (lambda w: SLOT < 2, "latest_births", 36, False),
        (lambda w: (SLOT == 0) | (birth_order(w) == 1), "first_and_latest_births", 12, True),
        (lambda w: birth_order(w) == 1, "earliest_births", 0, True),
    ],
)
@pytest.mark.parametrize("stated", [False, True])
def test_the_reach_of_a_history_is_found(whole, kept, kind, months, first_known, stated):
    women = keeping(whole, kept(whole))
    survey = survey_of(women.assign(v201=whole.v201) if stated else women)
    assert (kinds(survey), survey.history_months, survey.first_births_known) == ([kind], months, first_known)
    if months:
        recent = survey.interview[survey.births.mother] - survey.births.date <= months
        assert recent.sum() >= 0.98 * (months_ago(whole) <= months).sum()


def test_one_older_birth_does_not_hide_a_short_history_where_families_are_small():
    women = population(marry_at=24, wanted=2)
    survey = survey_of(keeping(women, (months_ago(women) < 66) | (birth_order(women) == 1)))
    assert kinds(survey) == ["one_earlier_birth"] and 55 < survey.history_months <= 65


def test_the_user_may_state_the_reach(whole):
    short = keeping(whole, months_ago(whole) < 66)
    stated = survey_of(short, survey__births__months=60)
    assert (kinds(stated), stated.history_months) == ([], 60) and "whole for 60 months" in notes(stated)
    assert kinds(survey_of(short, survey__births__months=120)) == ["short_history"]
    overruled = survey_of(short, survey__births__months="all")
    assert (kinds(overruled), overruled.history_months) == (["short_history"], None)
    assert "withheld" not in cautions(overruled) and "withheld" in cautions(survey_of(short))


def _by_chance(women, share):
    return np.random.default_rng(1).random((len(women), len(DATES))) < share


def _with_losses(women):
    dates = women[DATES].to_numpy(copy=True)
    dates[:, -1] = np.where(_by_chance(women, 0.2)[:, 0], dates[:, 0] - 4, np.nan)
    return with_dates(women, dates)


@pytest.mark.parametrize(
    ("spoil", "kind"),
    [
        (lambda w: keeping(w, _by_chance(w, 0.9)).assign(v201=w.v201), "fewer_than_stated"),
        (_with_losses, "more_than_stated"),
        (lambda w: _with_losses(w).drop(columns="v201"), "impossible_intervals"),
        (lambda w: keeping(w, months_ago(w) > 9), "recent_gap"),
        (lambda w: w.assign(v008=w.v008 + 92), "recent_gap"),
        (lambda w: keeping(w, _by_chance(w, 0.97 ** (np.nan_to_num(months_ago(w)) / 3))), "low_parity"),
        (lambda w: keeping(w, _by_chance(w, (np.nan_to_num(months_ago(w)) + 10) / 300)), "high_parity"),
        (
            lambda w: w.assign(v011=w.v011 + 92).query("v011 < v008 - 100 and not b3_01 < v011"),
            "impossible_ages",
        ),
        (lambda w: w[w.v201 > 0].drop(columns="v509"), "mothers_only"),
        (with_men, "many_childless"),
        (lambda w: keeping(w, (w[["v021"]] > 6).to_numpy()), "birthless_clusters"),
        (
            lambda w: w.assign(b3_01=w.b3_01.mask(w.index % 7 == 0, 9998)).drop(columns="v201"),
            "births_set_aside",
        ),
        (lambda w: w.assign(v005=w.v005 * np.where(months_ago(w)[:, 1] < 36, 30, 1)), "high_total"),
        (lambda w: w.assign(v005=w.v005 * np.where(months_ago(w)[:, 0] <= 36, 0.001, 1)), "low_rates"),
    ],
)
def test_each_fault_gets_its_caution_and_withholds_nothing(whole, spoil, kind):
    survey = survey_of(spoil(whole))
    assert kind in kinds(survey) and survey.history_months is None


@pytest.mark.parametrize("stated", [False, True])
def test_a_history_that_is_short_in_one_region(whole, stated):
    women = keeping(whole, (months_ago(whole) <= 60) | (whole[["v021"]] > 15).to_numpy())
    women = women.assign(v201=whole.v201) if stated else women
    survey = survey_of(women)
    assert (kinds(survey), survey.history_months) == (["in_clusters"], 60)
    assert "of the clusters" in cautions(survey)
    assert survey_of(women, where="v024 = 2").history_months is None


def test_leaving_out_those_who_were_not_asked_is_a_cure(whole):
    both = with_men(whole, asked=(1, 0))
    assert kinds(survey_of(both, where="asked = 1")) == []
    assert kinds(survey_of(both, where="v024 = 1")) == ["many_childless"]
    partial = keeping(whole, (whole[["v021"]] > 6).to_numpy())
    assert kinds(survey_of(partial, where="v021 > 6")) == []
    assert kinds(survey_of(partial, where="v024 = 1")) == ["birthless_clusters"]


def test_a_rate_that_no_population_has_had(whole):
    early = (whole.b3_01 < whole.v011 + 12 * 20) & (months_ago(whole)[:, 0] <= 36)
    assert kinds(survey_of(whole.assign(v005=whole.v005 * np.where(early, 300, 1)))) == ["high_rate"]


@pytest.mark.parametrize(
    ("column", "codes", "cure"),
    [
        ("sex", (2, 1), "sex = 2"),
        ("Gender", ("F", "M"), "Gender = 'F'"),
        ("sexo", ("M", "H"), "sexo = 'M'"),
        ("q102_sex", (2, 1), "q102_sex = 2"),
        ("participant_gender", ("Female", "Male"), "participant_gender = 'Female'"),
    ],
)
def test_men_are_named_and_the_cure_works(whole, column, codes, cure):
    both = with_men(whole, **{column: codes})
    survey = survey_of(both)
    assert kinds(survey) == ["men"] and f'--where "{cure}"' in cautions(survey)
    cured = survey_of(both, where=cure)
    assert (kinds(cured), len(cured)) == ([], len(whole))


def test_men_are_found_by_labels_and_a_head_of_household_is_not(whole, tmp_path):
    both = with_men(whole, q101=(2, 1)).assign(v151=lambda each: 1 + each.caseid % 2)
    labels = {name: {1: "male", 2: "female"} for name in ("q101", "v151")}
    pyreadstat.write_dta(both.reset_index(drop=True), tmp_path / "both.dta", variable_value_labels=labels)
    assert "Column q101 marks 1,500 rows as men" in cautions(read(tmp_path / "both.dta"))
    assert kinds(read(tmp_path / "both.dta", where="q101 = 'female'")) == []


def test_having_had_sex_is_not_a_sex(whole):
    active = whole.v509.notna()
    answers = {"ever_had_sex": 2 - active, "q5_sex": active.map({True: "yes", False: "no"})}
    assert kinds(survey_of(whole.assign(**answers))) == []


def test_fathers_under_bare_codes_and_the_sex_of_a_last_child(whole):
    coded = whole.assign(sex=1 + whole.caseid % 2)
    assert kinds(survey_of(coded)) == ["sex_codes"]
    assert kinds(survey_of(coded, where="sex = 2")) == []
    assert kinds(survey_of(coded.assign(sex=coded.sex.where(whole.v201 > 0)))) == []


@pytest.mark.parametrize(
    ("column", "live", "lost", "kind", "cure"),
    [
        ("outcome", 1, 4, "outcome_codes", "outcome = 1"),
        ("q215", "Live birth", "Miscarriage", "losses", "q215 = 'Live birth'"),
        ("issue", "Né vivant", "Mort-né", "losses", "issue = 'Né vivant'"),
    ],
)
def test_losses_are_named_and_the_cure_works(whole, column, live, lost, kind, cure, tmp_path):
    births, mothers = birth_rows(whole), whole.drop(columns=[*DATES, "v201"])
    losses = births[::12].assign(b3=lambda each: each.b3 - 8)
    both = pd.concat([births.assign(**{column: live}), losses.assign(**{column: lost})])
    survey = survey_of(mothers, survey__births__file=str(plain_csv(both, tmp_path)))
    assert kinds(survey) == [kind] and f'where = "{cure}"' in cautions(survey)
    cured = survey_of(mothers, both, survey__births__where=cure)
    assert kinds(cured) == [] and f"{len(losses)} do not" in notes(cured)
    np.testing.assert_array_equal(cured.births.date, survey_of(whole).births.date)


def test_losses_beside_their_mother(whole):
    lost = _by_chance(whole, 0.1)
    outcomes = pd.DataFrame(np.where(lost, "stillbirth", "born alive"), columns=DATES).where(
        whole[DATES].notna()
    )
    women = whole.drop(columns="v201").join(
        outcomes.rename(columns=lambda name: name.replace("b3", "outcome"))
    )
    assert kinds(survey_of(women)) == ["losses"]
    for cure in ("outcome = 'born alive'", "`outcome_??` != 'stillbirth' and v024 > 0"):
        cured = survey_of(women, survey__births__where=cure)
        assert kinds(cured) == []
        np.testing.assert_array_equal(cured.births.date, survey_of(keeping(whole, ~lost)).births.date)


def test_the_pregnancies_of_a_dhs_file_are_not_its_births(whole):
    assert kinds(survey_of(whole.assign(p32_01=1 + whole.caseid % 3, p32_02=1))) == []


def test_a_history_in_which_no_child_has_died(whole):
    alive = {f"b5_{name[3:]}": whole[name] * 0 + 1 for name in DATES[:3]}
    assert kinds(survey_of(whole.assign(**alive))) == ["no_deaths"]
    alive["b5_01"] = alive["b5_01"].mask(whole.index % 20 == 0, 0)
    assert kinds(survey_of(whole.assign(**alive))) == []


@pytest.mark.parametrize(
    ("months", "columns", "evidence"),
    [
        (-48, {"year": (2024, 2020)}, "No interview took place between June 2020 and February 2024"),
        (-12, {"wave": (2, 1)}, "60 clusters have interviews both up to June 2023"),
        (0, {"country": ("A", "B")}, "60 cluster numbers occur under more than one value"),
        (1, {"source": (1, 2)}, "3,000 women have the id of another"),
    ],
)
def test_surveys_that_nothing_tells_apart(whole, months, columns, evidence):
    ((name, (first, second)),) = columns.items()
    other = moved(population(seed=1), months)
    both = pd.concat([whole.assign(**{name: first}), other.assign(**{name: second})])
    survey = survey_of(both)
    assert kinds(survey) == ["several_surveys"] and evidence in cautions(survey)
    assert (f"If column {name} tells" in cautions(survey)) == (name != "source")
    for cure in ({"survey__pooled_by": name}, {"survey__pooled_by": ""}, {"where": f"{name} = {first!r}"}):
        assert kinds(survey_of(both, **cure)) == []


def test_fieldwork_that_paused_is_one_survey(whole):
    paused = pd.concat([whole[whole.v021 <= 30], moved(whole[whole.v021 > 30], 15)])
    assert kinds(survey_of(paused.assign(country=paused.caseid % 7 == 0))) == []


def test_a_caution_names_its_survey_and_goes_with_it(whole):
    both = pd.concat([whole.assign(v000="AA7"), keeping(whole, months_ago(whole) < 66).assign(v000="BB7")])
    survey = survey_of(both)
    assert cautions(survey).startswith("Survey BB7: The birth histories") and survey.history_months == 65
    assert survey_of(both, where="v000 = 'AA7'").history_months is None
