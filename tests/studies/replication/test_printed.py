"""What follows from the papers' printed numbers alone."""

import pytest

from fertreport.studies.replication.matching import Match, Tally, derived, verdict_of
from fertreport.studies.replication.printed import Printed

pytestmark = pytest.mark.r


@pytest.fixture(scope="module")
def done(replicate):
    return replicate(validate="require")


def test_r_agrees(done):
    assert (done.status, done.verdicts) == (0, {"agrees"})
    assert {row["analysis"] for row in done.validation} >= set(done.judged)


@pytest.mark.parametrize(
    ("paper", "tables", "figures"), [("pasupuleti", 12, 6), ("maheshwari", 8, 9), ("verma", 4, 1)]
)
def test_every_table_and_figure_has_a_verdict(done, paper, tables, figures):
    for kind, count in (("table", tables), ("figure", figures)):
        assert {f"{kind}-{number}" for number in range(1, count + 1)} <= set(done.judged[paper])


@pytest.mark.parametrize(
    ("paper", "verdict", "exhibits"),
    [
        ("bhattacharyya", "differs", "equation-6 equation-24 appendix-2"),
        ("bhattacharyya", "reproduced", "equations-5-7 equations-8-10 equation-21 equation-25"),
        ("pasupuleti", "differs", "table-2 table-3 table-6 table-8 table-10 table-12"),
        ("pasupuleti", "reproduced", "table-4 table-7 figure-1 figure-2 figure-3"),
        ("pasupuleti", "needs-data", "table-1 table-5 table-9 table-11"),
        ("maheshwari", "reproduced", "estimates"),
        ("maheshwari", "differs", "geometric equations-6-7 equation-11 table-1 table-5 table-8"),
        ("verma", "differs", "table-2 table-3 table-4 theorem-2 sums"),
    ],
)
def test_verdicts(done, paper, verdict, exhibits):
    assert {each: done.judged[paper][each] for each in exhibits.split()} == dict.fromkeys(
        exhibits.split(), verdict
    )


def test_our_numbers_follow_the_formulas_and_not_the_print(done):
    tfr = done.ours("pasupuleti", "table-2", "parameters")["India", "tfr", ""]
    assert (float(tfr["estimate"]), tfr["flag"]) == (pytest.approx(3.618), "differs")
    one_child = done.ours("pasupuleti", "table-3", "parameters")["India", "children", "1"]
    assert float(one_child["estimate"]) == pytest.approx(0.945 - 0.900)
    bayes = done.ours("maheshwari", "estimates", "sums")["Uttar Pradesh", "theta_bayes", ""]
    assert float(bayes["estimate"]) == pytest.approx((3767 + 20.94735) / (3767 + 78112 + 20.94735 + 413.6093))


def test_the_report_explains_the_slips_that_it_finds(done):
    text = " ".join(done.html().split())
    for said in ("counts first births twice", "It repeats Table 3", "Finland has 26.64 for 27.36"):
        assert said in text


@pytest.mark.parametrize(("printed", "verdict"), [("3.01", "reproduced"), ("3.02", "differs")])
def test_only_the_rounding_of_inputs_and_result_is_allowed(printed, verdict):
    x, y = ("x", ""), ("y", "")
    matches = derived(
        {"g": {y: Printed.of(printed)}}, {"g": {x: Printed.of("1.50")}}, lambda own: {y: 2 * own[x]}
    )
    assert verdict_of([Tally("", tuple(matches))], lacks_data=False) == verdict


def test_a_number_that_could_not_be_computed_is_not_called_reproduced():
    matches = tuple(Match.of("g", ("x", ""), Printed.of("1.0"), ours) for ours in (1, float("nan")))
    assert verdict_of([Tally("", matches)], lacks_data=False) == "needs-data"
