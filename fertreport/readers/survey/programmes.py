"""Survey programmes whose column names are known, so that their files need no settings."""

from collections.abc import Mapping
from dataclasses import dataclass, field

# A choice is a column, several columns that serve together, or a year and a month.
Choice = str | tuple[str, ...] | dict[str, str]

# The codes for "not consummated", "inconsistent", "don't know" and "missing" in a date, and their labels.
UNKNOWN_DATES = (
    *(9996, 9997, 9998, 9999, "not consummated", "marriage not consummated", "inconsistent"),
    *("don't know", "don’t know", "dk", "missing", "niu", "niu (not in universe)"),
)


@dataclass(frozen=True)
class Programme:
    """Each setting has its choices, best first. The first whose columns are all in the file is taken.

    `backgrounds` gives the choices for each standard characteristic, under its key in survey.labels.
    """

    name: str
    columns: Mapping[str, tuple[Choice, ...]]
    births_beside: Mapping[str, tuple[Choice, ...]]
    births_apart: Mapping[str, tuple[Choice, ...]]
    strata: tuple[tuple[str, ...], ...]
    clusters: tuple[str, ...]
    backgrounds: Mapping[str, tuple[str, ...]]
    birth_line: str = "bidx"
    factors: Mapping[str, str] = field(default_factory=dict)
    country_code: str | None = None
    ever_married_marker: str | None = None
    children_ever_born: str | None = None
    date_flags: Mapping[str, str] = field(default_factory=dict)
    birth_date_flag: str | None = None


def _year_month(year: str, month: str) -> dict[str, str]:
    return {"year": year, "month": month}


def _in_any_calendar(name: str, suffix: str = "") -> tuple[str, ...]:
    return tuple(f"{name}{country}{suffix}" for country in ("", "_et", "_np", "_af"))


_MICS_HOUSEHOLDS = (("hh1", "hh2"), ("wm1", "wm2"))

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
        "pooled_by": ("v000",),
    },
    births_beside={"date": ("b3_??", _year_month("b2_??", "b1_??")), "female": ("b4_??",)},
    births_apart={"date": ("b3", _year_month("b2", "b1")), "female": ("b4",)},
    strata=(("v022",), ("v023",), ("v024", "v025"), ("v101", "v102")),
    clusters=("v021", "v001"),
    backgrounds={
        "residence": ("v025", "v102"),
        "region": ("v024", "v101"),
        "education": ("v106",),
        "wealth": ("v190",),
    },
    factors={
        **dict.fromkeys(("v025", "v102"), "awfactu"),
        **dict.fromkeys(("v024", "v101"), "awfactr"),
        **dict.fromkeys(("v106", "v149"), "awfacte"),
        "v190": "awfactw",
    },
    country_code="v000",
    ever_married_marker="v020",
    children_ever_born="v201",
    date_flags={"born": "v014", "marriage": "v510"},
    birth_date_flag="b10",
)
MICS = Programme(
    "mics",
    {
        "interview_date": ("wdoi", "cmcdoiw", "wm6c"),
        "birth_date": ("wdob", "wm8c"),
        # Where both are kept, WM3 is the woman's line and WM4 the supervisor's number.
        "id": tuple((*household, line) for line in ("ln", "wm3", "wm4") for household in _MICS_HOUSEHOLDS),
        "weight": ("wmweight",),
        "marriage_date": ("wdom",),
        "currently_married": ("mstatus",),
    },
    births_beside={},
    births_apart={"date": ("bh4c", "ccdob"), "female": ("bh3",)},
    strata=(("stratum",), ("strata",), ("hh7", "hh6")),
    clusters=("psu", "hh1", "wm1"),
    backgrounds={
        "residence": ("hh6",),
        "region": ("hh7",),
        "education": ("welevel",),
        "wealth": ("windex5",),
    },
    birth_line="bhln",
    children_ever_born="ceb",
    birth_date_flag="bh4f",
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
        "pooled_by": ("sample",),
    },
    births_beside={"date": _in_any_calendar("kiddobcmc", "_??"), "female": ("kidsex_??",)},
    births_apart={"date": _in_any_calendar("kiddobcmc"), "female": ("kidsex",)},
    strata=(("idhsstrata",), ("strata",), ("domain",), ("geo_??????", "urban"), ("geo_??????_????", "urban")),
    clusters=("idhspsu", "psu", "clusterno"),
    backgrounds={
        "residence": ("urban",),
        "region": ("geo_??????", "geo_??????_????"),
        "education": ("educlvl",),
        "wealth": ("wealthq",),
    },
    factors={"urban": "awfactu", "geo_??????": "awfactr", "educlvl": "awfacte", "wealthq": "awfactw"},
    children_ever_born="cheb",
)
PROGRAMMES = (DHS, MICS, IPUMS)
