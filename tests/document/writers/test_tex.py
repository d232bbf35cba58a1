import re
import shutil
import unicodedata
from dataclasses import replace

import pytest

from fertreport.document.model import Paragraph
from fertreport.document.writers import write_document
from fertreport.errors import InputError
from tests.document.writers import samples
from tests.document.writers.reading import compiled, pdf_text, tidy


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex", "lualatex"])
def test_latin_and_greek_compile_cleanly(tmp_path, engine):
    names = samples.table_of((*samples.MARKUP, *samples.LATIN, samples.GREEK, *samples.AWKWARD[1:]))
    alphabets = Paragraph(
        " ".join(map(chr, [*range(0xA1, 0x17F), *range(0x391, 0x3A2), *range(0x3A3, 0x3CF)]))
    )
    blocks = (
        names,
        alphabets,
        samples.figure(),
        samples.long_table(60),
        *samples.everywhere(samples.MARKUP[5]),
    )
    document = samples.document_of(*blocks, title="θ & é_", with_logo=True)
    write_document(document, tmp_path / "île_de-france", ["tex"])
    pdf, log = compiled(tmp_path / "île_de-france.tex", engine)
    assert re.findall(r"Overfull.*|Missing character.*|fertreport Warning.*", log) == []
    text = unicodedata.normalize("NFC", pdf_text(pdf))
    assert all(each in text for each in ("Île-de-France", "θ", "ττικ", samples.MARKUP[5]))


@pytest.mark.parametrize("engine", ["pdflatex", "lualatex"])
def test_hindi_needs_a_unicode_engine_and_says_so(tmp_path, engine):
    document = samples.document_of(*samples.everywhere(samples.HINDI), samples.figure(), title=samples.HINDI)
    write_document(document, tmp_path / "बिहार", ["tex"])
    pdf, log = compiled(tmp_path / "बिहार.tex", engine)
    assert "Missing character" not in log
    assert ("Use xelatex or lualatex" in log.replace("\n", "")) == (engine == "pdflatex")
    assert ("उत्तर" in pdf_text(pdf)) == (engine == "lualatex")


def test_a_table_compiles_alone_and_inside_a_manuscript(tmp_path):
    blocks = samples.long_table(60), samples.long_table(2, 16), samples.table_of([samples.GREEK])
    write_document(samples.document_of(*blocks, style="sas"), tmp_path / "out" / "report", ["tex"])
    for file in (tmp_path / "out" / "report.tex-files").iterdir():
        shutil.copy(file, tmp_path)
    alone = tidy(pdf_text(compiled(tmp_path / "table-1-1.tex")[0]))
    assert "District 1 1 2.7 4.11 5 6.9 8.22 10 11.0" in alone

    inputs = "".join(rf"\input{{table-1-{number}}}" for number in (1, 2, 3))
    preamble = r"\documentclass{article}\usepackage{booktabs,longtable}"
    (tmp_path / "paper.tex").write_text(rf"{preamble}\begin{{document}}{inputs} Afterword\end{{document}}")
    pdf, log = compiled(tmp_path / "paper.tex")
    assert "Overfull" not in log
    expected = {"Table 1: Districts", "Table 2: Districts (continued)", "Table 3: Names", "Afterword"}
    assert expected <= set(tidy(pdf_text(pdf)))


def test_an_office_template_replaces_ours_and_a_broken_one_is_named(tmp_path):
    (tmp_path / "own" / "tex").mkdir(parents=True)
    (tmp_path / "own" / "tex" / "report.tex").write_text("% << document.title >>\n<< body >>")
    (tmp_path / "broken" / "tex").mkdir(parents=True)
    (tmp_path / "broken" / "tex" / "body.tex").write_text("<% if %>")
    document = samples.document_of(Paragraph("Text"), title="R&D")

    def write(folder):
        look = document.look.model_copy(update={"templates": tmp_path / folder})
        write_document(replace(document, look=look), tmp_path / "report", ["tex"])

    write("own")
    assert (tmp_path / "report.tex").read_text().startswith("% R\\&D\n\\pagestyle")
    with pytest.raises(InputError, match=r"tex/body\.tex, line 1"):
        write("broken")
