"""Rows as DataFrames with the columns of `results.csv` and `validation.csv`."""

from collections.abc import Iterable

import pandas as pd

from fertreport.results.csv_files import RESULTS_COLUMNS, VALIDATION_COLUMNS
from fertreport.results.rows import Estimate
from fertreport.results.verdicts import Comparison


def estimates_frame(rows: Iterable[Estimate]) -> pd.DataFrame:
    return pd.DataFrame([(*row.key, *row[1:6], ";".join(row.flags)) for row in rows], columns=RESULTS_COLUMNS)


def comparisons_frame(rows: Iterable[Comparison]) -> pd.DataFrame:
    return pd.DataFrame([(*row.key, *row[1:7]) for row in rows], columns=VALIDATION_COLUMNS)
