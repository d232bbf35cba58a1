"""Files from the same surveys that have no row for each woman, and would give wrong rates or none."""

from fertreport.errors import InputError
from fertreport.readers.source import Source
from fertreport.settings.survey import SurveySettings

_DHS = "Use the women's individual recode, which has IR in its name, as in ZZIR62FL.dta."
_MICS = "Use the women's file, wm.sav, and keep bh.sav in the same folder."
_IPUMS = "Make an extract with women as the unit of analysis."
_BIRTHS = "with a row for each birth and none for childless women"

# The columns that mark a file, a pattern that clears it, what it is, and the cure.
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
    (("bh4c",), None, f"a MICS birth history file, {_BIRTHS}", _MICS),
    (("hh1", "hhweight"), "wdob", "a MICS household or household listing file", _MICS),
    (("hh1", "chweight"), None, "a MICS children's file", _MICS),
    (("hh1", "mnweight"), "wdob", "a MICS men's file", _MICS),
    (
        ("perweight", "kiddobcmc"),
        "kiddobcmc_??",
        f"an IPUMS-DHS extract of births or children, {_BIRTHS}",
        _IPUMS,
    ),
    (("idhshid", "hhweight"), "dobcmc*", "an IPUMS-DHS extract of household members", _IPUMS),
)


def refuse_other_files(source: Source, given: SurveySettings) -> None:
    """A study that names its own births is left to the check for repeated women."""
    if given.birth_date and given.births.date and given.births.date not in ("b3", "bh4c", "kiddobcmc"):
        return
    for marks, unless, what, cure in _OTHER_FILES:
        if all(name in source for name in marks) and not (unless and source.matching(unless)):
            raise InputError(source.path.name, f"this is {what}.", cure)
