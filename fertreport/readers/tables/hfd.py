"""The Human Fertility Database's files by birth order, which have a column for each order."""

import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np

from fertreport.data.reading import Holds
from fertreport.errors import InputError
from fertreport.estimators.arrays import Vector
from fertreport.readers.column import Column
from fertreport.readers.source import Source
from fertreport.readers.tables.ages import written_ages

HOLDS: dict[str, Holds] = {"asfr": "rates", "cpfr": "cumulative", "b": "births"}
# R turns the + of a name into a point.
ORDER_COLUMN = re.compile(r"(asfr|cpfr|ccfr|b)(\d+)([p+.]|[_ ]?plus)?", re.IGNORECASE)
USE_SQUARES = "Use asfrRRbo.txt, cpfrRRbo.txt, or birthsRRbo.txt with exposRR.txt."


def is_hfd(source: Source) -> bool:
    """True also of the database's files that cannot be used, so that they get an error that says why."""
    names = {name.lower() for name in source.names}
    # A survey may have columns B1, B2, … too, but none for an open order.
    by_order = {"asfr1", "cpfr1", "ccfr1"} & names or {"b1", "b5p"} <= names
    if by_order and {"age", "ardy"} & names:
        return True
    of_all_orders = names - {"code"} == {"year", "age", "asfr"}
    return (
        "Last modified" in source.preamble
        and bool({"year", "cohort"} & names)
        and not of_all_orders
        and "lx" not in names
    )


def order_columns(source: Source) -> tuple[Holds, dict[str, str]]:
    """What the file holds, and the order ("1", …, "5+") in each of its columns."""
    found = [match for name in source.names if (match := ORDER_COLUMN.fullmatch(name))]
    kind = found[0][1].lower() if found else ""
    if kind not in HOLDS or "age" not in source or "cohort" in source:
        cause = "this Human Fertility Database file is not by calendar year, age and birth order."
        raise InputError(source.path.name, cause, USE_SQUARES)
    return HOLDS[kind], {
        match[0]: match[2] + "+" * bool(match[3]) for match in found if match[1].lower() == kind
    }


def exposures_beside(births: Path) -> Path:
    """The exposures that the database names to match a file of births."""
    path = births.with_name(re.sub("birthsRRbo", "exposRR", births.name, flags=re.IGNORECASE))
    if path == births or not path.is_file():
        cure = "Put the matching exposRR.txt beside it, or name that file in birth_order.exposures."
        raise InputError(births.name, "births give no rates without the women’s exposure.", cure)
    return path


def read_exposures(source: Source, age: Column, columns: Mapping[str, Column], keys: list[str]) -> Vector:
    """The exposure for each row of `columns`, matched on age and those of `keys` that the file has."""
    path = source.path
    if "exposure" not in source or "age" not in source or "cohort" in source:
        cure = "It needs the columns Year, Age and Exposure, as in the database’s exposRR.txt."
        raise InputError(path.name, "this is not a table of exposures by year and age.", cure)
    for name in keys:
        if name not in source and len(columns[name].categories().names) > 1:
            cause = f'there is no column "{name}", which the rates or births have.'
            raise InputError(path.name, cause, "Give the exposures of each population and year.")
    shared = [name for name in keys if name in source]
    own = source.read([*shared, "age", "exposure"])
    values = own["exposure"].numbers()
    own["exposure"].reject(values < 0, "{cell} is negative.", "Give woman-years from 0 up.")
    own_keys = _keys(own["age"], own, shared)
    row_of = {key: row for row, key in reversed(list(enumerate(own_keys)))}
    own["age"].reject(
        np.array([row_of[key] != row for row, key in enumerate(own_keys)]),
        "the age {cell} is repeated.",
        "Give each age once for each population and year, in a file for the same populations as the births.",
    )
    exposure = np.append(values, np.nan)[[row_of.get(key, -1) for key in _keys(age, columns, shared)]]
    age.reject(
        np.isnan(exposure),
        f"{path.name} has no exposure for this row’s year and age.",
        "Use exposures for the same populations, years and ages.",
    )
    return exposure


def _keys(age: Column, columns: Mapping[str, Column], names: list[str]) -> list[tuple[object, ...]]:
    categories = [columns[name].categories() for name in names]
    texts = [np.array([*each.names, ""])[each.codes].tolist() for each in categories]
    ages = written_ages(age)
    return list(zip(*texts, ages.first.tolist(), ages.last.tolist(), strict=True))
