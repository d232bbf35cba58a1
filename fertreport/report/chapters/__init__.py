"""One chapter for each analysis: its tables, figures and findings."""

from importlib import import_module
from typing import Any

from fertreport.report.chapter import Chapter


def load_chapter(name: str) -> Chapter[Any]:
    return import_module(f"{__name__}.{name}.chapter").CHAPTER
