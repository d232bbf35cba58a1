"""All-women factors, which make up for the single women that an ever-married sample leaves out."""

from collections.abc import Mapping

import numpy as np

from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.readers.column import Column, comparable
from fertreport.readers.source import name_key
from fertreport.readers.survey.layouts import Layout

_ADD_FACTORS = "Add the column awfactt, or name it in survey.all_women_factor. Rates are too high without it."


def factor_columns(layout: Layout, by: Mapping[str, str]) -> dict[str, str]:
    """The column for the total, under "", and for each grouping that has its own.

    `by` gives, for each grouping, the column whose groups it has.
    """
    settings = layout.settings
    if not settings.all_women_factor:
        return {}
    own = {name_key(name): column for name, column in settings.all_women_factor_by.items()}
    found = {name: own.get(name_key(name)) or own.get(name_key(column)) for name, column in by.items()}
    return {"": settings.all_women_factor} | {name: factor for name, factor in found.items() if factor}


def read_factors(
    columns: Mapping[str, Column], layout: Layout, by: Mapping[str, str], survey: Integers
) -> dict[str, Vector]:
    """`survey` is each woman's, in a pooled file. One whose factors are all empty or zero has none."""
    named = {name: columns[column] for name, column in factor_columns(layout, by).items()}
    found = {name: _multipliers(column) for name, column in named.items()}
    given = {name: (np.bincount(survey, values > 0) > 0)[survey] for name, values in found.items()}
    total = np.where(given[""], found[""], 1) if found else 1
    factors = {name: np.where(given[name], found[name], total) for name in found if given[name].any()}
    if layout.ever_married_marker and "" in factors:
        _refuse_ever_married(columns[layout.ever_married_marker], ~given[""])
    if "" in factors and any((values != 1).any() for values in factors.values()):
        for name, values in factors.items():
            cure = "Give factors as percentages: 100 where every woman has married."
            named[name].reject(~(values >= 1), "{cell} is not an all-women factor.", cure)
        return factors
    # An empty name turns the factors off. Otherwise a grouping's factor shows that the total needs one.
    if "" not in factors and layout.settings.all_women_factor != "":
        for other in filter(None, map(columns.get, layout.settings.all_women_factor_by.values())):
            cause = (
                "{cell} shows that only ever-married women were interviewed, but the total has no factors."
            )
            other.reject(_multipliers(other) > 1, cause, _ADD_FACTORS)
    if layout.ever_married_marker and "" not in factors:
        _refuse_ever_married(columns[layout.ever_married_marker], np.ones(len(survey), bool))
    return {}


def _refuse_ever_married(marker: Column, without_factors: Mask) -> None:
    if without_factors.any():
        labels = [name for name in marker.categories().names if comparable(name).startswith("ever")]
        marker.reject(
            without_factors & marker.matches([1, *labels]),
            "only ever-married women were interviewed, and the file has no all-women factors.",
            _ADD_FACTORS,
        )


def _multipliers(column: Column) -> Vector:
    """DHS gives percentages, and IPUMS-DHS plain multipliers. Most are near 100 or near 1."""
    values = column.numbers()
    return values if ((values > 0) & (values < 10)).sum() > (values >= 10).sum() else values / 100
