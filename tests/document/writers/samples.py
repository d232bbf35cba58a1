"""Documents made to strain the writers."""

from dataclasses import replace
from io import BytesIO
from math import nan

from PIL import Image

from fertreport.document.figure import Axis, Figure, Line, Panel
from fertreport.document.model import (
    Bullets,
    Document,
    Facts,
    Heading,
    Headline,
    Logo,
    Paragraph,
    Section,
    numbered,
)
from fertreport.document.table import Column, Number, Row, Table
from fertreport.settings.report import ReportSettings

MARKUP = (
    "=cmd|'/c calc'!A1",
    "<b>bold</b> &amp; &P",
    "<r><t>rich</t></r>",
    "{{ 7*7 }} {% x %} << 7*7 >>",
    r"\input{x} \par }{ \u8364?",
    "[1] 50% #1 $x_1^2$ ~ a--b",
    '* "quoted" ^^5c',
    "http://example.org/a",
)
LATIN = ("Île-de-France, Côte d’Ivoire « cœur »", "Łódź Şanlıurfa")
GREEK, HINDI = "Αττική", "उत्तर प्रदेश क्षेत्र"
AWKWARD = ("Smile 😀", "Đà Nẵng Ɓauchi", "θ̂ ≤ χ² R₀ p̂", "Long name " * 20, "W" * 150)
CAUTION = "Recent births look too few."
CONTROLS = "Bell\x07 null\x00 line\nbreak\x0c"
MARKS = (
    Number(1234.5678, 2),
    Number(-0.5, 1, brackets="()"),
    Number(-0.0001, 2),
    Number(6.25, 1),
    Number(77.123, 1, brackets="[]", note="†"),
    Number(98765.4321, 1, withheld=True),
    Number(nan),
    Number(0.00002, 4, "p"),
    Number(0.0312, 4, "p"),
    Number(12300.0, 2, "scientific"),
)


def table_of(names, title="Names"):
    rows = tuple(Row(name, (Number(at + 0.5, 1), "text")) for at, name in enumerate(names))
    return Table(
        title, "Name", (Column("Value"), Column("Kind", text=True)), rows, ("A note.",), "Source: none."
    )


def marks_table():
    rows = tuple(Row(f"Mark {chr(65 + at)}", (number,)) for at, number in enumerate(MARKS))
    return Table("Marks", "Kind", (Column("Value"),), rows)


def long_table(rows, columns=8):
    heads = tuple(Column(f"Head{at}", f"Span{at // 4}") for at in range(columns))
    body = [
        Row(f"District {at}", tuple(Number(1.37 * at * (each + 1), each % 3) for each in range(columns)))
        for at in range(rows)
    ]
    total = Row("Total", body[-1].cells, "total")
    return Table("Districts", "Place", heads, (Row("All", kind="heading"), *body, total), ("The last note.",))


def figure():
    panels = (Panel((Line([1, 2, 3], [2, 1, 3]),)),)
    return Figure("A line", "It dips, then rises.", panels, Axis("x"), Axis("y"), notes=("Under it.",))


def logo():
    png = BytesIO()
    Image.new("RGB", (120, 60), "teal").save(png, "png")
    return Logo(png.getvalue(), 1.2, 0.6)


def everywhere(text):
    """Blocks that hold the text in every place that takes one."""
    columns = (Column(text, text), Column("Other", text, text=True))
    rows = (Row(text, kind="heading"), Row(text, (Number(1), text)), Row(text, (None, text), "total"))
    table = Table(text, text, columns, rows, (text,), text)
    return Heading(text), Paragraph(text), Bullets((text,)), Facts((("Label", text),)), table


def document_of(*blocks, title="Fertility survey", with_logo=False, **look):
    sections = [Section("Results", blocks), Section("Methods", (Paragraph("Last words."),), appendix=True)]
    return Document(
        title=title,
        subtitle="By region",
        organisation="Statistics Office",
        facts=(("Authors", "Survey Unit"), ("Date", "May 2024")),
        verdict="All comparisons agree.",
        alert=False,
        findings=("Fertility fell.",),
        sections=numbered(sections),
        look=ReportSettings(**look),
        logo=logo() if with_logo else None,
    )


def with_front(document):
    return replace(
        document,
        cautions=(CAUTION,),
        headlines=(Headline("Total fertility", "4.9", "children", "4.7 to 5.1"), Headline("Married", "39")),
        chart=replace(figure(), title="Front chart", height=1.5),
        findings_note="Small print.",
    )


def sheet_of(rows=10, **look):
    halves = (replace(figure(), title=title, half=True, height=1.6) for title in ("Left", "Right"))
    sections = (Section("Indicators", (long_table(rows, 4), *halves)),)
    return replace(
        with_front(document_of(with_logo=True, **look)), sections=sections, chart=None, compact=True
    )
