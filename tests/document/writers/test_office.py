"""What is particular to Word, RTF and Excel."""

import docx
import openpyxl
import pytest

from fertreport.document.writers import write_document
from tests.document.writers import samples


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("office")
    blocks = (
        samples.long_table(40),
        samples.figure(),
        samples.table_of(samples.MARKUP),
        samples.long_table(2, 30),
    )
    for style in ("journal", "sas"):
        document = samples.document_of(*blocks, with_logo=True, style=style, accent="#00558C")
        write_document(document, folder / style, ["docx", "rtf", "xlsx"])
    return folder


def test_word_has_named_styles_and_keeps_captions_with_tables(folder):
    word = docx.Document(folder / "journal.docx")
    styles = {paragraph.text: paragraph.style for paragraph in word.paragraphs}
    assert styles["1. Results"].name == "Heading 1"
    assert str(styles["1. Results"].font.color.rgb) == "00558C"
    assert styles["Table 1.1  Districts"].name == "Caption"
    assert styles["Table 1.1  Districts"].paragraph_format.keep_with_next
    table = word.tables[0]
    assert table.style.name == "Report Table"
    assert [bool(row._tr.xpath("w:trPr/w:tblHeader")) for row in table.rows[:3]] == [True, True, False]
    kept = [bool(row.cells[0].paragraphs[0].paragraph_format.keep_with_next) for row in table.rows]
    assert (kept[2], kept[20], kept[-1]) == (True, False, True)


def test_pictures_have_alt_text(folder):
    expected = ["Logo of Statistics Office", "It dips, then rises."]
    word = docx.Document(folder / "sas.docx").element
    assert word.xpath("//wp:docPr/@descr") == expected
    assert len(set(word.xpath("//wp:docPr/@id"))) == 2
    assert all(rf"wzDescription}}{{\sv {alt}}}" in (folder / "sas.rtf").read_text() for alt in expected)


def test_rtf_marks_header_rows(folder):
    rows = (folder / "sas.rtf").read_text().split(r"\trowd")[1:4]
    assert [r"\trhdr" in row for row in rows] == [True, True, False]


@pytest.mark.parametrize("style", ["journal", "sas"])
def test_only_the_sas_style_has_fills_and_uprights(folder, style):
    cell = docx.Document(folder / f"{style}.docx").tables[0].cell(1, 1)._tc
    head = openpyxl.load_workbook(folder / f"{style}.xlsx")["Table 1.1"]["B3"]
    rtf = (folder / f"{style}.rtf").read_text()
    found = [
        cell.xpath(".//w:shd/@w:fill") == ["EDF2F9"],
        bool(cell.xpath(".//w:tcBorders/w:left")),
        head.fill.fgColor.rgb == "FFEDF2F9",
        head.border.left.style == "thin",
        r"\clcbpat" in rtf,
        r"\clbrdrl" in rtf,
    ]
    assert found == [style == "sas"] * 6


def test_excel_links_to_one_whole_sheet_for_each_table(folder):
    book = openpyxl.load_workbook(folder / "journal.xlsx")
    assert book.sheetnames == ["Contents", "Table 1.1", "Table 1.2", "Table 1.3"]
    links = [cell.hyperlink.location for cell in book["Contents"]["A"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in book.sheetnames[1:]]
    assert book["Table 1.3"].max_column == 31
    assert book["Table 1.1"].freeze_panes == "B4"


def test_excel_never_makes_a_formula_or_link_of_a_name(folder):
    cells = openpyxl.load_workbook(folder / "journal.xlsx")["Table 1.2"]["A"][2 : 2 + len(samples.MARKUP)]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (name, "s", None) for name in samples.MARKUP
    ]
    assert cells[0].quotePrefix
