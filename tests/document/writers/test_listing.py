"""The text listing, and the layout that it makes visible."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fertreport.document.layout import (
    MONOSPACED,
    PAGE_WIDTH,
    column_widths,
    fitted_widths,
    split_wide,
    wrapped,
)
from fertreport.document.numbers import number_text
from fertreport.document.writers import write_document
from tests.document.writers import samples


def listing(tmp_path, *blocks, **look):
    write_document(samples.document_of(*blocks, **look), tmp_path / "report", ["txt"])
    return (tmp_path / "report.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(("paper", "length"), [("A4", 76), ("Letter", 72)])
def test_pages_have_a_fixed_size_and_lose_no_row(tmp_path, paper, length):
    text = listing(
        tmp_path, samples.long_table(700, 14), samples.table_of(samples.AWKWARD[3:]), page_size=paper
    )
    assert {page.count("\n") for page in text.split("\f")[1:]} == {length}
    assert max(map(len, text.splitlines())) == 100
    rows = [line.split()[1:] for line in text.splitlines() if line.lstrip().startswith("District ")]
    assert sum(len(row) - 1 for row in rows) == 700 * 14


def test_decimal_points_share_a_column(tmp_path):
    lines = [line for line in listing(tmp_path, samples.marks_table()).splitlines() if "Mark " in line]
    points = [line.index(".") for line in lines if "." in line]
    assert (len(points), len(set(points))) == (8, 1)


def test_marks_take_no_place_and_emoji_take_two(tmp_path):
    text = listing(tmp_path, samples.table_of(["abc", "उत्तर", "😀"]), style="sas")
    plain, hindi, emoji = (len(line) for line in text.splitlines() if "| text" in line or " text " in line)
    assert (plain, hindi, emoji) == (100, 101, 99)


@given(st.text("ab é", max_size=80), st.integers(1, 30))
def test_wrapping_keeps_every_letter_within_the_room(text, room):
    lines = wrapped(text, room, MONOSPACED)
    assert max(map(len, lines)) <= room
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")


@given(st.integers(1, 40))
def test_each_part_of_a_wide_table_fills_the_page(columns):
    for part in split_wide(samples.long_table(3, columns)):
        widths = fitted_widths(part)
        assert sum(widths) == pytest.approx(PAGE_WIDTH)
        assert all(width >= least - 1e-9 for width, least in zip(widths, column_widths(part), strict=True))


@pytest.mark.parametrize(
    ("value", "decimals", "text"),
    [(0.125, 2, "0.13"), (-2.5, 0, "−3"), (1.005, 2, "1.01"), (0.1249999999, 2, "0.12")],
)
def test_halves_round_away_from_zero_as_in_excel(value, decimals, text):
    assert number_text(value, decimals) == text
