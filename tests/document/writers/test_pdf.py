"""What both PDF engines must do, and what is particular to Typst."""

import re
import subprocess
from dataclasses import replace
from io import BytesIO

import numpy as np
import pytest
from PIL import Image

from fertreport.document.figure import Axis
from fertreport.document.model import Heading, Paragraph, Section, numbered
from fertreport.document.table import Column, Table
from fertreport.document.writers import write_document
from fertreport.document.writers.pdf import volumes
from fertreport.errors import InputError
from tests.document.writers import samples
from tests.document.writers.reading import pdf_text, tidy
from tests.support import program

pytestmark = pytest.mark.own_workers
ENGINES = ("weasyprint", "typst")
TYPST_CODE = ('#read("x") \\u{41}") + panic("', "import @preview/x eval std", "= *a* _b_ `c` <d> // e /* f")
NAMES = (*samples.MARKUP, *samples.LATIN, *TYPST_CODE)


def poppler(tool, *arguments):
    return subprocess.run([program(tool), *map(str, arguments)], capture_output=True, check=True).stdout


def written(document, folder):
    write_document(document, folder / "report", ["pdf"])
    return folder / "report.pdf"


def pages_of(pdf):
    return pdf_text(pdf).split("\f")[:-1]


def tags_of(pdf):
    return re.findall(rb"(?m)^ *(\w+)", poppler("pdfinfo", "-struct", pdf))


def pictures_of(pdf):
    data = poppler("pdftoppm", "-gray", "-r", "30", pdf)
    starts = [found.start() for found in re.finditer(rb"P5\n\d+ \d+\n255\n", data)]
    return [np.asarray(Image.open(BytesIO(data[start:]))) for start in starts]


def long_report(**look):
    named = replace(samples.figure(), y=Axis(ticks=((1, "Hà Nội"), (2, samples.HINDI), (3, "Plain"))))
    tall = replace(samples.figure(), title="A tall one", panels=samples.figure().panels * 3, height=1.9)
    blocks = (
        samples.table_of((*NAMES, samples.HINDI, "W" * 150, samples.CONTROLS)),
        named,
        tall,
        samples.long_table(110, 4),
        samples.marks_table(),
        Table("No rows", "Stub", (Column("Value"),), ()),
        *[Paragraph("Words. " * 300)] * 3,
    )
    return samples.with_front(samples.document_of(*blocks, with_logo=True, **look))


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    return {each: written(long_report(pdf_engine=each), tmp_path_factory.mktemp(each)) for each in ENGINES}


@pytest.mark.parametrize("engine", ENGINES)
def test_only_pages_that_a_table_runs_on_to_name_it_again(reports, engine):
    pages = pages_of(reports[engine])
    with_rows = [at for at, page in enumerate(pages) if "District " in page]
    assert len(with_rows) > 2
    assert [at for at, page in enumerate(pages) if "Table 1.2 (continued)" in page] == with_rows[1:]
    assert all("Head0" in pages[at] for at in with_rows)
    assert not any("(continued)" in page for page in pages[with_rows[-1] + 1 :])


@pytest.mark.parametrize("engine", ENGINES)
def test_names_print_as_typed_and_nothing_is_lost(reports, engine):
    text = " ".join(pdf_text(reports[engine]).split())
    expected = (*NAMES, "Bell null line break", "A tall one", "The last note.", "Last words.")
    assert [each for each in expected if each not in text] == []
    assert text.count("W") >= 150
    assert len(re.findall(r"District \d+ ", text)) == 110


@pytest.mark.parametrize("engine", ENGINES)
def test_front_matter_running_lines_and_contents(reports, engine):
    pages = [tidy(page) for page in pages_of(reports[engine])]
    assert pages[0].index(samples.CAUTION) < pages[0].index("All comparisons agree.")
    assert all(each in " ".join(pages[1]) for each in ("4.9", "4.7 to 5.1", "Front chart", "Fertility fell."))
    for number, page in enumerate(pages[1:], 2):
        assert (page[0], page[-1]) == ("Fertility survey By region", f"Page {number} of {len(pages)}")
    entry = next(line for page in pages for line in page if line.startswith("Appendix A. Methods"))
    assert "Appendix A. Methods" in pages[int(re.search(r"\d+$", entry)[0]) - 1]


@pytest.mark.parametrize("engine", ENGINES)
def test_tags_bookmarks_fonts_and_vector_figures(reports, engine):
    pdf = reports[engine]
    assert {b"H1", b"Table", b"TH", b"TD", b"Figure"} <= set(tags_of(pdf))
    bookmarks = poppler("pdftohtml", "-xml", "-stdout", "-i", pdf).decode().partition("<outline>")[2]
    assert all(each in bookmarks for each in ("1. Results", "Districts", "Appendix A. Methods"))
    fonts = poppler("pdffonts", pdf).decode().splitlines()[2:]
    assert any("Devanagari" in line for line in fonts)
    assert all(line.split()[-5] == "yes" for line in fonts)
    # Only the logo is made of pixels.
    assert len(poppler("pdfimages", "-list", pdf).splitlines()[2:]) == 1


@pytest.mark.parametrize("engine", ENGINES)
def test_decimal_marks_line_up(reports, engine):
    boxes = poppler("pdftotext", "-bbox", reports[engine], "-").decode()
    starts = {word: float(left) for left, word in re.findall(r'xMin="(.*?)".*>(.*)</', boxes)}
    assert np.ptp([starts[word] for word in ("6.3", "0.0312", "1.23E+04")]) < 0.5


