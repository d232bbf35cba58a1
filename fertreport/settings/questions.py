"""`[survey.questions]` and `[survey.members]`: the columns behind the standard tables."""

from typing import Literal

from pydantic import Field

from fertreport.settings.base import InputPath, Settings

MaritalStatus = Literal["never_married", "married", "living_together", "divorced", "separated", "widowed"]
Wish = Literal["soon", "later", "unsure_when", "undecided", "no_more", "sterilised", "infecund"]
Wanted = Literal["then", "later", "not_at_all"]


class QuestionSettings(Settings):
    """In the language of `where`: a number, a condition for yes, or a condition for each category.

    An empty text, or an empty table, turns a recognised column off.
    """

    marital_status: dict[MaritalStatus, str] | None = None
    age_at_marriage: str | None = None
    ever_born: str | None = None
    living_children: str | None = None
    pregnant: str | None = None
    months_pregnant: str | None = None
    pregnancy_wanted: dict[Wanted, str] | None = None
    pregnancy_loss: str | None = None
    amenorrhoeic: str | None = None
    abstaining: str | None = None
    periods_stopped: str | None = None
    wish: dict[Wish, str] | None = None
    ideal_children: str | None = None
    alive: str | None = None
    months_lived: str | None = None
    months_ago: str | None = None
    interval: str | None = None
    birth_wanted: dict[Wanted, str] | None = None


class MemberSettings(Settings):
    """The household members' file. `columns` gives its name for a column of the women's file."""

    file: InputPath | None = None
    sheet: str | None = None
    weight: str | None = None
    age: str | None = None
    female: str | None = None
    present: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)
