"""Birth histories, from columns beside each mother or from a file of their own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fertreport.data.survey import Births
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.column import YOUNGEST_USUAL_MOTHER, Column
from fertreport.readers.conditions import Expression, meets
from fertreport.readers.conditions.evaluation import listing
from fertreport.readers.source import Source
from fertreport.readers.survey.dates import columns_of, marked_unknown, read_dates, share_date_order
from fertreport.readers.survey.identity import find_rows, repeated_rows
from fertreport.readers.survey.layouts import Layout, complete_births
from fertreport.readers.survey.screening import Fault, Remarks
from fertreport.readers.survey.sex_and_union import read_sexes
from fertreport.readers.survey.slots import Slot, stacked
from fertreport.results.notes import Note
from fertreport.settings.survey import Condition

# Even where twins are commonest, under 3% of births are a second twin.
UNUSUAL_MULTIPLES, IMPOSSIBLE_MULTIPLES, FEWEST_TO_JUDGE = 0.04, 0.1, 20
MOST_LOST = 0.02
_ONCE = "Give each birth once. Check that no part of the file was added twice."


@dataclass(frozen=True, eq=False)
class BirthRecords:
    """Births as the file has them. `mother` is a row of the women kept, or −1; `date` may be NaN.

    `repeated` marks rows with the mother, line number and date of an earlier row.
    `origin` is each one's slot, or its row in a file of births. `columns` hold what else was read about them.
    """

    mother: Integers
    date: Vector
    female: Mask
    sex_known: Mask
    repeated: Mask
    place: Callable[[int], str]
    origin: Integers
    columns: Mapping[str, Column]


def births_beside(
    columns: Mapping[str, Column],
    slots: Sequence[Slot],
    extras: Mapping[str, Mapping[str, str]],
    where: Expression | None,
    female: Condition | None,
    assumed: bool,
    remarks: Remarks,
) -> BirthRecords:
    def of_births(stem: str) -> Column:
        names = (extras[stem].get(slot.key) for slot in slots)
        return stacked(stem, [columns[name] if name else None for name in names], mothers)

    in_use = (
        columns[slot.date[0]].filled | (columns[slot.sex].filled if slot.sex else False) for slot in slots
    )
    mothers = [np.flatnonzero(used).astype(np.int32) for used in in_use]
    if where:
        dated = np.concatenate(
            [_is_dated(columns[slot.date[0]])[rows] for slot, rows in zip(slots, mothers, strict=True)]
        )
        live = _live(where, {stem: of_births(stem) for stem in where.columns}, dated, remarks)
        by_slot = np.split(live, np.cumsum([len(rows) for rows in mothers[:-1]]))
        mothers = [rows[own] for rows, own in zip(mothers, by_slot, strict=True)]
    dates, sexes, unknown = [], [], []
    for slot, rows in zip(slots, mothers, strict=True):
        used = np.zeros(len(columns[slot.date[0]]), bool)
        used[rows] = True
        parts = [columns[name].keep(used) for name in slot.date]
        dates.append(read_dates(*parts))
        sexes.append(columns[slot.sex].keep(used) if slot.sex else None)
        unknown.append(marked_unknown(parts, dates[-1]))
    mother, date = np.concatenate(mothers), np.concatenate(dates)
    slot_of = np.repeat(np.arange(len(slots), dtype=np.int16), [len(each) for each in mothers])
    dated, girl, known = ~np.isnan(date), np.zeros(len(date), bool), np.zeros(len(date), bool)
    if female:
        has_sex = np.array([column is not None for column in sexes])[slot_of]
        girl[has_sex], known[has_sex] = read_sexes(
            [c for c in sexes if c is not None], female, assumed, dated[has_sex]
        )
    # A slot with no date is unused, unless something else in it tells of a child.
    real = dated | known | np.concatenate(unknown)
    last_dated = np.full(len(columns[slots[0].date[0]]), -1, np.int16)
    np.maximum.at(last_dated, mother[dated], slot_of[dated])
    if skipped := int((~real & (slot_of < last_dated[mother])).sum()):
        remarks.notes.append(Note("survey.notes.skipped_slots", count=skipped))
    mother, slot_of = mother[real], slot_of[real]

    def place(birth: int) -> str:
        return columns[slots[slot_of[birth]].date[0]].place(mother[birth])

    others = {stem: of_births(stem).keep(real) for stem in extras}
    repeated = np.zeros(len(mother), bool)
    return BirthRecords(mother, date[real], girl[real], known[real], repeated, place, slot_of, others)


def _is_dated(column: Column) -> Mask:
    return column.filled & ~column.matches(column.missing)


def _live(where: Expression, columns: Mapping[str, Column], real: Mask, remarks: Remarks) -> Mask:
    """The records that meet `survey.births.where`. Those that are not `real` are unused slots."""
    live = meets(where, columns)
    if not live.any():
        holdings = " ".join(listing(columns[name]) for name in where.columns)
        raise InputError(where.place, f'no birth meets the condition "{where.text}".', holdings)
    counts = {"kept": (live & real).sum(), "others": (~live & real).sum()}
    remarks.notes.append(Note("survey.notes.live_births", condition=where.text, **counts))
    return live


def births_apart(
    source: Source,
    layout: Layout,
    ids: Sequence[Column],
    position: Integers,
    extras: Sequence[str],
    where: Expression | None,
    assumed: bool,
    remarks: Remarks,
) -> BirthRecords:
    """`ids` are of all the women in the file, and `position` is each one's row among those kept, or −1."""
    births = complete_births(source, layout).births
    mother_columns = births.mother or layout.settings.id
    if not (births.date and ids) or len(mother_columns) != len(ids):
        cure = "Set survey.id, survey.births.mother (as many columns as survey.id) and survey.births.date."
        raise InputError(source.path.name, "births cannot be linked to their mothers.", cure)
    date_columns = columns_of(births.date)
    sex_column = [births.female.column] if births.female else []
    line = [layout.programme.birth_line] if layout.programme and layout.programme.birth_line in source else []
    columns = source.read([*mother_columns, *date_columns, *sex_column, *line, *extras], layout.missing)
    row = find_rows([columns[name] for name in mother_columns], ids)
    # The births of a woman who was left out go with her.
    wanted = (row < 0) | (position[row] >= 0)
    if where:
        wanted &= _live(where, columns, wanted, remarks)
    columns = share_date_order({name: c.keep(wanted) for name, c in columns.items()}, date_columns)
    date = read_dates(*(columns[name] for name in date_columns))
    girl = known = repeated = np.zeros(len(date), bool)
    if line:
        repeated = (
            repeated_rows([columns[name] for name in (*mother_columns, *date_columns, *sex_column, *line)])
            & columns[line[0]].filled
        )
    if births.female:
        girl, known = read_sexes([columns[births.female.column]], births.female, assumed, ~np.isnan(date))
    mother = np.where(row < 0, -1, position[row])[wanted]
    place, others = columns[date_columns[0]].place, {name: columns[name] for name in extras}
    return BirthRecords(mother, date, girl, known, repeated, place, np.flatnonzero(wanted), others)


