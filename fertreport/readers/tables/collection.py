"""Files of the Human Fertility Collection, which may hold several series for one population and year."""

from collections.abc import Sequence

import numpy as np

from fertreport.errors import InputError
from fertreport.estimators.arrays import Mask
from fertreport.readers.source import Source
from fertreport.readers.tables.table import Table

PLACE = ("Country", "Region", "Urban", "Origin")
SERIES = ("Year2", "AgeDef", "Vitality", "Collection", "SourceType", "RefCode", "Split")
MOST_NAMED = 6
# A woman who reaches age x during a year is, on average over that year, half a year short of x + ½.
REACHED_IN_YEAR, HALF_YEAR_YOUNGER = "ARDY", -0.5


def is_collection(source: Source) -> bool:
    return all(name in source for name in ("Year1", "Age", "AgeDef", "ASFR"))


def choose_series(table: Table, measured: Sequence[str]) -> None:
    """Keeps one series for each population and year.

    It is the first of: a single year, in completed ages, by single ages as collected, and the fullest.
    """
    source = table.source
    place, series = ([source.find(name) for name in names if name in source] for names in (PLACE, SERIES))
    year = source.find("Year1")
    _refuse_other_ages(table)

    def differs(name: str, usual: str) -> Mask:
        return (
            ~table.columns[source.find(name)].matches([usual])
            if name in source
            else np.zeros(len(table), bool)
        )

    years = table.columns[year].numbers("a year")
    longer = table.columns[source.find("Year2")].numbers() > years if "Year2" in source else years < 0
    own, wanted = table.codes([*place, year, *series]), table.codes([*place, year])
    filled = np.bincount(
        own, np.mean([table.columns[name].filled for name in measured], axis=0)
    ) / np.bincount(own)
    ranking = np.lexsort(
        (-filled[own], differs("Split", "0"), differs("AgeDef", "ACY"), longer, filled[own] == 0, wanted)
    )
    best = ranking[np.unique(wanted[ranking], return_index=True)[1]]
    kept = np.isin(own, own[best])
    if longer[kept].any():
        table.note("several_years")
    table.set_aside(~kept, "other_series", [*place, year, *series])
    if not kept.all() and "RefCode" in source:
        names = table.columns[source.find("RefCode")].categories().names
        table.note("series", codes=names[:MOST_NAMED], more=len(names) > MOST_NAMED)
    if differs("AgeDef", "ACY").any():
        table.note("age_reached")
    table.others = [
        *place,
        *([] if "year" in table else [year]),
        *(n for n in table.named if n in table.others),
    ]
    table.others = list(dict.fromkeys(table.others))


def _refuse_other_ages(table: Table) -> None:
    definition = table.columns[table.source.find("AgeDef")]
    definition.reject(
        ~definition.matches(["ACY", REACHED_IN_YEAR]),
        "{cell} is neither age in completed years (ACY) nor age reached during the year (ARDY).",
        "Keep the other rows with --where \"AgeDef in ('ACY', 'ARDY')\".",
    )


def complete_orders(table: Table) -> dict[str, str]:
    """The longest run of orders that every row with any rates has: 1, 2, 3, 4, 5+, or else down to 1, 2+."""
    columns = {order: name for name, order in table.reading.across.items()}
    filled = {order: table.columns[name].filled for order, name in columns.items()}
    in_use = np.any(list(filled.values()), axis=0)
    for top in range(len(columns), 1, -1):
        run = [*map(str, range(1, top)), f"{top}+"]
        if all(order in filled and filled[order][in_use].all() for order in run):
            return {columns[order]: order for order in run}
    cure = "Choose one series with --where, as in \"RefCode = 'USA_46'\"."
    raise InputError(table.source.path.name, "its series have no run of birth orders in common.", cure)
