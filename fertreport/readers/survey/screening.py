"""Impossible records are set aside and counted. Too many of them mean that the file is being misread."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask
from fertreport.results.notes import Note, Phrase
from fertreport.results.set_aside import set_aside_term

MOST_SET_ASIDE = 0.05


class Fault(NamedTuple):
    """`reason` is a key under survey.set_aside in the wording. `place` finds a record in its file."""

    reason: str
    records: Mask
    place: Callable[[int], str]
    cure: str

    @property
    def note(self) -> Note:
        return Note(f"survey.set_aside.{self.reason}")


@dataclass
class Remarks:
    """What reading a file has to tell its user."""

    notes: list[Phrase] = field(default_factory=list)
    set_aside: dict[Phrase, int] = field(default_factory=dict)
    cautions: list[Note] = field(default_factory=list)

    def screen(self, what: str, total: int, faults: Sequence[Fault]) -> Mask:
        """The records with no fault. Each of the others is counted under its first."""
        sound = np.ones(len(faults[0].records), bool)
        found = []
        for fault in faults:
            if (records := fault.records & sound).any():
                self.set_aside[fault.note] = int(records.sum())
                found.append(fault._replace(records=records))
                sound &= ~records
        if (count := int((~sound).sum())) > MOST_SET_ASIDE * total:
            worst = max(found, key=lambda fault: self.set_aside[fault.note])
            reasons = "; ".join(
                f"{set_aside_term(fault.note)}: {self.set_aside[fault.note]:,}" for fault in found
            )
            raise InputError(
                worst.place(int(worst.records.argmax())),
                f"{count:,} of the {total:,} {what} ({count / total:.1%}) cannot be used, and no more than "
                f"{MOST_SET_ASIDE:.0%} may be set aside ({reasons}).",
                worst.cure,
            )
        return sound
