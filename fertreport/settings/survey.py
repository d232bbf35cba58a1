"""`[survey]`: the data file, and which column holds what."""

from typing import Annotated

from pydantic import Field

from fertreport.settings.base import InputPath, OneOrMany, Settings


class Condition(Settings):
    """True where a column holds one of the values, given as codes or labels."""

    column: str
    values: Annotated[tuple[float | str, ...], OneOrMany, Field(min_length=1)]


class BirthSettings(Settings):
    """Births in a file of their own, or beside their mother in columns that match a pattern."""

    file: InputPath | None = None
    mother: Annotated[tuple[str, ...], OneOrMany] = ()
    date: str | None = None
    female: Condition | None = None


class SurveySettings(Settings):
    file: InputPath | None = None
    id: Annotated[tuple[str, ...], OneOrMany] = ()
    weight: str | None = None
    stratum: Annotated[tuple[str, ...], OneOrMany] = ()
    cluster: str | None = None
    population: str | None = None
    interview_date: str | None = None
    birth_date: str | None = None
    marriage_date: str | None = None
    cohabitation_date: str | None = None
    first_conception_date: str | None = None
    currently_married: Condition | None = None
    all_women_factor: str | None = None
    all_women_factor_by: dict[str, str] = Field(default_factory=dict)
    missing: Annotated[tuple[float | str, ...], OneOrMany] = ()
    births: BirthSettings = BirthSettings()
