"""Names of groups that a slip of the finger has split in two."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from fertreport.results.notes import Note

MOST_NAMED = 3


def similar_names(column: str, names: Iterable[str]) -> list[Note]:
    """A caution if some of a column's names differ only by a stray stop, an accent or a hyphen."""
    spellings = defaultdict(list)
    for name in names:
        spellings[_skeleton(name)].append(name)
    alike = [each for skeleton, each in spellings.items() if skeleton and len(each) > 1]
    return [Note("tables.cautions.similar_names", column=column, names=each) for each in alike[:MOST_NAMED]]


def _skeleton(name: str) -> str:
    """Marks beside digits stay, as in 1.1 and 11, and so do the vowel signs of other scripts."""
    text = re.sub(r"(?<=[a-z])[\u0300-\u036f]+", "", unicodedata.normalize("NFD", name.casefold()))
    text = text.strip(" .,;:'\"`´’*_")
    return re.sub(r"(?<=[^\W\d])[-–\s._'’]+(?=[^\W\d])", "", text)
