"""How a language writes dates, numbers, lists and plurals. Babel knows; the sentences are in the wording."""

import datetime
import re
from collections.abc import Iterable
from functools import cache
from locale import windows_locale

from babel import Locale, UnknownLocaleError
from babel.dates import format_date, format_skeleton
from babel.lists import format_list

from fertreport.settings.report import ReportSettings

ENGLISH = "en"
# Reports spell as the British do, put the day before the month, and have no comma before "and".
ENGLISH_LOCALE = "en_GB"
NO_LANGUAGE = 1024
NO_BREAK, NARROW_NO_BREAK = "\u00a0", "\u202f"
FRENCH_NARROW_SPACES = re.compile(r" (?=[;!?%‰])")
FRENCH_FULL_SPACES = re.compile(r" (?=[:»])|(?<=«) ")


class Language:
    """`tag` is such as "fr" or "pt-BR". A language that Babel does not know takes English habits."""

    def __init__(self, tag: str) -> None:
        self.base, _, region = tag.replace("_", "-").lower().partition("-")
        self.region = region.title() if len(region) == len("Latn") else region.upper()
        self.tag = f"{self.base}-{self.region}" if region else self.base
        self._locale = _known_locale(ENGLISH_LOCALE if self.tag == ENGLISH else self.tag, self.base)

    @property
    def full_tag(self) -> str:
        """With the region that a spelling checker needs."""
        return ENGLISH_LOCALE.replace("_", "-") if self.tag == ENGLISH else self.tag

    @property
    def hyphenates(self) -> bool:
        """English words are short enough for lines that are not justified."""
        return self.base != ENGLISH

    @property
    def english_name(self) -> str:
        return str(Locale(ENGLISH).languages.get(self.base, self.base))

    @property
    def windows_code(self) -> int:
        """The number by which RTF knows the language."""
        names = (self.full_tag.replace("-", "_"), f"{self.base}_{self.base.upper()}")
        codes = sorted(code for code, name in windows_locale.items() if name.partition("_")[0] == self.base)
        exact = [code for name in names for code in codes if windows_locale[code] == name]
        return [*exact, *codes, NO_LANGUAGE][0]

    @property
    def decimal_comma(self) -> bool:
        return bool(self._locale.number_symbols["latn"]["decimal"] == ",")

    def date(self, day: datetime.date) -> str:
        return format_date(day, "long", self._locale)

    def month(self, century_month: int) -> str:
        years, month = divmod(int(century_month) - 1, 12)
        first_day = datetime.date(1900 + years, month + 1, 1)
        if "yMMMM" in self._locale.datetime_skeletons:
            return format_skeleton("yMMMM", first_day, locale=self._locale)
        return format_date(first_day, "LLLL y", self._locale)

    def series(self, items: Iterable[object], join: str = "and") -> str:
        """A, B and C; or with `join` "or", A, B or C."""
        return format_list(list(map(str, items)), "or" if join == "or" else "standard", self._locale)

    def plural(self, count: float, one: str, other: str, **forms: str) -> str:
        """`forms` are for languages that also have "zero", "two", "few" or "many"."""
        return {"one": one, **forms}.get(self._locale.plural_form(count), other)

    def percent(self, number: str) -> str:
        pattern = self._locale.percent_formats[None]
        return f"{pattern.prefix[0]}{number}{pattern.suffix[0]}"

    def spaced(self, text: str) -> str:
        """French puts a space before some marks, and a line may not end there."""
        if self.base != "fr":
            return text
        return FRENCH_FULL_SPACES.sub(NO_BREAK, FRENCH_NARROW_SPACES.sub(NARROW_NO_BREAK, text))


def _known_locale(*names: str) -> Locale:
    for name in names:
        try:
            return Locale.parse(name.replace("-", "_"))
        except (UnknownLocaleError, ValueError):
            continue
    return Locale.parse(ENGLISH_LOCALE)


@cache
def language_named(tag: str) -> Language:
    return Language(tag)


def uses_decimal_comma(look: ReportSettings) -> bool:
    """As the study says, or else as the language does."""
    if look.decimal_comma is None:
        return language_named(look.language).decimal_comma
    return look.decimal_comma
