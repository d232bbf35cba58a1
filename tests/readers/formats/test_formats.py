"""What is particular to each format, and files that are cut, damaged or too large."""

import datetime
import gc
import tempfile
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyreadstat
import pytest

from fertreport.errors import InputError
from fertreport.readers import limits, open_source
from fertreport.readers.formats import delimited
from fertreport.report.english import ENGLISH
from fertreport.settings.survey import SurveySettings
from tests.readers import forms
from tests.readers.forms import FORMS, named, plain_csv, read


def column(path, name, **settings):
    return open_source(path, SurveySettings(**settings)).read([name])[name]


def written(folder, text, encoding="utf-8"):
    (folder / "a.csv").write_bytes(text.encode(encoding))
    return folder / "a.csv"


def old_stata(folder):
    frame = pd.DataFrame({"region": [1, 2, 3], "town": ["Côte", "Abé", "Yaou"]})
    labels = {"region": {1: "Cote d'Or", 2: "Other", 3: "Other"}}
    frame.to_stata(folder / "a.dta", version=114, write_index=False, value_labels=labels)
    (folder / "a.dta").write_bytes((folder / "a.dta").read_bytes().replace(b"d'Or", b"d\x92Or"))
    return folder / "a.dta"


def test_old_stata_keeps_curly_quotes_and_accents(tmp_path):
    path = old_stata(tmp_path)
    assert column(path, "region").categories().names[0] == "Cote d’Or"
    assert column(path, "town").text.to_list() == ["Côte", "Abé", "Yaou"]
    assert column(path, "town", encoding="cp1251").text[0] == "Cфte"


def test_two_codes_with_one_label_stay_two_groups(women, tmp_path):
    pyreadstat.write_dta(women, tmp_path / "a.dta", variable_value_labels={"v024": {1: "East", 2: "East"}})
    assert read(tmp_path / "a.dta").grouping("v024").names == ("East (1)", "East (2)")


def test_stata_special_missing_values(tmp_path):
    frame = pd.DataFrame({"x": pd.Series([1, "a", "z"], dtype=object)})
    labels = {"x": {1: "one", "a": "refused"}}
    pyreadstat.write_dta(
        frame, tmp_path / "a.dta", missing_user_values={"x": ["a", "z"]}, variable_value_labels=labels
    )
    np.testing.assert_array_equal(column(tmp_path / "a.dta", "x").numbers(), [1, np.nan, np.nan])
    np.testing.assert_array_equal(
        column(written(tmp_path, "x\n1\n.a\n.Z\n"), "x").numbers(), [1, np.nan, np.nan]
    )


def test_spss_user_missing_values(tmp_path):
    ranges = {"x": [{"lo": 97, "hi": 99}, 9]}
    pyreadstat.write_sav(pd.DataFrame({"x": [1.0, 9, 98]}), tmp_path / "a.sav", missing_ranges=ranges)
    np.testing.assert_array_equal(column(tmp_path / "a.sav", "x").numbers(), [1, np.nan, np.nan])


@pytest.mark.r
def test_what_r_saves(tmp_path):
    forms.in_r(
        """
        d <- data.frame(f = factor(c("z", NA, "a"), c("z", "a")),
                        day = as.Date(c("2020-01-31", NA, "1950-03-01")),
                        moment = as.POSIXct("2020-02-01 01:00", tz = "Asia/Tokyo"),
                        i = 1:3, l = c(TRUE, NA, FALSE))
        d$x <- haven::labelled_spss(c(1, 2, 9), c(one = 1, two = 2), na_values = 9, label = "An x")
        saveRDS(d, "a.rds", compress = "xz")
        saveRDS(1:3, "vector.rds")
        other <- data.frame(y = 1)
        size <- 3
        save(d, size, file = "one.RData")
        save(d, other, file = "two.rda", compress = "bzip2")
        save(size, file = "none.rda")
        tagged <- data.frame(x = c(1, haven::tagged_na("A"), haven::tagged_na("Z")))
        haven::write_sas(tagged, "a.sas7bdat")
        haven::write_xpt(tagged, "a.xpt")
        """,
        tmp_path,
    )
    source = open_source(tmp_path / "a.rds")
    found = source.read(source.names)
    assert found["f"].categories().names == ("z", "a")
    assert (found["x"].label, found["x"].categories().names) == ("An x", ("one", "two"))
    np.testing.assert_array_equal(found["day"].dates(), [1441, np.nan, 603])
    assert found["moment"].dates()[0] == 1442
    np.testing.assert_array_equal([found["i"].numbers(), found["l"].numbers()], [[1, 2, 3], [1, np.nan, 0]])
    for name in ("a.sas7bdat", "a.xpt"):
        np.testing.assert_array_equal(column(tmp_path / name, "x").numbers(), [1, np.nan, np.nan])
    with pytest.raises(InputError, match="not a data frame"):
        open_source(tmp_path / "vector.rds")

    assert column(tmp_path / "one.RData", "x").categories().names == ("one", "two")
    assert column(tmp_path / "two.rda", "y", sheet="other").numbers().tolist() == [1]
    (tmp_path / "a.rds").rename(tmp_path / "a.rda")
    for name, message in (
        ("two", r"\(d, other\).\n.*survey.sheet"),
        ("none", "no data frame"),
        ("a", "ending .rds"),
    ):
        with pytest.raises(InputError, match=message):
            open_source(tmp_path / f"{name}.rda")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,5|2", [1.5, 2]),
        ("1,234|0,876", [1.234, 0.876]),
        ("1.234|0.876", [1.234, 0.876]),
        ("1.234,5|5.200", [1234.5, 5200]),
        ("1,234,567|5,200", [1234567, 5200]),
        ("1,82,000|72,000|12,34,56,789.5", [182000, 72000, 123456789.5]),
        ("5\xa0200|−1|1,5e3", [5200, -1, 1500]),
    ],
)
def test_numbers_whose_marks_are_plain(cells, expected, tmp_path):
    path = written(tmp_path, "a;x\n" + "".join(f"1;{cell}\n" for cell in cells.split("|")))
    assert list(column(path, "x").numbers()) == expected


