"""Finds the templates, and fills in the wording of reports."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from jinja2.sandbox import SandboxedEnvironment

from fertreport.document.numbers import number_text
from fertreport.settings.report import ReportSettings

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the templates inside the package; a checkout holds them beside it.
TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"


@cache
def html_environment(look: ReportSettings) -> Environment:
    return SandboxedEnvironment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


class Wording:
    """The sentences in `templates/wording/`. The key "rates.current.title" is in `rates.toml`.

    Sentences are Jinja2 templates that yield plain text. Values are put in and never read as templates.
    """

    def __init__(self, look: ReportSettings) -> None:
        self._environment = SandboxedEnvironment(undefined=StrictUndefined)
        self._environment.filters["number"] = lambda value, decimals=0, form="fixed": number_text(
            value, decimals, look.decimal_comma, form
        )
        self._environment.filters["series"] = _series
        self._compiled: dict[str, Template] = {}

    def __call__(self, key: str, /, **values: Any) -> str:
        return " ".join(self.each(key, **values))

    def each(self, key: str, /, **values: Any) -> tuple[str, ...]:
        """The texts of a key that holds a list, less those that come out empty."""
        entry = _look_up(key)
        if entry is None:
            raise KeyError(key)
        texts = (self._fill(source, values) for source in ([entry] if isinstance(entry, str) else entry))
        return tuple(filter(None, texts))

    def __contains__(self, key: str) -> bool:
        return _look_up(key) is not None

    def _fill(self, source: str, values: dict[str, Any]) -> str:
        if source not in self._compiled:
            self._compiled[source] = self._environment.from_string(" ".join(source.split()))
        return self._compiled[source].render(values).strip()


@cache
def _wording_file(name: str) -> dict[str, Any]:
    return tomllib.loads((TEMPLATES / "wording" / f"{name}.toml").read_text(encoding="utf-8"))


def _look_up(key: str) -> Any:
    name, *path = key.split(".")
    entry: Any = _wording_file(name)
    for part in path:
        entry = entry.get(part) if isinstance(entry, dict) else None
    return entry


def _series(items: Any) -> str:
    """A, B and C."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last
