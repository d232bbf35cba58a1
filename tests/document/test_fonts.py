import sys

import pytest

from fertreport.document import fonts

pytestmark = pytest.mark.own_workers


@pytest.fixture
def only_western_fonts(monkeypatch):
    files = [file for file in fonts._font_files() if "DejaVuSans.ttf" in file]
    monkeypatch.setattr(fonts, "_font_files", lambda: files)
    monkeypatch.setattr(fonts, "_font_with", fonts._font_with.__wrapped__)


def test_fonts_are_found_with_no_program_on_the_path(monkeypatch):
    monkeypatch.setenv("PATH", "")
    for cached in (fonts.installed_fonts, fonts._font_files, fonts._font_with):
        cached.cache_clear()
    assert fonts.missing_font_warning("Île Hà Nội बिहार") is None
    assert ["Devanagari" in file for file in fonts.fonts_for("Nội बिहार")] == [False, True]


@pytest.mark.parametrize(
    ("platform", "cure"),
    [
        ("linux", "apt-get install fonts-noto-core fonts-noto-cjk"),
        ("win32", "Install Noto Sans Devanagari and Noto Sans CJK"),
    ],
)
def test_a_missing_font_is_named(only_western_fonts, monkeypatch, platform, cure):
    monkeypatch.setattr(sys, "platform", platform)
    assert cure in fonts.missing_font_warning("बिहार 北京")


def test_a_damaged_font_has_no_letters(tmp_path):
    (tmp_path / "broken.ttf").write_bytes(b"\0\1\0\0 cut short")
    assert fonts._letters_in(str(tmp_path / "broken.ttf")) == frozenset()
