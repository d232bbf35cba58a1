"""`by` columns, as groups with names fit to print."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from fertreport.data.groups import Grouping
from fertreport.errors import InputError, suggest
from fertreport.readers.column import Column
from fertreport.settings.groups import MergedGroups
from fertreport.study import Study

NOT_STATED = "(no value)"
NOT_LISTED = "(in no listed group)"


def grouping_columns(by: Sequence[str], study: Study) -> list[str]:
    """The file's columns that these groupings are made from."""
    return [study.groups[name].column if name in study.groups else name for name in by]


def read_groupings(
    columns: Mapping[str, Column], by: Sequence[str], study: Study, labels: Mapping[str, str] | None = None
) -> tuple[Grouping, ...]:
    """The whole sample, then each grouping. `labels` names columns that the file leaves unlabelled."""
    groupings = [Grouping.whole(len(next(iter(columns.values()))))]
    for name in dict.fromkeys(by):
        if merged := study.groups.get(name):
            groupings.append(_merged(name, columns[merged.column], merged))
            continue
        found = columns[name].categories()
        repeats = Counter(found.names)
        names = [
            f"{label} ({value:g})" if repeats[label] > 1 and not isinstance(value, str) else label
            for label, value in zip(found.names, found.values, strict=True)
        ]
        label = columns[name].label or (labels or {}).get(name.lower()) or name
        groupings.append(_grouping(name, label, [*names, NOT_STATED], found.codes))
    return tuple(groupings)


def _merged(name: str, column: Column, merged: MergedGroups) -> Grouping:
    found = column.categories()
    names = [*merged.values, NOT_LISTED, NOT_STATED]
    target = np.array([names.index(NOT_LISTED)] * len(found.names) + [-1])
    for index, (group, members) in enumerate(merged.values.items()):
        place = f"setting groups.{name}.values.{group}"
        for member in members:
            if not (positions := found.positions([member])):
                shown = member if isinstance(member, str) else f"{member:g}"
                raise InputError(
                    place, f'column {column.name} has no "{shown}".', suggest(shown, found.names)
                )
            if (target[positions] < index).any():
                cause = f'"{found.names[positions[0]]}" is already in another group.'
                raise InputError(place, cause, "List each value once.")
            target[positions] = index
    return _grouping(name, merged.label or name, names, target[found.codes])


def _grouping(by: str, label: str, names: list[str], codes: np.ndarray) -> Grouping:
    """Code −1 takes the last name. Names with no records are dropped."""
    used, codes = np.unique(codes % len(names), return_inverse=True)
    label = label.replace("_", " ") if label == by else label
    return Grouping(by, label[0].upper() + label[1:], tuple(names[at] for at in used), codes.astype(np.int32))
