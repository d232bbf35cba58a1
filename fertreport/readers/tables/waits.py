"""Waits tables: `months` or `cycles`, and perhaps `count`, `censored` and `age_at_marriage`."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.data.waits import Waits
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.column import Column
from fertreport.readers.groupings import grouping_columns, read_groupings
from fertreport.readers.source import Source
from fertreport.readers.survey.identity import repeated_rows
from fertreport.readers.survey.screening import Remarks
from fertreport.readers.tables import tidying
from fertreport.results.about import About
from fertreport.settings.study import Study

# Fifty years. Anything longer is a code such as 999, or is counted in days.
LONGEST_WAIT = 600
OLDEST_BRIDE = 80
MORE_THAN, AT_LEAST, OR_MORE = r"^>\s*(\d.*)$", r"^(?:>=|≥)\s*(\d.*)$", r"^(\d.*?)\s*\+$"
YES, NO = (1, "true", "yes"), (0, "false", "no")
OPTIONAL = (
    tidying.OptionalColumn(
        "count",
        "each row's number of women",
        ("n", "women", "couples", "number", "freq", "frequency", "cases"),
    ),
    tidying.OptionalColumn(
        "censored",
        "1 for women who are still waiting, and 0 for those who conceived",
        ("censor", "cens", "censoring", "waiting", "event", "conceived", "pregnant"),
    ),
    tidying.OptionalColumn("age_at_marriage", "that age in years", ("marriage_age",)),
)
# Among so many women, two would almost surely share a wait.
FEWEST_CLASSES = 10
AGE_RANGE = re.compile(r"(\d+)\s*(?:[-–—]|to)\s*(\d+)|<\s*(\d+)|(\d+)\s*\+")


def recognises(source: Source) -> bool:
    return "months" in source or "cycles" in source


def read(source: Source, study: Study) -> Waits:
    if "months" in source and "cycles" in source:
        cure = "Keep one: months count from 0, and cycles from 1."
        raise InputError(source.path.name, "the table has both months and cycles.", cure)
    unit, by = "cycles" if "cycles" in source else "months", study.by or ()
    known = [name for name in (unit, *(each.name for each in OPTIONAL)) if name in source]
    named, remarks = grouping_columns(by, study), Remarks()
    tidying.refuse_misnamed(source, OPTIONAL, [*known, *named])
    unused = tidying.unused(source, [*known, *named])
    columns = source.read([*known, *named, *unused], study.survey.missing)
    if "count" in columns:
        groups = [*named, *unused, *({"age_at_marriage"} & columns.keys())]
        columns = tidying.filled_down(columns, groups, columns[unit], remarks)
        columns = tidying.without_totals(columns, groups, unit, ("count",), remarks)
    else:
        _refuse_classes(columns[unit], [columns[name] for name in named], [columns[name] for name in unused])
    tidying.note_unused(columns, unused, remarks)

    stated = ~np.isnan(_marked_numbers(columns[unit])[0])
    columns[unit].reject(np.full(len(stated), not stated.any()), "no row has a wait.", "Fill in the column.")
    if "count" in columns and (lost := np.nansum(_numbers(columns["count"], "a count")[~stated])):
        remarks.notes.append(f"Women in the rows with no wait, who are in no estimate: {lost:,.0f}.")
    columns = tidying.without(columns, ~stated, "rows with no wait", remarks)
    count = columns["count"].counts() if "count" in columns else np.ones(stated.sum())
    if not count.any():
        columns["count"].reject(count == 0, "the table has no women.", "Fill in the counts.")
    wait, censored = _waits(columns[unit], columns.get("censored"), count, first=int(unit == "cycles"))

    ages = columns.get("age_at_marriage")
    facts = (("Women", f"{count.sum():,.0f}"), ("Still waiting", f"{count[censored].sum():,.0f}"))
    return Waits(
        about=About((source.path,), facts, tuple(remarks.notes), remarks.set_aside),
        groupings=read_groupings(columns, by, study),
        wait=wait,
        censored=censored,
        count=count,
        age_at_marriage=None if ages is None else _ages(ages, study.fecundability.marriage_ages),
        in_cycles=unit == "cycles",
    )


def _refuse_classes(waits: Column, named: list[Column], unused: list[Column]) -> None:
    """With no `count`, each row is one woman. Rows that give each wait once are classes, and not women."""
    numeric = [column for column in unused if column.cells.dtype.is_numeric()]
    words = [column for column in unused if column not in numeric]
    # A column of names or ids parts every row from the others, which shows nothing.
    groups = [each for each in words if each.cells.n_unique() * FEWEST_CLASSES <= len(each)]
    if (
        numeric
        and waits.cells.n_unique() >= FEWEST_CLASSES
        and not repeated_rows([waits, *named, *groups]).any()
    ):
        raise InputError(
            waits.file,
            'each wait stands once, as in a table of frequencies, and no column is named "count".',
            f'If {numeric[0].name} holds numbers of women, name it "count", with one group below the other. '
            'If each row is one woman, add a column "count" of ones.',
        )


def _numbers(column: Column, what: str) -> Vector:
    values = column.numbers(what)
    return np.where(np.isin(values, [c for c in column.missing if not isinstance(c, str)]), np.nan, values)


def _marked_numbers(column: Column) -> tuple[Vector, Mask, Mask, Mask]:
    """The number in each cell, and whether it is written as >12, as ≥13 or as 13+."""
    text = column.text
    marks = [
        text.str.contains(pattern).fill_null(False).to_numpy() for pattern in (MORE_THAN, AT_LEAST, OR_MORE)
    ]
    if np.any(marks):
        bare = pl.coalesce(*(text.str.extract(pattern) for pattern in (MORE_THAN, AT_LEAST, OR_MORE)), text)
        column = replace(column, cells=pl.select(bare).to_series().alias(column.name))
    return _numbers(column, "a wait, such as 3 or >12"), marks[0], marks[1], marks[2]


def _waits(
    column: Column, censored_column: Column | None, count: Vector, first: int
) -> tuple[Integers, Mask]:
    """Months without conception, and where that is a lower bound. The column counts from `first`."""
    values, more_than, at_least, or_more = _marked_numbers(column)
    marked = more_than | at_least | or_more
    flagged = np.zeros(len(values), bool) if censored_column is None else _flags(censored_column, marked)
    censored = marked | flagged
    # A row flagged as censored gives the months or cycles that passed without conception.
    wait = np.where(flagged & ~marked, values, values + more_than - first)

    column.reject(
        values != np.floor(values), "{cell} is not a whole number.", "Give completed months or cycles."
    )
    cure = (
        "Cycles count from 1. To count from 0, name the column months." if first else "Months count from 0."
    )
    column.reject(wait < 0, "{cell} is not a possible wait.", cure)
    cure = 'Give the wait in months or cycles, or add the value to survey.missing if it means "unknown".'
    column.reject(wait > LONGEST_WAIT, "{cell} is too long to be a wait.", cure)
    if or_more.any():
        # 12+ can mean "12 or more" or "more than 12". Only as the table's open last class is it plain.
        reached = values[~censored & (count > 0)].max(initial=-1)
        column.reject(
            or_more & ((values <= reached) | (values < values[or_more].max())),
            "{cell} could mean either that many or more, or more than that many.",
            "Write >12 for a woman who had not conceived by the end of month or cycle 12.",
        )
    return wait.astype(np.int64), censored


def _flags(column: Column, marked: Mask) -> Mask:
    yes, no, blank = column.matches(YES), column.matches(NO), ~column.filled
    # Blanks can stand for "no" only in a column that never says it.
    unclear = ((yes == no) & ~blank) | (blank & ~marked & no.any())
    cure = "Write 1, true or yes if she is still waiting, and 0, false or no if she conceived."
    column.reject(unclear, "{cell} does not say whether the wait is censored.", cure)
    column.reject(no & marked, "{cell} contradicts the wait, which is written as open-ended.", cure)
    return yes


def _ages(column: Column, edges: tuple[int, ...]) -> Vector:
    """Completed years. A range such as 16-17, <16 or 20+ must lie within one group of age at marriage."""
    found = column.categories()
    ranges = np.array([*map(_age_range, found.names), (np.nan, np.nan)])
    first, last = ranges[found.codes].T
    single = np.isnan(first)
    first[single] = last[single] = np.floor(_numbers(column.keep(single), "an age"))
    cure = 'Give the age in years, or add the value to survey.missing if it means "unknown".'
    column.reject(
        (first < 0) | (last < first) | (last > OLDEST_BRIDE), "{cell} is not an age at marriage.", cure
    )
    column.reject(
        np.searchsorted(edges, first, "right") != np.searchsorted(edges, last, "right"),
        "{cell} spans more than one group of age at marriage.",
        f"Set fecundability.marriage_ages (now {list(edges)}) to the ages at which the table's groups begin.",
    )
    return first


def _age_range(text: str) -> tuple[float, float]:
    if not (match := AGE_RANGE.fullmatch(text)):
        return np.nan, np.nan
    first, last, below, open_from = match.groups()
    return int(first or open_from or 0), int(below) - 1 if below else int(last or OLDEST_BRIDE)
