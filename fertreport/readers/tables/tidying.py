"""What people add to a small table, or leave out of it, to make it easy to read."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from fertreport.estimators.arrays import Mask, Matrix
from fertreport.readers.column import Column, plain
from fertreport.readers.formats.header import is_footnote
from fertreport.readers.tables.ages import parse_age
from fertreport.readers.tables.roles import OptionalColumn, refuse_misnamed
from fertreport.readers.tables.table import Table
from fertreport.readers.vocabulary import plain_words

TOTAL = re.compile(
    r"(?:grand |sub ?|sous )?(?:totals?|totaux|totales|tot|sum)(?: general| \d\d \d\d)?|overall|ensemble|"
    r"(?:all|tous|toutes|todas|todos)(?: les| las| los)?"
    r"(?: ages| women| orders| births| rangs| edades| \d\d \d\d)*"
)
# Published rates have their summaries under them.
SUMMARY = re.compile(
    r"tfr|gfr|cbr|grr|nrr|isf|icf|tgf|tbn|tfg|total fert|general fert|crude birth|mean age|"
    r"indice (?:synth|conj)|taux (?:global|brut)|tasa (?:global|general|bruta)"
)
UNKNOWN = re.compile(
    r"(?:age |edad )?(?:unknown|unk|not (?:stated|known|reported|specified)|unspecified|n s|nd|inconnu|"
    r"non (?:declare|precise)|no (?:especificad|declarad)[oa]|ignorad[oa]|desconocid[oa])"
)
DASHES = ("-", "–", "—", "--")
# Fewer groups, or fewer classes in each, may add up by chance.
FEWEST_TO_SHOW_A_SUM = 3
MOST_NAMED = 8


def labelled(column: Column, pattern: re.Pattern[str], whole: bool = True) -> Mask:
    found, fits = column.categories(), pattern.fullmatch if whole else pattern.match
    return np.array([*(bool(fits(plain_words(name))) for name in found.names), False])[found.codes]


def trim(table: Table, classes: str, measured: Sequence[str]) -> None:
    """Drops units above the data and remarks below them. `classes` is the role of the ages or waits."""

    def cells(row: int) -> dict[str, str]:
        found = {name: column.cells[row] for name, column in table.columns.items()}
        return {name: "" if cell is None else plain(cell).strip() for name, cell in found.items()}

    def is_data(row: int) -> bool:
        own = cells(row)
        return any(
            re.fullmatch(r"[-+<>≥\d\s.,]*\d\+?", own[name]) for name in (*measured, table[classes].name)
        )

    rows = np.ones(len(table), bool)
    if len(table) > 1 and not is_data(0) and not parse_age(cells(0)[table[classes].name]):
        first = cells(0)
        # A word alone in its row heads the rows under it, and a wait may be written "unknown".
        if any(first[name] for name in measured) and (len(table.columns) > 1 or first[measured[0]][0] == "("):
            table.unit_row, rows[0] = first, False
    for row in range(len(table) - 1, 0, -1):
        own = cells(row)
        in_order = [own[name] for name in table.source.names if name in own]
        if len(own) == 1 or not is_footnote(in_order) or parse_age(own[table[classes].name]):
            break
        rows[row] = False
    table.keep(rows)


def fill_down(table: Table, names: Sequence[str], classes: str) -> None:
    """Gives every row the name that stands only on the row where its ages or waits (`classes`) start."""
    value = table[classes].text.str.extract(r"([0-9]+)").cast(pl.Float64).to_numpy()
    starts = np.append(True, ~(np.diff(value) > 0))
    for name in dict.fromkeys(names):
        column = table.columns[name]
        named = column.filled
        if named[0] and 1 < named.sum() <= len(named) / 2 and starts[named].all():
            above = np.maximum.accumulate(np.where(named, np.arange(len(named)), 0))
            table.columns[name] = replace(column, cells=column.cells.gather(above))
            table.choose(filled_down=(*table.reading.filled_down, name))
            table.note("filled_down", column=name)


def drop_totals(table: Table, classes: str, reason: str) -> None:
    """Rows with "Total" for their age or wait, or with none and "Total" in another column."""
    own = table[classes].name
    table.set_aside(labelled(table[classes], TOTAL), reason, [own])
    for name in table.columns:
        if not table[classes].filled.all():
            table.set_aside(
                ~table[classes].filled & labelled(table.columns[name], TOTAL), reason, [own, name]
            )


def drop_age_totals(table: Table, reason: str) -> None:
    """Rows such as "Total", "15-49" beside its own groups, and "TFR"."""
    name = table["age"].name
    drop_totals(table, "age", reason)
    table.set_aside(labelled(table["age"], SUMMARY, whole=False), "summaries", [name])
    found = table["age"].categories()
    ages = list(map(parse_age, found.names))
    starts = {age.first for age in ages if age}
    spans = [
        at
        for at, age in enumerate(ages)
        if age and age.last - age.first >= 25 and sum(age.first <= start <= age.last for start in starts) > 3
    ]
    table.set_aside(np.isin(found.codes, spans), reason, [name])


def drop_group_totals(table: Table, names: Sequence[str], classes: str, counted: Sequence[str]) -> None:
    """Drops the rows that sum others over one of the `names`."""
    for name in names:
        counts = np.column_stack([np.nan_to_num(table[role].numbers()) for role in counted])
        table.set_aside(_group_totals(table.columns[name], table[classes], counts), "totals", [name])


def _group_totals(groups: Column, classes: Column, counts: Matrix) -> Mask:
    """The rows of a group that is called a total and is as large as any other, or that equals their sum."""
    group, cell = groups.kinds(), classes.kinds()
    sums = np.zeros((len(group.names) + 1, len(cell.names) + 1, counts.shape[1]))
    np.add.at(sums, (group.codes, cell.codes), counts)
    called = (at for at, name in enumerate(group.names) if TOTAL.fullmatch(plain_words(name)))
    totals = [at for at in called if (sums[at] >= sums).all()]
    if min(sums.any(axis=(0, 2)).sum(), sums.any(axis=(1, 2)).sum()) >= FEWEST_TO_SHOW_A_SUM:
        totals += np.flatnonzero((2 * sums == sums.sum(axis=0)).all(axis=(1, 2))).tolist()
    return np.isin(group.codes % len(sums), totals)


def dashes_as_zero(table: Table, names: Sequence[str]) -> None:
    """Printed tables write "none" as a dash. At the ages of most births it can only mean "not known"."""
    found = table["age"].categories()
    rare = np.array([*(bool(age and not 25 <= age.first < 40) for age in map(parse_age, found.names)), True])
    for name in names:
        column = table.columns[name]
        dashes = column.text.is_in(DASHES).fill_null(False).to_numpy() & rare[found.codes]
        if dashes.any():
            table.columns[name] = replace(column, cells=column.text.set(pl.Series(dashes), "0"))
            table.note("dashes")


def check_spare(table: Table, optional: Sequence[OptionalColumn]) -> None:
    lacking = [each for each in optional if each.name not in table]
    refuse_misnamed(
        table.source.path.name, lacking, [name for name in table.others if name not in table.named]
    )


def note_unused(table: Table, names: Sequence[str]) -> None:
    unused = (name for name in names if name not in table.named)
    if varying := [name for name in unused if table.columns[name].cells.n_unique() > 1]:
        table.note("unused", columns=varying[:MOST_NAMED], more=len(varying) > MOST_NAMED)
