"""Waits tables: `months` or `cycles`, and perhaps `count`, `censored` and `age_at_marriage`."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.data.reading import Reading
from fertreport.data.waits import Waits
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.column import Column
from fertreport.readers.source import Source
from fertreport.readers.survey.identity import repeated_rows
from fertreport.readers.tables import tidying, units
from fertreport.readers.tables.roles import Heads, OptionalColumn
from fertreport.readers.tables.table import Table, count_fact
from fertreport.settings.study import Study

# Fifty years. Anything longer is a code such as 999, or is counted in days.
LONGEST_WAIT = 600
OLDEST_BRIDE = 80
MORE_THAN, AT_LEAST, OR_MORE = r"^>\s*(\d.*)$", r"^(?:>=|≥)\s*(\d.*)$", r"^(\d.*?)\s*\+$"
YES, NO = (1, "true", "yes", "oui", "sí", "si"), (0, "false", "no", "non")
CONCEPTIONS = ("conceptions", "pregnancies", "grossesses", "embarazos", "concepciones", "at_risk")
OPTIONAL = (
    OptionalColumn(
        "count",
        "each row's number of women",
        ("number", "cases", "nombre", "numero", "casos", "total"),
    ),
    OptionalColumn(
        "censored",
        "1 for women who are still waiting, and 0 for those who conceived",
        ("censor", "cens", "censoring", "waiting", "event", "conceived", "pregnant", *CONCEPTIONS),
    ),
    OptionalColumn("age_at_marriage", "that age in years", ("marriage_age",)),
)
# Among so many women, two would almost surely share a wait.
FEWEST_CLASSES = 10
MOST_COLUMNS = 8
AGE_RANGE = re.compile(r"(\d+)\s*(?:[-–—]|to)\s*(\d+)|<\s*(\d+)|(\d+)\s*\+")


def recognises(heads: Heads) -> bool:
    """Of a survey's many columns, one may well be about months."""
    source = heads.source
    if "months" in source or "cycles" in source:
        return True
    return (
        ("months" in heads or "cycles" in heads) and len(source.names) <= MOST_COLUMNS and "year" not in heads
    )


def read(source: Source, study: Study, heads: Heads) -> Waits:
    if "months" in heads and "cycles" in heads and ("months" in source) == ("cycles" in source):
        cure = "Keep one: months count from 0, and cycles from 1."
        raise InputError(source.path.name, "the table has both months and cycles.", cure)
    unit = "cycles" if "cycles" in heads and "months" not in source else "months"
    roles = heads.roles(unit, *(each.name for each in OPTIONAL))
    if "count" not in roles and "women" in heads:
        roles["count"] = heads.roles("women")["women"]
    table = Table(source, study, Reading("waits", roles))
    _tidy(table, unit)

    stated = ~np.isnan(_marked_numbers(table[unit])[0])
    table[unit].reject(np.full(len(stated), not stated.any()), "no row has a wait.", "Fill in the column.")
    if "count" in table and (lost := np.nansum(_numbers(table["count"], "a count")[~stated])):
        table.note("no_wait", women=round(lost))
    table.set_aside(~stated, "no_wait")
    count = table.counts("count") if "count" in table else np.ones(len(table))
    if not count.any():
        table["count"].reject(count == 0, "the table has no women.", "Fill in the counts.")
    flags = table.columns.get(roles.get("censored", ""))
    wait, censored = _waits(table[unit], flags, count, first=int(unit == "cycles"))

    ages = (
        _ages(table["age_at_marriage"], study.fecundability.marriage_ages)
        if "age_at_marriage" in table
        else None
    )
    waits = Waits(
        about=table.about(
            [("women", count_fact(count.sum())), ("waiting", count_fact(count[censored].sum()))]
        ),
        groupings=(),
        reading=table.reading,
        wait=wait,
        censored=censored,
        count=count,
        age_at_marriage=ages,
        in_cycles=unit == "cycles",
    )
    return table.plan.apply(waits, table.planned(), women=count)


def _tidy(table: Table, unit: str) -> None:
    # Beside those who conceived, a column of women holds those still at risk.
    tidying.check_spare(table, OPTIONAL)
    tidying.trim(table, unit, [table["count" if "count" in table else unit].name])
    if "count" in table:
        groups = [*table.others, *([table["age_at_marriage"].name] if "age_at_marriage" in table else [])]
        tidying.fill_down(table, groups, unit)
        tidying.drop_totals(table, unit, "totals")
        units.settle_thousands(table, [table["count"].name])
        tidying.drop_group_totals(table, groups, unit, ("count",))
        _refuse_running_number(table["count"])
    else:
        named = [table.columns[name] for name in table.named]
        _refuse_classes(table[unit], named, [table.columns[n] for n in table.others if n not in table.named])
    tidying.note_unused(table, table.others)


def _refuse_running_number(count: Column) -> None:
    values = count.numbers()
    if count.name.lower() != "count" and len(values) > 3 and (np.diff(values) > 0).all():
        cause = "it rises from each row to the next, as an id or a running total does."
        cure = 'Remove it, or name it "count" if it is each row\'s number of women.'
        raise InputError(f"{count.file}, column {count.name}", cause, cure)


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