@pytest.mark.parametrize(("cell", "point", "comma"), [("5,200", 5200, 5.2), ("5.200", 5.2, 5200)])
def test_numbers_whose_marks_are_not(cell, point, comma, tmp_path):
    path = written(tmp_path, f"a;x\n1;{cell}\n2;7\n")
    with pytest.raises(InputError, match=r"row 2, column x: .*\nSet survey.decimal"):
        column(path, "x").numbers()
    assert [column(path, "x", decimal=mark).numbers()[0] for mark in ".,"] == [point, comma]


def test_a_code_page_is_guessed_aloud_or_set(tmp_path):
    names = ["Московская область", "Республика Татарстан", "Краснодарский край"]
    path = written(tmp_path, "n,place\n" + "".join(f"1,{name}\n" for name in names), "cp1251")
    assert column(path, "place").text.to_list() == names
    assert "code page cp1251" in ENGLISH.phrase(open_source(path).notes[0])
    assert (
        column(written(tmp_path, "n,place\n1,Łódź\n", "cp1250"), "place", encoding="cp1250").text[0] == "Łódź"
    )


def test_one_stray_byte_does_not_garble_a_file_in_utf8(tmp_path):
    (tmp_path / "a.csv").write_bytes("n,x\n1,Côte\n2,Côte\n".encode() + b"3,C\xf4te\n")
    with pytest.raises(InputError, match='but for the row that starts "3,C'):
        open_source(tmp_path / "a.csv")


def test_codes_are_the_same_in_every_batch(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "BATCH_CHARACTERS", 1)
    found = column(written(tmp_path, "n,x\n1,7\n2,NA\n3,007\n4,7a\n5,7\n"), "x")
    assert found.text.to_list() == ["7", None, "007", "7a", "7"]


def test_century_months_with_a_thousands_separator(tmp_path):
    assert list(column(written(tmp_path, "n;x\n1;1,494\n2;1.494\n3;1494,00\n"), "x").dates()) == [1494] * 3


def test_quotes_and_line_breaks_in_cells_across_batches(tmp_path, monkeypatch):
    monkeypatch.setattr(delimited, "BATCH_CHARACTERS", 10)
    found = column(written(tmp_path, 'n,x\n1,"a,\nb"\n\n2,5" wide\n3, "c ""d""" \n4,e,,\n'), "x")
    assert found.text.to_list() == ["a,\nb", '5" wide', 'c "d"', "e"]
    assert list(found.row_numbers) == [2, 5, 6, 7]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "the file is empty"),
        ("\n \n", "the file is empty"),
        ("a,b,x\n", "no rows of data"),
        ("a,b,x\n1,2,3\n1,2,3\n1,2", "row 4: there are 2 cells where the header has 3"),
        ("a,b,x\n1,2,3\n1,2,3,4\n1,2,3\n", "row 3: there are 4 cells"),
        ('a,b,x\n1,2,3\n1,2,"3\n1,2,3\n', "row 3: a quotation mark"),
        ("a,x,x\n1,2,3\n", '2 columns are named "x"'),
        ("a,b,xx\n1,2,3\n", 'Did you mean "xx"'),
        ("PK\x03\x04\0\0", "not a text file"),
    ],
)
def test_bad_text(text, message, tmp_path):
    with pytest.raises(InputError, match=message):
        column(written(tmp_path, text), "x")


