"""Survey programmes whose column names are known, so that their files need no settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fertreport.readers.formats import archive
from fertreport.readers.source import Source, name_key
from fertreport.results.notes import Note
from fertreport.settings.survey import SurveySettings

# A choice is a column, several columns that serve together, or a year and a month.
Choice = str | tuple[str, ...] | dict[str, str]

# The codes for "not consummated", "inconsistent", "don't know" and "missing" in a date, and their labels.
UNKNOWN_DATES = (
    *(9996, 9997, 9998, 9999, "not consummated", "marriage not consummated", "inconsistent"),
    *("don't know", "don’t know", "dk", "missing", "niu", "niu (not in universe)"),
)


@dataclass(frozen=True)
class Programme:
    """Each setting has its choices, best first. The first whose columns are all in the file is taken."""

    name: str
    columns: Mapping[str, tuple[Choice, ...]]
    births_beside: Mapping[str, tuple[Choice, ...]]
    births_apart: Mapping[str, tuple[Choice, ...]]
    strata: tuple[tuple[str, ...], ...]
    clusters: tuple[str, ...]
    region: str
    labels: Mapping[str, str]
    birth_line: str = "bidx"
    factors: Mapping[str, str] = field(default_factory=dict)
    survey_code: str | None = None
    ever_married_marker: str | None = None
    children_ever_born: str | None = None


def _year_month(year: str, month: str) -> dict[str, str]:
    return {"year": year, "month": month}


def _in_any_calendar(name: str, suffix: str = "") -> tuple[str, ...]:
    return tuple(f"{name}{country}{suffix}" for country in ("", "_et", "_np", "_af"))


DHS = Programme(
    "dhs",
    {
        "interview_date": ("v008", _year_month("v007", "v006")),
        "birth_date": ("v011", _year_month("v010", "v009")),
        "id": ("caseid", ("v001", "v002", "v003")),
        "weight": ("v005",),
        "marriage_date": ("v509", _year_month("v508", "v507")),
        "currently_married": ("v502",),
        "all_women_factor": ("awfactt",),
    },
    births_beside={"date": ("b3_??", _year_month("b2_??", "b1_??")), "female": ("b4_??",)},
    births_apart={"date": ("b3", _year_month("b2", "b1")), "female": ("b4",)},
    strata=(("v022",), ("v023",), ("v024", "v025")),
    clusters=("v021", "v001"),
    region="v024",
    labels={"v024": "region", "v025": "residence", "v106": "education", "v190": "wealth"},
    factors={
        **dict.fromkeys(("v025", "v102"), "awfactu"),
        **dict.fromkeys(("v024", "v101"), "awfactr"),
        "v106": "awfacte",
        "v190": "awfactw",
    },
    survey_code="v000",
    ever_married_marker="v020",
    children_ever_born="v201",
)
MICS = Programme(
    "mics",
    {
        "interview_date": ("wdoi", "cmcdoiw"),
        "birth_date": ("wdob",),
        "id": (("hh1", "hh2", "ln"), ("wm1", "wm2", "ln")),
        "weight": ("wmweight",),
        "marriage_date": ("wdom",),
        "currently_married": ("mstatus",),
    },
    births_beside={},
    births_apart={"date": ("bh4c", "ccdob"), "female": ("bh3",)},
    strata=(("stratum",), ("strata",), ("hh7", "hh6")),
    clusters=("psu", "hh1", "wm1"),
    region="hh7",
    labels={"hh7": "region", "hh6": "area", "welevel": "education", "windex5": "wealth"},
    birth_line="bhln",
    children_ever_born="ceb",
)
IPUMS = Programme(
    "ipums",
    {
        "interview_date": _in_any_calendar("intdatecmc"),
        "birth_date": _in_any_calendar("dobcmc"),
        "id": ("idhspid", "caseid"),
        "weight": ("perweight",),
        "marriage_date": _in_any_calendar("mar1stcmc"),
        "currently_married": ("currmarr",),
        "all_women_factor": ("awfactt",),
    },
    births_beside={"date": _in_any_calendar("kiddobcmc", "_??"), "female": ("kidsex_??",)},
    births_apart={"date": _in_any_calendar("kiddobcmc"), "female": ("kidsex",)},
    strata=(("idhsstrata",), ("strata",), ("domain",), ("geo_??????", "urban")),
    clusters=("idhspsu", "psu", "clusterno"),
    region="geo_??????",
    labels={"urban": "residence", "educlvl": "education", "wealthq": "wealth"},
    factors={"urban": "awfactu", "geo_??????": "awfactr", "educlvl": "awfacte", "wealthq": "awfactw"},
    survey_code="sample",
    children_ever_born="cheb",
)
PROGRAMMES = (DHS, MICS, IPUMS)
# All three programmes use these codes.
_CODES = {"currently_married": 1, "female": 2}


@dataclass(frozen=True)
class Layout:
    """`settings` are the user's, completed. `strata` and `clusters` are choices that the data must settle."""

    settings: SurveySettings
    programme: Programme | None = None
    by: tuple[str, ...] = ()
    strata: tuple[tuple[str, ...], ...] = ()
    clusters: tuple[str, ...] = ()
    survey_code: str | None = None
    ever_married_marker: str | None = None
    children_ever_born: str | None = None

    @property
    def missing(self) -> tuple[float | str, ...]:
        return self.settings.missing + (UNKNOWN_DATES if self.programme else ())

    @property
    def labels(self) -> Mapping[str, Note]:
        """Headings for standard columns that the file leaves unlabelled."""
        keys = self.programme.labels if self.programme else {}
        return {column: Note(f"survey.labels.{key}") for column, key in keys.items()}


def recognise(source: Source, given: SurveySettings, births_apart: bool = False) -> Layout:
    """The user's settings, completed from the layout that the file follows, if it follows one."""
    programme = next((each for each in PROGRAMMES if _follows(source, each, given)), None)
    if programme is None:
        return Layout(given)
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
        if programme is MICS and not given.births.date and (beside := _mics_births(source.path)):
            births = {"file": beside}
    settings = defaults | chosen | {"births": births | chosen.get("births", {})}
    # A population marks a sample of women, which has no clusters to look for.
    strata = () if "stratum" in chosen else programme.strata
    clusters = () if "cluster" in chosen or given.population else programme.clusters
    found = [[_one(source, name) for name in choice] for choice in strata]
    return Layout(
        SurveySettings.model_validate(settings),
        programme,
        by=tuple(filter(None, [_one(source, programme.region)])),
        strata=tuple(tuple(filter(None, choice)) for choice in found if all(choice)),
        clusters=tuple(name for name in clusters if name in source),
        survey_code=_one(source, programme.survey_code),
        ever_married_marker=_one(source, programme.ever_married_marker),
        children_ever_born=_one(source, programme.children_ever_born),
    )


def complete_births(source: Source, layout: Layout) -> SurveySettings:
    """The settings, with the columns of a births file filled in from the women's layout."""
    defaults = _defaults(source, layout.programme.births_apart) if layout.programme else {}
    settings = layout.settings.model_dump(exclude_unset=True)
    return SurveySettings.model_validate(settings | {"births": defaults | settings.get("births", {})})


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
    if pattern is None or "?" not in pattern:
        return pattern if pattern and pattern in source else None
    found = source.matching(pattern)
    return found[0] if len(found) == 1 else None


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
