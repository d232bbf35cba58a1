"""The columns that tell the schedules of a table of rates apart."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from fertreport.data.dataset import Dataset
from fertreport.readers.domains import stated_condition
from fertreport.readers.tables.table import Table
from fertreport.results.notes import Note

Data = TypeVar("Data", bound=Dataset)
# These name populations even where each has a year of its own, so that no age is repeated.
PLACES = ("code", "country", "population", "region", "state", "province", "district", "area", "group")


def identifying_columns(table: Table, others: Sequence[str]) -> list[str]:
    """Those of `others` that the groups are made of, and as many more as repeated ages call for."""

    def count(*names: str) -> int:
        return int(table.codes(names).max()) + 1

    run = [table[role].name for role in ("year", "order") if role in table]
    age = table["age"].name
    grouped = dict.fromkeys(map(table.source.find, table.plan.grouped_columns))
    chosen = [name for name in grouped if name in others]
    for name in others:
        splits = count(*chosen, name, *run, age) > count(*chosen, *run, age)
        # A row number, a total or a remark may differ too, but it does not hold whole runs of ages.
        if splits or (not chosen and name.lower() in PLACES and count(name) > 1):
            runs = table.codes([*chosen, name, *run])
            whole = np.bincount(runs)[runs] >= max(count(age) // 4, 2)
            # Most rows decide, so that one misspelt name cannot make two populations pass for one.
            if whole.mean() > 0.9 and np.ptp(table.codes([name])[whole]) > 0:
                chosen.append(name)
    return chosen


def refuse_strays(table: Table, names: Sequence[str]) -> None:
    cure = "Check its spelling, or give that population's whole schedule."
    for name in names:
        codes = table.codes([name])
        table.columns[name].reject(np.bincount(codes)[codes] == 1, "{cell} stands in this row alone.", cure)


def grouped(table: Table, data: Data) -> Data:
    """With its groupings, and the condition by which `Table.keep_chosen` has already cut it."""
    columns = table.planned()
    data = replace(table.plan, where=None).apply(data, columns, {"code": Note("tables.facts.country")})
    if table.plan.where is None:
        return data
    return replace(data, about=replace(data.about, where=stated_condition(table.plan.where, columns)))
