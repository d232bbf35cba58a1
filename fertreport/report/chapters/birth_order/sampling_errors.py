"""Sampling errors of the cohort's measures, in the columns of a DHS report's appendix."""

from collections.abc import Iterator
from itertools import pairwise
from math import nan

from fertreport.analyses.birth_order.estimate import BirthOrderDetails
from fertreport.document.table import Number, Row, Table
from fertreport.report.chapters.birth_order.labels import marked, selected, table
from fertreport.report.error_columns import ERROR_COLUMNS, spread_cells
from fertreport.report.view import View, cell_untyped
from fertreport.results.groups import Group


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
            weighted = view.results.get_untyped(group, "births" if base else "women", base, "total")
            sizes = Number(row.n), Number(weighted.estimate if weighted else nan)
            deft = cell_untyped(selected(view, group, f"{measure}_deft", term), 2)
            estimate, se = marked(row, 3), marked(row, 3, "se")
            derived = [se and each for each in spread_cells(row)]
            yield Row(label, (estimate, se, *sizes, se and deft, *derived))

    return table(view, "errors", "Measure", ERROR_COLUMNS, view.group_blocks(rows_of))
