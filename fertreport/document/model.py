"""A whole report. Every string in it is plain text: writers escape, and nothing else does."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from string import ascii_uppercase

from fertreport.document.figure import Figure
from fertreport.document.table import Table
from fertreport.settings.report import ReportSettings


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Bullets:
    items: tuple[str, ...]


@dataclass(frozen=True)
class Facts:
    """Labelled lines, as (label, text)."""

    items: tuple[tuple[str, str], ...]


Block = Heading | Paragraph | Bullets | Facts | Table | Figure


@dataclass(frozen=True)
class Section:
    title: str
    blocks: tuple[Block, ...]
    appendix: bool = False
    number: str = ""

    @property
    def heading(self) -> str:
        return f"Appendix {self.number}. {self.title}" if self.appendix else f"{self.number}. {self.title}"


@dataclass(frozen=True)
class Logo:
    """A PNG image, and its size on the page in inches."""

    png: bytes
    width: float
    height: float


@dataclass(frozen=True, eq=False)
class Document:
    """`facts` and `verdict` stand on the title page. `alert` says that the verdict is not a clean one."""

    title: str
    subtitle: str
    organisation: str
    facts: tuple[tuple[str, str], ...]
    verdict: str
    alert: bool
    findings: tuple[str, ...]
    sections: tuple[Section, ...]
    look: ReportSettings
    logo: Logo | None = None

    @property
    def blocks(self) -> Iterator[Block]:
        return (block for section in self.sections for block in section.blocks)


def numbered(sections: Iterable[Section]) -> tuple[Section, ...]:
    """Chapters as 1, 2, … and appendices as A, B, …, with tables and figures counted within each."""
    done: list[Section] = []
    for section in filter(lambda each: each.blocks, sections):
        before = sum(each.appendix == section.appendix for each in done)
        number = ascii_uppercase[before] if section.appendix else str(before + 1)
        counts: Counter[type] = Counter()
        blocks = []
        for block in section.blocks:
            if isinstance(block, Table | Figure):
                counts[type(block)] += 1
                block = replace(block, number=f"{number}.{counts[type(block)]}")
            blocks.append(block)
        done.append(replace(section, blocks=tuple(blocks), number=number))
    return tuple(done)


def caption(block: Table | Figure) -> str:
    """The label before a title, such as "Table 2.1"."""
    return f"{type(block).__name__} {block.number}"
