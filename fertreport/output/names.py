"""File names made from users' text, safe on every system and never shared."""

import re
import unicodedata
from collections.abc import Iterable

LONGEST_BYTES = 80
WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")


def file_names(names: Iterable[str], reserved: Iterable[str] = ()) -> list[str]:
    """A distinct name for each, with no separator, dot or capital: some file systems ignore case."""
    taken, chosen = set(reserved), []
    for name in names:
        stem = candidate = _slug(name)
        copy = 1
        while candidate in taken or WINDOWS_DEVICES.fullmatch(candidate):
            copy += 1
            candidate = f"{stem}-{copy}"
        taken.add(candidate)
        chosen.append(candidate)
    return chosen


def _slug(name: str) -> str:
    folded = unicodedata.normalize("NFKC", name).casefold()
    kept = "".join(c if c == "_" or unicodedata.category(c)[0] in "LMN" else " " for c in folded)
    return "-".join(kept.split()).encode()[:LONGEST_BYTES].decode(errors="ignore") or "unnamed"
