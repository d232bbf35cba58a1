"""Users' text, made fit for any format."""

import re
from dataclasses import is_dataclass, replace
from operator import is_not
from typing import Any, TypeVar

from fertreport.document.table import Number

BREAKS = re.compile(r"[\t-\r\x85\u2028\u2029]+")
# Controls, halves of surrogate pairs, non-characters, and the marks that reverse the text after them.
UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")

Part = TypeVar("Part")


def printable(part: Part) -> Part:
    """A document or any part of one, with line breaks as spaces and without control characters."""
    cleaned: Any = part
    if isinstance(part, str):
        if not part.isprintable():
            cleaned = UNPRINTABLE.sub("", BREAKS.sub(" ", part))
    elif isinstance(part, tuple):
        items = tuple(each if isinstance(each, Number | float) else printable(each) for each in part)
        if any(map(is_not, items, part)):
            cleaned = items
    elif is_dataclass(part) and not isinstance(part, type | Number):
        changes = {name: new for name, old in vars(part).items() if (new := printable(old)) is not old}
        if changes:
            cleaned = replace(cleaned, **changes)
    return cleaned
