"""Which installed fonts can print users' text, as Fontconfig sees them."""

import shutil
import subprocess
import unicodedata
from functools import cache

# Latin, Greek, Cyrillic and common punctuation are in the reports' own fonts.
COVERED = (range(0x530), range(0x2000, 0x2070))
PACKAGES = {
    "CJK": "fonts-noto-cjk",
    "HANGUL": "fonts-noto-cjk",
    "HIRAGANA": "fonts-noto-cjk",
    "KATAKANA": "fonts-noto-cjk",
}


def fonts_for(text: str) -> list[str]:
    """Font files for the letters that the reports' own fonts may lack."""
    return list(dict.fromkeys(filter(None, map(_font_file, _uncommon(text)))))


def missing_font_warning(text: str) -> str | None:
    lacking = [letter for letter in _uncommon(text) if not _fonts_with(letter)]
    if not lacking:
        return None
    packages = " ".join(dict.fromkeys(map(_package, lacking)))
    return (
        f"No installed font has {' '.join(lacking[:8])}, so PDF pages and figures will show boxes there. "
        f"Install the Noto fonts; on Debian: sudo apt-get install {packages}"
    )


def _uncommon(text: str) -> list[str]:
    if text.isascii() or not shutil.which("fc-list"):
        return []
    printing = (c for c in dict.fromkeys(text) if unicodedata.category(c)[0] not in "CZ")
    return [
        c for c in printing if not any(ord(c) in block for block in COVERED) and not "\ufe00" <= c <= "\ufe0f"
    ]


def _package(letter: str) -> str:
    if ord(letter) >= 0x1F000 and unicodedata.category(letter) == "So":
        return "fonts-noto-color-emoji"
    return PACKAGES.get(unicodedata.name(letter, "").partition(" ")[0], "fonts-noto-core")


def _font_file(letter: str) -> str | None:
    """A plain sans-serif face if there is one. matplotlib cannot draw colour fonts."""
    files = [
        file
        for file in _fonts_with(letter)
        if file.endswith((".ttf", ".otf", ".ttc")) and "Color" not in file
    ]
    return min(
        files,
        key=lambda f: ("Liberation" not in f, "Sans" not in f, "Regular" not in f, len(f), f),
        default=None,
    )


@cache
def _fonts_with(letter: str) -> tuple[str, ...]:
    command = ["fc-list", "--format", "%{file}\n", f":charset={ord(letter):x}"]
    return tuple(subprocess.run(command, capture_output=True, text=True, check=False).stdout.splitlines())
