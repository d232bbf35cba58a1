"""Birth histories, from columns beside each mother or from a file of their own."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from fertreport.data.survey import Births
from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.column import YOUNGEST_USUAL_MOTHER, Column
from fertreport.readers.source import Source
from fertreport.readers.survey.dates import columns_of, marked_unknown, read_dates, share_date_order
from fertreport.readers.survey.identity import find_rows, repeated_rows
from fertreport.readers.survey.layouts import Layout, complete_births
from fertreport.readers.survey.screening import Fault, Remarks
from fertreport.readers.survey.sex_and_union import read_sexes
from fertreport.results.notes import Note
from fertreport.settings.survey import BirthSettings, Condition

# Even where twins are commonest, under 3% of births are a second twin.
UNUSUAL_MULTIPLES, IMPOSSIBLE_MULTIPLES, FEWEST_TO_JUDGE = 0.04, 0.1, 20
_ONCE = "Give each birth once. Check that no part of the file was added twice."


@dataclass(frozen=True)
class Slot:
    """The columns of one birth in the women's file."""

    date: tuple[str, ...]
    sex: str | None


@dataclass(frozen=True, eq=False)
class BirthRecords:
    """Births as the file has them. `mother` is a row of the women kept, or −1; `date` may be NaN.

    `repeated` marks rows with the mother, line number and date of an earlier row.
    """

    mother: Integers
    date: Vector
    female: Mask
    sex_known: Mask
    repeated: Mask
    place: Callable[[int], str]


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
    return [Slot(tuple(columns[key] for columns in found), sexes.get(key)) for key in found[0]]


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


def births_beside(
    columns: Mapping[str, Column],
    slots: Sequence[Slot],
    female: Condition | None,
    assumed: bool,
    remarks: Remarks,
) -> BirthRecords:
    mothers, dates, sexes, unknown = [], [], [], []
    for slot in slots:
        used = columns[slot.date[0]].filled
        if slot.sex:
            used = used | columns[slot.sex].filled
        parts = [columns[name].keep(used) for name in slot.date]
        mothers.append(np.flatnonzero(used).astype(np.int32))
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

    return BirthRecords(mother, date[real], girl[real], known[real], np.zeros(len(mother), bool), place)


def births_apart(
    source: Source, layout: Layout, ids: Sequence[Column], position: Integers, assumed: bool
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
    columns = source.read([*mother_columns, *date_columns, *sex_column, *line], layout.missing)
    row = find_rows([columns[name] for name in mother_columns], ids)
    # The births of a woman who was left out go with her.
    wanted = (row < 0) | (position[row] >= 0)
    columns = share_date_order({name: c.keep(wanted) for name, c in columns.items()}, date_columns)
    date = read_dates(*(columns[name] for name in date_columns))
    girl = known = repeated = np.zeros(len(date), bool)
    if line:
        repeated = repeated_rows(list(columns.values())) & columns[line[0]].filled
    if births.female:
        girl, known = read_sexes([columns[births.female.column]], births.female, assumed, ~np.isnan(date))
    mother = np.where(row < 0, -1, position[row])[wanted]
    return BirthRecords(mother, date, girl, known, repeated, columns[date_columns[0]].place)


def possible_births(records: BirthRecords, born: Integers, interview: Integers, remarks: Remarks) -> Births:
    mother, date, place = records.mother, records.date, records.place
    check = "Check that survey.births.date names the children's dates of birth, in the women's calendar."
    linked = (
        "Check that the two files are of the same survey, and that survey.births.mother matches survey.id."
    )
    faults = [
        Fault("no_mother", mother < 0, place, linked),
        Fault("repeated_birth", records.repeated, place, _ONCE),
        Fault("undated_birth", np.isnan(date), place, "Give or impute the dates."),
        Fault("birth_before_mother", date <= born[mother], place, check),
        Fault("birth_after_interview", date > interview[mother], place, check),
    ]
    kept = np.flatnonzero(remarks.screen("births", len(date), faults))
    # Codes stay below 4096, so one key sorts by mother and then by date.
    kept = kept[np.argsort(mother[kept].astype(np.int64) * 4096 + date[kept].astype(np.int64), kind="stable")]
    births = Births(
        mother[kept].astype(np.int32),
        date[kept].astype(np.int32),
        records.female[kept],
        records.sex_known[kept],
    )
    if early := int((births.date - born[births.mother] < 12 * YOUNGEST_USUAL_MOTHER).sum()):
        remarks.notes.append(Note("survey.notes.young_mothers", age=YOUNGEST_USUAL_MOTHER, count=early))
    _check_multiples(births, lambda birth: place(kept[birth]), remarks)
    return births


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
    remarks.notes.append(Note("survey.notes.multiples", count=len(again), percent=100 * share))
