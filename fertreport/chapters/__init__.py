"""One chapter for each analysis: its sample, its estimates, its checks in R, its tables and figures."""

from importlib import import_module
from importlib.util import find_spec
from typing import Any

from fertreport.chapters.base import Chapter

_IN_ORDER = ("rates", "history", "marital", "fecundability", "birth_order", "quality")
ANALYSES = tuple(name for name in _IN_ORDER if find_spec(f"{__name__}.{name}"))


def load_chapter(name: str) -> Chapter[Any]:
    """Chapters load on demand, since each brings libraries that the others do not need."""
    return import_module(f"{__name__}.{name}").CHAPTER
