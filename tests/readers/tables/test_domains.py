"""Conditions and crossed groups in small tables, census rows, and files of several series."""

import io

import numpy as np
import pandas as pd
import pytest

import fertreport
from fertreport.errors import InputError
from fertreport.results.groups import TOTAL, Group
from tests.readers.forms import read
from tests.readers.tables import ordinary
from tests.readers.tables.ordinary import save


@pytest.fixture
def table(tmp_path):
    def invoke(name, **more):
        text, settings = ordinary.WITH_SETTINGS[name]
        return read(save(tmp_path, "table", text), **settings | more)

    return invoke


def tfr(text, group="Total", **arguments):
    rows = fertreport.estimate_rates(pd.read_csv(io.StringIO(text)), **arguments).to_frame()
    (row,) = rows.query("measure == 'tfr' and method == 'ratio' and group == @group").itertuples()
    return row.estimate, row.se


def test_a_condition_on_counts_is_a_domain_of_the_whole_design():
    settings = {"where": "area = 'rural' and (stratum = 'A' or age = '20-24')"}
    frame = pd.read_csv(io.StringIO(ordinary.STRATIFIED))
    frame["chosen"] = np.where(
        frame.eval("area == 'rural' and (stratum == 'A' or age == '20-24')"), "in", "out"
    )
    as_domain = tfr(ordinary.STRATIFIED, settings=settings)
    assert as_domain == pytest.approx(tfr(frame.to_csv(index=False), "in", by="chosen"), rel=1e-12)
    assert as_domain != pytest.approx(tfr(frame.query("chosen == 'in'").to_csv(index=False)), rel=1e-3)


def test_empty_combinations_have_no_group(table):
    assert table("crossed").groupings[1].names == ("A / rural", "A / urban", "B / urban")
    waits = table("filled down")
    assert (waits.groupings[1].names, waits.count.tolist()) == (("no / a", "no / b"), [9, 4, 2])


@pytest.mark.parametrize("name", ["domain", "series", "one country", "filled down"])
def test_a_condition_that_no_row_meets(table, name):
    column = ordinary.WITH_SETTINGS[name][0].split(",")[0]
    with pytest.raises(InputError, match="no woman meets"):
        table(name, where=f"{column} is null and {column} is not null")


def test_census_rows_are_weighted_and_may_hold_twins():
    rows = pd.read_csv(io.StringIO(ordinary.CENSUS)).query("sex == 2 and 15 <= age <= 49")
    exposure = rows.groupby(rows.age // 5).perwt.transform("sum")
    rate = (rows.births * rows.perwt).groupby(rows.age // 5).transform("sum") / exposure
    scores = 5 * rows.perwt * (rows.births - rate) / exposure
    sampled = pd.read_csv(io.StringIO(ordinary.CENSUS)).age.between(15, 49).sum()
    expected = (
        5 * (rows.births * rows.perwt / exposure).sum(),
        np.sqrt((scores**2).sum() * sampled / (sampled - 1)),
    )
    settings = {"survey.weight": "perwt", "where": "sex = 2"}
    assert rows.births.max() == 2
    assert tfr(ordinary.CENSUS, width=5, settings=settings) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("settings", "message"),
    [({"where": ""}, "some rows may be men"), ({"survey__cluster": "serial"}, "no clusters")],
)
def test_census_rows_that_would_mislead(table, settings, message):
    with pytest.raises(InputError, match=message):
        table("census", **settings)


def test_men_named_as_such_are_set_aside(table, tmp_path):
    rows = pd.read_csv(io.StringIO(ordinary.CENSUS)).replace({"sex": {1: "Male", 2: "Female"}})
    named = read(save(tmp_path, "named", rows.to_csv(index=False)), survey__weight="perwt")
    assert named.births.tolist() == table("census").births.tolist()


def test_one_series_is_kept_for_each_year(table):
    schedules = table("series").schedules
    assert {year: each.age_shift for (_, year), each in schedules.items()} == {2014: -0.5, 2015: 0}
    assert schedules[0, 2015].rates == pytest.approx(ordinary.BY_ORDER / 1000)
    assert table("one series").schedules[0, 2015].age_shift == -0.5


def test_rates_of_several_populations_are_never_added(table):
    rates = table("countries and years")
    assert rates.groupings[1].names == ("A / 2010", "A / 2020", "B / 2010")
    assert rates.rates_of(TOTAL) is None
    assert rates.rates_of(Group("country*year", "A / 2020")) == pytest.approx(np.divide(ordinary.RATES, 2))
    assert table("one country").groupings[1].names == ("2010", "2020")
