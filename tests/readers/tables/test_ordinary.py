"""Tables as people type and download them are read rightly, or refused clearly, and never misread."""

import numpy as np
import pytest

from fertreport.errors import InputError
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.tables.life_table import read_life_table
from fertreport.report.english import ENGLISH
from fertreport.results.groups import TOTAL
from tests.readers.forms import read
from tests.readers.tables import ordinary
from tests.readers.tables.ordinary import save

FIVES = AgeGroups.regular(15, 49, 5)


def sound(table):
    """Every remark has its words, and none is a caution."""
    about = table.about
    assert all(map(ENGLISH.phrase, (*about.notes, *about.set_aside, *sum(about.facts, ()))))
    assert about.cautions == ()
    return table


@pytest.mark.parametrize("name", ordinary.COUNTS)
def test_counts(name, tmp_path):
    counts = sound(read(save(tmp_path, name, ordinary.COUNTS[name])))
    assert (counts.ages, tuple(counts.women), tuple(counts.births)) == (
        FIVES,
        ordinary.WOMEN,
        ordinary.BIRTHS,
    )


@pytest.mark.parametrize("name", ordinary.RATES_ALONE)
def test_rates_alone(name, tmp_path):
    table = sound(read(save(tmp_path, name, ordinary.RATES_ALONE[name])))
    assert table.ages == FIVES
    assert table.rates_of(TOTAL) == pytest.approx(ordinary.RATES)


@pytest.mark.parametrize("name", ordinary.SCHEDULES)
def test_schedules(name, tmp_path):
    (schedule,) = sound(read(save(tmp_path, name, ordinary.SCHEDULES[name]))).schedules.values()
    assert (schedule.ages, schedule.orders) == (FIVES, ["1", "2", "3+"])
    assert schedule.rates == pytest.approx(ordinary.BY_ORDER / 1000)


@pytest.mark.parametrize("name", ordinary.WAITS)
def test_waits(name, tmp_path):
    waits = sound(read(save(tmp_path, name, ordinary.WAITS[name])))
    assert (waits.wait.tolist(), waits.count.tolist()) == ([0, 1, 2, 3, 4], [29, 16, 17, 4, 7])
    assert waits.censored.tolist() == [False] * 4 + [True]


@pytest.mark.parametrize("name", ordinary.LIFE_TABLES)
def test_life_tables(name, tmp_path):
    table = read_life_table(save(tmp_path, name, ordinary.LIFE_TABLES[name]), 2015)
    np.testing.assert_allclose(table.years_lived(FIVES), ordinary.LIVED[4:11] / 1e5)


@pytest.mark.parametrize("name", ordinary.REFUSED)
def test_what_would_be_misread_is_refused(name, tmp_path):
    text, message = ordinary.REFUSED[name]
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, "table", text))


@pytest.mark.parametrize("name", ordinary.CAUTIONED)
def test_what_may_be_wrong_gets_a_caution(name, tmp_path):
    text, key = ordinary.CAUTIONED[name]
    (caution,) = read(save(tmp_path, "table", text)).about.cautions
    assert caution.key == f"tables.cautions.{key}"
    assert ENGLISH.phrase(caution).endswith(".")
