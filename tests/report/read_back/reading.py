"""Reads the tables of a finished HTML report as a person would: by title, stub and column head.

A rule says which row of results.csv those words name. It is written from the printed words alone, and
takes nothing from the chapter's code or its measures.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from lxml import html

TOTAL = ("", "Total")
# What a rule returns for a number that is a stored aggregate or a setting, and so no row.
NO_ROW = "no row"
# In place of a method: whichever curve results.csv says was chosen for that order.
CHOSEN = "chosen"


@dataclass(frozen=True)
class Cell:
    """`heading` is that of the block of rows. `group` is the group that the column, the stub or the
    heading names, and otherwise the title's. `words` are the row's cells of text."""

    title: str
    heading: str
    stub: str
    spanner: str
    head: str
    text: str
    group: tuple[str, str]
    words: tuple[str, ...]


@dataclass(frozen=True)
class Named:
    """`part` is a column of results.csv, or a function of the row's numbers. `group` overrides the cell's."""

    measure: str
    term: str
    method: str
    scenario: str = ""
    part: str | Callable[[dict[str, float]], float] = "estimate"
    scale: float = 1
    group: tuple[str, str] | None = None


@dataclass
class Rules:
    """`arguments` are more options for the run, so that it prints all the chapter's tables."""

    arguments: tuple[str, ...] = ()
    by_title: list = field(default_factory=list)

    def table(self, title):
        """Registers a rule for the tables whose title matches this pattern. The first to match is used."""

        def register(rule):
            self.by_title.append((title, rule))
            return rule

        return register

    def rule_for(self, title):
        return next((rule for pattern, rule in self.by_title if re.search(pattern, title)), None)


# The heads that most chapters share.
PARTS = {
    **dict.fromkeys(("SE", "Standard error", "Std error", "Approximate SE", "Approx. SE"), "se"),
    "Standard deviation": "se",
    "Lower": "lower",
    "Upper": "upper",
}
ERROR_PARTS = {
    "R": "estimate",
    "SE": "se",
    "N": "n",
    "SE/R": lambda row: row["se"] / abs(row["estimate"]) if row["estimate"] else float("nan"),
    "R−2SE": lambda row: row["estimate"] - 2 * row["se"],
    "R+2SE": lambda row: row["estimate"] + 2 * row["se"],
}


def part_of(cell):
    return PARTS.get(cell.head, "estimate")


def percent(measure, term="", scenario="", part="estimate"):
    return Named(measure, term, "proportion", scenario, part, 100)


def total(measure, term="", scenario=""):
    return Named(measure, term, "total", scenario)


def number_in(text):
    """A stub or head such as 20-24, or "" where it names a group or a total."""
    return text if text[0] in "0123456789<" else ""


def error_line(cell, estimate, base):
    """A cell of the appendix on sampling errors, for the row `estimate` with the weighted `base`."""
    if cell.head == "WN":
        return base
    if cell.head == "DEFT":
        return replace(estimate, measure=f"{estimate.measure}_deft", scale=1)
    return replace(estimate, part=ERROR_PARTS[cell.head], scale=1)


def exact_ages(cell, event, base):
    """A cell of a table of the age at an event: first birth or first marriage."""
    if cell.head == "Number of women":
        return total(base, cell.stub)
    if cell.head == "Median age":
        return Named(f"age_at_{event}", cell.stub, "median")
    return percent(f"{event}_share", f"{cell.stub}: {number_in(cell.head) or 'never'}")


def cells_of(page, subject, groups):
    """Every cell that holds a number or a mark in its place. `groups` are the (by, group) of the results."""
    named = _by_printed_name(subject, groups)
    for table in html.fromstring(page).iter("table"):
        title = _text(table.find("caption").findall(".//span")[-1])
        own = TOTAL if ", whole sample" in title else subject
        *spanner_row, head_row = table.findall("thead/tr")
        heads = [_text(each) for each in head_row][1:]
        spanners = [
            _text(each) for row in spanner_row for each in row[1:] for _ in range(int(each.get("colspan", 1)))
        ]
        heading = stub = ""
        for row in table.findall("tbody/tr"):
            stub = _text(row[0]) or stub
            if len(row) == 1:
                heading = stub
                continue
            for at, each in enumerate(row[1:]):
                if each.get("class") == "text" or not re.search(r"^[^A-DF-Za-z]*[\d*–—]", _text(each)):
                    continue
                spanner = spanners[at] if spanners else ""
                names = (heads[at], spanner, stub.removesuffix(" (reference)"), heading.rpartition(": ")[2])
                group = next((named[name.casefold()] for name in names if name.casefold() in named), own)
                words = tuple(_text(other) for other in row.findall("td[@class='text']"))
                yield Cell(title, heading, stub, spanner, heads[at], _text(each), group, words)


def _by_printed_name(subject, groups):
    named = {name.casefold(): (by, name) for by, name in groups}
    if subject != TOTAL:
        inside = f"{subject[1]} / "
        named |= {
            name.removeprefix(inside).casefold(): (by, name) for by, name in groups if name.startswith(inside)
        }
    return {name: group for name, group in named.items() if group != TOTAL} | {"whole sample": TOTAL}


def _text(element):
    return " ".join(element.text_content().split())
