"""`by` columns, as groups with names fit to print."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from fertreport.data.domain import Grouping
from fertreport.errors import InputError, suggest
from fertreport.readers.column import Column, plain
from fertreport.readers.limits import MAX_GROUPS
from fertreport.results.notes import Note, Phrase
from fertreport.settings.groups import MergedGroups
from fertreport.settings.study import Study

NOT_STATED = "(no value)"
NOT_LISTED = "(in no listed group)"
FEW_GROUPS = 100
# Surveys in the WFS and DHS tradition keep these labels, whatever they call the columns.
SHORT_WORDS = {
    "type of place of residence": "residence",
    "region of residence": "region",
    "highest educational level": "education",
}


def grouping_columns(by: Sequence[str], study: Study) -> list[str]:
    """The file's columns that these groupings are made from."""
    return [study.groups[name].column if name in study.groups else name for name in by]


def renamed_column(name: str, study: Study) -> str:
    """The column whose values the grouping merely renames, or else the grouping's own name."""
    merged = study.groups.get(name)
    return merged.column if merged and all(len(each) == 1 for each in merged.values.values()) else name


def read_grouping(
    columns: Mapping[str, Column], name: str, study: Study, labels: Mapping[str, Phrase]
) -> Grouping:
    """A column or one of `[groups]`. `labels` has the layout's words for its standard columns."""
    if merged := study.groups.get(name):
        return _merged(name, columns[merged.column], merged)
    column = columns[name]
    return _grouping(name, _label(column, labels.get(name.lower())) or name, *_named(column))


def _label(column: Column, usual: Phrase | None) -> Phrase:
    """A layout's short word can be translated. A file's own single word for its regions is more exact."""
    if usual is None and (word := SHORT_WORDS.get(column.label.casefold())):
        return Note(f"survey.labels.{word}")
    is_region = isinstance(usual, Note) and usual.key.endswith(".region")
    exact = is_region and column.label.isalpha() and column.label.lower() != "region"
    return column.label if exact or usual is None else usual


def check_group_count(groupings: Sequence[Grouping], setting: str) -> None:
    if (groups := sum(len(grouping.names) for grouping in groupings)) > MAX_GROUPS:
        cause = f"these columns make {groups:,} groups in all, and the limit is {MAX_GROUPS:,}."
        raise InputError(f"setting {setting}", cause, "Report by fewer columns at a time.")


def _named(column: Column) -> tuple[list[str], np.ndarray]:
    """The groups' names, ending with the one for empty cells, and each record's index into them."""
    found = column.kinds()
    count = len(found.values)
    if count > MAX_GROUPS or (count > FEW_GROUPS and count > len(column) / 2):
        why = f"the limit is {MAX_GROUPS:,}" if count > MAX_GROUPS else "most would hold a single record"
        raise InputError(
            f"{column.file}, column {column.name}",
            f"it would make {count:,} groups, each with its own report, and {why}.",
            "Report by a column such as the region, or merge values under [groups].",
        )
    order = list(range(count))
    if column.cells.dtype == pl.String and all(isinstance(value, str) for value in found.values):
        order.sort(key=lambda index: _in_natural_order(plain(found.values[index])))
    labels = [_printable(found.names[index]) or plain(found.values[index]) for index in order]
    # Two codes with one label stay two groups.
    repeats = Counter([*labels, NOT_STATED])
    names = [
        f"{label} ({plain(found.values[index])})" if repeats[label] > 1 else label
        for label, index in zip(labels, order, strict=True)
    ]
    return [*names, NOT_STATED], np.append(np.argsort(order), -1)[found.codes]


def _printable(name: str) -> str:
    """Word and Excel files cannot hold control characters."""
    return " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", unicodedata.normalize("NFC", name)).split())


def _in_natural_order(name: str) -> list[str]:
    """Puts "Zone 2" before "Zone 10", and "Équateur" among the Es."""
    plain_letters = unicodedata.normalize("NFD", name.casefold())
    return [part.zfill(20) if part.isdigit() else part for part in re.split(r"(\d+)", plain_letters)]


def _merged(name: str, column: Column, merged: MergedGroups) -> Grouping:
    found = column.categories()
    names = [*merged.values, NOT_LISTED, NOT_STATED]
    target = np.array([len(merged.values)] * len(found.names) + [-1])
    for index, (group, members) in enumerate(merged.values.items()):
        place = f"setting groups.{name}.values.{group}"
        for member in members:
            if not (positions := found.positions([member])):
                shown = plain(member)
                raise InputError(
                    place, f'column {column.name} has no "{shown}".', suggest(shown, found.names)
                )
            if (target[positions] < index).any():
                cause = f'"{found.names[positions[0]]}" is already in another group.'
                raise InputError(place, cause, "List each value once.")
            target[positions] = index
    return _grouping(name, merged.label or name, names, target[found.codes])


def _grouping(by: str, label: Phrase, names: list[str], codes: np.ndarray) -> Grouping:
    """Code −1 takes the last name. Names with no records are dropped."""
    codes = codes % len(names)
    used = np.bincount(codes, minlength=len(names)) > 0
    if isinstance(label, str):
        label = label.replace("_", " ") if label == by else label
        label = label[:1].upper() + label[1:]
    kept = tuple(name for name, has_records in zip(names, used, strict=True) if has_records)
    return Grouping(by, label, kept, (np.cumsum(used) - 1).astype(np.int32)[codes])
