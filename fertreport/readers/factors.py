"""All-women factors, which make up for the single women that an ever-married sample leaves out."""

from collections.abc import Mapping, Sequence

from fertreport.estimators.arrays import Vector
from fertreport.readers.column import Column, comparable
from fertreport.readers.layouts import Layout
from fertreport.readers.source import name_key


def factor_columns(layout: Layout, by: Sequence[str]) -> dict[str, str]:
    """The column for the total, under "", and for each grouping that has its own."""
    settings = layout.settings
    if not settings.all_women_factor:
        return {}
    own = {name_key(name): column for name, column in settings.all_women_factor_by.items()}
    return {"": settings.all_women_factor} | {
        name: own[name_key(name)] for name in by if name_key(name) in own
    }


def read_factors(columns: Mapping[str, Column], layout: Layout, by: Sequence[str]) -> dict[str, Vector]:
    named = {name: columns[column] for name, column in factor_columns(layout, by).items()}
    factors = {name: _multipliers(column) for name, column in named.items() if column.filled.any()}
    if "" in factors and any((values != 1).any() for values in factors.values()):
        for name, values in factors.items():
            cure = "Give factors as percentages: 100 where every woman has married."
            named[name].reject(~(values >= 1), "{cell} is not an all-women factor.", cure)
        return factors
    if layout.ever_married_marker and "" not in factors:
        marker = columns[layout.ever_married_marker]
        labels = [name for name in marker.categories().names if comparable(name).startswith("ever")]
        marker.reject(
            marker.matches([1, *labels]),
            "only ever-married women were interviewed, and the file has no all-women factors.",
            "Add the column awfactt, or name it in survey.all_women_factor. Rates are too high without it.",
        )
    return {}


def _multipliers(column: Column) -> Vector:
    """DHS gives percentages, and IPUMS-DHS plain multipliers. Most are near 100 or near 1."""
    values = column.numbers()
    return values if (values < 10).mean() > 0.5 else values / 100
