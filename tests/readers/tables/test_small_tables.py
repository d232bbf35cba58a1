"""Counts tables and life tables."""

import numpy as np
import pytest

from fertreport.errors import InputError
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.tables.life_table import read_life_table
from fertreport.settings.survey import SurveySettings
from tests.readers.forms import read

LIFE = "age,lx,Lx\n0,1000,14250\n15,900,4450\n20,880,4350\n25,860,30000\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "table.csv").write_text(text.replace("|", "\n"))
        return tmp_path / "table.csv"

    return save


def test_counts(saved):
    counts = read(
        saved("Age,Women,Births,stratum,population|20-24,30,6,B,900|15-19,40,2,A,500|20-24,9,1,A,500")
    )
    assert counts.ages.edges == (15, 20, 25)
    assert (list(counts.age), list(counts.births)) == ([1, 0, 1], [6, 2, 1])
    assert list(counts.population[counts.stratum]) == [900, 500, 500]


def test_a_stratum_is_one_however_its_name_is_typed(saved):
    counts = read(saved("age,women,births,stratum,population|15-19,40,2,Hill,500|20-24,9,1,hill,500"))
    assert list(counts.population) == [500]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,women,births|15-19,10,11", "row 2, column births: .* more than the women"),
        ("age,women,births|15-19,10.5,1", "not a count"),
        ("age,women,births|15-19,,1", "an empty cell is not a count"),
        ("age,women,births|15-19,10,1|Older,10,1", 'row 3, column age: "Older" is not an age'),
        ("age,women,births|1,10,1|2,10,1", 'row 2, column age: "1" is too young'),
        ("age,women,births|15-19,10,1|15–19,10,1", "is repeated"),
        ("age,women,births|15-19,10,1|25-29,10,1", "a gap or an overlap"),
        ("age,women,births|40-44,10,1|45+,10,1", "has no end"),
        ("age,women,births,daughters|15-19,10,1,2", "more than the births"),
        ("age,women,births,population|15-19,10,1,5", "smaller than the stratum's sample"),
        ("age,women,births,population|15-19,10,1,50|20-24,10,1,60", "differs from the population"),
        ("age,women,births,populaton|15-19,10,1,50", 'none named "population"'),
        ("age,woman,births|15-19,10,1", r"its columns \(age, woman, births\) are not"),
    ],
)
def test_bad_counts(text, message, saved):
    with pytest.raises(InputError, match=message):
        read(saved(text))


def test_a_life_table_gives_years_lived_for_each_birth(saved):
    lived = read_life_table(saved(LIFE)).years_lived(AgeGroups((15, 20, 25)))
    np.testing.assert_allclose(lived, [4.45, 4.35])


def test_one_year_is_chosen_from_a_table_in_columns_of_spaces(saved):
    rows = "".join(
        f" {year}  {age} 100 {lived}|" for year, lived in ((2001, 100), (2002, 99.9)) for age in "01"
    )
    path = saved(f"Utopia, Life tables, Females||Year Age lx Lx|{rows}")
    assert read_life_table(path, 2002).lived[0] == pytest.approx(0.999)
    with pytest.raises(InputError, match="years 2001 to 2002"):
        read_life_table(path)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"Life table for males|{LIFE}", "not for females"),
        (LIFE.replace("Lx", "qx"), "not a life table"),
        (LIFE.replace("0,1000,14250\n", ""), "must rise from 0"),
        (LIFE.replace("4450", "445"), "row 3, column Lx: .* does not fit"),
    ],
)
def test_bad_life_tables(text, message, saved):
    with pytest.raises(InputError, match=message):
        read_life_table(saved(text))


def test_the_female_rows_are_taken_from_a_table_of_both_sexes(saved):
    rows = "sex,age,lx,Lx|Male,0,100,90|Male,1,80,70|Female,0,100,95|Female,1,90,85"
    assert read_life_table(saved(rows)).lived.tolist() == [0.95, 0.85]
    with pytest.raises(InputError, match="no row of this life table is for females"):
        read_life_table(saved(rows.partition("|Female")[0]))


def test_the_surveys_decimal_mark_settles_only_an_unclear_life_table(saved):
    unclear = saved('age,lx,Lx|0,"100,000","99,454"|1,"99,369",950')
    assert read_life_table(unclear, None, SurveySettings(decimal=".")).lived[0] == 0.99454
    clear = saved("age,lx,Lx|0,100,99.5|1,99,50")
    assert read_life_table(clear, None, SurveySettings(decimal=",")).lived[0] == 0.995
