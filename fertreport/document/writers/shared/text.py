"""Users' text, made fit for any format."""

import re
from dataclasses import fields, is_dataclass, replace
from typing import Any, TypeVar

from fertreport.document.figure import Panel
from fertreport.document.model import Logo
from fertreport.document.table import Number

BREAKS = re.compile(r"[\t-\r\x85\u2028\u2029]+")
# Controls, halves of surrogate pairs, non-characters, and the marks that reverse the text after them.
UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufeff\ufffe\uffff\u202a-\u202e\u2066-\u2069]")

Part = TypeVar("Part")


def printable(part: Part) -> Part:
    """A document or any part of one, with line breaks as spaces and without control characters."""
    cleaned: Any = part
    if isinstance(part, str):
        cleaned = UNPRINTABLE.sub("", BREAKS.sub(" ", part))
    elif isinstance(part, tuple):
        cleaned = tuple(map(printable, part))
    elif is_dataclass(part) and not isinstance(part, type | Number | Panel | Logo):
        changes = {field.name: printable(getattr(part, field.name)) for field in fields(part)}
        # A part that needs no change stays the same object, so that a figure is drawn only once.
        if any(value != getattr(part, name) for name, value in changes.items()):
            cleaned = replace(cleaned, **changes)
    return cleaned
