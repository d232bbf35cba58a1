"""What a survey asks beyond dates. An answer is a number, and NaN where it is unknown or was not asked."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from fertreport.estimators.arrays import Integers, Mask, Vector
from fertreport.results.groups import Group


class Question(StrEnum):
    """Each is named as its setting under `[survey.questions]`. Yes is 1 and no is 0.

    The answer to a question with categories is the category's place in `results.categories`.
    """

    # Of a woman.
    MARITAL_STATUS = "marital_status"
    AGE_AT_MARRIAGE = "age_at_marriage"
    EVER_BORN = "ever_born"
    LIVING_CHILDREN = "living_children"
    PREGNANT = "pregnant"
    MONTHS_PREGNANT = "months_pregnant"
    PREGNANCY_WANTED = "pregnancy_wanted"
    PREGNANCY_LOSS = "pregnancy_loss"
    AMENORRHOEIC = "amenorrhoeic"
    ABSTAINING = "abstaining"
    PERIODS_STOPPED = "periods_stopped"
    WISH = "wish"
    IDEAL_CHILDREN = "ideal_children"
    # Of a birth.
    ALIVE = "alive"
    MONTHS_LIVED = "months_lived"
    MONTHS_AGO = "months_ago"
    INTERVAL = "interval"
    BIRTH_WANTED = "birth_wanted"


# An ideal number of children that was asked for and not given as a number. No birth exceeds it.
NON_NUMERIC = float("inf")


@dataclass(frozen=True, eq=False)
class Members:
    """Those who slept in the sampled households. `age` is NaN where it is unknown.

    `cluster` is a cluster of the women's design, or −1 where no woman was interviewed.
    `groups` gives the rows of each group that the members' file can tell apart, the total among them.
    """

    weight: Vector
    cluster: Integers
    female: Mask
    age: Vector
    groups: Mapping[Group, Integers]
