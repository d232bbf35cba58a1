"""Cuts a very long report into volumes, since Typst needs up to 9 kB for each cell that it holds at once."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from fertreport.document.model import Document, Heading
from fertreport.document.table import Table
from fertreport.document.writers.shared.paging import Placed, placed

MOST_CELLS = 30_000


@dataclass(frozen=True)
class Stretch:
    """What a volume has of one section. It is `continued` if the section began in an earlier one."""

    heading: str
    continued: bool
    places: list[Placed] = field(default_factory=list)


Volume = list[Stretch]


def volumes_of(document: Document) -> list[Volume]:
    volumes: list[Volume] = [[]]
    cells = 0
    for section in document.sections:
        stretch = Stretch(section.heading, continued=False)
        for whole in placed(section.blocks, document.look, document.compact):
            for place in _within_a_volume(whole):
                if cells and cells + _cells(place) > MOST_CELLS:
                    stretch, cells = _next_volume(volumes, stretch), 0
                stretch.places.append(place)
                cells += _cells(place)
        volumes[-1].append(stretch)
    return volumes


def _next_volume(volumes: list[Volume], stretch: Stretch) -> Stretch:
    """Ends a volume. A heading at its end goes on to the next, with what it names."""
    ends_in_heading = bool(stretch.places) and isinstance(stretch.places[-1].blocks[0], Heading)
    carried = [stretch.places.pop()] if ends_in_heading else []
    if stretch.places:
        volumes[-1].append(stretch)
    volumes.append([])
    return Stretch(stretch.heading, stretch.continued or bool(stretch.places), carried)


def _cells(place: Placed) -> int:
    block = place.blocks[0]
    return len(block.rows) * (len(block.columns) + 1) if isinstance(block, Table) else 0


def _within_a_volume(place: Placed) -> Iterator[Placed]:
    """A table that is longer than a volume, in parts. Each starts at a heading row, if there is one."""
    table = place.blocks[0]
    while isinstance(table, Table) and len(table.rows) > (most := MOST_CELLS // (len(table.columns) + 1)):
        headings = [at for at, row in enumerate(table.rows[: most + 1]) if row.kind == "heading"]
        end = headings[-1] if headings and headings[-1] else most
        yield replace(place, blocks=(replace(table, rows=table.rows[:end], notes=(), source=""),))
        above = (table.rows[0],) if headings == [0] else ()
        table = replace(table, rows=above + table.rows[end:], continued=True)
        place = replace(place, blocks=(table,))
    yield place
