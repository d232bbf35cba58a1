"""`where`, `by` and `characteristics`: the columns that they need, and the domains that they make."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import TypeVar

import numpy as np

from fertreport.data.dataset import Dataset
from fertreport.data.domain import Domain, Grouping
from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask, Vector
from fertreport.readers.column import Column
from fertreport.readers.conditions import Expression, meets, parse_condition
from fertreport.readers.conditions.evaluation import listing
from fertreport.readers.groupings import (
    NOT_STATED,
    check_group_count,
    grouping_columns,
    read_grouping,
    renamed_column,
)
from fertreport.readers.similar_names import similar_names
from fertreport.readers.source import Source, name_key
from fertreport.readers.special_codes import special_cells
from fertreport.results.about import About
from fertreport.results.groups import TOTAL
from fertreport.results.notes import Note, Phrase
from fertreport.settings.study import Study

Data = TypeVar("Data", bound=Dataset)
# The columns or `[groups]` that are crossed. Most groupings have one.
Crossing = tuple[str, ...]


@dataclass(frozen=True)
class DomainPlan:
    study: Study
    by: tuple[Crossing, ...]
    characteristics: tuple[Crossing, ...]
    where: Expression | None
    own_conditions: Mapping[str, Expression]

    @property
    def grouped_columns(self) -> list[str]:
        names = (name for crossing in (*self.by, *self.characteristics) for name in crossing)
        return grouping_columns(list(dict.fromkeys(names)), self.study)

    @property
    def columns(self) -> list[str]:
        """All that must be read."""
        conditions = filter(None, (self.where, *self.own_conditions.values()))
        return list(dict.fromkeys([*self.grouped_columns, *(n for each in conditions for n in each.columns)]))

    @property
    def behind(self) -> dict[str, str]:
        """For each grouping that may have all-women factors of its own, the column whose groups it has."""
        single = (crossing[0] for crossing in (*self.by, *self.characteristics) if len(crossing) == 1)
        return {name: renamed_column(name, self.study) for name in single}

    def apply(
        self,
        data: Data,
        columns: Mapping[str, Column],
        labels: Mapping[str, Phrase] | None = None,
        women: Vector | None = None,
    ) -> Data:
        """The data cut down to `where`, with their groupings. `women` is what each row of a table stands for.

        Groups are named before the cut, so that they are the same under any condition.
        """
        whole = Grouping.whole(len(next(iter(columns.values()))))
        names = dict.fromkeys(name for crossing in (*self.by, *self.characteristics) for name in crossing)
        single = {name: read_grouping(columns, name, self.study, labels or {}) for name in names}
        by = [_crossed([single[name] for name in each]) for each in self.by]
        background = [_crossed([single[name] for name in each]) for each in self.characteristics]
        if self.study.characteristics is None:
            background = [each for each in background if each.names != (NOT_STATED,)]
        alike = [
            caution
            for name, grouping in single.items()
            if name not in self.study.groups and not columns[name].cells.dtype.is_numeric()
            for caution in similar_names(name, grouping.names)
        ]
        data = replace(
            data,
            about=replace(data.about, cautions=tuple(dict.fromkeys((*data.about.cautions, *alike)))),
            groupings=(whole, *by),
            characteristics=tuple(background),
            meets={name: meets(condition, columns) for name, condition in self.own_conditions.items()},
        )
        if self.where:
            chosen = self.chosen(columns, women)
            data = data.within(Domain(TOTAL, np.flatnonzero(chosen)))
            data = replace(data, about=self.described(data.about, columns, chosen, women))
        check_group_count(data.groupings[1:], "by")
        check_group_count(data.characteristics, "characteristics")
        return data

    def chosen(self, columns: Mapping[str, Column], women: Vector | None = None) -> Mask:
        """The records that meet `where`, of which there must be one."""
        if self.where is None:
            return np.ones(len(next(iter(columns.values()))), bool)
        chosen = meets(self.where, columns)
        if not (chosen if women is None else women[chosen]).any():
            holdings = " ".join(listing(columns[name]) for name in self.where.columns)
            raise InputError(self.where.place, f'no woman meets the condition "{self.where.text}".', holdings)
        return chosen

    def described(
        self, about: About, columns: Mapping[str, Column], chosen: Mask, women: Vector | None = None
    ) -> About:
        """With the condition, how many meet it, and any code for "unknown" that it lets in."""
        assert self.where
        size = np.ones(len(chosen)) if women is None else women
        count = Note("domains.chosen", count=int(size[chosen].sum()), total=int(size.sum()))
        notes = [
            Note("domains.special_codes", count=int(size[special].sum()), column=name)
            for name in self.where.columns
            if (special := special_cells(columns[name]) & chosen).any()
        ]
        return replace(
            about,
            where=stated_condition(self.where, columns),
            facts=(*about.facts, (Note("domains.meeting"), count)),
            notes=(*about.notes, *notes),
        )


def plan_domains(
    source: Source,
    study: Study,
    only: Sequence[str] = (),
    by: Sequence[str] = (),
    characteristics: Sequence[str] = (),
    rewrite: Callable[[str], str] = str,
    residence: Sequence[str] = (),
) -> DomainPlan:
    """`by`, `characteristics` and `residence` are the layout's, for a study that names none.

    `rewrite` may change any of their names, as a pooled file crosses the region with the survey.
    """
    if study.characteristics is not None:
        characteristics = study.characteristics
    elif study.by is not None or only:
        # A fact sheet has urban and rural columns.
        characteristics = residence if study.report.kind == "factsheet" else ()
    where = read_condition(study.where, "where", source)
    own = {}
    wanted = study.fecundability.where if not only or "fecundability" in only else None
    if condition := read_condition(wanted, "fecundability.where", source):
        own["fecundability"] = condition
    # One spelling for each column, or v024 would be crossed with V024.
    spellings: dict[str, str] = {}

    def crossings(names: Sequence[str], setting: str) -> tuple[Crossing, ...]:
        found = (_parts(rewrite(name), source, study, setting) for name in names)
        return tuple(
            dict.fromkeys(
                tuple(n if n in study.groups else spellings.setdefault(name_key(n), n) for n in parts)
                for parts in found
            )
        )

    grouped = crossings(by if study.by is None else study.by, "by")
    return DomainPlan(study, grouped, crossings(characteristics, "characteristics"), where, own)


def read_condition(text: str | None, setting: str, source: Source) -> Expression | None:
    """A setting's condition, whose columns the file has. An empty text is none."""
    if not (text and text.strip()):
        return None
    condition = parse_condition(text, f"setting {setting}")
    condition.columns_in(source)
    return condition


def stated_condition(condition: Expression, columns: Mapping[str, Column]) -> Note:
    """The condition as it was written, and what the file calls its columns."""
    meanings = [
        Note("domains.meaning", column=name, label=label)
        for name in condition.columns
        if (label := columns[name].label) and label != name
    ]
    return Note("domains.where", condition=" ".join(condition.text.split()), meanings=meanings)


def _parts(name: str, source: Source, study: Study, setting: str) -> Crossing:
    if "*" not in name or name in study.groups or name in source:
        return (name,)
    parts = tuple(part.strip() for part in name.split("*"))
    if not all(parts) or len(set(map(name_key, parts))) < len(parts):
        cause = f'"{name}" does not cross different columns.'
        raise InputError(f"setting {setting}", cause, "Write it as in v024*v025.")
    return parts


def _crossed(parts: Sequence[Grouping]) -> Grouping:
    grouping = reduce(Grouping.crossed, parts)
    name, count = Counter(grouping.names).most_common(1)[0]
    if count > 1:
        cause = f'{count} combinations of {grouping.by} would be named "{name}".'
        raise InputError("setting by", cause, "Rename the values that hold a slash, under [groups].")
    return grouping
