"""What a report says about its data."""

from dataclasses import dataclass, field
from pathlib import Path

from fertreport.results.notes import Note, Phrase
from fertreport.results.storable import Keyed


@dataclass(frozen=True)
class About:
    """`facts` are (label, text) pairs for the appendix, and `set_aside` counts records by reason.

    `notes` are routine remarks. `cautions` are findings that may make the headline wrong.
    `where` states the condition that the women were chosen by.
    """

    files: tuple[Path, ...]
    facts: tuple[tuple[Phrase, Phrase], ...] = ()
    notes: tuple[Phrase, ...] = ()
    set_aside: Keyed[Phrase, int] = field(default_factory=dict)
    fieldwork: Phrase = ""
    cautions: tuple[Note, ...] = ()
    where: Phrase = ""
