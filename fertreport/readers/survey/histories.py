"""Where a survey keeps its births, and what else is read about each."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fertreport.data.survey import Births
from fertreport.readers.column import Column
from fertreport.readers.conditions import Expression, parse_condition
from fertreport.readers.source import Source
from fertreport.readers.survey.births import births_apart, births_beside, possible_births
from fertreport.readers.survey.layouts import Layout
from fertreport.readers.survey.screening import Remarks
from fertreport.readers.survey.slots import Slot, birth_slots, slot_columns
from fertreport.readers.survey.women import Women


@dataclass(frozen=True, eq=False)
class Histories:
    """`columns` hold what else was asked for, by its stem, in the order of the births.

    `picked_by` has the stems that `survey.births.where` names.
    """

    births: Births
    columns: Mapping[str, Column]
    picked_by: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class HistoryPlan:
    """Births are the rows of `source`, or else the `slots` in it.

    `extras` gives each further stem's columns by slot, or its one column under "".
    """

    source: Source
    slots: Sequence[Slot]
    where: Expression | None
    extras: Mapping[str, Mapping[str, str]]

    def with_columns(self, stems: Sequence[str], slots: int | None = None) -> "HistoryPlan":
        """Also reads those of the stems (such as b5) that the file has, perhaps for the first slots only."""
        extras = dict(self.extras)
        for stem in stems:
            if self.slots and (found := slot_columns(self.source, stem, self.slots[:slots])):
                extras[stem] = {**found, **extras.get(stem, {})}
            elif not self.slots and stem in self.source:
                extras[stem] = {"": stem}
        return replace(self, extras=extras)

    @property
    def date_columns(self) -> list[str]:
        return [name for slot in self.slots for name in slot.date]

    @cached_property
    def columns(self) -> list[str]:
        """Those to read from the women's file."""
        if not self.slots:
            return []
        extras = (name for each in self.extras.values() for name in each.values())
        return [*self.date_columns, *(slot.sex for slot in self.slots if slot.sex), *extras]

    def read(
        self, layout: Layout, in_file: Mapping[str, Column], women: Women, sex_assumed: bool, remarks: Remarks
    ) -> Histories:
        if self.slots:
            female = layout.settings.births.female
            records = births_beside(
                women.columns, self.slots, self.extras, self.where, female, sex_assumed, remarks
            )
        else:
            position = np.where(women.kept, np.cumsum(women.kept) - 1, -1)
            ids = [in_file[name] for name in layout.settings.id]
            records = births_apart(
                self.source, layout, ids, position, list(self.extras), self.where, sex_assumed, remarks
            )
        births, rows = possible_births(records, women.born, women.interview, remarks)
        columns = {
            stem: replace(column, cells=column.cells.gather(rows), row_numbers=column.row_numbers[rows])
            for stem, column in records.columns.items()
        }
        return Histories(births, columns, self.where.columns if self.where else ())


def plan_histories(
    source: Source, apart: Source | None, layout: Layout, remarks: Remarks
) -> HistoryPlan | None:
    births = layout.settings.births
    slots = [] if apart else birth_slots(source, births, remarks)
    if not (apart or slots):
        return None
    plan = HistoryPlan(apart or source, slots, None, {})
    if not (births.where or "").strip():
        return plan
    where = parse_condition(births.where or "", "setting survey.births.where")
    plan = replace(plan.with_columns(where.columns), where=where)
    # Any other name is a column of the mother's own, which holds for each of her births.
    others = [name for name in where.columns if name not in plan.extras]
    where.columns_in(replace(plan.source, names=(*plan.source.names, *plan.extras)))
    return replace(
        plan, extras={**plan.extras, **{name: {slot.key: name for slot in slots} for name in others}}
    )
