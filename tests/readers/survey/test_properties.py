"""Whatever a file holds, reading it gives data or an InputError."""

import csv
import datetime
import io
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.readers import open_source
from fertreport.readers.notation import parse_date
from fertreport.readers.tables.life_table import read_life_table
from fertreport.settings.study import load_study
from tests.readers.forms import FORMS, as_text, named, read

ODD = "-1 0 1.5 1e400 inf nan 9999 99999999999999999999 1,5 1.234,5 15-19"
ODD += " 45+ >12 5+ female 31/02/2020 ٣ ² 0000-00"
CELLS = st.sampled_from(["", " ", '"', *ODD.split()]) | st.text(st.characters(codec="utf-8"), max_size=5)
TABLES = [
    "stratum,population,age,women,births,daughters\nA,99,15-19,9,2,1\nA,99,20-24,9,3,1\nB,50,15-19,4,0,0",
    "months,count,censored,age_at_marriage\n0,5,0,17\n1,3,0,20\n12,2,1,25",
    "age,order,rate,year\n20,1,0.1,2000\n21,1,0.1,2000\n20,2+,0.05,2000\n21,2+,0.05,2000",
    "v007,v006,v010,v009,b2_01,b1_01,b4_01\n2020,3,1990,May,2015,2,male\n2020,4,1985,1,2010,7,female",
    "age,lx,Lx,year\n0,1000,14250,2000\n15,900,4450,2000\n20,880,4350,2000",
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("odd")


def read_anything(path):
    with suppress(InputError):
        read_life_table(path)
    with suppress(InputError):
        data = read(path)
        if isinstance(data, Survey):
            assert (data.born < data.interview).all()
            assert (data.design.weight > 0).all() and np.isfinite(data.design.weight).all()
        if isinstance(data, Survey) and data.births:
            mother, date = data.births.mother, data.births.date
            assert ((data.born[mother] < date) & (date <= data.interview[mother])).all()


@settings(max_examples=250)
@given(data=st.data())
def test_odd_cells(data, _women, folder):
    survey = as_text(_women[:40].filter(regex="^[^b]|_0[12]").assign(awfactt=100, v000="ZZ7"))
    rows = [line.split(",") for line in data.draw(st.sampled_from([survey, survey, *TABLES])).splitlines()]
    for _ in range(data.draw(st.integers(1, 3))):
        column, cell = data.draw(st.integers(0, len(rows[0]) - 1)), data.draw(CELLS)
        for row in rows[1:] if data.draw(st.booleans()) else [data.draw(st.sampled_from(rows))]:
            row[column] = cell
    separator = data.draw(st.sampled_from(",;\t"))
    (folder / "a.csv").write_text("\n".join(map(separator.join, rows)), encoding="utf-8")
    read_anything(folder / "a.csv")


@given(content=st.binary(max_size=200) | st.text('ab1,;"\t \r\n', max_size=60).map(str.encode))
def test_any_bytes_under_any_ending(content, folder):
    for ending in ("csv", "dta", "sav", "sas7bdat", "xpt", "xlsx", "parquet", "rds", "zip", "csv.gz", "toml"):
        (path := folder / f"a.{ending}").write_bytes(content)
        with suppress(InputError):
            read(path)


@pytest.mark.parametrize(
    "form", ["Stata", "Stata 12", "SPSS", "SAS transport", "Excel", "Parquet", "DHS zip", "TSV"]
)
def test_damaged_bytes(form, women, tmp_path):
    path = FORMS[form](named(women[:30]).filter(regex="^[^b]|_01"), tmp_path)
    whole, rng = np.frombuffer(path.read_bytes(), np.uint8), np.random.default_rng(1)
    for _ in range(25):
        damaged = whole.copy()
        damaged[rng.integers(0, len(whole), 3)] = rng.integers(0, 256, 3)
        path.write_bytes(damaged.tobytes())
        read_anything(path)


@given(
    texts=st.lists(st.text('ab,;"\n é', max_size=6).map("x{}y".format), min_size=3, max_size=6),
    separator=st.sampled_from(",;\t"),
)
def test_quoted_text_comes_back_as_it_was(texts, separator, folder):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([("n", "name", "m"), *((1, each, 2) for each in texts)])
    (folder / "a.csv").write_bytes(text.getvalue().encode())
    assert open_source(folder / "a.csv").read(["name"])["name"].text.to_list() == texts


@given(day=st.dates(datetime.date(1900, 1, 1), datetime.date(2099, 12, 31)))
def test_a_calendar_date_is_its_century_month(day):
    for pattern, order in (
        ("%Y-%m-%d", "mdy"),
        ("%d.%m.%Y", "dmy"),
        ("%m/%d/%Y", "mdy"),
        ("%b %d, %Y", "dmy"),
    ):
        assert parse_date(day.strftime(pattern), order) == 12 * (day.year - 1900) + day.month


@pytest.mark.parametrize("text", ["2020.5", "15/03/20", "2021-02-29", "2020-13", "ma 2020"])
def test_what_is_not_surely_a_date(text):
    assert parse_date(text, "dmy") is None


KEYS = (
    "by seed title survey survey.file survey.id survey.birth_date survey.birth_date.year survey.births.female"
)
KEYS += " survey.encoding survey.missing groups.a groups.a.values.b rates.ages rates.width limits.women x.y"
VALUES = st.recursive(
    st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.dates(),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.sampled_from(["column", "year", "x"]), inner)
    ),
    max_leaves=3,
)


@settings(max_examples=200)
@given(overrides=st.dictionaries(st.sampled_from(KEYS.split()), VALUES, min_size=1, max_size=2))
def test_any_settings(overrides, folder):
    try:
        load_study(folder / "a.csv", overrides)
    except InputError as error:
        assert "setting" in error.place and error.cure
