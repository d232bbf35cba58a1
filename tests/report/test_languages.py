"""Every translation is whole, fills in the same values as the English, and leaves no English behind."""

import re
from functools import cache

import pytest
from jinja2 import meta

from fertreport.document.language import language_named
from fertreport.document.wording import _environment
from fertreport.document.wording_files import OUR_WORDING, entries_in

LANGUAGES = sorted(folder.name for folder in OUR_WORDING.iterdir() if any(folder.glob("*.toml")))
FILES = sorted(path.name for path in OUR_WORDING.glob("*.toml"))

COMMON_ENGLISH = re.compile(
    r"\b(the|of|and|with|women|woman|births?|years?|months?|by|is|are|was|were|not|from|for|that|than|this|rates?"
    r"|children|survey|sample)\b",
    re.IGNORECASE,
)
# The titles of papers, and the names of settings, columns, files and functions, stay as they are.
QUOTED = re.compile(r'“[^”]*”|«[^»]*»|"[^"]*"')
CODE_NAME = re.compile(r"[\w-]+(?:[._:]+[\w-]+)+|--[\w-]+|\[[a-z_.]+\]")
# Texts that may equal the English hold only names, symbols, and words that the languages share.
NAMES = {"deft", "verma", "bhattacharyya", "maheshwari", "pasupuleti", "pathak", "gompertz", "jackknife"}
SHARED_WORDS = {
    "fr": {"total", "date", "source", "sources", "figure", "ratio", "estimation", "correction", "variance"},
    "es": {"total", "error", "software", "rural", "normal"},
}

each_language = pytest.mark.parametrize("language", LANGUAGES)


@cache
def texts(language):
    """The texts of each key, always as a list. English is the language ""."""
    files = [entries_in(path) for path in sorted((OUR_WORDING / language).glob("*.toml"))]
    return {
        key: entry if isinstance(entry, list) else [entry]
        for file in files
        for key, entry in file.items()
        if not isinstance(entry, dict)
    }


def pairs(language):
    for key, translations in texts(language).items():
        for english, translation in zip(texts("").get(key, []), translations, strict=False):
            yield key, english, translation


@cache
def variables(source):
    """Jinja2 compiles the text to find them, so an unknown filter is an error too."""
    if "{" not in source:
        return set()
    return meta.find_undeclared_variables(_environment(language_named("en"), False).parse(source))


def prose(source):
    """A text without its Jinja2 code, but with the strings that this code prints."""

    def printed(match):
        code = re.sub(
            r"""(==|!=|map\(|series\(|number\(\d, )\s*(['"]).*?\2|(['"])\w+\3 (not )?in\b""", "", match[0]
        )
        return " ".join(["", *(text for _, text in re.findall(r"""(['"])(.*?)\1""", code)), ""])

    source = re.sub(r"\{%.*?%\}", " ", " ".join(source.split()))
    return re.sub(r"\{\{.*?\}\}", printed, source)


def words(text):
    return set(re.findall(r"[^\W\d_]{3,}", text.lower()))


def test_french_and_spanish_are_there():
    assert {"fr", "es"} <= set(LANGUAGES)


@each_language
def test_a_language_has_every_key_and_no_other(language):
    assert sorted(texts("").keys() - texts(language).keys()) == []
    assert sorted(texts(language).keys() - texts("").keys()) == []


@each_language
def test_lists_have_as_many_items(language):
    english = texts("")
    assert [key for key, each in texts(language).items() if len(each) != len(english.get(key, each))] == []


@each_language
def test_each_text_compiles_and_uses_the_variables_of_the_english(language):
    differing = {key: variables(english) ^ variables(text) for key, english, text in pairs(language)}
    assert {key: names for key, names in differing.items() if names} == {}


@each_language
def test_no_text_is_left_as_in_english(language):
    allowed = NAMES | SHARED_WORDS.get(language, set())
    same = {key: words(prose(text)) - allowed for key, english, text in pairs(language) if text == english}
    assert {key: left for key, left in same.items() if left} == {}


@each_language
def test_no_text_holds_a_common_english_word(language):
    found = {
        key: left
        for key, _, text in pairs(language)
        if (left := COMMON_ENGLISH.findall(CODE_NAME.sub("", QUOTED.sub("", prose(text)))))
    }
    assert found == {}
