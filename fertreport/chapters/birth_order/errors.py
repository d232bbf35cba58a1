"""Sampling errors of the cohort's measures, in the columns of a DHS report's appendix."""

from collections.abc import Iterator
from itertools import pairwise
from math import nan

from fertreport.chapters.birth_order.estimate import BirthOrderDetails
from fertreport.chapters.birth_order.shown import marked, selected, table
from fertreport.chapters.view import View, cell
from fertreport.data.groups import Group
from fertreport.document.table import Column, Number, Row, Table
from fertreport.estimators.arrays import divide


def sampling_errors(view: View, details: BirthOrderDetails) -> Table:
    """Every measure for the report's subject, and the three main ones for the other groups."""
    # Each is (label, measure, term, the order whose mothers are its base, or "" for all women).
    main = [
        ("TFR", "tfr", "", ""),
        ("Childless", "children", "0", ""),
        ("Mean age, birth 1", "mean_age", "1", "1"),
    ]
    others = [
        *((f"Mean age, birth {term}", "mean_age", term, term) for term in details.terms[1:]),
        *(
            (f"Interval, births {a} to {b}", "birth_interval", f"{a}-{b}", b)
            for a, b in pairwise(details.terms)
        ),
        *((f"Progression from {term}", "ppr", term, term) for term in details.terms[:-1]),
        *((f"Children: {size}", "children", size, "") for size in details.family_sizes[1:]),
    ]

    def rows_of(group: Group) -> Iterator[Row]:
        for label, measure, term, base in main + others * (group == view.subject):
            if (row := selected(view, group, measure, term)) is None:
                continue
            weighted = view.results.get(group, "births" if base else "women", base, "total")
            sizes = Number(row.n), Number(weighted.estimate if weighted else nan)
            deft = cell(selected(view, group, f"{measure}_deft", term), 2)
            estimate, se = marked(row, 3), marked(row, 3, "se")
            values = (divide(row.se, abs(row.estimate)), row.estimate - 2 * row.se, row.estimate + 2 * row.se)
            derived = [se and cell(row._replace(estimate=float(value)), 3) for value in values]
            yield Row(label, (estimate, se, *sizes, se and deft, *derived))

    columns = map(Column, ("R", "SE", "N", "WN", "DEFT", "SE/R", "R−2SE", "R+2SE"))
    return table(view, "errors", "Measure", columns, view.group_blocks(rows_of))
