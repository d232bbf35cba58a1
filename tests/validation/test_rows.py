"""The comparison is two-sided, and the record says how much it covers."""

from dataclasses import replace
from math import nan

import pytest

from fertreport.analyses.base import Analysis
from fertreport.report.english import ENGLISH
from fertreport.report.verdict import validation_appendix, verdict_sentence
from fertreport.results.check_record import CheckRecord, load_record, store_record
from fertreport.results.notes import Note
from fertreport.results.rows import Estimate, Key
from fertreport.validation.rows import compare_rows
from r_bridge import RCall

pytestmark = pytest.mark.r
ROW = Estimate(Key("test", "", "Total", "", "tfr", "", "ratio"), 2.0, 0.5, n=30.0, flags=("few-cases",))
SAME = 'rows(WHOLE, "tfr", "", "ratio", 2, 0.5, n = 30, flags = "few-cases", r_function = "sum")'


class Plain(Analysis):
    name, needs, estimate, recomputations = "test", None, None, None


@pytest.fixture
def answer(r_session, tmp_path):
    def ask(body):
        (tmp_path / "rows.R").write_text(f"work <- function() bind_rows({body})")
        return r_session.call(RCall(str(tmp_path / "rows.R"), "work", {}))

    return ask


@pytest.mark.parametrize(
    ("body", "problems"),
    [
        (SAME, {}),
        (SAME.replace("30", "31"), {"n": "differs"}),
        (SAME.replace("0.5", "NA"), {"se": "differs"}),
        (SAME.replace("n = 30", "n = 30, limits = list(lower = 1, upper = NA)"), {"lower": "differs"}),
        (SAME.replace("few-cases", "truncated"), {"few-cases": "differs", "truncated": "differs"}),
        (SAME.replace("2, 0.5", "2.1, 0.6, slack = list(estimate = 0.2)"), {"se": "differs"}),
        (f'{SAME}, rows(list(by = "v", name = "x"), "tfr", "", "ratio", 1)', {"estimate": "differs"}),
        (f'{SAME}, rows(WHOLE, "gfr", "", "ratio", NA)', {"row": "differs"}),
        ("NULL", dict.fromkeys(["estimate", "se", "n", "few-cases"], "differs")),
        (f"{SAME}, {SAME}", dict.fromkeys(["estimate", "se", "n", "few-cases"], "differs")),
        (
            'failed_rows(WHOLE, "no fit", "gfr")',
            dict.fromkeys(["estimate", "se", "n", "few-cases"], "differs"),
        ),
        (
            'failed_rows(WHOLE, "no fit", "tfr")',
            dict.fromkeys(["estimate", "se", "n", "few-cases"], "r-failed"),
        ),
    ],
)
def test_what_only_one_side_has_differs(answer, body, problems):
    comparisons, _ = compare_rows(Plain(), [ROW], [answer(body)])
    assert {each.statistic: each.verdict for each in comparisons if each.verdict != "agrees"} == problems


def test_the_verdict_counts_what_is_left_unchecked_and_survives_storing(answer, tmp_path):
    analysis = Plain()
    analysis.unchecked = lambda row, statistic: (
        Note("validation.reasons.no_value") if statistic == "se" else None
    )
    comparisons, omissions = compare_rows(analysis, [ROW], [answer(SAME.replace("0.5", "NA"))])
    record = replace(CheckRecord.of(comparisons), omissions=tuple(omissions), from_file=True)
    assert verdict_sentence(record, ENGLISH) == (
        "Checked against R: all 3 comparisons agree. They cover 66.6% of the numbers in the results."
    )
    store_record(record, tmp_path)
    assert load_record(tmp_path) == record
    table = validation_appendix(record, {"test": "A test"}, [], ENGLISH).blocks[-1]
    assert [(row.label, row.cells[0].value, row.cells[1]) for row in table.rows] == [
        ("A test", 1, "R gave no value")
    ]
    assert "agree" not in verdict_sentence(record.withdrawn(Note("validation.reasons.closed")), ENGLISH)


def test_a_stored_difference_keeps_its_missing_side(answer, tmp_path):
    comparisons, _ = compare_rows(Plain(), [ROW._replace(se=nan)], [answer(SAME)])
    store_record(CheckRecord.of(comparisons), tmp_path)
    (problem,) = load_record(tmp_path).problems
    assert (problem.key, problem.statistic, repr(problem.python), problem.r) == (ROW.key, "se", "nan", 0.5)