def test_the_engines_fill_their_pages_alike(reports):
    inked = {engine: [page < 200 for page in pictures_of(pdf)] for engine, pdf in reports.items()}
    assert abs(len(inked["typst"]) - len(inked["weasyprint"])) <= 1
    assert sum(map(np.sum, inked["typst"])) == pytest.approx(sum(map(np.sum, inked["weasyprint"])), rel=0.15)
    for pages in inked.values():
        for page in pages[1:-1]:
            height, width = page.shape
            rows = np.flatnonzero(page.any(axis=1))
            assert np.diff(rows).max() < 0.4 * height
            assert not page[:, round(0.92 * width) :].any()


@pytest.mark.parametrize("engine", ENGINES)
def test_a_long_wide_table_is_turned_and_a_short_one_is_split(tmp_path, engine):
    blocks = Heading("Wide"), samples.long_table(45, 14), samples.long_table(3, 24)
    pdf = written(samples.document_of(*blocks, pdf_engine=engine, style="sas", page_size="Letter"), tmp_path)
    sizes = re.findall(r"size: +(\d+) x (\d+)", poppler("pdfinfo", "-l", 99, pdf).decode())
    turned = [page for page, size in zip(pages_of(pdf), sizes, strict=True) if size == ("792", "612")]
    assert "Wide" in turned[0]
    assert all("Head0" in page and "Head13" in page and "Head23" not in page for page in turned)
    assert not any("Table 1.2" in page for page in turned)
    assert "Districts (continued)" in pdf_text(pdf)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_fact_sheet_shrinks_to_two_pages(tmp_path, engine):
    pages = pages_of(written(samples.sheet_of(rows=66, pdf_engine=engine), tmp_path))
    assert len(pages) == 2
    assert "All comparisons agree." in pages[1]
    assert any("Left" in line and "Right" in line for line in "".join(pages).splitlines())


@pytest.mark.parametrize("engine", ENGINES)
def test_the_same_document_gives_the_same_file(tmp_path, engine):
    first, second = (written(samples.sheet_of(pdf_engine=engine), tmp_path / name) for name in "ab")
    assert first.read_bytes() == second.read_bytes()


def test_typst_writes_a_letter_that_no_font_has(tmp_path):
    pdf = written(samples.document_of(Paragraph("Before \U000f0000 after"), pdf_engine="typst"), tmp_path)
    assert "after" in pdf_text(pdf)
    assert re.search(rb"Tagged: +yes", poppler("pdfinfo", pdf))


def test_volumes_are_bound_with_their_page_numbers_bookmarks_and_tags(tmp_path, monkeypatch):
    monkeypatch.setattr(volumes, "MOST_CELLS", 300)
    sections = [
        Section("Long (1 0 R)", (samples.long_table(130, 4),)),
        Section("Short", (Heading("Moved"), samples.long_table(50, 4))),
    ]
    document = replace(samples.document_of(pdf_engine="typst"), sections=numbered(sections))
    assert len(volumes.volumes_of(document)) == 4
    pdf = written(document, tmp_path)
    pages = [tidy(page) for page in pages_of(pdf)]
    assert [page[-1] for page in pages[1:]] == [
        f"Page {at} of {len(pages)}" for at in range(2, len(pages) + 1)
    ]
    assert sum(line.startswith("District ") for page in pages for line in page) == 180
    start = next(at for at, page in enumerate(pages, 1) if "2. Short" in page)
    assert any(re.fullmatch(rf"2\. Short[. ]+{start}", line) for line in pages[1])
    bookmarks = poppler("pdftohtml", "-xml", "-stdout", "-i", pdf).decode().partition("<outline>")[2]
    assert f'page="{start}">2. Short<' in bookmarks
    assert "1. Long (1 0 R) (continued)" in bookmarks
    tags = tags_of(pdf)
    assert tags.count(b"Document") == 4
    assert tags.count(b"TD") >= 180 * 5


def with_house_rules(folder, code):
    (folder / "own" / "typst").mkdir(parents=True)
    (folder / "own" / "typst" / "house.typ").write_text(code)
    (folder / "own" / "typst" / "motto.txt").write_text("Count everyone")
    (folder / "own" / "outside.txt").write_text("Not for the report")
    document = samples.document_of(Paragraph("Text"), pdf_engine="typst")
    return replace(document, look=document.look.model_copy(update={"templates": folder / "own"}))


def test_an_office_template_reads_its_own_folder(tmp_path):
    document = with_house_rules(tmp_path, '#set page(footer: read("motto.txt"))')
    assert "Count everyone" in pdf_text(written(document, tmp_path))


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ('#read("../outside.txt")', "escape"),
        ('#read("outside.txt")', "not found"),
        ('#import "other.typ"', '"import" is not allowed'),
        ('#eval("1")', '"eval" is not allowed'),
        ("#no-such-thing", "unknown variable"),
    ],
)
def test_an_office_template_loads_nothing_else(tmp_path, monkeypatch, code, cause):
    document = with_house_rules(tmp_path, code)
    monkeypatch.chdir(tmp_path / "own")
    with pytest.raises(InputError, match=cause):
        written(document, tmp_path)
