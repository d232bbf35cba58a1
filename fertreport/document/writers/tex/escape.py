"""Plain text as LaTeX that every engine accepts."""

import re
import unicodedata
from functools import lru_cache
from itertools import groupby

SPECIAL = {
    **{each: "\\" + each for each in "#$%&_{}"},
    # In braces, so that a row's first character is not read as an option of the \\ before it.
    **{each: "{" + each + "}" for each in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    '"': r"\symbol{34}",
    "−": r"\textminus{}",
    "\u00a0": "~",
    "\u00ad": r"\-",
    "\u2009": r"\,",
    "\u202f": r"\,",
    "\u200b": r"\allowbreak{}",
    "\u2010": "-",
    "\u2011": r"\mbox{-}",
    "\u02bc": "’",
    "\u02bb": "‘",
}
GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau "
    "upsilon varphi chi psi omega"
)
CAPITALS = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma Sigma T Upsilon Phi X Psi Omega"
SIGNS = "leq geq neq approx sim infty surd sum prod int partial in to leftarrow cdot propto ell phi"
MATH = {
    **{chr(at): "\\" * (len(name) > 1) + name for at, name in enumerate(GREEK.split(), ord("α"))},
    **{
        chr(at): "\\" + name if len(name) > 1 else rf"\mathrm{{{name}}}"
        for at, name in enumerate(CAPITALS.split(), ord("Α"))
    },
    **{sign: "\\" + name for sign, name in zip("≤≥≠≈∼∞√∑∏∫∂∈→←⋅∝ℓϕ", SIGNS.split(), strict=True)},
    "′": r"{}^\prime",
    "″": r"{}^{\prime\prime}",
}
# Each combining mark's command in text and in mathematics.
ACCENTS = {
    "\u0300": ("`", "grave"),
    "\u0301": ("'", "acute"),
    "\u0302": ("^", "hat"),
    "\u0303": ("~", "tilde"),
    "\u0304": ("=", "bar"),
    "\u0306": ("u", "breve"),
    "\u0307": (".", "dot"),
    "\u0308": ('"', "ddot"),
    "\u030a": ("r", "mathring"),
    "\u030c": ("v", "check"),
    "\u0323": ("d", ""),
    "\u0326": ("textcommabelow", ""),
    "\u0327": ("c", ""),
    "\u0331": ("b", ""),
}
# What pdflatex's T1 fonts and the Unicode fonts all have. They lack the letters in NOT_IN_T1.
NATIVE = re.compile("[ -~\u00a1-\u017e–—‘’‚“”„†‡•…‰‹›€]")
NOT_IN_T1 = "ĦħĸĿŀŉŦŧŊŋ"
LOOK_ALIKES = dict(zip("ĦħĿŀŦŧŊŋƁɓƊɗƘƙƳƴƐɛƆɔƏəƎǝƝɲ", "HhLlTtNnBbDdKkYyEeOoEeEeNn", strict=True))
# Scripts that have a Noto font and a fontspec script of the same name.
SCRIPTS = (
    "Arabic Armenian Bengali Devanagari Ethiopic Georgian Gujarati Gurmukhi Hebrew Kannada Khmer Lao "
    "Malayalam Myanmar Oriya Sinhala Tamil Telugu Thaana Thai Tibetan Tifinagh"
)
SCRIPT_OF_WORD = {
    **{name.upper(): name for name in (*SCRIPTS.split(), "Greek", "Cyrillic")},
    **dict.fromkeys(("LATIN", "MODIFIER"), "Latin"),
    **dict.fromkeys(("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "IDEOGRAPHIC"), "CJK"),
}
LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=,)(?=,)|(?<=')(?=')|(?<=er\{\})(?=\\textg)|(?<=ss\{\})(?=\\textl)")
LONGEST_WORD = 20


class Latex(str):
    """Text that is already LaTeX, and is not to be escaped."""


@lru_cache(maxsize=2**14)
def escaped(text: str) -> Latex:
    """Text that only a Unicode engine can set becomes \\unicodetext{script}{text}{what pdflatex prints}."""
    letters = _letters(unicodedata.normalize("NFC", text))
    scripts = _scripts(letters)
    pieces = []
    for script, run in groupby(zip(scripts, letters, _break_points(letters), strict=True), lambda e: e[0]):
        stretch = [(letter, r"\allowbreak{}" * breaks) for _, letter, breaks in run]
        plain = "".join(_for_pdflatex(letter) + after for letter, after in stretch)
        if script:
            real = "".join("".join(SPECIAL.get(c, c) for c in letter) + after for letter, after in stretch)
            plain = rf"\unicodetext{{{script}}}{{{real}}}{{{plain}}}"
        pieces.append(plain)
    return Latex(LIGATURE.sub(r"{\\kern0pt}", "".join(pieces)))


def for_metadata(text: str) -> Latex:
    """For a PDF's properties, which take any script and no mathematics."""
    return Latex("".join(SPECIAL.get(each, each) for each in text))


def scripts_in(latex: str) -> list[str]:
    return sorted(set(re.findall(r"\\unicodetext\{(\w+)\}", latex)))


def _letters(text: str) -> list[str]:
    """Each letter with the marks and joiners that follow it."""
    letters: list[str] = []
    for each in text:
        if letters and (unicodedata.category(each)[0] == "M" or each in "\u200c\u200d"):
            letters[-1] += each
        else:
            letters.append(each)
    return letters


def _break_points(letters: list[str]) -> list[bool]:
    """Whether a line may break after each letter: only inside a word too long for any column."""
    points: list[bool] = []
    for _, run in groupby(letters, str.isspace):
        length = len(list(run))
        points += [length > LONGEST_WORD and at % 4 == 3 for at in range(length)]
    return points


def _scripts(letters: list[str]) -> list[str]:
    """The script whose font each letter needs, or "" if it needs none."""
    scripts = list(map(_script, letters))
    padded = ["", *scripts, ""]
    for at, letter in enumerate(letters):
        if scripts[at] == "Greek" and "Greek" not in (padded[at], padded[at + 2]) and letter[0] in MATH:
            scripts[at] = ""  # A lone Greek letter is a symbol.
    for at in range(1, len(letters) - 1):
        if letters[at] == " " and scripts[at - 1] == scripts[at + 1]:
            scripts[at] = scripts[at - 1]
    return scripts


def _is_native(letter: str) -> bool:
    return bool(NATIVE.fullmatch(letter)) and letter not in NOT_IN_T1


def _script(letter: str) -> str:
    if _is_native(letter) or letter in SPECIAL or _small_script(letter):
        return ""
    script = SCRIPT_OF_WORD.get(unicodedata.name(letter[0], "?").split()[0], "Symbols")
    return "" if letter[0] in MATH and script != "Greek" else script


def _small_script(letter: str) -> str:
    """A raised or lowered character, such as the 0 of R₀."""
    kind = unicodedata.decomposition(letter[0]).partition(" ")[0]
    if len(letter) > 1 or kind not in ("<super>", "<sub>"):
        return ""
    command = "textsuperscript" if kind == "<super>" else "textsubscript"
    return rf"\{command}{{{escaped(unicodedata.normalize('NFKC', letter))}}}"


def _for_pdflatex(letter: str) -> str:
    if letter in SPECIAL or _is_native(letter):
        return SPECIAL.get(letter, letter)
    if small := _small_script(letter):
        return small
    base, *marks = list(unicodedata.normalize("NFD", letter))
    accents = [ACCENTS[mark] for mark in marks if mark in ACCENTS]
    if math := MATH.get(letter[0]) or MATH.get(base):
        for _, command in accents:
            math = rf"\{command}{{{math}}}" if command else math
        return rf"\ensuremath{{{math}}}"
    text = LOOK_ALIKES.get(base, base)
    if text.isalpha() and _is_native(text):
        # TeX stacks no accents: the one nearest the letter is kept.
        return rf"\{accents[0][0]}{{{text}}}" if accents else text
    return "?" if base.isalpha() else f"{{[}}U+{ord(base):04X}{{]}}"
