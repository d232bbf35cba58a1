"""Which programme's layout a file follows, and the settings that this implies."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fertreport.readers.formats import archive
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.dates import columns_of
from fertreport.readers.survey.programmes import DHS, MICS, PROGRAMMES, UNKNOWN_DATES, Choice, Programme
from fertreport.results.notes import Note
from fertreport.settings.survey import SurveySettings

# All three programmes use these codes.
_CODES = {"currently_married": 1, "female": 2}
# In a file of any layout, a column so named counts each woman's live births.
_EVER_BORN = ("ceb", "children_ever_born", "parity")


@dataclass(frozen=True)
class Layout:
    """`settings` are the user's, completed. `strata` and `clusters` are choices that the data must settle.

    So are `backgrounds`, which has the file's columns for each standard characteristic.
    """

    settings: SurveySettings
    programme: Programme | None = None
    backgrounds: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    strata: tuple[tuple[str, ...], ...] = ()
    clusters: tuple[str, ...] = ()
    country_code: str | None = None
    ever_married_marker: str | None = None
    children_ever_born: str | None = None
    date_flags: Mapping[str, str] = field(default_factory=dict)

    @property
    def by(self) -> tuple[str, ...]:
        return self.backgrounds.get("region", ())[:1]

    @property
    def characteristics(self) -> tuple[str, ...]:
        return tuple(choices[0] for choices in self.backgrounds.values())

    @property
    def missing(self) -> tuple[float | str, ...]:
        return self.settings.missing + (UNKNOWN_DATES if self.programme else ())

    @property
    def labels(self) -> Mapping[str, Note]:
        """Headings for the standard characteristics' columns."""
        return {
            name.lower(): Note(f"survey.labels.{key}")
            for key, names in self.backgrounds.items()
            for name in names
        }


def recognise(source: Source, given: SurveySettings, births_apart: bool = False) -> Layout:
    """The user's settings, completed from the layout that the file follows, if it follows one."""
    programme = next((each for each in PROGRAMMES if _follows(source, each, given)), None)
    if programme is None:
        return Layout(given, children_ever_born=_ever_born(source, given, _EVER_BORN))
    chosen = given.model_dump(exclude_unset=True)
    defaults = _defaults(source, programme.columns)
    defaults["all_women_factor_by"] = {
        own: factor
        for by, factor in programme.factors.items()
        if factor in source and (own := _one(source, by))
    } | chosen.pop("all_women_factor_by", {})
    births: dict[str, Any] = {}
    if not (births_apart or given.births.file or given.births.sheet):
        births = _defaults(source, programme.births_beside)
        if programme is DHS and re.match(r"p[23]_", name_key(next(iter(columns_of(given.births.date)), ""))):
            # Pregnancies are numbered apart from births, so b4 would give them other children's sexes.
            births = _defaults(source, {"female": ("p4_??",)})
        if programme is MICS and not given.births.date and (beside := _mics_births(source.path)):
            births = {"file": beside}
    settings = defaults | chosen | {"births": births | chosen.get("births", {})}
    # A population marks a sample of women, which has no clusters to look for.
    strata = () if "stratum" in chosen else programme.strata
    clusters = () if "cluster" in chosen or given.population else programme.clusters
    backgrounds = {
        key: tuple(name for choice in choices for name in _all(source, choice))
        for key, choices in programme.backgrounds.items()
    }
    found = [[_one(source, name) for name in choice] for choice in strata]
    return Layout(
        SurveySettings.model_validate(settings),
        programme,
        backgrounds={key: names for key, names in backgrounds.items() if names},
        strata=tuple(tuple(filter(None, choice)) for choice in found if all(choice)),
        clusters=tuple(name for name in clusters if name in source),
        country_code=_one(source, programme.country_code),
        ever_married_marker=_one(source, programme.ever_married_marker),
        children_ever_born=_ever_born(source, given, [programme.children_ever_born]),
        date_flags={date: name for date, name in programme.date_flags.items() if name in source},
    )


def complete_births(source: Source, layout: Layout) -> SurveySettings:
    """The settings, with the columns of a births file filled in from the women's layout."""
    defaults = _defaults(source, layout.programme.births_apart) if layout.programme else {}
    settings = layout.settings.model_dump(exclude_unset=True)
    if layout.programme is MICS and not all(name in source for name in layout.settings.id):
        # The two files of one survey may name the woman's line differently.
        own = _defaults(source, {"mother": MICS.columns["id"]}).get("mother", ())
        defaults["mother"] = (*layout.settings.id[: -len(own)], *own) if own else ()
    settings["births"] = {key: value for key, value in settings.get("births", {}).items() if value != ()}
    return SurveySettings.model_validate(settings | {"births": defaults | settings["births"]})


def _follows(source: Source, programme: Programme, given: SurveySettings) -> bool:
    found = _defaults(source, programme.columns)
    if not (found.get("interview_date") and found.get("birth_date")):
        return False
    # The World Fertility Survey uses DHS's names for other things, and a study of it says so.
    named = given.interview_date
    agrees = named is None or (isinstance(named, str) and name_key(named) == found["interview_date"])
    return agrees or (
        "weight" in found
        and not (isinstance(given.birth_date, str) and name_key(given.birth_date) == found["interview_date"])
    )


def _defaults(source: Source, choices: Mapping[str, tuple[Choice, ...]]) -> dict[str, Any]:
    defaults: dict[str, Any] = {}
    for setting, each in choices.items():
        for choice in each:
            names = (
                [choice]
                if isinstance(choice, str)
                else choice.values()
                if isinstance(choice, dict)
                else choice
            )
            if all(source.matching(name) if "?" in name else name in source for name in names):
                defaults[setting] = (
                    {"column": choice, "values": [_CODES[setting]]} if setting in _CODES else choice
                )
                break
    return defaults


def _one(source: Source, pattern: str | None) -> str | None:
    """The column of this name, or the only one that fits this pattern."""
    found = _all(source, pattern) if pattern else []
    return found[0] if len(found) == 1 else None


def _ever_born(source: Source, given: SurveySettings, usual: Sequence[str | None]) -> str | None:
    named = given.questions.ever_born
    return next((name for name in (usual if named is None else [named]) if name and name in source), None)


def _all(source: Source, pattern: str) -> list[str]:
    return source.matching(pattern) if "?" in pattern else [pattern] if pattern in source else []


def _mics_births(women: Path) -> Path | None:
    """MICS ships bh.sav beside wm.sav, in a folder or a zip."""
    if not women.is_file():
        return None
    if women.suffix.lower() == ".zip":
        return women if archive.holds(women, archive.BIRTHS) else None
    name = women.name.lower().replace("wm", "bh", 1)
    return next(
        (each for each in women.parent.iterdir() if each.name.lower() == name and each != women), None
    )
