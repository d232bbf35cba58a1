"""Several surveys in one file. Codes of strata, clusters, regions and women hold only within each."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fertreport.estimators.arrays import Integers, Vector
from fertreport.readers.column import Column
from fertreport.readers.domains import Crossing, DomainPlan
from fertreport.readers.groupings import grouping_columns
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.design import read_strata
from fertreport.readers.survey.layouts import Layout
from fertreport.results.notes import Note

_PLACES = (
    "r[eé]gi[oó]n|região|provinc|prov[ií]ncia|state|estado|district|distrito|county|zone|d[eé]parte?a?ment"
    "|governorate|division|municipal|commune|oblast"
)
PLACE_NAME = re.compile(rf"v(001|02[1-4]|101|139)|hh7[a-z]?|geo.*|s?dist|(s|.*_)?({_PLACES}).*")
PLACE_LABEL = re.compile(rf"\b({_PLACES})", re.I)
SURVEYS_NAMED = 6


@dataclass(frozen=True, eq=False)
class Pool:
    """`by` holds the columns that tell the surveys apart, and is empty if there is one survey."""

    by: tuple[str, ...]
    names: Sequence[str]
    codes: Integers

    @classmethod
    def of(cls, columns: Mapping[str, Column], layout: Layout, women: int) -> "Pool":
        by = telling_apart(columns, layout)
        for name in by:
            cure = 'Give every woman her survey, or set survey.pooled_by = "" if there is only one.'
            columns[name].reject(~columns[name].filled, "the survey is missing.", cure)
        codes, names = read_strata([columns[name] for name in by], women)
        return cls(by, names, codes)

    def nest(self, plan: DomainPlan, columns: Mapping[str, Column]) -> tuple[DomainPlan, dict[str, str]]:
        """Reports are by survey unless the study says otherwise, and places are crossed with the survey.

        Also gives the plan's `behind`, in which such a place keeps its own all-women factors.
        """
        if not self.by:
            return plan, plan.behind

        def nested(crossings: Sequence[Crossing]) -> tuple[Crossing, ...]:
            return tuple(dict.fromkeys(self._nested(each, plan, columns) for each in crossings))

        by = (self.by,) if plan.study.by is None else nested(plan.by)
        behind = {"*".join(self._nested((name,), plan, columns)): own for name, own in plan.behind.items()}
        return replace(plan, by=by, characteristics=nested(plan.characteristics)), behind

    def _nested(self, crossing: Crossing, plan: DomainPlan, columns: Mapping[str, Column]) -> Crossing:
        behind = grouping_columns(crossing, plan.study)
        if not any(_is_place(columns[name]) for name in behind):
            return crossing
        crossed = set(map(name_key, crossing))
        return (*(name for name in self.by if name_key(name) not in crossed), *crossing)

    def notes(self, weight: Vector) -> list[Note]:
        if not self.by:
            return []
        percents = 100 * np.bincount(self.codes, weight) / weight.sum()
        shares = [
            Note("survey.notes.pooled_share", name=name, percent=percent)
            for name, percent in zip(self.names[:SURVEYS_NAMED], percents, strict=False)
        ]
        return [Note("survey.notes.pooled", count=len(self.names), columns=self.by, shares=shares)]


def telling_apart(columns: Mapping[str, Column], layout: Layout) -> tuple[str, ...]:
    return tuple(
        name
        for name in layout.settings.pooled_by
        if columns[name].cells.n_unique() > 1 and len(columns[name].kinds().names) > 1
    )


def with_nested_ids(layout: Layout, columns: Mapping[str, Column], births: Source | None) -> Layout:
    """A file of births that does not name the survey is linked by the women's ids alone."""
    settings = layout.settings
    own = set(map(name_key, settings.id))
    by = tuple(name for name in telling_apart(columns, layout) if name_key(name) not in own)
    if not (by and settings.id) or (births and not all(name in births for name in by)):
        return layout
    mother = settings.births.mother and (*by, *settings.births.mother)
    nested = {"id": (*by, *settings.id), "births": settings.births.model_copy(update={"mother": mother})}
    return replace(layout, settings=settings.model_copy(update=nested))


def _is_place(column: Column) -> bool:
    return bool(PLACE_NAME.fullmatch(name_key(column.name)) or PLACE_LABEL.search(column.label))
