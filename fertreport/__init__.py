"""Publication-ready fertility reports from survey birth histories, checked against R.

Only the names in `__all__` are public.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from fertreport.errors import InputError
from fertreport.version import __version__

if TYPE_CHECKING:
    from fertreport.api import *  # noqa: F403

__all__ = [  # noqa: F405
    "PK1",
    "BetaGeometric",
    "InputError",
    "Result",
    "RunResult",
    "Survey",
    "Wald",
    "__version__",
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


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the command starts quickly.
    if name in __all__:
        return getattr(import_module("fertreport.api"), name)
    raise AttributeError(f"module 'fertreport' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
