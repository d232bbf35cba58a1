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
    """`heading` ("Appendix A. Methods") is given when the document is written."""

    title: str
    blocks: tuple[Block, ...]
    appendix: bool = False
    number: str = ""
    heading: str = ""


@dataclass(frozen=True)
class Headline:
    """A figure in large type, such as "Total fertility rate", "4.9", "children per woman", "4.7 to 5.1"."""

    label: str
    value: str
    unit: str = ""
    interval: str = ""


@dataclass(frozen=True)
class Logo:
    """A PNG image, and its size on the page in inches."""

    png: bytes
    width: float
    height: float


@dataclass(frozen=True, eq=False)
class Document:
    """`facts`, `cautions` and `verdict` stand on the title page. `alert` says that the verdict is not clean.

    The next page has the `headlines`, the `chart`, the `findings` and, in small type, the `findings_note`.
    A `compact` document is a fact sheet: all of that runs on under its title, with no contents,
    and the verdict comes last.
    """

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
    cautions: tuple[str, ...] = ()
    headlines: tuple[Headline, ...] = ()
    chart: Figure | None = None
    findings_note: str = ""
    compact: bool = False

    @property
    def has_findings(self) -> bool:
        return bool(self.findings or self.headlines or self.chart)

    @property
    def figures(self) -> list[Figure]:
        return [block for block in (self.chart, *self.blocks) if isinstance(block, Figure)]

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
