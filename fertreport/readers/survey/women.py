"""Which rows of a survey's file are women who can be counted."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fertreport.errors import InputError
from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.column import Column
from fertreport.readers.survey.dates import DateColumns, columns_of, marked_unknown, read_dates
from fertreport.readers.survey.design import read_weights
from fertreport.readers.survey.identity import repeated_ids, repeated_rows
from fertreport.readers.survey.layouts import Layout
from fertreport.readers.survey.programmes import MICS
from fertreport.readers.survey.screening import Fault, Remarks
from fertreport.results.notes import Note

_CHECK_DATES = (
    "Check that survey.birth_date and survey.interview_date name the right columns. "
    'A year and a month are given as { year = "…", month = "…" }.'
)


@dataclass(frozen=True, eq=False)
class Women:
    """`kept` has an entry for each row of the file. All else is of the rows kept."""

    kept: Mask
    columns: Mapping[str, Column]
    interview: Integers
    born: Integers
    share_ids: bool

    def dates_in_life(self, date: DateColumns | None, event: str, remarks: Remarks) -> Vector | None:
        """An optional date, which is blanked where it is impossible. None if no woman has one.

        `event` is "marriage", "cohabitation" or "first_conception".
        """
        parts = [self.columns[name] for name in columns_of(date)]
        if not parts:
            return None
        dates = read_dates(*parts)
        if not (given := int((~np.isnan(dates)).sum())):
            remarks.notes.append(Note(f"survey.notes.no_{event}_dates", column=parts[0].name))
            return None
        if unknown := int(marked_unknown(parts, dates).sum()):
            remarks.notes.append(Note(f"survey.notes.unknown_{event}_dates", count=unknown))
        what = event.replace("_", " ")
        cure = f"Check that the column holds the date of {what}, and not an age or a year."
        faults = [
            Fault(f"{event}_before_birth", dates < self.born, parts[0].place, cure),
            Fault(f"{event}_after_interview", dates > self.interview, parts[0].place, cure),
        ]
        return np.where(remarks.screen(f"dates of {what}", given, faults), dates, np.nan)


def screen_women(columns: Mapping[str, Column], layout: Layout, linked: bool, remarks: Remarks) -> Women:
    """`linked` says that births are in a file of their own, so that ids must tell the women apart."""
    settings = layout.settings
    kept = _in_sample(columns, layout, remarks)
    columns = {name: column.keep(kept) for name, column in columns.items()}
    interview_parts, birth_parts = (
        [columns[name] for name in columns_of(date)]
        for date in (settings.interview_date, settings.birth_date)
    )
    interview, born = read_dates(*interview_parts), read_dates(*birth_parts)
    at_interview, at_birth = interview_parts[0].place, birth_parts[0].place
    ids = [columns[name] for name in settings.id]
    repeated = repeated_ids(ids) if ids else np.zeros(len(born), bool)
    copies = repeated & repeated_rows(list(columns.values())) if repeated.any() else repeated
    one_each = "Give the women's file, with one row for each woman and not for each birth."
    faults = [
        Fault(
            "repeated_woman",
            copies,
            ids[0].place if ids else at_birth,
            one_each,
        ),
        Fault("no_interview_date", np.isnan(interview), at_interview, "Give or impute the dates."),
        Fault("no_birth_date", np.isnan(born), at_birth, "Give or impute the dates."),
        Fault("born_after_interview", born >= interview, at_birth, _CHECK_DATES),
    ]
    sound = remarks.screen("women", len(born), faults)
    if (age := np.median((interview - born)[sound]) / 12) < 10 or age > 80:
        cause = f"read as century-month codes, the dates make the women about {age:.0f} years old."
        raise InputError(at_birth(0), cause, _CHECK_DATES)
    if (shared := repeated & ~copies).any():
        _report_shared_ids(ids, shared, [*birth_parts, *interview_parts], linked, one_each, remarks)
    kept[kept] = sound
    columns = {name: column.keep(sound) for name, column in columns.items()}
    return Women(
        kept, columns, interview[sound].astype(np.int32), born[sound].astype(np.int32), bool(shared.any())
    )


def _in_sample(columns: Mapping[str, Column], layout: Layout, remarks: Remarks) -> Mask:
    """All but empty rows, women whom MICS lists but did not interview, and women of zero weight."""
    settings = layout.settings
    birth = columns[columns_of(settings.birth_date)[0]]
    kept = birth.filled.copy()
    if not kept.all():
        kept = np.logical_or.reduce([column.filled for column in columns.values()])
    if settings.weight:
        weight = columns[settings.weight]
        if layout.programme is MICS and (absent := kept & ~weight.filled & ~birth.filled).any():
            remarks.set_aside[Note("survey.set_aside.not_interviewed")] = int(absent.sum())
            kept &= ~absent
        positive = read_weights(weight.keep(kept)) > 0
        if not positive.all():
            remarks.set_aside[Note("survey.set_aside.zero_weight")] = int((~positive).sum())
        kept[kept] = positive
    if not kept.any():
        cause = "no woman has a weight above zero." if remarks.set_aside else "the columns in use are empty."
        raise InputError(birth.file, cause, "Check the file, and the columns named under [survey].")
    return kept


def _report_shared_ids(
    ids: list[Column], shared: Mask, dates: list[Column], linked: bool, one_each: str, remarks: Remarks
) -> None:
    same_woman = shared & repeated_rows([*ids, *dates])
    if same_woman.mean() > 0.05:
        ids[0].reject(same_woman, "the woman with the id {cell} has more than one row.", one_each)
    if linked:
        cure = (
            "Give each woman an id of her own, or list in survey.id all the columns that make it up. "
            "If several surveys are pooled, both files need the column that survey.pooled_by names."
        )
        ids[0].reject(shared, "the id {cell} is repeated, so births cannot be linked to their mother.", cure)
    remarks.notes.append(
        Note("survey.notes.shared_ids", count=shared.sum(), row=ids[0].row_numbers[shared.argmax()])
    )
