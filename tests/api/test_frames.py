"""Frames of pandas, polars and Arrow, and the settings that make a Survey be read again."""

import polars as pl
import pytest

import fertreport
from tests.readers.forms import small_survey


class Stream:
    """Has Arrow's stream interface and nothing else."""

    def __init__(self, frame):
        self.__arrow_c_stream__ = frame.__arrow_c_stream__


def arrow_table(frame):
    return pytest.importorskip("pyarrow").table(Stream(frame))


@pytest.fixture(scope="module")
def women():
    return small_survey()


@pytest.mark.parametrize("form", [pl.DataFrame, pl.LazyFrame, Stream, arrow_table, pl.DataFrame.to_dict])
def test_every_kind_of_frame_gives_the_same(form, women):
    frame = pl.DataFrame({name: cells.tolist() for name, cells in women.items()})
    expected = fertreport.estimate_rates(women, by="v025").to_frame()
    assert fertreport.estimate_rates(form(frame), by="v025").to_frame().equals(expected)


def test_a_column_is_no_table():
    with pytest.raises(fertreport.InputError, match="a Series cannot be read"):
        fertreport.read_survey(pl.Series([1, 2]))


def test_a_survey_is_read_again_for_another_condition(women):
    survey = fertreport.read_survey(women, where="v025 = 1", characteristics="v024")
    assert (len(survey), survey.cautions) == ((women.v025 == 1).sum(), ())
    assert len(fertreport.read_survey(survey, where="v025 = 2")) == (women.v025 == 2).sum()
    assert len(fertreport.read_survey(survey, by="v025")) == len(survey)
