"""Births that stand beside their mother, in numbered sets of columns."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers
from fertreport.readers.column import Column
from fertreport.readers.source import Source
from fertreport.readers.survey.dates import columns_of
from fertreport.readers.survey.screening import Remarks
from fertreport.results.notes import Note
from fertreport.settings.survey import BirthSettings


@dataclass(frozen=True)
class Slot:
    """The columns of one birth in the women's file. `key` is the number in their names."""

    key: str
    date: tuple[str, ...]
    sex: str | None


def birth_slots(source: Source, births: BirthSettings, remarks: Remarks) -> list[Slot]:
    if not births.date:
        return []
    patterns = [*columns_of(births.date), *([births.female.column] if births.female else [])]
    found = [source.numbered(pattern) for pattern in patterns]
    for pattern, columns in zip(patterns, found, strict=True):
        if not columns:
            cure = "Correct it under [survey.births]; ? stands for one character."
            raise InputError(source.path.name, f'no column matches "{pattern}".', cure)
    sexes = found.pop() if births.female else {}
    if any(columns.keys() != found[0].keys() for columns in found):
        cause = f'"{patterns[0]}" and "{patterns[1]}" do not match the same births.'
        raise InputError(source.path.name, cause, "Give each birth a year and a month.")
    if sexes and not sexes.keys() & found[0].keys():
        if len(sexes) != len(found[0]):
            cause = f"{len(found[0])} columns hold birth dates but {len(sexes)} hold the children's sex."
            raise InputError(source.path.name, cause, "Correct survey.births.date or survey.births.female.")
        sexes = dict(zip(found[0], sexes.values(), strict=True))
    _check_numbering(source, patterns[0], found[0], sexes, remarks)
    return [Slot(key, tuple(columns[key] for columns in found), sexes.get(key)) for key in found[0]]


def _check_numbering(
    source: Source, pattern: str, dates: Mapping[str, str], sexes: Mapping[str, str], remarks: Remarks
) -> None:
    """A column of dates that is missed, or was left out of an extract, takes its births with it."""
    numbers = {int(key) for key in dates if key.isdecimal()}
    if not numbers:
        return
    wider = re.sub(r"\?+", "*", pattern)
    if missed := source.numbered(wider).get(str(max(numbers) + 1)):
        cause = f'"{pattern}" does not match the column {missed}, so births would be lost.'
        raise InputError(source.path.name, cause, f'Write "{wider}", in which * is any number of characters.')
    gaps = set(range(1, max(numbers))) - numbers
    # Numbers that mostly skip, such as 11, 21 and 31, are not those of the births.
    lacking = {int(key) for key in sexes if key.isdecimal()} - numbers | (
        gaps if len(gaps) < len(numbers) else set()
    )
    if lacking:
        remarks.notes.append(Note("survey.notes.lacking_slots", pattern=pattern, numbers=sorted(lacking)))


def slot_columns(source: Source, stem: str, slots: Sequence[Slot]) -> dict[str, str]:
    """By each slot's key, the column that a stem such as b5, or a pattern, stands for there."""
    if "?" in stem or "*" in stem:
        numbered = source.numbered(stem)
        return {slot.key: numbered[slot.key] for slot in slots if slot.key in numbered}
    named = ((slot.key, f"{stem}{mark}{slot.key}") for mark in ("", "_") for slot in slots if slot.key)
    return {key: source.find(name) for key, name in named if name in source}


def stacked(name: str, columns: Sequence[Column | None], mothers: Sequence[Integers]) -> Column:
    """The mothers' cells of each slot's column in turn, and empty cells for a slot that has none."""
    present = [column for column in columns if column is not None]
    kinds = {column.cells.dtype for column in present if column.cells.null_count() < len(column)}
    common = pl.Float64() if all(each.is_numeric() for each in kinds) else pl.String()
    kind = kinds.pop() if len(kinds) == 1 else common
    parts = [
        pl.Series(dtype=kind).clear(len(rows)) if column is None else column.cells.gather(rows).cast(kind)
        for column, rows in zip(columns, mothers, strict=True)
    ]
    # Often only the first of a set of columns carries the labels.
    labels = {code: label for column in present for code, label in column.value_labels.items()}
    cells, rows = pl.concat(parts).alias(name), present[0].row_numbers[np.concatenate(mothers)]
    return replace(present[0], cells=cells, row_numbers=rows, value_labels=labels)
