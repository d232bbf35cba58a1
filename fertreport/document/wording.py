"""Fills in the wording of reports."""

import tomllib
from pathlib import Path
from typing import Any

from jinja2 import StrictUndefined, Template
from jinja2.sandbox import SandboxedEnvironment

from fertreport.document.numbers import number_text
from fertreport.document.templates import TEMPLATES, blaming
from fertreport.results.months import month_name
from fertreport.results.notes import Note, Phrase
from fertreport.settings.report import ReportSettings


class Wording:
    """The sentences in `templates/wording/`. The key "rates.current.title" is in `rates.toml`.

    Sentences are Jinja2 templates that yield plain text. Values are put in and never read as templates.
    An office's own wording replaces ours key by key.
    """

    def __init__(self, look: ReportSettings) -> None:
        self._environment = SandboxedEnvironment(undefined=StrictUndefined)
        self._environment.filters["number"] = lambda value, decimals=0, form="fixed": number_text(
            value, decimals, look.decimal_comma, form
        )
        self._environment.filters["series"] = _series
        self._environment.filters["month"] = month_name
        self._environment.filters["in_sentence"] = in_sentence
        self._compiled: dict[str, Template] = {}
        self._look = look
        self._files: dict[Path, dict[str, Any]] = {}

    def __call__(self, key: str, /, **values: Any) -> str:
        return " ".join(self.each(key, **values))

    def each(self, key: str, /, **values: Any) -> tuple[str, ...]:
        """The texts of a key that holds a list, less those that come out empty."""
        with blaming(self._look, f"wording {key}"):
            if (entry := self._look_up(key)) is None:
                raise KeyError(key)
            values = {name: self._in_words(value) for name, value in values.items()}
            texts = (self._fill(source, values) for source in ([entry] if isinstance(entry, str) else entry))
            return tuple(filter(None, texts))

    def phrase(self, phrase: Phrase) -> str:
        """A note in words. The user's own text stays as it is."""
        return phrase if isinstance(phrase, str) else self(phrase.key, **dict(phrase.values))

    def __contains__(self, key: str) -> bool:
        return self._look_up(key) is not None

    def _in_words(self, value: Any) -> Any:
        if type(value) in (tuple, list):
            return type(value)(map(self._in_words, value))
        return self.phrase(value) if isinstance(value, Note) else value

    def _look_up(self, key: str) -> Any:
        name, *parts = key.split(".")
        for folder in filter(None, (self._look.templates, TEMPLATES)):
            path = folder / "wording" / f"{name}.toml"
            if path not in self._files:
                self._files[path] = (
                    tomllib.loads(path.read_text(encoding="utf-8-sig")) if path.is_file() else {}
                )
            entry: Any = self._files[path]
            for part in parts:
                entry = entry.get(part) if isinstance(entry, dict) else None
            if entry is not None:
                return entry
        return None

    def _fill(self, source: str, values: dict[str, Any]) -> str:
        if source not in self._compiled:
            self._compiled[source] = self._environment.from_string(" ".join(source.split()))
        return self._compiled[source].render(values).strip()


def _series(items: Any) -> str:
    """A, B and C."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def in_sentence(label: str) -> str:
    """A label with its opening capital lowered, unless it starts with an abbreviation."""
    return label[:1].lower() + label[1:] if label[1:2].islower() else label
