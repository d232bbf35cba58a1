"""The settings of a run, from a study file and the command line, checked once."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, Field, ValidationError

from fertreport.errors import InputError, suggest
from fertreport.settings.base import OneOrMany, Settings, StudyText
from fertreport.settings.birth_order import BirthOrderSettings
from fertreport.settings.fecundability import FecundabilitySettings
from fertreport.settings.groups import MergedGroups
from fertreport.settings.history import HistorySettings
from fertreport.settings.limits import Limits
from fertreport.settings.marital import MaritalSettings
from fertreport.settings.rates import RatesSettings
from fertreport.settings.report import ReportSettings
from fertreport.settings.survey import SurveySettings

Model = TypeVar("Model", bound=BaseModel)


class CommonSettings(Settings):
    """What every command that writes a report can be told."""

    title: str | None = None
    source: str | None = None
    organisation: str | None = None
    seed: int = Field(default=1, ge=0)
    confidence: float = Field(default=0.95, ge=0.5, lt=1)
    r_timeout: float = Field(default=300, gt=0, le=86_400)
    limits: Limits = Limits()
    report: ReportSettings = ReportSettings()


class Study(CommonSettings):
    # None lets the survey's layout choose; an empty list asks for the total alone.
    by: Annotated[tuple[str, ...], OneOrMany] | None = None
    groups: dict[str, MergedGroups] = Field(default_factory=dict)
    survey: SurveySettings = SurveySettings()
    rates: RatesSettings = RatesSettings()
    history: HistorySettings = HistorySettings()
    marital: MaritalSettings = MaritalSettings()
    fecundability: FecundabilitySettings = FecundabilitySettings()
    birth_order: BirthOrderSettings = BirthOrderSettings()


def is_study_file(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def load_study(path: Path, overrides: Mapping[str, Any] | None = None) -> Study:
    """The study for a data file or a study file. `overrides` has dotted keys, such as `rates.months`."""
    written = _read_toml(path) if is_study_file(path) else {"survey": {"file": path}}
    return check_settings(Study, written, overrides or {}, origin=path.name)


def check_settings(
    model: type[Model], written: dict[str, Any], overrides: Mapping[str, Any], origin: str
) -> Model:
    for key, value in overrides.items():
        _assign(written, key, value)
    try:
        return model.model_validate(written)
    except ValidationError as error:
        problem = error.errors()[0]
    names = [part for part in problem["loc"] if isinstance(part, str)]
    key = ".".join(names)
    overridden = any(f"{given}.".startswith(f"{key}.") or key.startswith(f"{given}.") for given in overrides)
    place = f"setting {key}" if overridden else f"{origin}, setting {key}"
    if problem["type"] == "extra_forbidden":
        raise InputError(
            place, "there is no such setting.", suggest(names[-1], _keys_under(model, names[:-1]))
        )
    if problem["type"] == "missing" and isinstance(problem["loc"][-1], str):
        raise InputError(place, "this setting is needed.", "Add it beside the others in its section.")
    reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "It should")
    shown = "this" if isinstance(problem["input"], dict) else repr(problem["input"])
    raise InputError(place, f"{shown} cannot be used.", f"{reason[0].upper()}{reason[1:]}.")


def parse_assignment(assignment: str) -> tuple[str, Any]:
    """Split `KEY=VALUE`. The value is TOML if it reads as TOML, and otherwise a bare string."""
    key, equals, text = assignment.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {assignment}", "this is not KEY=VALUE.", "Write it as in rates.months=60.")
    try:
        return key.strip(), tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), text.strip()


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        return _remember_folder(tomllib.loads(path.read_text(encoding="utf-8-sig")), path.parent)
    except OSError as error:
        raise InputError(str(path), f"{error.strerror}.", "Check the name and the folder.") from error
    except UnicodeDecodeError as error:
        raise InputError(path.name, "the text is not UTF-8.", "Save the file as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        cure = "Put text in double quotes, and write paths with forward slashes."
        raise InputError(path.name, f"this is not valid TOML: {error}.", cure) from error


def _remember_folder(value: Any, folder: Path) -> Any:
    if isinstance(value, dict):
        return {key: _remember_folder(item, folder) for key, item in value.items()}
    if isinstance(value, list):
        return [_remember_folder(item, folder) for item in value]
    if isinstance(value, str):
        value = StudyText(value)
        value.folder = folder
    return value


def _assign(settings: dict[str, Any], key: str, value: Any) -> None:
    *sections, last = key.split(".")
    for section in sections:
        if not isinstance(settings.get(section), dict):
            settings[section] = {}
        settings = settings[section]
    settings[last] = value


def _keys_under(model: type[BaseModel], sections: list[str]) -> list[str]:
    for section in sections:
        if field := model.model_fields.get(section):
            kinds = (field.annotation, *get_args(field.annotation))
            model = next((k for k in kinds if isinstance(k, type) and issubclass(k, BaseModel)), model)
    return list(model.model_fields)
