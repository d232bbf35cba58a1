"""Every translation is whole, fills in the same values as the English, and leaves no English behind."""

import html
import re
from base64 import b64decode
from functools import cache

import pytest
from jinja2 import meta

from fertreport.cli.main import main
from fertreport.document.language import language_named
from fertreport.document.wording import _environment
from fertreport.document.wording_files import OUR_WORDING, entries_in
from fertreport.output.manifest import python_versions
from fertreport.settings.study import Study
from tests.support import read_rows

LANGUAGES = sorted(folder.name for folder in OUR_WORDING.iterdir() if any(folder.glob("*.toml")))
FILES = sorted(path.name for path in OUR_WORDING.glob("*.toml"))

COMMON_ENGLISH = re.compile(
    r"\b(the|of|and|with|women|woman|births?|years?|months?|by|is|are|was|were|not|from|for|that|than|this|rates?"
    r"|children|survey|sample)\b",
    re.IGNORECASE,
)
# The titles of papers, and the names of settings, columns, files and functions, stay as they are.
QUOTED = re.compile(r'“[^”]*”|«[^»]*»|"[^"]*"')
CODE_NAME = re.compile(r"[\w-]+(?:[._:]+[\w-]+)+|--[\w-]+|\[[a-z_.]+\]|survey(?= de R)")
# Strings in Jinja2 code that are compared or looked up, and never printed.
ARGUMENTS = re.compile(
    r"""(?:==|!=)\s*(['"]).*?\1|(['"])\w+\2 (?:not )?in\b|\b(?:at|of|map|series|number)\(.*?\)"""
)
# Texts that may equal the English hold only names, symbols, and words that the languages share.
NAMES = {"aic", "bayes", "bhattacharyya", "deft", "gamma", "jackknife", "wald"}
SHARED_WORDS = {
    "fr": {
        "conclusion",
        "date",
        "figure",
        "moments",
        "populations",
        "section",
        "source",
        "total",
        "variance",
        "verdict",
    },
    "es": {"beta", "error", "real", "software", "total"},
}
SOFTWARE = {"fertreport", "python", "html", "csv", "json"} | set(map(str.lower, python_versions()))
# The appendix lists the settings as they are typed.
SETTINGS = set(Study.model_fields)
# The numbers of tables, figures and the papers' equations are no decimals.
NUMBERING = re.compile(
    r"(?i)\b(?:tableau|figure|graphique|cuadro|gráfico|équation|ecuación|sección|section)\s\d+\.\d+"
)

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
        code = ARGUMENTS.sub("", match[0])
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
    same = {
        key: words(QUOTED.sub("", prose(text))) - allowed
        for key, english, text in pairs(language)
        if text == english
    }
    assert {key: left for key, left in same.items() if left} == {}


@each_language
def test_no_text_holds_a_common_english_word(language):
    found = {
        key: left
        for key, _, text in pairs(language)
        if (left := COMMON_ENGLISH.findall(CODE_NAME.sub("", QUOTED.sub("", prose(text)))))
    }
    assert found == {}


@pytest.fixture(scope="module")
def estimated(demo_study, tmp_path_factory):
    out = tmp_path_factory.mktemp("estimated")
    flags = ["--by", "v025", "--format", "csv", "--validate", "off", "--jobs", "1", "--quiet"]
    assert main(["run", str(demo_study), "--out", str(out), *flags]) == 0
    return out


@pytest.fixture(scope="module", params=LANGUAGES)
def rendered(request, estimated, tmp_path_factory):
    """A language and its pages by name. Each page ends with the SVG of its figures."""
    pages = {}
    for kind in ("report", "factsheet"):
        out = tmp_path_factory.mktemp(kind)
        flags = ["--set", f"report.language={request.param}", "--set", f"report.kind={kind}", "--jobs", "1"]
        assert main(["render", str(estimated), "--out", str(out), "--format", "html", "--quiet", *flags]) == 0
        for name in ("index.html", "report.html", "v025/rural.html"):
            page = (out / name).read_text(encoding="utf-8")
            figures = re.findall(r'data:image/svg\+xml;base64,([^"]+)', page)
            pages[f"{kind}: {name}"] = page + "".join(b64decode(each).decode() for each in figures)
    return request.param, pages


def shown(page):
    """What a reader sees or hears of a page, less the names of settings, columns and files."""
    page = re.sub(r"<(style|script)\b.*?</\1>", " ", page, flags=re.DOTALL)
    spoken = re.findall(r' (?:alt|title|aria-label|placeholder)="([^"]*)"', page)
    return html.unescape(" | ".join([re.sub(r"<[^>]*>", " | ", page), *spoken]))


def test_every_word_of_a_page_is_the_languages_or_the_users(rendered, estimated, demo_study):
    """English that is written in Python, and so in no wording file, fails here."""
    language, pages = rendered
    known = words(" ".join(prose(text) for each in texts(language).values() for text in each))
    known |= words(" ".join(language_named(language).month(month) for month in range(1, 13)))
    known |= words(" ".join(SOFTWARE)) | SETTINGS
    known |= words(" ".join(row["group"] for row in read_rows(estimated / "results.csv")))
    known |= words(
        " ".join(re.findall(r'^\w+ = "(.*)"', demo_study.read_text(encoding="utf-8"), re.MULTILINE))
    )
    strays = {name: words(CODE_NAME.sub("", shown(page))) - known for name, page in pages.items()}
    assert {name: sorted(left) for name, left in strays.items() if left} == {}
    assert all("</text>" in page for name, page in pages.items() if "index" not in name)


def test_pages_have_the_language_tag_and_its_decimal_mark(rendered):
    language, pages = rendered
    mark, other = (",", r"\.") if language_named(language).decimal_comma else (r"\.", ",")
    for name, page in pages.items():
        assert f'<html lang="{language}"' in page, name
        assert re.search(rf"\d{mark}\d", shown(page)), name
        text = shown(NUMBERING.sub("", page))
        for program, version in python_versions().items():
            text = text.replace(f"{program} {version}", "")
        assert re.findall(rf".{{0,20}}(?<![\w.])\d+{other}\d+(?![\w.]).{{0,20}}", text) == [], name
