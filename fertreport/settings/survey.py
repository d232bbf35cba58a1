"""`[survey]`: the data file, and which column holds what."""

import codecs
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Discriminator, Field, Tag, field_validator

from fertreport.settings.base import InputPath, OneOrMany, Settings
from fertreport.settings.questions import MemberSettings, QuestionSettings

# An empty name means no column, as it does for `weight`.
ColumnNames = Annotated[tuple[str, ...], OneOrMany, AfterValidator(lambda names: tuple(filter(None, names)))]


class Condition(Settings):
    """True where a column holds one of the values, given as codes or labels."""

    column: Annotated[str, Field(min_length=1)]
    values: Annotated[tuple[float | str, ...], OneOrMany, Field(min_length=1)]


class YearAndMonth(Settings):
    """A date that is kept in two columns."""

    year: str
    month: str


def _form_of_date(value: Any) -> str:
    return "[two columns]" if isinstance(value, dict | YearAndMonth) else "[one column]"


# Told apart beforehand, so that a mistake is reported against the form that was meant.
DateColumns = Annotated[
    Annotated[str, Tag("[one column]")] | Annotated[YearAndMonth, Tag("[two columns]")],
    Discriminator(_form_of_date),
]


class BirthSettings(Settings):
    """Births in a file of their own, or beside their mother in columns that match a pattern."""

    file: InputPath | None = None
    sheet: str | None = None
    mother: ColumnNames = ()
    date: DateColumns | None = None
    female: Condition | None = None
    where: str | None = None
    months: Annotated[int, Field(ge=1, le=600)] | Literal["all"] | None = None


class SurveySettings(Settings):
    file: InputPath | None = None
    sheet: str | None = None
    id: ColumnNames = ()
    weight: str | None = None
    stratum: ColumnNames = ()
    cluster: str | None = None
    population: str | None = None
    pooled_by: ColumnNames = ()
    interview_date: DateColumns | None = None
    birth_date: DateColumns | None = None
    marriage_date: DateColumns | None = None
    cohabitation_date: DateColumns | None = None
    first_conception_date: DateColumns | None = None
    currently_married: Condition | None = None
    all_women_factor: str | None = None
    all_women_factor_by: dict[str, str] = Field(default_factory=dict)
    missing: Annotated[tuple[float | str, ...], OneOrMany] = ()
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    calendar: Literal["gregorian", "ethiopian", "nepali", "afghan"] | None = None
    births: BirthSettings = BirthSettings()
    questions: QuestionSettings = QuestionSettings()
    members: MemberSettings = MemberSettings()

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode(name or "utf-8")
            return name and codecs.lookup(name).name
        except (LookupError, ValueError):
            raise ValueError('name an encoding such as "utf-8", "cp1252" or "cp1251"') from None
