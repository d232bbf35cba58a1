"""What every section of a study file shares."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)


class StudyText(str):
    """A string that remembers the folder of its study file, in case it turns out to be a path."""

    folder: Path


def resolve_path(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    path = Path(value).expanduser()
    return value.folder / path if isinstance(value, StudyText) else path


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


InputPath = Annotated[Path, BeforeValidator(resolve_path)]
# Lets `by = "v024"` stand for `by = ["v024"]`.
OneOrMany = BeforeValidator(_listed)
