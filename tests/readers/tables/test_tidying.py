"""Small tables as they are laid out for people to read."""

import pytest

from fertreport.errors import InputError
from fertreport.report.english import ENGLISH
from tests.readers.forms import read

COUNTS = "North,15-19,40,2|North,20-24,30,6|North,25-29,20,5|South,15-19,10,1|South,20-24,9,3|South,25-29,8,2"
SUMS = "{0},15-19,50,3|{0},20-24,39,9|{0},25-29,28,7"


@pytest.fixture
def table(tmp_path):
    def invoke(text, **settings):
        (tmp_path / "table.csv").write_text(text.replace("|", "\n"))
        return read(tmp_path / "table.csv", **settings)

    return invoke


@pytest.mark.parametrize(
    "extra", [SUMS.format("TOTAL"), SUMS.format("Utopia"), "North,Total,90,13|South,All ages,27,6"]
)
def test_totals_among_counts_are_set_aside(table, extra):
    counts = table(f"region,age,women,births|{COUNTS}|{extra}", by="region")
    assert (counts.women.sum(), counts.groupings[1].names) == (117, ("North", "South"))
    assert sum(counts.about.set_aside.values()) == extra.count("|") + 1


def test_a_group_with_as_many_women_as_the_others_is_no_total(table):
    counts = table(f"region,age,women,births|{COUNTS}|{SUMS.format('East').replace(',3|', ',4|')}")
    assert (counts.women.sum(), counts.about.set_aside) == (234, {})


def test_totals_among_waits_are_set_aside(table):
    waits = table("kind,cycles,count|a,1,5|a,2,3|b,1,2|b,2,1|Total,1,7|Total,2,4|Total,Total,11")
    assert waits.count.sum() == 11


def test_a_name_on_the_first_row_of_its_group_is_filled_down(table):
    waits = table("kind,cycles,count|a,1,5|,2,3|,>2,1|b,2,2|,>2,4", by="kind")
    assert waits.groupings[1].codes.tolist() == [0, 0, 0, 1, 1]
    assert "stands above them" in ENGLISH.phrase(waits.about.notes[0])
    rows = "A,1,20,0.1|,,21,0.2|,2,20,0.0|,,21,0.1|B,1,20,0.3|,,21,0.1|,2,20,0.1|,,21,0.1"
    assert table(f"country,order,age,rate|{rows}").groupings[1].names == ("A", "B")


def test_a_blank_within_a_group_is_not_filled_down(table):
    waits = table("kind,cycles,count|a,1,5|,2,3|b,3,1|,4,2|,5,4", by="kind")
    assert waits.groupings[1].names == ("a", "b", "(no value)")


def test_rows_that_are_taken_together_are_told(table):
    (note,) = table(f"year,age,women,births|{COUNTS}").about.notes
    assert ENGLISH.phrase(note).endswith("taken together: year.")
    assert table(f"year,age,women,births|{COUNTS}", by="year").about.notes == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cycles,Cases|1,5|2,3", 'a column "Cases", and none named "count"'),
        ("cycles,count,event|1,5,1|2,3,0", "1 for women who are still waiting"),
        (
            "cycles,smokers,others|" + "|".join(f"{wait},3,4" for wait in range(1, 13)),
            "each wait stands once",
        ),
        ("age,order,rate|1,1,0.1|2,1,0.2", "not as codes of age groups"),
    ],
)
def test_columns_that_would_be_misread_are_refused(table, text, message):
    with pytest.raises(InputError, match=message):
        table(text)


def test_a_row_for_each_woman_may_have_an_id(table):
    assert table("id,cycles|" + "|".join(f"{at},{1 + at % 12}" for at in range(30))).count.sum() == 30


@pytest.mark.parametrize(
    "remarks", ["Source: Office, 2020", "Notes:,,,|Provisional figures,,,", "Source:,Office,,"]
)
def test_remarks_below_a_table(table, remarks):
    assert table(f"region,age,women,births|{COUNTS}||{remarks}").women.sum() == 117


@pytest.mark.parametrize("name", ["ASFR2p", "ASFR2plus", "ASFR2."])
def test_spellings_of_the_open_order(table, name):
    (schedule,) = table(f"Age,ASFR1,{name}|20,0.1,0.1|21,0.2,0.1").schedules.values()
    assert schedule.open_ended
