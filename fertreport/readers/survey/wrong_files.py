"""Files that would give wrong rates or none: those with no row for each woman, and those that lack dates."""

from collections.abc import Sequence

from fertreport.errors import InputError
from fertreport.readers.source import Source
from fertreport.readers.survey.layouts import Layout
from fertreport.results.notes import Note
from fertreport.settings.survey import SurveySettings

_DHS = "Use the women's individual recode, which has IR in its name, as in ZZIR62FL.dta."
_MICS = "Use the women's file, wm.sav, and keep bh.sav in the same folder."
_IPUMS = "Make an extract with women as the unit of analysis."
_BIRTHS = "with a row for each birth and none for childless women"
_NEED_BIRTHS = ("rates", "history", "trends", "birth_order")
_ADD_BIRTHS = {
    "dhs": "Keep the columns b3_01, b3_02 and so on, or name a file of births in survey.births.file.",
    "mics": "Put bh.sav in the same folder or zip as wm.sav, or name it in survey.births.file.",
    "ipums": "Revise the extract to add KIDDOBCMC (for Ethiopia, KIDDOBCMC_ET) and KIDSEX.",
}

# The columns that mark a file, patterns that clear it, what it is, and the cure.
_OTHER_FILES = (
    (
        ("v008", "mv008"),
        None,
        "a DHS couples recode, which leaves out women with no partner interviewed",
        _DHS,
    ),
    (("v008", "b3"), "b3_??", f"a DHS births or children's recode, {_BIRTHS}", _DHS),
    (("v008", "bidx"), "b3_??", f"a DHS births or children's recode, {_BIRTHS}", _DHS),
    (("v008", "pidx"), "b3_??", "a DHS pregnancy recode, with a row for each pregnancy", _DHS),
    (("hv005",), "v011", "a DHS household or household member recode", _DHS),
    (("hv001",), "v011", "a DHS household or household member recode", _DHS),
    (("mv008",), "v011", "a DHS men's recode", _DHS),
    *(((mark,), None, f"a MICS birth history file, {_BIRTHS}", _MICS) for mark in ("bh4c", "ccdob", "bhln")),
    (("hh1", "hhweight"), "wdob wm8c", "a MICS household or household listing file", _MICS),
    (("hh1", "chweight"), None, "a MICS children's file", _MICS),
    (("hh1", "mnweight"), "wdob wm8c", "a MICS men's file", _MICS),
    (
        ("perweight", "kiddobcmc"),
        "kiddobcmc_??",
        f"an IPUMS-DHS extract of births or children, {_BIRTHS}",
        _IPUMS,
    ),
    *(
        ((f"kiddobcmc_{country}",), None, f"an IPUMS-DHS extract of births or children, {_BIRTHS}", _IPUMS)
        for country in ("et", "np", "af")
    ),
    (("idhshid", "hhweight"), "dobcmc*", "an IPUMS-DHS extract of household members", _IPUMS),
)


class UnknownLayoutError(InputError):
    """The file may be sound, but nothing says what its columns hold."""


def refuse_other_files(source: Source, given: SurveySettings) -> None:
    """A study that names its own births is left to the check for repeated women."""
    if (
        given.birth_date
        and given.births.date
        and given.births.date not in ("b3", "bh4c", "ccdob", "kiddobcmc")
    ):
        return
    for marks, unless, what, cure in _OTHER_FILES:
        if all(name in source for name in marks) and not (
            unless and any(map(source.matching, unless.split()))
        ):
            raise InputError(source.path.name, f"this is {what}.", cure)


def require_dates(source: Source, settings: SurveySettings) -> None:
    if settings.interview_date and settings.birth_date:
        return
    if settings.interview_date or settings.birth_date:
        lacking = "birth_date" if settings.interview_date else "interview_date"
        raise InputError(
            f"setting survey.{lacking}", "this setting is needed.", "Name the column under [survey]."
        )
    if (
        "idhspid" in source
        or ("perweight" in source and "sample" in source)
        or source.matching("intdatecmc*")
    ):
        absent = [name for name in ("INTDATECMC", "DOBCMC", "KIDDOBCMC") if not source.matching(f"{name}*")]
        raise InputError(
            source.path.name,
            "this IPUMS-DHS extract lacks dates that are needed.",
            f"Revise the extract to add {', '.join(absent)} (for Ethiopia, with the ending _ET).",
        )
    names = [name[:30] for name in source.names if name]
    raise UnknownLayoutError(
        source.path.name,
        f"its columns ({', '.join(names[:8])}{', …' if len(names) > 8 else ''}) are not those of a DHS, "
        "MICS or IPUMS-DHS women's file, or of a table of counts (age, women, births), rates (age, rate), "
        "waits (months or cycles) or schedules (age, order, rate).",
        f"For another survey, `fertreport init {source.path.name}` starts a study file in which to set "
        "survey.interview_date, survey.birth_date and survey.births.",
    )


def absent_births(source: Source, layout: Layout, only: Sequence[str]) -> list[Note]:
    """Where a layout's births should have been. It is an error if an analysis of births is asked for."""
    if layout.programme is None:
        return []
    if set(only) & set(_NEED_BIRTHS):
        raise InputError(source.path.name, "there is no birth history.", _ADD_BIRTHS[layout.programme.name])
    return [Note(f"survey.no_births.{layout.programme.name}")]
