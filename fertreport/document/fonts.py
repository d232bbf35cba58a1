"""Which installed fonts can print users' text. Typst's library lists them, on any system."""

import sys
import unicodedata
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from typst import Fonts

# Western and Central European letters, Greek, Cyrillic and common signs are in the reports' own fonts.
COVERED = (range(0x180), range(0x370, 0x460), range(0x2000, 0x2070))
COVERED_SIGNS = "−≤≥≈√∞€"
VARIATION_SELECTORS = range(0xFE00, 0xFE10)
FIRST_EMOJI = 0x1F000
CJK_SCRIPTS = ("CJK", "HANGUL", "HIRAGANA", "KATAKANA")
LETTERS_NAMED = 8


@cache
def installed_fonts() -> "Fonts":
    """With the DejaVu fonts that matplotlib brings, for a machine that has none of its own."""
    from typst import Fonts

    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    return Fonts(font_paths=[Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"])


def fonts_for(text: str) -> list[str]:
    """Font files for the letters that the reports' own fonts may lack. A figure cannot use colour fonts."""
    files = (_font_with(letter) for letter in _uncommon(text))
    return list(dict.fromkeys(file for file in files if file and not _is_in_colour(file)))


def missing_font_warning(text: str) -> str | None:
    lacking = [letter for letter in _uncommon(text) if not _font_with(letter)]
    if not lacking:
        return None
    if sys.platform == "linux":
        packages = " ".join(dict.fromkeys(map(_package, lacking)))
        cure = f"Install the Noto fonts; on Debian: sudo apt-get install {packages}"
    else:
        cure = f"Install {' and '.join(dict.fromkeys(map(_noto_font, lacking)))} from fonts.google.com/noto"
    letters = " ".join(lacking[:LETTERS_NAMED])
    return f"No installed font has {letters}, so PDF pages and figures will show boxes there. {cure}"


def _uncommon(text: str) -> list[str]:
    if text.isascii():
        return []
    printing = (each for each in dict.fromkeys(text) if unicodedata.category(each)[0] not in "CZ")
    return [
        letter
        for letter in printing
        if letter not in COVERED_SIGNS
        and not any(ord(letter) in block for block in (*COVERED, VARIATION_SELECTORS))
    ]


def _script(letter: str) -> str:
    if ord(letter) >= FIRST_EMOJI and unicodedata.category(letter) == "So":
        return "Emoji"
    if unicodedata.category(letter)[0] not in "LMN":
        return "Symbols"
    script = unicodedata.name(letter, "").partition(" ")[0]
    return "CJK" if script in CJK_SCRIPTS else script.title()


def _package(letter: str) -> str:
    return {"Emoji": "fonts-noto-color-emoji", "CJK": "fonts-noto-cjk"}.get(
        _script(letter), "fonts-noto-core"
    )


def _noto_font(letter: str) -> str:
    script = _script(letter)
    return {"Emoji": "Noto Emoji", "Latin": "Noto Sans"}.get(script, f"Noto Sans {script}")


def _is_in_colour(file: str) -> bool:
    return "color" in Path(file).name.lower()


@cache
def _font_with(letter: str) -> str | None:
    return next((file for file in _font_files() if ord(letter) in _letters_in(file)), None)


@cache
def _font_files() -> list[str]:
    """Plain sans-serif faces first. A font of last resort has every letter, each as a box."""
    faces = [
        face for face in installed_fonts().fonts() if face.path and "lastresort" not in face.path.lower()
    ]
    ranks = [
        (
            _is_in_colour(str(face.path)),
            face.style != "normal" or face.weight != 400,
            face.family not in ("Liberation Sans", "Arial"),
            "Sans" not in face.family,
            len(face.family),
            str(face.path),
        )
        for face in faces
    ]
    return list(dict.fromkeys(rank[-1] for rank in sorted(ranks)))


@cache
def _letters_in(file: str) -> frozenset[int]:
    from fontTools.ttLib import TTFont

    try:
        with TTFont(file, fontNumber=0, lazy=True) as font:
            # Naming the glyphs would read far more of the file than its table of letters.
            font.setGlyphOrder([""] * font["maxp"].numGlyphs)
            return frozenset(font.getBestCmap() or ())
    except Exception:  # A damaged font can fail in any way, and is only one that we cannot use.
        return frozenset()
