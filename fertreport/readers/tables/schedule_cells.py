"""The cells of a schedules table, checked and put together into one schedule for each population and year."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fertreport.data.schedules import Schedule
from fertreport.estimators.arrays import Integers, Mask, Vector, split_rows
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers.column import Column
from fertreport.readers.tables.ages import Ages
from fertreport.readers.vocabulary import order_of


def parse_orders(names: Sequence[str]) -> Integers:
    """Each name as 1, 2, …, negated if it is open (5+), and 0 if it is no order."""
    orders = [order_of(name) or "0" for name in names]
    return np.array([-int(order[:-1]) if order.endswith("+") else int(order) for order in orders])


@dataclass(frozen=True, eq=False)
class Cells:
    """One entry for each rate. `row` is its row of the file, and `source` indexes `columns`.

    `unit` numbers the schedules, and `order` is as `parse_orders` gives it.
    """

    ages: Ages
    columns: Sequence[Column]
    source: Integers
    row: Integers
    unit: Integers
    order: Integers
    value: Vector

    def reject(self, bad: Mask, cause: str, cure: str) -> None:
        for index, column in enumerate(self.columns):
            column.reject(self._rows(bad & (self.source == index)), cause, cure)

    def reject_age(self, bad: Mask, cause: str, cure: str) -> None:
        self.ages.column.reject(self._rows(bad), cause, cure)

    def _rows(self, chosen: Mask) -> Mask:
        return np.bincount(self.row[chosen], minlength=len(self.ages.column)) > 0


def assemble(cells: Cells, exposure: Vector | None, cumulative: bool) -> list[Schedule]:
    """The schedule of each unit. `exposure` has one entry for each row of the file."""
    first, last = cells.ages.first[cells.row], cells.ages.last[cells.row]
    sequence = np.lexsort((first, cells.order < 0, np.abs(cells.order), cells.unit))
    before = np.empty_like(sequence)
    before[sequence] = np.roll(sequence, 1)
    follows = (cells.unit == cells.unit[before]) & (cells.order == cells.order[before])
    follows[sequence[0]] = False
    cells.reject_age(
        follows & (first == first[before]),
        "the age {cell} is repeated.",
        "Give each age once for each order and year. Name a column that tells populations apart with --by.",
    )
    cells.reject_age(
        follows & (first != last[before] + 1),
        "{cell} does not follow on from the age before it: there is a gap or an overlap.",
        "Give every age from the first to the last, with 0 where there were no births.",
    )
    open_age = cells.ages.is_open[cells.row]
    cells.reject_age(
        open_age & (np.bincount(cells.unit, last > first) > 0)[cells.unit] & (cells.value > 0),
        "{cell} has no end, so its width among these age groups is unknown.",
        "Write it as in 45-49.",
    )
    if cumulative:
        cells.reject_age(last > first, "{cell} is not a single age.", "Cumulative rates need exact ages.")
        cells.reject(
            ~follows & (cells.value > 0),
            "the cumulative rate starts at {cell} and not at 0, so the ages of those births are unknown.",
            "Keep the rows of the youngest ages.",
        )
        cells.reject(
            follows & (cells.value < cells.value[before]),
            "{cell} is less than at the age before, which makes a negative rate.",
            "Cumulative rates cannot fall. Check the two rows.",
        )
    schedules = []
    for members in split_rows(cells.unit[sequence], cells.unit.max() + 1):
        grid = _grid(cells, sequence[members], first, last)
        ages = AgeGroups((*first[grid[0]].tolist(), int(last[grid[0, -1]]) + 1))
        years = None if exposure is None else exposure[cells.row[grid]]
        schedule = Schedule(ages, cells.value[grid], bool(cells.order[grid[-1, 0]] < 0), years)
        schedules.append(_differenced(schedule) if cumulative else schedule)
    return schedules


def _grid(cells: Cells, members: Integers, first: Integers, last: Integers) -> Integers:
    """One schedule's cells, already in order, as orders × ages."""

    def only(chosen: Integers) -> Mask:
        return np.arange(len(cells.row)) == chosen[0]

    by_order = np.split(members, np.flatnonzero(np.diff(cells.order[members])) + 1)
    for expected, own in enumerate(by_order, 1):
        order = cells.order[own[0]]
        if order != expected and not (order == -expected and expected == len(by_order) > 1):
            cells.reject(
                only(own),
                f"order {abs(order)}{'+' * int(order < 0)} stands where order {expected} should.",
                "Give the orders 1, 2, 3, … with none left out. Only the last may be open, as in 5+.",
            )
        if not all(np.array_equal(ends[own], ends[by_order[0]]) for ends in (first, last)):
            cells.reject_age(
                only(own if first[own[0]] != first[members[0]] else own[-1:]),
                f"the ages of order {abs(order)} ({first[own[0]]} to {last[own[-1]]}) are not grouped or "
                f"bounded as those of order 1 are ({first[members[0]]} to {last[by_order[0][-1]]}).",
                "Give every order the same ages, with 0 where there were no births.",
            )
    if len(by_order[0]) < 2:
        cells.reject_age(only(members), "{cell} is this schedule’s only age.", "Give the rates at every age.")
    return np.array(by_order)


def _differenced(schedule: Schedule) -> Schedule:
    """The database cumulates up to the birthday, so the rate at age x is the rise from x to x + 1."""
    exposure = None if schedule.exposure is None else schedule.exposure[:, :-1]
    ages = AgeGroups(schedule.ages.edges[:-1])
    return replace(schedule, ages=ages, rates=np.diff(schedule.rates), exposure=exposure)
