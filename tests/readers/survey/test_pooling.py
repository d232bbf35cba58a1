"""Several surveys in one file give what each gives alone."""

import numpy as np
import pandas as pd
import pytest

from fertreport.errors import InputError
from tests.readers.forms import plain_csv
from tests.readers.survey.populations import DATES, birth_rows, moved, population
from tests.readers.surveys import cautions, fieldwork, notes, survey_of


@pytest.fixture(scope="module")
def surveys():
    """With the same codes for women, clusters, strata and regions. Ethiopia's months run 92 behind."""
    return [
        population(600).assign(v000="KE7"),
        moved(population(600, wanted=3, seed=1), -92).assign(v000="ET7"),
    ]


@pytest.fixture(scope="module")
def pooled(surveys):
    return pd.concat(surveys, ignore_index=True)


def test_each_survey_keeps_its_rates_errors_and_calendar(surveys, pooled, run, tmp_path):
    def rates(women, group):
        window = ("--set", "rates.end=2022-12", "--set", "rates.months=24")
        done = run(plain_csv(women, tmp_path), "--only", "rates", *window, out=tmp_path / str(len(women)))
        rows = (row for row in done.results if (row["group"], row["method"]) == (group, "ratio"))
        return [
            float(row[column]) for row in rows if row["measure"] == "tfr" for column in ("estimate", "se")
        ]

    alone = rates(surveys[1], "Total")
    assert len(alone) == 2 and rates(pooled, "ET7") == pytest.approx(alone)


def test_codes_are_nested_in_the_survey(pooled):
    survey = survey_of(pooled)
    assert (len(survey.design.stratum), len(survey.design.stratum_sizes)) == (120, 12)
    assert (survey.groupings[1].names, survey.countries) == (("ET7", "KE7"), ("ET", "KE"))
    assert fieldwork(survey) == "February 2024 to June 2024"
    assert "depends on how each survey's weights were scaled" in notes(survey)
    assert "id repeats" not in notes(survey)


def test_places_never_merge_and_other_groups_do(pooled):
    women = pooled.assign(v025=pooled.v021 % 2, province=pooled.v022 % 2)
    zone = {"column": "v024", "values": {"All": [1, 2]}}
    survey = survey_of(women, by=["v024", "v025", "province*v025", "zone", "v024*v000"], groups__zone=zone)
    crossed = ["v000*v024", "v025", "v000*province*v025", "v000*zone", "v024*v000"]
    assert [each.by for each in survey.groupings[1:]] == crossed
    assert survey.groupings[1].names == ("ET7 / 1", "ET7 / 2", "KE7 / 1", "KE7 / 2")


def test_two_columns_may_tell_the_surveys_apart(surveys):
    rounds = [
        surveys[0].assign(year=2024),
        moved(surveys[0], -48).assign(year=2020),
        surveys[1].assign(year=2024),
    ]
    assert "Survey KE7: The file seems" in cautions(survey_of(pd.concat(rounds)))
    survey = survey_of(pd.concat(rounds), survey__pooled_by=["v000", "year"])
    assert (
        survey.groupings[1].names == ("ET7 / 2024", "KE7 / 2020", "KE7 / 2024") and not survey.about.cautions
    )


def test_births_are_linked_within_their_survey(surveys, pooled):
    births = pd.concat([birth_rows(each).assign(v000=each.v000[0]) for each in surveys])
    mothers = pooled.drop(columns=DATES)
    np.testing.assert_array_equal(survey_of(mothers, births).births.date, survey_of(pooled).births.date)
    with pytest.raises(InputError, match="both files need the column"):
        survey_of(mothers, births.drop(columns="v000"))


def test_only_some_surveys_may_have_factors(pooled):
    wives = pooled.v000 == "ET7"
    women = pooled.assign(
        v020=wives * 1, awfactt=np.where(wives, 120, np.nan), awfactr=np.where(wives, 130, 0)
    )
    survey = survey_of(women, by="v024")
    assert (survey.all_women_factor("") == np.where(wives, 1.2, 1)).all()
    assert (survey.all_women_factor("v000*v024") == np.where(wives, 1.3, 1)).all()
    with pytest.raises(InputError, match="row 1, column v020: only ever-married"):
        survey_of(women.assign(v020=1))


def test_every_woman_needs_her_survey(pooled):
    with pytest.raises(InputError, match="row 4, column v000: the survey is missing"):
        survey_of(pooled.assign(v000=pooled.v000.mask(pooled.index == 3)))
