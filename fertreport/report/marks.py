"""The marks that a row's flags put on its numbers, and the notes that explain them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import isnan
from typing import Literal

from fertreport.document.model import Block, Paragraph
from fertreport.document.table import Brackets, Number, Row, Table
from fertreport.document.wording import Wording
from fertreport.results.rows import FEW, FEW_CLUSTERS, TOO_FEW, TRUNCATED
from fertreport.settings.limits import Limits

# What the limits on a table's sample sizes count.
Unit = Literal["women", "woman-years", "intervals", "births"]

INCOMPLETE_MARK = "†"


@dataclass(frozen=True)
class RowNumber(Number):
    """A number from a row of the results. A base is a count of cases beside the estimates."""

    flags: tuple[str, ...] = ()
    is_base: bool = False


def is_small(flags: Sequence[str]) -> bool:
    """Whether an estimate stands in parentheses."""
    return FEW in flags or FEW_CLUSTERS in flags


def brackets(flags: Sequence[str]) -> Brackets:
    if TRUNCATED in flags:
        return "[()]" if is_small(flags) else "[]"
    return "()" if is_small(flags) else ""


def mark_notes(rows: Iterable[Row], unit: Unit, limits: Limits, say: Wording) -> list[str]:
    """One note, on each mark that these rows use."""
    sentences = mark_sentences(rows, unit, limits, say)
    return [" ".join(sentences)] if sentences else []


def mark_sentences(rows: Iterable[Row], unit: Unit, limits: Limits, say: Wording) -> list[str]:
    numbers = _numbers(rows)
    known = [each for each in numbers if not isnan(each.value)]
    shown = [each for each in known if not each.withheld]
    in_parentheses = [getattr(each, "flags", (FEW,)) for each in shown if "(" in each.brackets]
    used = {
        "few": any(FEW in flags for flags in in_parentheses),
        "few_clusters": any(FEW_CLUSTERS in flags for flags in in_parentheses),
        "too_few": len(shown) < len(known),
        "truncated": any("[" in each.brackets for each in shown),
        "dash": len(known) < len(numbers),
        "incomplete": any(each.note == INCOMPLETE_MARK for each in shown),
    }
    values = {
        "limits": limits.woman_years if unit == "woman-years" else limits.women,
        "clusters": limits.clusters,
        "unit": say(f"report.units.{unit}"),
    }
    return [say(f"report.marks.{mark}", **values) for mark in used if used[mark]]


def without_empty_tables(blocks: Iterable[Block], say: Wording) -> list[Block]:
    """A table in which every figure is withheld gives way to one sentence."""
    return [
        Paragraph(say("report.all_withheld", title=block.title))
        if isinstance(block, Table) and _is_all_withheld(block)
        else block
        for block in blocks
    ]


def _is_all_withheld(table: Table) -> bool:
    estimates = [each for each in _numbers(table.rows) if isinstance(each, RowNumber) and not each.is_base]
    is_shown = [not each.withheld and not isnan(each.value) for each in estimates]
    return any(TOO_FEW in each.flags for each in estimates) and not any(is_shown)


def _numbers(rows: Iterable[Row]) -> list[Number]:
    return [each for row in rows for each in row.cells if isinstance(each, Number)]
