"""One chapter for each analysis: its sample, its estimates, its checks in R, its tables and figures."""

from importlib import import_module
from typing import Any

from fertreport.chapters.base import Chapter

ANALYSES = ("rates", "history", "marital", "fecundability", "birth_order", "quality")


def load_chapter(name: str) -> Chapter[Any]:
    """Chapters load on demand, since each brings libraries that the others do not need."""
    return import_module(f"{__name__}.{name}").CHAPTER
