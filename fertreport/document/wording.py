"""Fills in the wording of reports."""

import datetime
from collections.abc import Iterable, Mapping
from functools import cache, lru_cache
from typing import Any

from jinja2 import Environment, StrictUndefined, Template
from jinja2.sandbox import SandboxedEnvironment

from fertreport.document.language import Language, language_named, uses_decimal_comma
from fertreport.document.numbers import number_text
from fertreport.document.templates import blaming
from fertreport.document.wording_files import entries_in, wording_folders
from fertreport.results.notes import Note, Phrase
from fertreport.settings.report import ReportSettings


class Wording:
    """The sentences in `templates/wording/`. The key "rates.current.title" is in `rates.toml`.

    Sentences are Jinja2 templates that yield plain text. Values are put in and never read as templates.
    An office's own wording replaces ours key by key, and English stands in for a key that a language lacks.
    `in_place` names keys that are read in the place of others.
    """

    def __init__(self, look: ReportSettings, in_place: Mapping[str, str] | None = None) -> None:
        self._in_place = in_place or {}
        self.language = language_named(look.language)
        self.decimal_comma = uses_decimal_comma(look)
        self._look = look
        self._folders = wording_folders(look)
        self._files: dict[str, Mapping[str, Any]] = {}

    def __call__(self, key: str, /, **values: Any) -> str:
        return " ".join(self.each(key, **values))

    def each(self, key: str, /, **values: Any) -> tuple[str, ...]:
        """The texts of a key that holds a list, less those that come out empty."""
        with blaming(self._look, f"wording {key}"):
            if (entry := self._look_up(key)) is None:
                raise KeyError(key)
            sources = entry if isinstance(entry, list) else [entry]
            if not all(isinstance(source, str) for source in sources):
                raise TypeError("it should be a text in quotes, or a list of texts")
            values = {name: self._in_words(value) for name, value in values.items()}
            return tuple(filter(None, (self._fill(source, values) for source in sources)))

    def phrase(self, phrase: Phrase) -> str:
        """A note in words. The user's own text stays as it is."""
        return phrase if isinstance(phrase, str) else self(phrase.key, **dict(phrase.values))

    def number(self, value: float, decimals: int = 0, form: str = "fixed") -> str:
        return number_text(value, decimals, self.decimal_comma, form)

    def series(self, items: Iterable[object], join: str = "and") -> str:
        return self.language.series(items, join)

    def month(self, century_month: int) -> str:
        return self.language.month(century_month)

    def date(self, day: datetime.date) -> str:
        return self.language.date(day)

    def __contains__(self, key: str) -> bool:
        with blaming(self._look, f"wording {key}"):
            return self._look_up(key) is not None

    def _in_words(self, value: Any) -> Any:
        if type(value) in (tuple, list):
            return type(value)(map(self._in_words, value))
        return self.phrase(value) if isinstance(value, Note) else value

    def _look_up(self, key: str) -> Any:
        key = self._in_place.get(key, key)
        name = key.partition(".")[0]
        if name not in self._files:
            files = [entries_in(folder / f"{name}.toml") for folder in reversed(self._folders)]
            self._files[name] = {key: entry for file in files for key, entry in file.items()}
        return self._files[name].get(key)

    def _fill(self, source: str, values: dict[str, Any]) -> str:
        if "{" not in source:
            return self.language.spaced(_on_one_line(source))
        template = _compiled(source, self.language, self.decimal_comma)
        return self.language.spaced(template.render(values).strip())


def _on_one_line(source: str) -> str:
    """No-break spaces stay, which `str.split()` alone would take too."""
    return " ".join(filter(None, source.replace("\n", " ").replace("\t", " ").split(" ")))


@lru_cache(maxsize=2**13)
def _compiled(source: str, language: Language, decimal_comma: bool) -> Template:
    """Compiling costs a hundred times as much as filling in, so all reports of a process share it."""
    return _environment(language, decimal_comma).from_string(_on_one_line(source))


@cache
def _environment(language: Language, decimal_comma: bool) -> Environment:
    def number(value: float, decimals: int = 0, form: str = "fixed") -> str:
        return number_text(value, decimals, decimal_comma, form)

    environment = SandboxedEnvironment(undefined=StrictUndefined)
    environment.filters.update(
        number=number,
        percent=lambda value, decimals=0: language.percent(number(value, decimals)),
        plural=language.plural,
        series=language.series,
        month=language.month,
        date=language.date,
        in_sentence=in_sentence,
        capital=capital,
    )
    return environment


def in_sentence(label: str) -> str:
    """A label with its opening capital lowered, unless it starts with an abbreviation."""
    return label[:1].lower() + label[1:] if label[1:2].islower() else label


def capital(name: str) -> str:
    """A name as it stands alone. Its other letters stay as they are."""
    return name[:1].upper() + name[1:]
