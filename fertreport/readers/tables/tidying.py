"""What people add to a small table, or leave out of it, to make it easy to read."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np
import polars as pl

from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask, Matrix
from fertreport.readers.column import Column
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.screening import Remarks

TOTALS = ("total", "grand total", "subtotal", "all", "overall", "all ages", "all women", "ensemble", "todas")
# Fewer groups, or fewer classes in each, may add up by chance.
FEWEST_TO_SHOW_A_SUM = 3


class OptionalColumn(NamedTuple):
    name: str
    holds: str
    mistaken_names: tuple[str, ...] = ()


def refuse_misnamed(source: Source, optional: Sequence[OptionalColumn], in_use: Sequence[str]) -> None:
    """An optional column that went unnoticed would change the estimates without a word."""
    spare = {name_key(name): name for name in unused(source, in_use)}
    for name, holds, mistaken_names in optional:
        alike = [*get_close_matches(name, spare, cutoff=0.85), *filter(spare.__contains__, mistaken_names)]
        if alike and name not in source:
            cause = f'there is a column "{spare[alike[0]]}", and none named "{name}".'
            raise InputError(source.path.name, cause, f'Remove it, or add a column "{name}" with {holds}.')


def unused(source: Source, in_use: Sequence[str]) -> list[str]:
    keys = set(map(name_key, in_use))
    return [name for name in source.names if name and name_key(name) not in keys]


def filled_down(
    columns: Mapping[str, Column], names: Sequence[str], classes: Column, remarks: Remarks
) -> dict[str, Column]:
    """Gives every row the name that stands only on the row where its ages or waits (`classes`) start."""
    value = classes.text.str.extract(r"([0-9]+)").cast(pl.Float64).to_numpy()
    starts, filled = np.append(True, ~(np.diff(value) > 0)), dict(columns)
    for name in dict.fromkeys(names):
        column = columns[name]
        named = column.filled
        if named[0] and 1 < named.sum() <= len(named) / 2 and starts[named].all():
            above = np.maximum.accumulate(np.where(named, np.arange(len(named)), 0))
            filled[name] = replace(column, cells=column.cells.gather(above))
            note = f"Empty cells in column {column.name} were given the value that stands above them."
            remarks.notes += [note] * (note not in remarks.notes)
    return filled


def without(columns: Mapping[str, Column], dropped: Mask, why: str, remarks: Remarks) -> dict[str, Column]:
    if not dropped.any() or dropped.all():
        return dict(columns)
    remarks.set_aside[why] = remarks.set_aside.get(why, 0) + int(dropped.sum())
    return {name: column.keep(~dropped) for name, column in columns.items()}


def without_totals(
    columns: Mapping[str, Column],
    names: Sequence[str],
    classes: str,
    counted: Sequence[str],
    remarks: Remarks,
) -> dict[str, Column]:
    """Drops the rows that sum others: over the ages or waits (`classes`), or over one of the `names`."""
    why = "rows that are totals of other rows"
    columns = without(columns, columns[classes].matches(TOTALS), why, remarks)
    for name in names:
        totals = _group_totals(
            columns[name], columns[classes], np.column_stack([columns[each].counts() for each in counted])
        )
        columns = without(columns, totals, why, remarks)
    return columns


def _group_totals(groups: Column, classes: Column, counts: Matrix) -> Mask:
    """The rows of a group that is called a total and is as large as any other, or that equals their sum."""
    group, cell = groups.kinds(), classes.kinds()
    sums = np.zeros((len(group.names) + 1, len(cell.names) + 1, counts.shape[1]))
    np.add.at(sums, (group.codes, cell.codes), counts)
    totals = [at for at in group.positions(TOTALS) if (sums[at] >= sums).all()]
    if min(sums.any(axis=(0, 2)).sum(), sums.any(axis=(1, 2)).sum()) >= FEWEST_TO_SHOW_A_SUM:
        totals += np.flatnonzero((2 * sums == sums.sum(axis=0)).all(axis=(1, 2))).tolist()
    return np.isin(group.codes % len(sums), totals)


def note_unused(columns: Mapping[str, Column], names: Sequence[str], remarks: Remarks) -> None:
    if varying := [columns[name].name for name in names if columns[name].cells.n_unique() > 1]:
        listed = ", ".join(varying[:8]) + ", …" * (len(varying) > 8)
        remarks.notes.append(
            f"These columns were not used, so rows that differ in them were taken together: {listed}."
        )
