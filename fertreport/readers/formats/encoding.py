"""Which encoding a text file is in."""

import codecs
from pathlib import Path

from fertreport.errors import InputError
from fertreport.results.notes import Note

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
WESTERN = "cp1252"
_OTHER_CODE_PAGES = ["cp1251", "cp1256", "gb18030", "cp932", "cp949", "cp874", "cp1253", "cp1255", "cp950"]


def find_encoding(path: Path, given: str | None) -> tuple[str, tuple[Note, ...]]:
    """The encoding, and a note if it had to be guessed."""
    with path.open("rb") as file:
        start = file.read(4096)
    if marked := next((name for mark, name in _MARKS if start.startswith(mark)), None):
        return marked, ()
    if given:
        return given, ()
    for name, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if high_bytes.count(0) > len(start) / 4 and start.count(0) < 0.6 * len(start):
            return name, ()
    if b"\0" in start:
        cure = "Give it the ending of its real format, such as .xlsx or .dta, or save it again as CSV."
        raise InputError(path.name, "this is not a text file.", cure)
    if not (sample := _lines_not_in_utf8(path)):
        return "utf-8", ()
    lines = sample.splitlines()
    if sum(map(_is_utf8, lines)) > len(lines) / 2:
        odd = next((line for line in lines if not _is_utf8(line)), lines[-1]).decode(errors="replace")
        cause = f'the text is UTF-8, but for the row that starts "{odd[:60]}".'
        raise InputError(path.name, cause, "Type that row's accented letters again, and save as CSV UTF-8.")
    words = [word for word in sample.translate(_LETTERS_ONLY).split() if not word.isascii()]
    guess = _code_page(words)
    example = max(words, key=len, default=b"").decode(guess, errors="replace")[:30]
    return guess, (Note("tables.notes.code_page", file=path.name, code_page=guess, example=example),)


def _is_utf8(line: bytes) -> bool:
    return line.decode(errors="ignore").encode() == line


def _lines_not_in_utf8(path: Path) -> bytes:
    decoder = codecs.getincrementaldecoder("utf-8")()
    with path.open("rb") as file:
        while block := file.read(1 << 22):
            try:
                decoder.decode(block)
            except UnicodeDecodeError:
                return b"\n".join([line for line in block.splitlines() if not line.isascii()][:500]) or block
    return decoder.getstate()[0]


def _code_page(words: list[bytes]) -> str:
    """Latin scripts have an accent here and there, and cannot be told apart. Others have whole words."""
    letters = b"".join(words)
    if max(map(len, words), default=0) < 4 or sum(byte >= 128 for byte in letters) < 0.5 * len(letters):
        return WESTERN
    from charset_normalizer import from_bytes

    # A few names are too little to tell the language by, so among clean readings the commoner page wins.
    readings = from_bytes(b" ".join(dict.fromkeys(words)), cp_isolation=_OTHER_CODE_PAGES)
    ranked = sorted(readings, key=lambda each: (each.chaos, -round(each.coherence * 2), _rank(each.encoding)))
    return ranked[0].encoding if ranked else WESTERN


def _rank(encoding: str) -> int:
    return [*_OTHER_CODE_PAGES, encoding].index(encoding)


_LETTERS_ONLY = bytes(byte if byte >= 64 else 32 for byte in range(256))
