"""The standard questions in the files of DHS, MICS and IPUMS-DHS.

Labels stand beside the codes for files that were exported with labels alone. A birth's column ends in ??
beside its mother, and loses that ending in a file of births.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fertreport.data.answers import Question
from fertreport.estimators.arrays import Vector
from fertreport.readers.survey.questions.rules import Coded, Counted, Derived, Rule, ideal_number
from fertreport.results.categories import MARITAL_STATUSES, WANTED, WISHES

NO_YES = ((0, "no", "no or unsure", "no/unsure"), (1, "yes"))
MICS_NO_YES = ((2, "no", "non"), (1, "yes", "oui", "sí", "si"))
WANTED_CODES = ((1, "then"), (2, "later"), (3, "not at all", "no more"))
NO_WISH, NOT_KNOWN_IF_WANTED = WISHES.index("missing"), WANTED.index("missing")
# An age at death in years is half a year short, on average.
HALF_YEAR = 6


def _dhs_months_lived(months: Vector, as_reported: Vector) -> Vector:
    """b6 is 3xx where the age at death was given in years."""
    return months + HALF_YEAR * (as_reported // 100 == 3)


def _mics_months_lived(unit: Vector, number: Vector) -> Vector:
    return np.select(
        [unit == 0, unit == 1, unit == 2], [number // 30, number, 12 * number + HALF_YEAR], np.nan
    )


def _periods_stopped(months: Vector, in_words: Vector) -> Vector:
    """v226 counts months, and then has codes for the menopause, "before last birth" and "never"."""
    return np.where(np.isnan(months), in_words, months >= 6)


def _ipums_ideal(ideal: Vector, outside: Vector) -> Vector:
    """99 is "not in universe", also where the file has no labels."""
    return np.where(outside == 0, np.nan, ideal)


def _mics_status(ever: Vector, now: Vector, formerly: Vector) -> Vector:
    named = [MARITAL_STATUSES.index(name) for name in ("married", "living_together", "widowed", "divorced")]
    return np.select(
        [ever == 0, now == 0, now == 1, formerly == 0, formerly == 1, formerly == 2],
        [MARITAL_STATUSES.index("never_married"), *named, MARITAL_STATUSES.index("separated")],
        np.nan,
    )


DHS: dict[Question, tuple[Rule, ...]] = {
    Question.MARITAL_STATUS: (
        Coded(
            "v501",
            (
                (0, "never in union", "never married"),
                (1, "married"),
                (2, "living with partner", "living together"),
                (4, "divorced"),
                (5, "no longer living together/separated", "not living together"),
                (3, "widowed"),
            ),
        ),
    ),
    Question.AGE_AT_MARRIAGE: (Counted("v511"),),
    Question.EVER_BORN: (Counted("v201"),),
    Question.LIVING_CHILDREN: (Counted("v218"),),
    Question.PREGNANT: (Coded("v213", NO_YES),),
    Question.MONTHS_PREGNANT: (Counted("v214", below=12),),
    Question.PREGNANCY_WANTED: (Coded("v225", WANTED_CODES, NOT_KNOWN_IF_WANTED),),
    Question.PREGNANCY_LOSS: (Derived(np.sign, (Counted("v245"),)),),
    Question.AMENORRHOEIC: (Coded("v405", NO_YES),),
    Question.ABSTAINING: (Coded("v406", NO_YES),),
    Question.PERIODS_STOPPED: (
        Derived(
            _periods_stopped,
            (
                Counted("v226", below=997),
                # DHS keeps "don't know" and "inconsistent" in the denominator.
                Coded(
                    "v226",
                    (
                        (997, 998, 999, "inconsistent", "don't know", "missing"),
                        ("in menopause", "before last birth", "before last pregnancy", "never menstruated"),
                    ),
                ),
            ),
        ),
    ),
    Question.WISH: (
        Coded(
            "v605",
            (
                (1, "wants within 2 years"),
                (2, "wants after 2+ years"),
                (3, "wants, unsure timing"),
                (4, "undecided"),
                (5, "wants no more"),
                (6, "sterilized (respondent or partner)", "sterilized"),
                (7, "declared infecund"),
            ),
            NO_WISH,
        ),
    ),
    Question.IDEAL_CHILDREN: (ideal_number("v613"),),
    Question.ALIVE: (Coded("b5_??", NO_YES),),
    Question.MONTHS_LIVED: (
        Derived(_dhs_months_lived, (Counted("b7_??", below=900), Counted("b6_??", below=900))),
        Counted("b7_??", below=900),
    ),
    Question.MONTHS_AGO: (Counted("b19_??", below=900),),
    Question.INTERVAL: (Counted("b11_??", below=900),),
    Question.BIRTH_WANTED: (Coded("m10_??", WANTED_CODES, NOT_KNOWN_IF_WANTED),),
}

# MICS renumbers its questions on wishes from round to round, so a study names those itself.
MICS: dict[Question, tuple[Rule, ...]] = {
    Question.MARITAL_STATUS: (
        Derived(
            _mics_status,
            (Coded("mstatus", ((3,), (1, 2))), Coded("ma1", ((1,), (2,))), Coded("ma6", ((1,), (2,), (3,)))),
        ),
    ),
    Question.AGE_AT_MARRIAGE: (Counted("wagem"),),
    Question.EVER_BORN: (Counted("ceb"),),
    Question.LIVING_CHILDREN: (Counted("csurv"),),
    Question.PREGNANT: (Coded("cp1", ((*MICS_NO_YES[0], 8, "dk", "unsure or dk"), MICS_NO_YES[1])),),
    Question.ALIVE: (Coded("bh5", MICS_NO_YES),),
    Question.MONTHS_LIVED: (
        Derived(_mics_months_lived, (Coded("bh9u", ((1,), (2,), (3,))), Counted("bh9n"))),
    ),
}

# IPUMS-DHS recodes categories, so those are known by their labels alone.
IPUMS: dict[Question, tuple[Rule, ...]] = {
    Question.MARITAL_STATUS: (
        Coded(
            "marstat",
            (
                ("never married",),
                ("married",),
                ("living together",),
                ("divorced",),
                ("separated/not living together",),
                ("widowed",),
            ),
        ),
    ),
    Question.AGE_AT_MARRIAGE: (Counted("agefrstmar"),),
    Question.EVER_BORN: (Counted("cheb"),),
    Question.LIVING_CHILDREN: (Counted("chebalive"),),
    Question.PREGNANT: (Coded("pregnant", NO_YES),),
    Question.IDEAL_CHILDREN: (
        Derived(_ipums_ideal, (ideal_number("idealkid"), Coded("idealkid", ((99,),)))),
    ),
    Question.ALIVE: (Coded("kidalive_??", NO_YES),),
    Question.MONTHS_LIVED: (Counted("kidagediedimp_??", below=900),),
    Question.MONTHS_AGO: (Counted("kidcuragemo_??", below=900),),
}
RULES = {"dhs": DHS, "mics": MICS, "ipums": IPUMS}


@dataclass(frozen=True)
class Household:
    """A members' file. `columns` gives its name for a column of the women's file."""

    weight: str
    age: Rule
    female: Rule
    present: Rule | None
    columns: Mapping[str, str]


HOUSEHOLDS = (
    Household(
        "hv005",
        Counted("hv105", below=98),
        Coded("hv104", ((1, "male"), (2, "female"))),
        Coded("hv103", NO_YES),
        {f"v{n}": f"hv{n}" for n in ("000", "001", "021", "022", "023", "024", "025")}
        | {"v101": "hv024", "v102": "hv025"},
    ),
    Household(
        "hhweight",
        Counted("hl6", below=98),
        Coded("hl4", ((1, "male"), (2, "female"))),
        None,
        {name: name for name in ("hh1", "hh6", "hh7", "psu", "stratum")} | {"wm1": "hh1"},
    ),
)
