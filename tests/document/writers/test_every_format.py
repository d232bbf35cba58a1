"""What the Word, RTF, Excel, LaTeX and text writers must all do."""

import re
import subprocess
from dataclasses import replace

import pytest

from fertreport.document.table import Column, Row, Table
from fertreport.document.writers import write_document
from tests.document.writers import samples
from tests.document.writers.reading import compiled, lines_of, pdf_text, through_libreoffice, tidy
from tests.support import program

FORMATS = ("docx", "rtf", "xlsx", "tex", "txt")
NAMES = (*samples.MARKUP, *samples.LATIN)


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """A report in the sas style on Letter paper with decimal commas, and a fact sheet, each as it prints."""
    folder = tmp_path_factory.mktemp("pages")
    names = samples.table_of((*NAMES, samples.HINDI, *samples.AWKWARD, samples.CONTROLS))
    blocks = names, samples.marks_table(), samples.figure(), samples.long_table(90)
    look = {"style": "sas", "page_size": "Letter", "decimal_comma": True}
    write_document(
        samples.with_front(samples.document_of(*blocks, with_logo=True, **look)), folder / "report", FORMATS
    )
    write_document(samples.sheet_of(rows=25), folder / "sheet", FORMATS)
    office = [folder / f"{stem}.{name}" for stem in ("report", "sheet") for name in FORMATS[:3]]
    files = {path.name: pdf for path, pdf in through_libreoffice(office, folder).items()}
    files["report.tex"] = compiled(folder / "report.tex", "xelatex", passes=2)[0]
    files["sheet.tex"] = compiled(folder / "sheet.tex")[0]
    return folder, files


@pytest.fixture(scope="module")
def pages(printed):
    folder, files = printed[0], {name: printed[1][f"report.{name}"] for name in FORMATS[:4]}
    texts = {name: pdf_text(pdf) for name, pdf in files.items()}
    texts["txt"] = (folder / "report.txt").read_text(encoding="utf-8").replace(" | ", "   ")
    split = {name: [tidy(page) for page in text.split("\f") if page.strip()] for name, text in texts.items()}
    return {
        name: ([[line.strip("| ") for line in page] for page in split[name]], files.get(name))
        for name in split
    }


def printed_lines(pages, name):
    return [line for page in pages[name][0] for line in page]


@pytest.mark.parametrize("name", FORMATS)
def test_markup_in_names_prints_as_typed(pages, name):
    # LaTeX curls an apostrophe.
    text = "\n".join(printed_lines(pages, name)).replace("’", "'")
    assert [each for each in (*NAMES, "Bell null line break") if each.replace("’", "'") not in text] == []


@pytest.mark.parametrize("name", FORMATS)
def test_marked_numbers_print_alike(pages, name):
    marks = ["".join(line.split()[2:]) for line in printed_lines(pages, name) if line.startswith("Mark ")]
    assert marks == ["1234,57", "(−0,5)", "0,00", "6,3", "[77,1]†", "*", "–", "<0,0001", "0,0312", "1,23E+04"]


@pytest.mark.parametrize("name", FORMATS)
def test_front_matter_and_running_lines(pages, name):
    sheets = pages[name][0]
    for text in ("Statistics Office", "Fertility survey", "Authors Survey Unit", "All comparisons agree."):
        assert text in sheets[0]
    assert sheets[0].index(samples.CAUTION) < sheets[0].index("All comparisons agree.")
    assert any("4.7 to 5.1" in line for line in sheets[0] + sheets[1])
    assert any("Fertility fell." in line for line in sheets[0] + sheets[1])
    for number, page in enumerate(sheets[1:], 2):
        assert (page[0], page[-1]) == ("Fertility survey By region", f"Page {number} of {len(sheets)}")


@pytest.mark.parametrize("name", ["docx", "rtf", "tex", "txt"])
def test_contents_give_the_right_pages(pages, name):
    sheets = pages[name][0]
    for heading in ("1. Results", "Appendix A. Methods"):
        (entry,) = (line for line in sheets[1] if line.startswith(heading))
        assert heading in sheets[int(re.search(r"\d+$", entry)[0]) - 1]


# LibreOffice does not repeat RTF's header rows; test_office.py checks that they are marked.
@pytest.mark.parametrize("name", ["docx", "xlsx", "tex", "txt"])
def test_a_long_table_repeats_its_header(pages, name):
    with_rows = [page for page in pages[name][0] if any(line.startswith("District ") for line in page)]
    assert len(with_rows) > 1
    assert all(any(line.startswith("Place Head0") for line in page) for page in with_rows)


@pytest.mark.parametrize("name", ["docx", "rtf", "xlsx", "tex"])
def test_paper_hindi_font_and_decimal_alignment(pages, name):
    pdf = pages[name][1]
    assert "(letter)" in subprocess.check_output([program("pdfinfo"), pdf], text=True)
    assert "Devanagari" in subprocess.check_output([program("pdffonts"), pdf], text=True)
    boxes = subprocess.check_output([program("pdftotext"), "-bbox", pdf, "-"], encoding="utf-8")
    words = {
        word: (float(a), float(b)) for a, b, word in re.findall(r'xMin="(.*?)".*xMax="(.*?)".*>(.*)</', boxes)
    }
    # Each has one digit before its comma.
    starts = [words[word][0] for word in ("6,3", "0,0312", "1,23E+04")]
    assert max(starts) - min(starts) < 1.5


@pytest.mark.parametrize("name", ["docx", "rtf", "xlsx", "txt"])
def test_text_survives_in_every_place(tmp_path, name):
    text = f"<b>{{{{}}}}\\b {samples.HINDI} é😀"
    blocks = samples.everywhere(text + "\x00\x1b\ud800")
    write_document(samples.document_of(*blocks, title=text + "\x07"), tmp_path / "report", [name])
    # The title, the caption, a spanner, a heading row, a note and the source, at the least.
    assert sum(text in line for line in lines_of(tmp_path / f"report.{name}")) >= 6


@pytest.mark.parametrize("name", FORMATS)
def test_empty_and_enormous_parts(tmp_path, name):
    no_rows = Table("No rows", "Stub", (Column("Value"),), ())
    no_columns = Table("No columns", "", (), (Row("Alone"),))
    document = samples.document_of(
        no_rows, no_columns, *samples.everywhere("Long&" * 60), title="Title & " * 40
    )
    document = replace(document, findings=(), facts=(), organisation="", subtitle="", alert=True)
    write_document(document, tmp_path / "report", [name])
    lines = lines_of(tmp_path / f"report.{name}")
    assert {"Stub Value", "Alone"} <= set(lines)
    assert "Key findings" not in lines


@pytest.mark.parametrize("name", FORMATS)
def test_a_fact_sheet_has_two_pages_at_most_and_no_numbering(printed, name):
    folder, files = printed
    text = (
        (folder / "sheet.txt").read_text(encoding="utf-8")
        if name == "txt"
        else pdf_text(files[f"sheet.{name}"])
    )
    assert len(text.rstrip("\f").split("\f")) <= 2
    assert all(each in text for each in (samples.CAUTION, "4.7 to 5.1", "District 24", "comparisons agree."))
    # A workbook lists its sheets by name.
    assert name == "xlsx" or not re.search("Table|Figure|Contents", text)


@pytest.mark.parametrize("name", FORMATS)
def test_a_later_run_writes_the_same_bytes(printed, tmp_path, name):
    write_document(samples.sheet_of(rows=25), tmp_path / "sheet", [name])
    assert (tmp_path / f"sheet.{name}").read_bytes() == (printed[0] / f"sheet.{name}").read_bytes()
