"""The papers' printed numbers. Each file beside this one cites its table, and keeps the digits as printed."""

import csv
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from statistics import mode
from typing import NamedTuple


class Printed(NamedTuple):
    """`rounding` is how far the unrounded number can lie from `value`."""

    value: float
    decimals: int
    rounding: float

    @classmethod
    def of(cls, text: str, least_decimals: int = 0) -> "Printed":
        decimals = max(_decimals(text), least_decimals)
        return cls(float(text), decimals, 0.5 * 10.0**-decimals)

    @classmethod
    def exact(cls, value: float, decimals: int = 0) -> "Printed":
        return cls(float(value), decimals, 0.0)


# A measure and a term, as in results.csv.
Name = tuple[str, str]
Sheet = dict[str, dict[Name, Printed]]


@cache
def sheet(paper: str, table: int | str) -> Sheet:
    """One table, by group. A term is in the column `term`, or after a colon in its measure's heading."""
    text = (files(__name__) / f"{paper}-{table}.csv").read_text(encoding="utf-8")
    rows = list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))
    headings = [heading for heading in rows[0] if heading not in ("group", "term")]
    # The papers drop trailing zeros: 0.3 stands for 0.300 in a column of three decimals.
    usual = {each: mode(_decimals(row[each]) for row in rows if row[each]) for each in headings}
    found: Sheet = {}
    for row in rows:
        for heading in filter(row.get, headings):
            measure, _, term = heading.partition(":")
            number = Printed.of(row[heading], usual[heading])
            found.setdefault(row["group"], {})[measure, row.get("term", term)] = number
    return found


def only(table: Sheet, *measures: str) -> Sheet:
    return {group: {n: each for n, each in own.items() if n[0] in measures} for group, own in table.items()}


def values_of(own: Mapping[Name, Printed]) -> dict[Name, float]:
    return {name: each.value for name, each in own.items()}


def _decimals(text: str) -> int:
    return len(text.partition(".")[2])
