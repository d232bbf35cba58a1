"""Sampling errors of the cohort's measures, in the columns of a DHS report's appendix."""

from collections.abc import Iterator
from itertools import pairwise
from math import nan

from fertreport.document.table import Number, Row, Table
from fertreport.report.chapters.birth_order.labels import marked, selected, table
from fertreport.report.error_columns import ERROR_COLUMNS, spread_cells
from fertreport.report.view import View, cell
from fertreport.results.details.birth_order import BirthOrderDetails
from fertreport.results.groups import Group
from fertreport.results.measures.birth_order import (
    BIRTH_INTERVAL,
    BIRTHS,
    CHILDREN,
    DEFT,
    MEAN_AGE,
    PPR,
    TFR,
    WOMEN,
)


def sampling_errors(view: View, details: BirthOrderDetails) -> Table:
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
            if (row := selected(view, group, measure, term)) is None:
                continue
            weighted = view.results.get(group, BIRTHS if base else WOMEN, base)
            sizes = Number(row.n), Number(weighted.estimate if weighted else nan)
            deft = cell(selected(view, group, DEFT[measure], term))
            estimate, se = marked(row, decimals=3), marked(row, "se", 3)
            derived = [se and each for each in spread_cells(row)]
            yield Row(name, (estimate, se, *sizes, se and deft, *derived))

    return table(view, "errors", view.text("errors.stub"), ERROR_COLUMNS, view.group_blocks(rows_of))
