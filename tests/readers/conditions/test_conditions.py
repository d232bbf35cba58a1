import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fertreport.errors import InputError
from fertreport.readers.column import Column
from fertreport.readers.conditions import amounts, meets, parse_amount, parse_condition, truths


def column(name, cells, labels=None):
    return Column("women.csv", pl.Series(name, cells), np.arange(1, 6), "", labels or {}, ())


COLUMNS = {
    each.name: each
    for each in (
        column("wealth", [1, 2, 3, 3, None], {1: "Poorest", 2: "poorer", 3: "middle", 4: "richer"}),
        column("urban", ["urban", "Rural ", "rural", "", "don't know"]),
        column("children", [0.0, 2.0, 4.0, None, 1.0]),
        column("class of 1", [1, 2, 1, 2, 1], {1: "2", 2: "1"}),
        column("धर्म", ["हिन्दू", "x", "x", "x", "x"]),
    )
}


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("wealth <= 2", [0, 1]),
        ("2 >= wealth", [0, 1]),
        ("wealth LE 'POORER'", [0, 1]),
        ("wealth in (1, 'middle')", [0, 2, 3]),
        ("wealth not in (1, 'richer')", [1, 2, 3]),
        ("wealth = '2'", [1]),
        ("not wealth = 1", [1, 2, 3]),
        ("wealth ^= 1", [1, 2, 3]),
        ("wealth is null or urban is missing", [3, 4]),
        ("wealth between 2 and 3 and children is not null", [1, 2]),
        ("wealth not between 2 and 3", [0]),
        ("urban = 'rural'", [1, 2]),
        ('"urban" == "urban"', [0]),
        ("urban = 'don''t know'", [4]),
        ("wealth = 1 or wealth = 3 and children = 4", [0, 2]),
        ("(wealth = 1 | wealth = 3) & children = 4", [2]),
        ("not (wealth = 3 and children = 9)", [0, 1, 2, 4]),
        ("children - wealth * 2 = -2", [0, 1, 2]),
        ("(children + 2) / 2 > 1.5", [1, 2]),
        ("wealth / children is null", [0, 3, 4]),
        ("wealth = children", [1]),
        ("`class of 1` = 1", [0, 2, 4]),
        ("`class of 1` = '1'", [1, 3]),
        ("धर्म = 'हिन्दू'", [0]),
    ],
)
def test_a_condition_keeps_the_rows_of_which_it_is_true(text, rows):
    assert np.flatnonzero(meets(parse_condition(text, "where"), COLUMNS)).tolist() == rows


def test_an_empty_cell_leaves_a_test_and_an_amount_open():
    np.testing.assert_equal(truths(parse_condition("wealth > 1", ""), COLUMNS), [0, 1, 1, 1, np.nan])
    np.testing.assert_equal(amounts(parse_amount("-children + 1", ""), COLUMNS), [1, -1, -3, np.nan, 0])


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("urban = 'rurall'", "Did you mean 'Rural'|Did you mean 'rural'"),
        ("wealth = 'x'", "1 'Poorest', 2 'poorer', 3 'middle'"),
        ("urban = 2", "has no '2'"),
        ("urban < 2", "used as a number"),
        ("wealth + 'poorer' = 3", "is not a number"),
        ("wealth", "a comparison such as"),
        ("wealth = 1 or 2", "a comparison such as"),
        ("1 < wealth < 3", "it should end"),
        ("wealth = null", "Write is null"),
        ("wealth in (select 1)", "a number or a label"),
        ("wealth = 1; drop table women", "cannot be read"),
        ("read_csv('x') = 1", "conditions have none"),
        ("urban = 'rural", "not closed"),
        ("urban = ‘rural’", "curly"),
        ("1 = 1", "names no column"),
        ("(" * 5000 + "wealth = 1", "nested too deeply"),
        ("wealth" + " + 1" * 5000 + " = 1", "too long"),
    ],
    ids=lambda text: text[:30],
)
def test_a_fault_is_named(text, told):
    with pytest.raises(InputError, match=told):
        meets(parse_condition(text, "where"), COLUMNS)


WORDS = [
    "wealth",
    "urban",
    "1",
    "'rural'",
    '"urban"',
    "(",
    ")",
    ",",
    "=",
    "<",
    "+",
    "-",
    "/",
    "and",
    "or",
    "not",
    "in",
    "is",
    "null",
    "between",
]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(WORDS), max_size=7))
def test_any_words_give_a_mask_or_a_message(words):
    try:
        found = meets(parse_condition(" ".join(words), "where"), COLUMNS)
    except InputError as error:
        assert error.cure
    else:
        assert found.shape == (5,)
