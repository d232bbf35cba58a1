"""The parts of the chapter, in order."""

from collections.abc import Iterator, Sequence

from fertreport.document.model import Block
from fertreport.document.table import Cell, Table
from fertreport.report.background import background_table
from fertreport.report.cells import cell
from fertreport.report.exact_age import exact_age_table, median_age_table
from fertreport.report.heads import columns, head
from fertreport.report.indicator import Indicator
from fertreport.report.standard import (
    ErrorLine,
    StandardChapter,
    finding,
    has,
    informed,
    number_column,
    number_of,
    part_rows,
    shared_head,
)
from fertreport.report.view import View
from fertreport.results.categories import MARITAL_STATUSES
from fertreport.results.details.standard import StandardDetails
from fertreport.results.groups import Group
from fertreport.results.measures.nuptiality import (
    FIRST_MARRIAGE,
    MARITAL_STATUS,
    MARRIED_BEFORE_15,
    MARRIED_BEFORE_18,
    STATUS_WOMEN,
    UNION_STATUS,
    UNION_STATUSES,
    YOUNG_WOMEN,
)
from fertreport.results.measures.standard import FIVE_YEAR_AGES, term_of

EARLY = (MARRIED_BEFORE_15, MARRIED_BEFORE_18)


class NuptialityChapter(StandardChapter):
    name = "nuptiality"

    def blocks(self, view: View, details: StandardDetails) -> Iterator[Block]:
        view = informed(view, details)
        if has(view, STATUS_WOMEN):
            yield _status_table(view)
        if details.cohorts:
            yield exact_age_table(view, "exact_age", FIRST_MARRIAGE, details.cohorts)
            yield from median_age_table(view, "median_age", FIRST_MARRIAGE, details.cohorts[-2:])
        if has(view, YOUNG_WOMEN):
            yield _early_table(view)

    def findings(self, view: View, details: StandardDetails) -> Iterator[str]:
        view, get = informed(view, details), view.results.get
        yield from finding(view, "early", get(view.subject, MARRIED_BEFORE_18))
        for cohort in details.cohorts[-1:]:
            yield from finding(
                view, "median", get(view.subject, FIRST_MARRIAGE.median, cohort), cohort=cohort
            )
        yield from finding(view, "in_union", get(view.subject, UNION_STATUS, "in_union"))

    def indicators(self, view: View, details: StandardDetails) -> Iterator[Indicator]:
        for measure in reversed(EARLY) if details.cohorts else ():
            label, unit = view.text(f"indicators.{measure.name}"), view.text("indicators.young_women")
            yield Indicator(label, unit, measure, headline=measure is MARRIED_BEFORE_18)
        for cohort in details.cohorts[-1:]:
            label, unit = view.text("indicators.median", cohort=cohort), view.text("indicators.years")
            yield Indicator(label, unit, FIRST_MARRIAGE.median, cohort)

    def error_lines(self, view: View, details: StandardDetails) -> Sequence[ErrorLine]:
        median, deft, _, women = FIRST_MARRIAGE
        return [
            *(ErrorLine(view.text(f"indicators.{each.name}"), each, YOUNG_WOMEN) for each in EARLY),
            *(
                ErrorLine(view.text("indicators.median", cohort=cohort), median, women, cohort, deft)
                for cohort in details.cohorts[-1:]
            ),
        ]


def _status_table(view: View) -> Table:
    shown = [(UNION_STATUS, name) for name in UNION_STATUSES]
    heads = columns(view, *UNION_STATUSES, spanner=head(view, "status"))
    if has(view, MARITAL_STATUS, MARITAL_STATUSES[0]):
        shown = [*((MARITAL_STATUS, name) for name in MARITAL_STATUSES), (UNION_STATUS, "in_union")]
        heads = columns(view, *MARITAL_STATUSES, spanner=head(view, "status")) + columns(
            view, "married_or_together"
        )

    def cells_of(age: str) -> list[Cell]:
        shares = [
            cell(view.results.get(view.subject, measure, term_of(age, name))) for measure, name in shown
        ]
        return [*shares, number_of(view, view.subject, STATUS_WOMEN, age)]

    rows, place = part_rows(view, STATUS_WOMEN, FIVE_YEAR_AGES, cells_of), view.place_of(view.subject)
    return view.table("status", shared_head(view, "age"), [*heads, number_column(view)], rows, place=place)


def _early_table(view: View) -> Table:
    def cells_of(group: Group) -> list[Cell]:
        return [*(cell(view.results.get(group, each)) for each in EARLY), number_of(view, group, YOUNG_WOMEN)]

    heads = columns(view, *(each.name for each in EARLY), spanner=head(view, "early"))
    return background_table(view, "early", [*heads, number_column(view)], view.background_rows(cells_of))


CHAPTER = NuptialityChapter()
