"""The Python API, which `fertreport` hands on."""

from fertreport.api.analyses import (
    estimate_birth_order,
    estimate_childbearing,
    estimate_fecundability,
    estimate_history,
    estimate_indicators,
    estimate_marital,
    estimate_nuptiality,
    estimate_preferences,
    estimate_quality,
    estimate_rates,
    estimate_trends,
)
from fertreport.api.inputs import Survey, read_survey
from fertreport.api.reports import RunResult, render, run
from fertreport.api.result import Result
from fertreport.estimators.birth_order.curves import PK1, Wald
from fertreport.estimators.fecundability.beta_geometric import BetaGeometric
from fertreport.studies.simulation.demo_survey import demo_survey

__all__ = [
    "PK1",
    "BetaGeometric",
    "Result",
    "RunResult",
    "Survey",
    "Wald",
    "demo_survey",
    "estimate_birth_order",
    "estimate_childbearing",
    "estimate_fecundability",
    "estimate_history",
    "estimate_indicators",
    "estimate_marital",
    "estimate_nuptiality",
    "estimate_preferences",
    "estimate_quality",
    "estimate_rates",
    "estimate_trends",
    "read_survey",
    "render",
    "run",
]
