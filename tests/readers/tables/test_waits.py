import numpy as np
import pytest

from fertreport.errors import InputError
from fertreport.readers import read_dataset
from fertreport.results.notes import Note
from fertreport.settings.study import Study


@pytest.fixture
def read(tmp_path):
    def invoke(*lines, missing=()):
        path = tmp_path / "waits.csv"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return read_dataset(Study.model_validate({"survey": {"file": path, "missing": missing}}))

    return invoke


@pytest.mark.parametrize("last", [">12", "> 12", "13+", "13 +", ">=13", "≥ 13"])
@pytest.mark.parametrize(("unit", "waits"), [("cycles", [0, 11, 12]), ("Months", [1, 12, 13])])
def test_spellings_of_the_open_class(read, last, unit, waits):
    table = read(f"{unit},count", "1,5", "12,3", f"{last},2")
    assert table.wait.tolist() == waits
    assert table.censored.tolist() == [False, False, True]
    assert table.count.tolist() == [5, 3, 2]


@pytest.mark.parametrize(
    ("yes", "no"), [("1", "0"), ("TRUE", "false"), ("Yes", "no"), ("1.0", "0.0"), ("yes", "")]
)
@pytest.mark.parametrize(("unit", "waits"), [("cycles", [6, 5]), ("months", [6, 6])])
def test_spellings_of_censored(read, yes, no, unit, waits):
    table = read(f"{unit},censored", f"6,{yes}", f"6,{no}")
    assert (table.wait.tolist(), table.censored.tolist()) == (waits, [True, False])


def test_rows_without_a_wait_are_set_aside_and_counted(read):
    table = read("months,count", "3,1", ",4", "99,2", "5,1", missing=[99])
    assert table.wait.tolist() == [3, 5]
    assert table.about.set_aside == {Note("tables.set_aside.no_wait"): 2}
    assert table.about.notes == (Note("tables.notes.no_wait", women=6),)


@pytest.mark.parametrize("digit", ["１", "१"])
def test_a_digit_of_another_script_is_a_clear_error(read, digit):
    with pytest.raises(InputError, match=f'"{digit}" is not a wait'):
        read("months,count", f"{digit},5", "2,3")


def test_decimal_commas_and_padded_cells(read):
    table = read(
        "cycles;count;age_at_marriage;censored", " 2,0 ;3,0;17,5;0,0", ">12,0;1;20+;1,0", "NA;1;18;0"
    )
    assert (table.wait.tolist(), table.censored.tolist()) == ([1, 12], [False, True])
    assert (table.count.tolist(), table.age_at_marriage.tolist()) == ([3, 1], [17, 20])


def test_ages_at_marriage_as_numbers_or_ranges(read):
    table = read("months,age_at_marriage", "1,17.9", "1,<16", "1,18-19", "1,20+", "1,")
    assert table.age_at_marriage == pytest.approx([17, 0, 18, 20, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["months,count", "1,1", "-2,1"], 'row 3, column months: "-2" is not a possible wait'),
        (["months,count", "1,1", "2.5,1"], 'row 3, column months: "2.5" is not a whole number'),
        (["cycles,count", ",1", "0,1"], 'row 3, column cycles: "0" is not a possible wait'),
        (["months,count", "1,1", "999,1"], "row 3.*too long"),
        (["months,count", ">3,1", "<3,1"], 'row 3.*"<3" is not a wait'),
        (["cycles,count", "12,1", "12+,1"], "row 3.*could mean"),
        (["cycles,count", "1,1", "5+,1", "9+,1"], "row 3.*could mean"),
        (["months,count", "1,1", "2,-1"], "row 3, column count"),
        (["months,count", "1,0"], "no women"),
        (["months,count", ",1"], "no row has a wait"),
        (["months,censored", "1,0", "2,maybe"], "row 3.*does not say"),
        (["months,censored", "1,0", "2,"], "row 3.*does not say"),
        (["months,censored", "1,0", ">2,no"], "row 3.*contradicts"),
        (["months,age_at_marriage", "1,20", "2,15-19"], "row 3.*spans"),
        (["months,age_at_marriage", "1,20", "2,99"], "row 3.*not an age at marriage"),
        (["months,age_at_marriage", "1,20+", "2,young"], "row 3.*not an age"),
        (["months,cycles", "1,2"], "both months and cycles"),
    ],
)
def test_bad_tables_name_the_place(read, lines, message):
    with pytest.raises(InputError, match=message):
        read(*lines)
