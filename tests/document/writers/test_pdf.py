from fertreport.document.model import Paragraph
from fertreport.document.table import Column, Table
from fertreport.document.writers import write_document
from tests.document.writers import samples
from tests.document.writers.reading import pdf_text


def test_only_pages_that_a_table_runs_on_to_name_it_again(tmp_path):
    no_rows = Table("No rows", "Stub", (Column("Value"),), ())
    blocks = samples.long_table(130, 4), samples.marks_table(), no_rows, *[Paragraph("Words. " * 300)] * 4
    write_document(samples.document_of(*blocks), tmp_path / "report", ["pdf"])
    pages = pdf_text(tmp_path / "report.pdf").split("\f")
    with_rows = [at for at, page in enumerate(pages) if "District " in page]
    assert len(with_rows) > 2
    assert [at for at, page in enumerate(pages) if "(continued)" in page] == with_rows[1:]
    assert all("Table 1.1 (continued)" in pages[at] and "Head0" in pages[at] for at in with_rows[1:])
