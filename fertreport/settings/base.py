"""What every section of a study file shares."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationInfo, field_validator

_NUMBERS = (int, float, int | None, float | None)


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_not_one(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, bool) and cls.model_fields[info.field_name or ""].annotation in _NUMBERS:
            raise ValueError("it should be a number")
        return value


class StudyText(str):
    """A string that remembers the folder of its study file, in case it turns out to be a path."""

    folder: Path


def resolve_path(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if any(char < " " for char in value):
        # In TOML's double quotes, the \b of "data\births.csv" is a backspace.
        raise ValueError("write the path with forward slashes, or in single quotes")
    if isinstance(value, StudyText):
        # A study file may have been written on Windows.
        return value.folder / _at_home(value.replace("\\", "/"))
    return _at_home(value)


def _at_home(path: str) -> Path:
    """Excel's lock files start with a tilde too, and name no user."""
    return Path(path).expanduser() if path[:2] in ("~/", "~\\") else Path(path)


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


InputPath = Annotated[Path, BeforeValidator(resolve_path)]
# Lets `by = "v024"` stand for `by = ["v024"]`.
OneOrMany = BeforeValidator(_listed)
