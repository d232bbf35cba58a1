"""R, told only the choices that the report prints, finds the same numbers in each table."""

from pathlib import Path

import numpy as np
import pytest

from fertreport.analyses.base import Job
from fertreport.data.counts import Counts
from fertreport.data.rate_table import RateTable
from fertreport.data.waits import Waits
from fertreport.readers import read_dataset
from fertreport.settings.study import load_study
from fertreport.validation.handover import Handover
from r_bridge import RCall
from tests.readers.tables import ordinary
from tests.readers.tables.ordinary import save

pytestmark = pytest.mark.r
SCRIPT = str(Path(__file__).with_name("as_read.R"))
KINDS = ("COUNTS", "RATES_ALONE", "SCHEDULES", "WAITS")


def in_r(session, function, path, **settings):
    study = load_study(path, {key.replace("__", "."): value for key, value in settings.items()})
    data = read_dataset(study)
    handover = Handover(Job(study, data), {})
    while "asks" in (answer := session.call(RCall(SCRIPT, function, {"settings": handover.settings}))):
        session.call(handover.answer(answer))
    assert not handover.raw_columns
    return data, answer


def numbers(data):
    if isinstance(data, Counts):
        weighted = data.design.weight @ data.units.copies
        parts = [data.ages.edges, data.women, data.births, data.design.stratum_sizes, [weighted]]
    elif isinstance(data, RateTable):
        parts = [data.ages.edges, *(each for each in map(data.rates_of, data.groups) if each is not None)]
    elif isinstance(data, Waits):
        parts = [data.wait, data.censored, data.count]
    else:
        parts = [
            [*each.ages.edges, *each.rates.ravel(), each.open_ended, each.age_shift]
            for each in data.schedules.values()
        ]
    return np.concatenate([*parts, [len(each.names) for each in data.groupings]])


def assert_same(session, path, **settings):
    data, answer = in_r(session, "as_read", path, **settings)
    np.testing.assert_allclose(np.array(answer["numbers"], float), numbers(data), rtol=1e-12)


@pytest.mark.parametrize(
    ("kind", "name"), [(kind, name) for kind in KINDS for name in getattr(ordinary, kind)]
)
def test_ordinary_tables(kind, name, r_session, tmp_path):
    assert_same(r_session, save(tmp_path, name, getattr(ordinary, kind)[name]))


@pytest.mark.parametrize("name", ordinary.WITH_SETTINGS)
def test_tables_with_conditions_and_groups(name, r_session, tmp_path):
    text, settings = ordinary.WITH_SETTINGS[name]
    assert_same(r_session, save(tmp_path, name, text), **settings)


@pytest.mark.parametrize("name", ordinary.LIFE_TABLES)
def test_life_tables(name, r_session, tmp_path):
    life_table = save(tmp_path, name, ordinary.LIFE_TABLES[name])
    counts = save(tmp_path, "counts", ordinary.COUNTS["English"])
    settings = {"rates__life_table": life_table, "rates__life_table_year": 2015}
    _, table = in_r(r_session, "life_table_as_read", counts, **settings)
    assert tuple(table["age"]) == ordinary.LIFE_AGES
    np.testing.assert_allclose(table["lived"], ordinary.LIVED / 1e5)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("bare", "0.9,0.1\n0.25,0.75\n"),
        ("labelled", "Shares, 2015\nage;15;20\n15;0,9;0,1\n20;0,25;0,75\n"),
        ("spaces.txt", "15-19 20-24\n15-19 0.9 0.1\n20-24 0.25 0.75\n"),
        ("sheet.xlsx", "Reported,15,20\n15,0.9,0.1\n20,0.25,0.75\n"),
    ],
)
def test_matrices(name, text, r_session, tmp_path):
    answer = r_session.call(RCall(SCRIPT, "matrix_as_read", {"path": save(tmp_path, name, text), "size": 2}))
    assert list(answer["numbers"]) == [0.9, 0.1, 0.25, 0.75]
