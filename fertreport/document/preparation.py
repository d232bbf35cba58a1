"""Gets a document ready for the writers: printable text, and the labels of its parts in its language."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from fertreport.document.figure import Figure
from fertreport.document.model import Block, Document, Section
from fertreport.document.table import Table
from fertreport.document.text import printable
from fertreport.document.wording import Wording


def prepared(document: Document) -> Document:
    say, unnumbered = Wording(document.look), Counter[str]()
    sections = tuple(
        replace(section, heading=_heading(section, say), blocks=_labelled(section.blocks, say, unnumbered))
        for section in document.sections
    )
    chart = replace(document.chart, anchor="figure-findings") if document.chart else None
    return printable(replace(document, sections=sections, chart=chart))


def prepared_blocks(blocks: Iterable[Block], say: Wording) -> tuple[Block, ...]:
    """Blocks that are shown alone, outside any document."""
    return printable(_labelled(blocks, say, Counter()))


def _heading(section: Section, say: Wording) -> str:
    if not section.number:
        return section.title
    key = "formats.appendix" if section.appendix else "formats.chapter"
    return say(key, number=section.number, title=section.title)


def _labelled(blocks: Iterable[Block], say: Wording, unnumbered: Counter[str]) -> tuple[Block, ...]:
    done: list[Block] = []
    for block in blocks:
        if isinstance(block, Table | Figure):
            kind = "table" if isinstance(block, Table) else "figure"
            if block.number:
                anchor = f"{kind}-{block.number.replace('.', '-').lower()}"
                block = replace(block, label=say(f"formats.{kind}", number=block.number), anchor=anchor)
            else:
                unnumbered[kind] += 1
                block = replace(block, anchor=f"{kind}-{unnumbered[kind]}")
        done.append(block)
    return tuple(done)
