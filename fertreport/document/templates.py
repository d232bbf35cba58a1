"""Finds the templates, and fills in the wording of reports."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import (
    ChoiceLoader,
    Environment,
    FileSystemLoader,
    PrefixLoader,
    StrictUndefined,
    Template,
    TemplateError,
    TemplateSyntaxError,
)
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from fertreport.document.numbers import number_text
from fertreport.document.theme import theme_of
from fertreport.errors import InputError
from fertreport.settings.report import ReportSettings

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the templates inside the package; a checkout holds them beside it.
TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"


def render_page(name: str, look: ReportSettings, /, **values: Any) -> str:
    """Fill in an HTML template: the office's own if it has one of that name, and otherwise ours."""
    with _blaming(look, name):
        template = _html_environment(look.templates).get_template(name)
        return template.render(values, look=look, theme=theme_of(look), house_css=_house_css(look.templates))


@cache
def _html_environment(own: Path | None) -> Environment:
    # The prefix lets an office's template extend the one that it replaces.
    ours = FileSystemLoader(TEMPLATES)
    loaders = [FileSystemLoader(own, encoding="utf-8-sig")] if own else []
    return SandboxedEnvironment(
        loader=ChoiceLoader([*loaders, ours, PrefixLoader({"fertreport": ours})]),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )


def _house_css(own: Path | None) -> Markup:
    sheets = [path.read_text(encoding="utf-8-sig") for path in sorted(own.glob("*.css"))] if own else []
    return Markup("\n".join(sheets).replace("</", "<\\/"))


@contextmanager
def _blaming(look: ReportSettings, name: str) -> Iterator[None]:
    """A fault in a template is the user's to mend only if they brought templates."""
    try:
        yield
    except (TemplateError, tomllib.TOMLDecodeError, UnicodeDecodeError, TypeError, RecursionError) as error:
        if look.templates is None:
            raise
        if isinstance(error, TemplateSyntaxError) and error.name:
            name = f"{error.name}, line {error.lineno}"
        cure = "Mend the template, or remove it to use the built-in one."
        raise InputError(f"{look.templates.name}, {name}", f"the template fails: {error}.", cure) from error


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
        self._compiled: dict[str, Template] = {}
        self._look = look
        self._files: dict[Path, dict[str, Any]] = {}

    def __call__(self, key: str, /, **values: Any) -> str:
        return " ".join(self.each(key, **values))

    def each(self, key: str, /, **values: Any) -> tuple[str, ...]:
        """The texts of a key that holds a list, less those that come out empty."""
        with _blaming(self._look, f"wording {key}"):
            if (entry := self._look_up(key)) is None:
                raise KeyError(key)
            texts = (self._fill(source, values) for source in ([entry] if isinstance(entry, str) else entry))
            return tuple(filter(None, texts))

    def __contains__(self, key: str) -> bool:
        return self._look_up(key) is not None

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