def possible_births(
    records: BirthRecords, born: Integers, interview: Integers, remarks: Remarks
) -> tuple[Births, Integers]:
    """The births that could have happened, and each one's place among the records."""
    mother, date, place = records.mother, records.date, records.place
    check = "Check that survey.births.date names the children's dates of birth, in the women's calendar."
    linked = (
        "Check that the two files are of the same survey, and that survey.births.mother matches survey.id. "
        "To report on some of the women, keep them all in the file and use --where."
    )
    faults = [
        Fault("no_mother", mother < 0, place, linked),
        Fault("repeated_birth", records.repeated, place, _ONCE),
        Fault("undated_birth", np.isnan(date), place, "Give or impute the dates."),
        Fault("birth_before_mother", date <= born[mother], place, check),
        Fault("birth_after_interview", date > interview[mother], place, check),
    ]
    kept = np.flatnonzero(remarks.screen("births", len(date), faults))
    lost = len(date) - len(kept) - int(records.repeated.sum())
    if lost >= FEWEST_TO_JUDGE and lost > MOST_LOST * len(date):
        remarks.cautions.append(Note("cautions.births_set_aside", count=lost, percent=100 * lost / len(date)))
    kept = kept[_in_order_of_birth(mother[kept], date[kept])]
    births = Births(
        mother[kept].astype(np.int32),
        date[kept].astype(np.int32),
        records.female[kept],
        records.sex_known[kept],
        origin=records.origin[kept],
    )
    if early := int((births.date - born[births.mother] < 12 * YOUNGEST_USUAL_MOTHER).sum()):
        remarks.notes.append(Note("survey.notes.young_mothers", age=YOUNGEST_USUAL_MOTHER, count=early))
    _check_multiples(births, lambda birth: place(kept[birth]), remarks)
    return births, kept


def _in_order_of_birth(mother: Integers, date: Vector) -> Integers:
    """By mother and date. Twins follow the file's own direction: DHS lists the youngest child first."""
    listed = np.argsort(mother, kind="stable")
    steps = np.diff(date[listed])[np.diff(mother[listed]) == 0]
    if np.sign(steps).sum() < 0:
        listed = listed[::-1]
    # Codes stay below 4096, so one key sorts by mother and then by date.
    key = mother[listed].astype(np.int64) * 4096 + date[listed].astype(np.int64)
    return listed[np.argsort(key, kind="stable")]


def _check_multiples(births: Births, place: Callable[[int], str], remarks: Remarks) -> None:
    """A birth entered twice looks like twins, and shows only in their number."""
    again = np.flatnonzero((np.diff(births.mother) == 0) & (np.diff(births.date) == 0)) + 1
    if len(again) < FEWEST_TO_JUDGE or (share := len(again) / len(births.date)) <= UNUSUAL_MULTIPLES:
        return
    cause = (
        f"{len(again):,} births ({share:.1%}) have the mother and the month of another, "
        "which is more than twins explain."
    )
    if share > IMPOSSIBLE_MULTIPLES:
        raise InputError(place(again[0]), cause, _ONCE)
    remarks.cautions.append(Note("cautions.multiples", count=len(again), percent=100 * share))
