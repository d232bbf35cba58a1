"""A group that has lost a row gets a caution. One that has no women at some age for a reason does not."""

import pytest

from fertreport.report.english import ENGLISH
from tests.analyses.in_memory import Chaptered, job_of
from tests.readers.tables.ordinary import BIRTHS, STARTS, WOMEN, save

WHOLE = ["North"] * 7


def table(folder, names, women=WOMEN, births=BIRTHS):
    """`names` has the region of each age's row, or None for no row. The south is whole."""
    rows = [
        f"{name},{start}-{start + 4},{count},{born}"
        for name, start, count, born in zip(names, STARTS, women, births, strict=True)
        if name
    ]
    rows += [f"South,{start}-{start + 4},{900 - start},{100 - 2 * start}" for start in STARTS]
    return save(folder, "counts", "\n".join(["region,age,women,births", *rows]))


def cautions(path, **settings):
    return [ENGLISH.phrase(each) for each in job_of(path, {"by": ["region"], **settings}).data.about.cautions]


def changed(at, name):
    return [*WHOLE[:at], name, *WHOLE[at + 1 :]]


@pytest.mark.parametrize("at", range(7))
def test_a_misspelt_name_at_any_age(tmp_path, at):
    (caution,) = cautions(table(tmp_path, changed(at, "Nroth")))
    assert f"“North” has no row for ages {STARTS[at]}-{STARTS[at] + 4}," in caution


def test_a_deleted_row(tmp_path):
    (caution,) = cautions(table(tmp_path, changed(3, None)))
    assert "“North” has no row for ages 30-34," in caution


def test_a_group_may_start_late(tmp_path):
    assert cautions(table(tmp_path, changed(0, None))) == []


def test_a_small_sample_may_skip_an_age(tmp_path):
    assert cautions(table(tmp_path, changed(3, None), women=[9] * 7, births=[1] * 7)) == []


def test_a_row_of_no_women_is_not_lost(tmp_path):
    women, births = ([*each[:3], 0, *each[4:]] for each in (WOMEN, BIRTHS))
    assert cautions(table(tmp_path, WHOLE, women, births)) == []


def test_groups_may_be_spans_of_age(tmp_path):
    path = table(tmp_path, ["Young"] * 3 + ["Old"] * 4)
    path.write_text("\n".join(path.read_text().splitlines()[:8]))
    assert cautions(path) == []


def test_a_slip_does_no_harm_where_the_rows_are_taken_together(tmp_path):
    path = table(tmp_path, changed(1, "Nroth"))
    assert cautions(path, by=[]) == []
    zones = {"column": "region", "values": {"North": ["North", "Nroth"], "South": ["South"]}}
    assert cautions(path, by=["zone"], groups={"zone": zones}) == []


def test_the_finding_does_not_blame_the_size_of_the_sample(tmp_path):
    job = job_of(table(tmp_path, changed(3, None)), {"by": ["region"]})
    assert "do not cover every age" in Chaptered(job, "rates").part("findings", "North")[0]


@pytest.mark.parametrize(("written", "name"), [(["north", *WHOLE[1:]], "North"), ([" "] * 7, "(no value)")])
def test_the_group_has_the_name_that_the_report_gives_it(tmp_path, written, name):
    (caution,) = cautions(table(tmp_path, [*written[:3], None, *written[4:]]))
    assert f"“{name}” has no row for ages 30-34," in caution