@pytest.mark.parametrize(
    "form",
    ["Excel", "Parquet", "Stata", "Stata 12", "SPSS", "compressed SPSS", "SAS transport", "DHS zip", "gzip"],
)
def test_a_cut_file_is_refused(form, women, tmp_path):
    path = FORMS[form](named(women), tmp_path)
    whole = path.read_bytes()
    for size in (20, 300, len(whole) // 160 * 80 + 80, len(whole) * 9 // 10, len(whole) - 30):
        path.write_bytes(whole[:size])
        with pytest.raises(InputError, match="cut short"):
            read(path)


def test_stata_cut_among_its_labels_is_refused(tmp_path):
    path = old_stata(tmp_path)
    path.write_bytes(path.read_bytes()[:-5])
    with pytest.raises(InputError, match="cut short"):
        open_source(path)


def test_sheets_and_merged_cells(tmp_path):
    book = openpyxl.Workbook()
    for title, count in (("2019", 1), ("2020", 2)):
        sheet = book.create_sheet(title)
        for row in (["place", "count"], ["East", count], [None, count]):
            sheet.append(row)
        sheet.merge_cells("A2:A3")
    book.save(path := tmp_path / "a.xlsx")
    with pytest.raises(InputError, match=r"2019, 2020 have the same columns.\n.*survey.sheet"):
        open_source(path)
    assert list(column(path, "count", sheet="2020").numbers()) == [2, 2]
    assert column(path, "place", sheet="2020").text.to_list() == ["East", "East"]


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ("a.pdf", "no data file"),
        ("a.csv b.csv", "several data files"),
        ("ZZIR62FL.DAT ZZIR62FL.DCT", "DT.zip"),
    ],
)
def test_zips_with_nothing_to_read(members, message, tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        for member in members.split():
            archive.writestr(member, "x\n1\n")
    with pytest.raises(InputError, match=message):
        open_source(tmp_path / "a.zip")


def test_unzipping_stays_in_its_own_folder_and_leaves_nothing(women, tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    path = forms.zipped(plain_csv, "../women.csv")(women, tmp_path)
    assert read(path).about.files == (path,)
    gc.collect()
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("limit", "form"),
    [
        *(("MAX_ROWS", form) for form in ("TSV", "Stata", "Parquet", "Excel")),
        *(("MAX_UNZIPPED_BYTES", form) for form in ("DHS zip", "gzip")),
        ("MAX_IN_MEMORY_BYTES", "Excel"),
    ],
)
def test_limits(limit, form, women, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(InputError, match="than the limit of"):
        read(FORMS[form](women, tmp_path))


@pytest.mark.parametrize("rows", [150, 250])
def test_too_many_lines_are_refused_before_any_is_parsed(rows, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 100)
    monkeypatch.setattr(limits, "MAX_LINES", 110)
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.csv", "x,y\n" + "1,2\n" * rows)
    with pytest.raises(InputError, match="than the limit of"):
        open_source(tmp_path / "a.zip")
    assert len(column(written(tmp_path, "x,y\n" + "1,2\n\n" * 100), "x")) == 100


def test_paths_that_are_not_data(tmp_path):
    (tmp_path / "women.pdf").write_text("x")
    for name, message in (
        ("", "a folder"),
        ("wome.pdf", 'mean "women.pdf"'),
        ("women.pdf", "Use one of: .dta"),
    ):
        with pytest.raises(InputError, match=message):
            open_source(tmp_path / name)


def test_dates_that_a_spreadsheet_converted_in_part_are_refused(tmp_path):
    cells = [datetime.date(1990, 3, 5), datetime.date(1991, 7, 11), "25/03/1990", "13/01/1992"]
    pd.DataFrame({"id": range(4), "born": cells}).to_excel(tmp_path / "t.xlsx", index=False)
    with pytest.raises(InputError, match="swapped their days and months"):
        column(tmp_path / "t.xlsx", "born")


def test_dates_kept_as_months_or_years(tmp_path):
    days = pd.to_datetime(["1955-12-01", "2020-03-01"])
    frame = pd.DataFrame({"month": days, "year": days})
    frame.to_stata(tmp_path / "t.dta", convert_dates={"month": "tm", "year": "ty"})
    seconds = [(day.date() - datetime.date(1582, 10, 14)).total_seconds() for day in days]
    pyreadstat.write_sav(
        frame.assign(month=seconds), str(tmp_path / "t.sav"), variable_format={"month": "MOYR8"}
    )
    for name in ("t.dta", "t.sav"):
        assert column(tmp_path / name, "month").dates().tolist() == [672, 1443]
    assert column(tmp_path / "t.dta", "year").numbers().tolist() == [1955, 2020]


def test_a_row_of_labels_is_not_taken_for_the_names(tmp_path):
    names = [f"v{at}" for at in range(8)]
    rows = [names, [f"Label of {name}" for name in names], *[["1"] * 8] * 3]
    assert open_source(written(tmp_path, "\n".join(map(",".join, rows)))).names == tuple(names)
