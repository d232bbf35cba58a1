from fertreport.document.model import Paragraph
from fertreport.document.numbers import cell_text
from fertreport.document.table import Column, Row, Table
from fertreport.report.cells import cells
from fertreport.report.english import ENGLISH
from fertreport.report.marks import mark_notes, without_empty_tables
from fertreport.results.measures.rates import TFR
from fertreport.results.rows import FEW, FEW_CLUSTERS, TOO_FEW, Estimate, Key
from fertreport.settings.limits import Limits


def table(*flags):
    rows = (Estimate(Key(*"abcdefg"), 4.5, n=20, flags=each, measure=TFR) for each in flags)
    body = tuple(Row("Group", tuple(cells(row, "estimate", "n"))) for row in rows)
    return Table("Rates", "", (Column("TFR"), Column("Women")), body)


def test_each_cause_of_parentheses_has_its_own_note():
    for flag, said, unsaid in ((FEW, "25–49", "clusters"), (FEW_CLUSTERS, "10 sample clusters", "25–49")):
        rows = table((flag,)).rows
        (note,) = mark_notes(rows, "women", Limits(), ENGLISH)
        assert cell_text(rows[0].cells[0]) == "(4.50)"
        assert said in note
        assert unsaid not in note


def test_only_a_table_with_nothing_to_show_gives_way_to_a_sentence():
    empty, partly = table((TOO_FEW,), (TOO_FEW,)), table((TOO_FEW,), (FEW,))
    sentence, kept = without_empty_tables([empty, partly], ENGLISH)
    assert isinstance(sentence, Paragraph)
    assert "“Rates” is not shown" in sentence.text
    assert kept is partly
