"""Languages, an office's own wording, and the warnings about it."""

import datetime
import re
import tomllib
from dataclasses import replace
from zipfile import ZipFile

import pytest

from fertreport.document.wording import Wording
from fertreport.document.wording_check import wording_warnings
from fertreport.document.wording_files import OUR_WORDING
from fertreport.document.writers import FORMATS, write_document
from fertreport.errors import InputError
from fertreport.settings.report import ReportSettings
from tests.document.writers import samples
from tests.document.writers.reading import lines_of

SENTENCE = (
    'title = """{{ 1234.5 | number(1) }}; {{ 12.34 | percent(1) }}; {{ 1386 | month }}; {{ day | date }};'
    " {{ 'ABC' | series }}; {{ 'AB' | series('or') }}; {{ 0 | plural('one', 'more', many='many') }}\"\"\""
)


def look_with(folder, files, **settings):
    for name, text in files.items():
        (folder / "own" / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / "own" / name).write_text(text, encoding="utf-8")
    return ReportSettings(**settings).model_copy(update={"templates": folder / "own"})


@pytest.mark.parametrize(
    ("language", "expected"),
    [
        ("en", "1,234.5; 12.3%; June 2015; 1 May 2024; A, B and C; A or B; more"),
        ("fr", "1 234,5; 12,3 %; juin 2015; 1 mai 2024; A, B et C; A ou B; one"),
        ("es", "1 234,5; 12,3 %; junio de 2015; 1 de mayo de 2024; A, B y C; A o B; more"),
        ("es-MX", "1,234.5; 12.3%; junio de 2015; 1 de mayo de 2024; A, B y C; A o B; more"),
        ("pl", "1 234,5; 12,3%; czerwiec 2015; 1 maja 2024; A, B i C; A lub B; many"),
        ("qaa", "1,234.5; 12.3%; June 2015; 1 May 2024; A, B and C; A or B; more"),
    ],
)
def test_a_folder_of_wording_is_all_that_a_language_needs(tmp_path, language, expected):
    look = look_with(
        tmp_path, {f"wording/{language.partition('-')[0]}/report.toml": SENTENCE}, language=language
    )
    assert " ".join(Wording(look)("report.title", day=datetime.date(2024, 5, 1)).split()) == expected


def test_french_marks_never_start_a_line(tmp_path):
    look = look_with(tmp_path, {"wording/fr/report.toml": 'title = "« A » : b ; c ? 5 %"'}, language="FR")
    assert Wording(look)("report.title") == "«\u00a0A\u00a0»\u00a0: b\u202f; c\u202f? 5\u202f%"


def test_the_study_may_overrule_the_decimal_mark_of_its_language(tmp_path):
    look = look_with(tmp_path, {"wording/fr/report.toml": ""}, language="fr", decimal_comma=False)
    assert Wording(look).number(0.5, 1) == "0.5"


def test_english_stands_in_for_a_missing_key(tmp_path):
    files = {"wording/pt/formats.toml": 'contents = "Índice"', "wording/formats.toml": 'contents = "Inside"'}
    say = Wording(look_with(tmp_path, files, language="pt-BR"))
    assert (say("formats.contents"), say("formats.findings")) == ("Índice", "Key findings")


def test_an_edited_file_is_read_again(tmp_path):
    for title in ("First", "The second"):
        look = look_with(tmp_path, {"wording/report.toml": f'title = "{title}"'})
        assert Wording(look)("report.title") == title


def test_an_unknown_language_lists_the_known_ones():
    with pytest.raises(InputError, match=r'(?s)no wording for "de".*languages are: en.*wording/de'):
        Wording(ReportSettings(language="de"))


def test_a_number_in_place_of_a_text_is_a_clear_error(tmp_path):
    with pytest.raises(InputError, match=r"report\.title.*text in quotes"):
        Wording(look_with(tmp_path, {"wording/report.toml": "title = 3"}))("report.title")


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        ("wording/formats.toml", 'contens = "x"', 'the key "contens". The nearest is "contents"'),
        ("wording/report.toml", '[verdit]\nagrees = "x"', 'The nearest is "verdict.agrees"'),
        ("wording/rate.toml", "", "own/wording/rate.toml is not read.*nearest is rates.toml"),
        ("wording/rates.toml.txt", "", "nearest is rates.toml"),
        ("rates.toml", "", "Move it into own/wording"),
    ],
)
def test_a_slip_gets_a_warning_with_the_nearest_name(tmp_path, name, text, warning):
    (found,) = wording_warnings(look_with(tmp_path, {name: text}))
    assert re.search(warning, found)


def test_our_own_wording_copied_whole_gets_no_warning(tmp_path):
    files = {f"wording/{path.name}": path.read_text(encoding="utf-8") for path in OUR_WORDING.glob("*.toml")}
    assert wording_warnings(look_with(tmp_path, files)) == []


@pytest.mark.parametrize("name", [*FORMATS, "typst"])
def test_every_fixed_word_of_every_format_comes_from_the_wording(tmp_path, name):
    """Each word of the wording is written backward, so a word that is still English did not come from it."""
    ours = tomllib.loads((OUR_WORDING / "formats.toml").read_text(encoding="utf-8"))
    fixed = "Table|Figure|Appendix|continued|Contents|Page|Key findings|Caution|Logo"
    theirs = (f'{key} = "{re.sub(fixed, lambda word: word[0][::-1], text)}"' for key, text in ours.items())
    engine, name = ("typst", "pdf") if name == "typst" else ("weasyprint", name)
    look = look_with(
        tmp_path, {"wording/pt/formats.toml": "\n".join(theirs)}, language="pt", pdf_engine=engine
    )
    document = samples.with_front(
        samples.document_of(samples.long_table(2, 30), samples.figure(), with_logo=True)
    )
    path = tmp_path / f"report.{name}"
    write_document(replace(document, look=look), tmp_path / "report", [name])
    text = "\n".join(lines_of(path))
    assert re.findall(fixed, text) == []
    assert all(word in text for word in ("elbaT 1.1", "stnetnoC", "sgnidnif yeK", "noituaC", samples.CAUTION))
    assert all(words in text for words in ("4.9", "4.7 to 5.1", "Small print."))
    # A workbook holds numbers, and not their look.
    assert name == "xlsx" or "2,7" in text
    tags = {"html": b'lang="pt"', "tex": b"pdflang={pt}", "rtf": b"\\deflang2070", "docx": b'w:val="pt"'}
    if name in tags:
        assert tags[name] in (ZipFile(path).read("word/styles.xml") if name == "docx" else path.read_bytes())
