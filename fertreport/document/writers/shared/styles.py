"""The named paragraph styles of Word and RTF. Lengths are in points."""

from dataclasses import dataclass, replace
from typing import Literal

from fertreport.document.writers.shared.grid import LIGHT_RULE
from fertreport.document.writers.shared.page import Page

BLACK = "#000000"
CELL_MARGIN = 3.0
BOX = ("top", "left", "bottom", "right")


@dataclass(frozen=True)
class Style:
    """`hanging` indents all lines but the first. The sides `ruled` have a rule as thick as `rule`."""

    size: float
    bold: bool = False
    colour: str = BLACK
    align: Literal["left", "center", "right"] = "left"
    before: float = 0
    after: float = 0
    hanging: float = 0
    keep_with_next: bool = False
    outline: int | None = None
    right_tab: Literal["", "blank", "dotted"] = ""
    bullet: bool = False
    hyphenated: bool = False
    ruled: tuple[str, ...] = ()
    rule: float = LIGHT_RULE
    padding: int = 1


def styles_of(page: Page) -> dict[str, Style]:
    """By name. The names in lower case are Word's own, which it shows in the user's language."""
    fonts, theme = page.fonts, page.theme
    body = Style(fonts.body, before=3, after=5)
    titled = Style(fonts.body, True, theme.accent, "center" if theme.centred_titles else "left")
    heading = replace(titled, size=fonts.body + 4.5, before=18, after=8, keep_with_next=True)
    cell = Style(fonts.table, before=1.2, after=1.2)
    head = replace(cell, bold=theme.grid, colour=theme.accent, align="center", before=2, after=2)
    verdict = replace(body, before=30, ruled=BOX, padding=7)
    return {
        "Normal": Style(fonts.body),
        "Body Text": replace(body, hyphenated=True),
        "Cover": replace(titled, size=fonts.body + 2, bold=False, before=110, after=10),
        "Organisation": replace(titled, size=fonts.body + 2, bold=False, after=10),
        "Title": replace(titled, size=23, after=6, ruled=() if theme.grid else ("top",), rule=2, padding=10),
        "Subtitle": replace(titled, size=fonts.body + 4, bold=False, after=24),
        "Fact": Style(fonts.body, after=3, hanging=0.3 * page.text_width),
        "Verdict": verdict,
        "Verdict Alert": replace(verdict, bold=True, rule=2.25),
        "Caution": replace(verdict, before=0, after=0, rule=2.25),
        "Sheet Title": replace(titled, size=17, after=2),
        "Sheet Subtitle": replace(titled, size=fonts.body + 2, bold=False, after=6),
        "Sheet Verdict": replace(verdict, size=fonts.note, before=12, padding=4),
        "Headline Label": Style(fonts.body, bold=True, align="center", before=6),
        "Headline Value": Style(26, bold=True, colour=theme.accent, align="center"),
        "Headline Note": Style(fonts.table, align="center", after=2),
        "Front Heading": heading,
        "heading 1": replace(heading, outline=0),
        "heading 2": replace(heading, size=fonts.body + 1, align="left", before=12, after=4, outline=1),
        "toc 1": Style(fonts.body, after=3, right_tab="dotted"),
        "List Bullet": replace(body, before=0, hanging=14, bullet=True),
        "caption": replace(heading, size=fonts.caption, bold=theme.grid, before=14, after=4),
        "Figure": Style(fonts.body, align="center", keep_with_next=True),
        "Note": Style(fonts.note, before=3),
        "Table Spanner": replace(head, ruled=() if theme.grid else ("bottom",)),
        "Table Head": head,
        "Table Subheading": replace(cell, bold=True, colour=theme.accent, before=3),
        "Table Label": replace(cell, bold=True, colour=theme.accent) if theme.grid else cell,
        "Table Text": cell,
        "Table Number": replace(cell, align="right"),
        "header": Style(fonts.note, right_tab="blank"),
        "footer": Style(fonts.note, align="center"),
    }
