"""Sampling errors of the cohort's measures, in the columns of a DHS report's appendix."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from fertreport.document.table import Row, Table
from fertreport.report.chapters.birth_order.labels import marked, table
from fertreport.report.error_columns import error_cells, error_columns
from fertreport.report.view import View
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import Group
from fertreport.results.measures.birth_order import (
    BIRTH_INTERVAL,
    BIRTHS,
    CHILDREN,
    DEFT,
    IMPOSSIBLE,
    MEAN_AGE,
    OBSERVED,
    ON_FACTORS,
    PPR,
    SELECTED,
    TFR,
    WOMEN,
)


def sampling_errors(view: View, details: BirthOrderDetails) -> Iterator[Table]:
    yield _errors(view, details, OBSERVED)
    if details.uses_curves:
        yield _errors(view if view.focus else replace(view, groupings=()), details, SELECTED)


def _errors(view: View, details: BirthOrderDetails, method: str) -> Table:
    """Every measure for the report's subject, and the three main ones for the other groups."""

    def label(key: str, **values: str) -> str:
        return view.text(f"errors.rows.{key}", **values)

    # Each is (label, measure, term, the order whose mothers are its base, or "" for all women).
    ages = [(label("mean_age", order=term), MEAN_AGE, term, term) for term in details.terms]
    main = [(label("tfr"), TFR, "", ""), (label("childless"), CHILDREN, "0", ""), ages[0]]
    others = [
        *ages[1:],
        *(
            (label("interval", first=a, second=b), BIRTH_INTERVAL, f"{a}-{b}", b)
            for a, b in pairwise(details.terms)
        ),
        *((label("ppr", parity=term), PPR, term, term) for term in details.terms[:-1]),
        *((label("children", size=size), CHILDREN, size, "") for size in details.family_sizes[1:]),
    ]

    def rows_of(group: Group) -> Iterator[Row]:
        for name, measure, term, base in main + others if group == view.subject else main:
            if (row := view.results.get(group, measure, term, method)) is None:
                continue
            weighted = view.results.get(group, BIRTHS if base else WOMEN, base)
            _, se, n, wn, *spread = error_cells(
                row, weighted, view.results.get(group, DEFT[measure], term, method)
            )
            if {IMPOSSIBLE, ON_FACTORS} & set(row.flags):
                se, spread = None, [None] * len(spread)
            yield Row(name, (marked(row, decimals=3), se, n, wn, *spread))

    view = view.with_values(fitted=method == SELECTED)
    return table(view, "errors", view.text("errors.stub"), error_columns(view), view.group_blocks(rows_of))
