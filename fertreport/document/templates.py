"""Finds the templates, and fills in those of HTML pages."""

import tomllib
from collections.abc import Callable, Iterator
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
    TemplateError,
    TemplateSyntaxError,
)
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup

from fertreport.document.language import language_named
from fertreport.document.theme import theme_of
from fertreport.errors import InputError
from fertreport.settings.report import ReportSettings

_PACKAGE = Path(__file__).parents[1]
# A wheel holds the templates inside the package; a checkout holds them beside it.
TEMPLATES = _PACKAGE / "templates" if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent / "templates"


def render_page(name: str, look: ReportSettings, /, **values: Any) -> str:
    """Fill in an HTML template: the office's own if it has one of that name, and otherwise ours."""
    with blaming(look, name):
        template = _html_environment(look.templates).get_template(name)
        language = language_named(look.language)
        shared = {
            "look": look,
            "theme": theme_of(look),
            "language": language.tag,
            "hyphenates": language.hyphenates,
        }
        return template.render(shared | values, house_css=_house_css(look.templates))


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


def code_environment(own: Path | None, spelt: Callable[[Any], str]) -> Environment:
    """For LaTeX and Typst, with delimiters that neither uses. Every value is put in as it is `spelt`."""
    return _html_environment(own).overlay(
        block_start_string="<%",
        block_end_string="%>",
        variable_start_string="<<",
        variable_end_string=">>",
        comment_start_string="<#",
        comment_end_string="#>",
        autoescape=False,
        keep_trailing_newline=True,
        finalize=spelt,
    )


def _house_css(own: Path | None) -> Markup:
    sheets = [path.read_text(encoding="utf-8-sig") for path in sorted(own.glob("*.css"))] if own else []
    return Markup("\n".join(sheets).replace("</", "<\\/"))


@contextmanager
def blaming(look: ReportSettings, name: str) -> Iterator[None]:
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
