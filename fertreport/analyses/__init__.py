"""One analysis for each chapter: its sample, its rows, and what R is asked. None imports another."""

from importlib import import_module
from typing import Any

from fertreport.analyses.base import Analysis

ANALYSES = (
    "rates",
    "history",
    "nuptiality",
    "childbearing",
    "preferences",
    "indicators",
    "trends",
    "marital",
    "fecundability",
    "birth_order",
    "quality",
)


def load_analysis(name: str) -> Analysis[Any]:
    """Analyses load on demand, since each brings libraries that the others do not need."""
    return import_module(f"{__name__}.{name}.analysis").ANALYSIS
