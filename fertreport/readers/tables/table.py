"""A small table while it is read: its columns by role, and what has been chosen and set aside so far."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from fertreport.data.reading import LeftOut, Reading
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.column import Column, plain
from fertreport.readers.domains import plan_domains
from fertreport.readers.notation import decimal_mark
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.screening import Remarks
from fertreport.readers.tables.ages import Ages, read_ages
from fertreport.results.about import About
from fertreport.results.notes import Note, Phrase
from fertreport.settings.study import Study

Facts = Sequence[tuple[str, Phrase]]


class Table:
    """`table["women"]` is the column with that role. `columns` has them under the file's own names.

    `others` names the columns with no role, and `unit_row` holds what stood right under the header.
    """

    def __init__(
        self, source: Source, study: Study, reading: Reading, others: Sequence[str] | None = None
    ) -> None:
        self.source, self.study, self.reading = source, study, reading
        self.remarks = Remarks(list(source.notes))
        self.plan = plan_domains(source, study)
        self.named = [source.find(name) for name in self.plan.columns]
        taken = [*reading.roles.values(), *filter(source.names.__contains__, reading.across)]
        if others is None:
            # A head that spans several columns, such as "%", may be repeated. Those columns are of no use.
            others = [name for name in source.names if name and source.names.count(name) == 1]
        self.others = [name for name in dict.fromkeys([*others, *self.named]) if name not in taken]
        self.columns = source.read([*taken, *self.others], study.survey.missing)
        self.unit_row: dict[str, str] = {}

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __contains__(self, role: str) -> bool:
        return role in self.reading.roles

    def __getitem__(self, role: str) -> Column:
        return self.columns[self.reading.roles[role]]

    def choose(self, **choices: Any) -> None:
        self.reading = replace(self.reading, **choices)

    def note(self, key: str, **values: Any) -> None:
        if (note := Note(f"tables.notes.{key}", **values)) not in self.remarks.notes:
            self.remarks.notes.append(note)

    def caution(self, key: str, **values: Any) -> None:
        self.remarks.cautions.append(Note(f"tables.cautions.{key}", **values))

    def keep(self, rows: Mask) -> None:
        self.columns = {name: column.keep(rows) for name, column in self.columns.items()}

    def set_aside(self, rows: Mask, reason: str, named_by: Sequence[str] = ()) -> None:
        """`named_by` are columns whose cells mark these rows and no others. A table is never left empty."""
        if not rows.any() or rows.all():
            return
        why, counts = Note(f"tables.set_aside.{reason}"), self.remarks.set_aside
        counts[why] = counts.get(why, 0) + int(rows.sum())
        marks = zip(*(self._cells(name, rows) for name in named_by), strict=True)
        left_out = (
            LeftOut(reason, dict(zip(named_by, cells, strict=True))) for cells in dict.fromkeys(marks)
        )
        self.choose(left_out=(*self.reading.left_out, *left_out))
        self.keep(~rows)

    def _cells(self, name: str, rows: Mask) -> list[str]:
        found = self.columns[name].keep(rows).categories()
        return np.array([*map(plain, found.values), ""])[found.codes].tolist()

    def codes(self, names: Iterable[str]) -> Integers:
        """A code from 0 for each combination of these columns' values."""
        codes = np.zeros(len(self), np.int64)
        for name in names:
            found = self.columns[name].kinds()
            codes = np.unique(codes * (len(found.names) + 1) + found.codes, return_inverse=True)[1]
        return codes

    def ages(self) -> Ages:
        ages = read_ages(self["age"])
        if ages.form != "as written":
            self.choose(age_form=ages.form)
            example = f"{ages.first[~ages.is_open][0]}-{ages.last[~ages.is_open][0]}"
            self.note("age_groups", written=self._cells(ages.column.name, ~ages.is_open)[0], meant=example)
        return ages

    def numbers(self, name: str) -> Vector:
        self._record_decimal(name)
        return self.columns[name].numbers()

    def counts(self, role: str) -> Vector:
        self._record_decimal(self.reading.roles[role])
        return self[role].counts()

    def _record_decimal(self, name: str) -> None:
        column = self.columns[name]
        if not column.cells.dtype.is_numeric():
            mark = decimal_mark(column.text.drop_nulls(), column.notation) or "."
            self.choose(decimals={**self.reading.decimals, name: mark})

    def group_by(self, defaults: Sequence[str]) -> None:
        """Takes these groups if the study names none."""
        self.plan = plan_domains(self.source, self.study, by=defaults)

    def planned(self) -> dict[str, Column]:
        """The columns, also under the spellings that the settings use."""
        return self.columns | {name: self.columns[self.source.find(name)] for name in self.plan.columns}

    def keep_chosen(self) -> None:
        """Applies `where` at once, to a table that has no design to keep whole."""
        if self.plan.where:
            self.keep(self.plan.chosen(self.planned()))

    def about(self, facts: Facts, files: Sequence[Path] = ()) -> About:
        roles = [
            Note("tables.facts.role", column=name, role=Note(f"tables.roles.{role}"))
            for role, name in self.reading.roles.items()
            if name_key(name) != role
        ]
        if roles:
            facts = [*facts, ("columns", Note("tables.facts.roles", roles=roles))]
        return About(
            (self.source.path, *files),
            tuple((Note(f"tables.facts.{label}"), text) for label, text in facts),
            tuple(self.remarks.notes),
            self.remarks.set_aside,
            cautions=tuple(dict.fromkeys(self.remarks.cautions)),
        )


def count_fact(count: float) -> Note:
    return Note("tables.facts.number", number=int(count))
