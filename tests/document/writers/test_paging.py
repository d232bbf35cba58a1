"""A figure may float only where it cannot land behind the next figure or in the next chapter."""

from dataclasses import replace

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import Heading
from fertreport.document.table import Column, Number, Row, Table
from fertreport.document.writers.shared.paging import placed, starts_short_block
from fertreport.settings.report import ReportSettings


def figure(title, inches):
    return Figure(title, "", (Panel((Line([0, 1], [0, 1]),)),), Axis("x"), Axis("y"), height=inches)


def table(title, rows):
    return Table(title, "", (Column("n"),), tuple(Row(str(at), (Number(at),)) for at in range(rows)))


def order(*blocks):
    def name(place):
        block = place.blocks[0]
        return (block.text if isinstance(block, Heading) else block.title) + "^" * place.floats

    return [name(place) for place in placed(blocks, ReportSettings())]


def test_a_tall_figure_floats_over_a_page_of_tables_and_a_short_one_stays():
    assert order(figure("tall", 5), table("long", 60)) == ["tall^", "long"]
    assert order(figure("short", 2), table("long", 60)) == ["short", "long"]
    assert order(figure("a whole page", 8), table("long", 60)) == ["a whole page", "long"]


def test_it_moves_up_to_have_a_page_after_it_but_parts_no_heading_from_its_table():
    blocks = table("a", 60), Heading("heading"), table("b", 30), figure("tall", 5), table("c", 20)
    assert order(*blocks) == ["a", "tall^", "heading", "b", "c"]


def test_it_does_not_move_up_into_the_section_before():
    assert order(table("a", 60), Heading("heading"), figure("tall", 5)) == ["a", "heading", "tall"]


def test_only_a_figure_that_leaves_room_for_them_floats_among_tables_that_stay_whole():
    tables = [table(name, 8) for name in "abcd"]
    assert order(figure("tall", 6), *tables) == ["tall", *"abcd"]
    assert order(figure("middling", 3.5), *tables) == ["middling^", *"abcd"]


def test_two_floats_do_not_share_a_page():
    blocks = table("a", 30), table("b", 30), figure("first", 6), figure("second", 4)
    assert order(*blocks) == ["first^", "a", "b", "second"]


def test_it_stays_if_the_chapter_ends_or_another_figure_comes_within_a_page():
    assert order(table("a", 5), figure("tall", 5), table("b", 5)) == ["a", "tall", "b"]
    blocks = figure("tall", 5), table("a", 5), figure("short", 2), table("b", 60)
    assert order(*blocks) == ["tall", "a", "short", "b"]


def test_each_block_of_a_table_is_judged_by_its_own_length():
    heading, many = Row("heading", kind="heading"), table("", 36)
    mixed = replace(many, rows=(heading, *many.rows[:2], heading, *many.rows, heading, *many.rows[:5]))
    assert [starts_short_block(mixed, at) for at in (0, 3, 40)] == [True, False, True]
