"""What the heads of a small table's columns mean, in English, French and Spanish.

A head has a role if it holds one of the role's key words, and no word that the role does not know. So
"Number of women" counts women, while "Women never married" and "Age at first birth" are never guessed at.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

_FILLERS = (
    "of the in at by to s de des du d la le les l en a au del los las el por par "
    "n no num nb nr number numbers numero nombre effectif effectifs cantidad total"
)
_SCALES = "thousand thousands milliers miles 000s lakh lakhs million millions millones"
_BIRTHS = "births livebirths naissances nacimientos nacidos birthslyr"
_RECENT = (
    "live vivantes vivos hijos last past previous preceding before during one twelve year years month "
    "months cours dernier derniers derniere dernieres douze annee annees ans mois ultimo ultimos doce "
    f"ano anos meses registered enregistrees registrados annual survey census count {_SCALES}"
)
_GIRLS = "female girl girls feminines filles femeninos ninas daughters hijas"
_WOMEN = (
    "all toutes todas population pop poblacion interviewed surveyed sample sampled enumerated enquetees "
    f"entrevistadas married currently ever mariees casadas union mid midyear year count {_SCALES}"
)
_PER = "per pour thousand mille mil cent woman women femme femmes mujer mujeres cada"
_WAIT = (
    "time wait waited waiting conception conceive pregnancy until "
    "delai attente espera tiempo hasta concepcion embarazo"
)


class Role(NamedTuple):
    """`keys` holds sets of words, and a head needs a word from each."""

    name: str
    keys: tuple[frozenset[str], ...]
    words: frozenset[str]


def _role(name: str, *keys: str, also: str = "") -> Role:
    return Role(
        name, tuple(frozenset(each.split()) for each in keys), frozenset(" ".join([*keys, also]).split())
    )


_ROLES = (
    _role("year", "year annee ano anio", also="calendar"),
    _role(
        "age",
        "age ages edad edades etario agegroup agegroups agegrp agegp agecat agegrpstart age5",
        also="group groups grp groupe groupes grupo grupos class classe classes tranche tranches interval "
        "range band bracket cat category mother mothers maternal mere madre woman women femme femmes mujer "
        "mujeres birth year years yrs ans annees anos completed current present exact revolu revolues "
        "cumplidos simple five quinquennal quinquenal quinquenales x start lower bound from",
    ),
    _role("exposure", "exposure exposures exposition exposicion", also="woman women person years"),
    _role("exposure", "woman women person femmes personnes mujer persona", "years annees anos", also="lived"),
    _role("women", "women females femmes mujeres nwomen", also=_WOMEN),
    _role("women", "female feminine femenina", "population pop poblacion", also=_WOMEN),
    _role("births", _BIRTHS, also=f"{_RECENT} both sexes all"),
    _role("daughters", _BIRTHS, _GIRLS, also=_RECENT),
    _role("daughters", "daughters girls filles hijas ninas", also=f"{_RECENT} born nees nacidas"),
    _role(
        "rate",
        "rate rates asfr asfrs asmfr taux tasa tasas tef fx nfx 5fx fertility fecondite fecundidad",
        also=f"age edad specific specifique specifiques especifica especificas birth births marital {_PER}",
    ),
    _role("rate", _BIRTHS, "per pour mille mil cada 1000 000", also=f"live vivos vivantes {_PER}"),
    _role("order", "order birthorder rang orden", also="birth live naissance nacimiento"),
    _role("stratum", "stratum strata strate estrato"),
    _role("population", "population poblacion", also="stratum strate estrato"),
    _role("censored", "censored censure censuree censurees censurado censurada"),
    _role("age_at_marriage", "age edad", "marriage mariage matrimonio casarse", also="al"),
)
# The unit of a wait often stands in brackets, which the other roles pass over.
_WAITS = (
    _role("months", "months mois meses", also=_WAIT),
    _role("cycles", "cycles cycle ciclos ciclo", also=f"{_WAIT} menstrual"),
)
_COUNT = re.compile(
    r"count|n|freq|frequency|frequence|frecuencia|effectifs?|(?:\w+ (?:of|de) )?(?:couples|parejas)"
)
_IN_BRACKETS = re.compile(r"\([^)]*\)?|\[[^\]]*\]?")
_ORDINALS = (
    *("first premier primero primer", "second deuxieme segundo", "third troisieme tercero tercer"),
    *("fourth quatrieme cuarto", "fifth cinquieme quinto", "sixth sixieme sexto", "seventh", "eighth"),
)
_ORDER_WORDS = r"(?:live|births?|order|child|rang|naissances?|enfant|orden|hijo|nacimiento|de|rate|asfr|x)"
_ORDER = re.compile(
    rf"(?:{_ORDER_WORDS} ?)*([1-9]\d?)(?: 0)?(?:st|nd|rd|th|er|re|e|eme|o)?(?: {_ORDER_WORDS})* ?"
    rf"(p|plus|(?:or|and|et|ou|y|o)? ?(?:more|over|higher|above|later|up|plus|mas))?(?: {_ORDER_WORDS})*"
)
# Only the letter's case tells survivors (lx) from years lived (Lx).
_SURVIVORS = re.compile(r"(?<![A-Za-z0-9])l[_ ]?(?:x|\(x\))(?![A-Za-z])")
_YEARS_LIVED = re.compile(r"(?<![A-Za-z0-9])(?:n|\d)?_?L[_ ]?(?:[xX]|\(x(?:, ?n)?\))(?![A-Za-z])")


def plain_words(text: str) -> str:
    """Lower case, with no accents or punctuation."""
    bare = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFD", text.casefold()))
    return " ".join(re.findall(r"[^\W_¹²³ºª]+", bare))


def role_of(head: str) -> str | None:
    whole, outside = plain_words(head), plain_words(_IN_BRACKETS.sub(" ", head))
    if _COUNT.fullmatch(outside):
        return "count"
    role = _first_fit(_WAITS, whole.split(), numbers=False) or _first_fit(
        _ROLES, outside.split(), numbers=True
    )
    if role == "births":
        # "Births (per 1,000 women)" and "Births (female)" are something else.
        return _first_fit(_ROLES, whole.split(), numbers=True) or role
    return role


def _first_fit(roles: Iterable[Role], words: list[str], numbers: bool) -> str | None:
    """With `numbers`, a head may hold a year or the 12 of "last 12 months", but may not end as age_1 does."""
    if words and re.fullmatch(r"\d\d?", words[-1]):
        return None
    own = {word for word in words if not (numbers and word.isdigit())} - set(_FILLERS.split())
    fits = (role.name for role in roles if own <= role.words and all(key & set(words) for key in role.keys))
    return next(fits, None)


def order_of(text: str) -> str | None:
    """Gives "2" for 2, "Second births" or "rang 2", and "5+" for 5+, ASFR5p or "5 y más"."""
    # R turns the + of a name into a point.
    words = plain_words(re.sub(r"\+|(?<=[^\W\d]\d)\.$", " plus ", text.replace("&", " and ")))
    for number, names in enumerate(_ORDINALS, 1):
        words = re.sub(rf"\b(?:{names.replace(' ', '|')})\b", str(number), words)
    match = _ORDER.fullmatch(words)
    return match[1] + "+" * bool(match[2]) if match else None


def life_table_role(head: str) -> str | None:
    """Gives "lx" or "Lx", by the symbol in a head or an indicator's name, or else by its words."""
    if _YEARS_LIVED.search(head):
        return "Lx"
    if _SURVIVORS.search(head):
        return "lx"
    words = plain_words(head)
    if re.fullmatch(
        r"(?:(?:number|nombre|numero) (?:of |de )?)?(?:surviv(?:ors|ing|ants)|(?:sobre|super)vivientes)",
        words,
    ):
        return "lx"
    lived = r"(?:number of )?(?:person )?years lived(?: in (?:the )?interval)?|annees vecues|anos vividos"
    return "Lx" if re.fullmatch(lived, words) else None


def is_table_header(cells: Iterable[str]) -> bool:
    """Whether these heads are enough for a small table."""
    heads = [cell for cell in cells if cell.strip()]
    roles = set(map(role_of, heads))
    if {"months", "cycles"} & roles and {"count", "women"} & roles:
        return True
    if "age" not in roles and "x" not in heads:
        return False
    return (
        "rate" in roles
        or ("births" in roles and bool({"women", "exposure"} & roles))
        or {"1", "2", "3"} <= {(order_of(head) or "").rstrip("+") for head in heads}
        or {"lx", "Lx"} <= set(map(life_table_role, heads))
    )
