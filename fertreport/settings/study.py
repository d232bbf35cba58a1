"""The settings of a run, from a study file and the command line, checked once."""

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, Field, ValidationError

from fertreport.errors import InputError
from fertreport.settings.base import InputPath, OneOrMany, Settings, StudyText
from fertreport.settings.birth_order import BirthOrderSettings
from fertreport.settings.fecundability import FecundabilitySettings
from fertreport.settings.groups import MergedGroups
from fertreport.settings.history import HistorySettings
from fertreport.settings.indicators import OwnIndicator
from fertreport.settings.limits import Limits
from fertreport.settings.marital import MaritalSettings
from fertreport.settings.messages import explain
from fertreport.settings.rates import RatesSettings
from fertreport.settings.report import ReportSettings
from fertreport.settings.survey import SurveySettings
from fertreport.settings.trends import TrendsSettings

Model = TypeVar("Model", bound=BaseModel)
# No setting lies deeper than five levels.
DEEPEST = 20


class CommonSettings(Settings):
    """What every command that writes a report can be told."""

    title: str | None = None
    source: str | None = None
    organisation: str | None = None
    seed: int = Field(default=1, ge=0)
    confidence: float = Field(default=0.95, ge=0.5, lt=1)
    intervals: Literal["design", "normal"] = "design"
    r_timeout: float = Field(default=300, gt=0, le=86_400)
    limits: Limits = Limits()
    report: ReportSettings = ReportSettings()


class Study(CommonSettings):
    # None lets the survey's layout choose; an empty list asks for the total alone.
    by: Annotated[tuple[str, ...], OneOrMany] | None = None
    characteristics: Annotated[tuple[str, ...], OneOrMany] | None = None
    where: str | None = None
    earlier: Annotated[tuple[InputPath, ...], OneOrMany] = ()
    groups: dict[str, MergedGroups] = Field(default_factory=dict)
    indicators: dict[str, OwnIndicator] = Field(default_factory=dict)
    survey: SurveySettings = SurveySettings()
    rates: RatesSettings = RatesSettings()
    history: HistorySettings = HistorySettings()
    trends: TrendsSettings = TrendsSettings()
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
    written = dict(written)
    for key, value in overrides.items():
        refuse_deep(value, f"setting {key[:60]}", key.count("."))
        _assign(written, key, value)
    try:
        return model.model_validate(written)
    except ValidationError as error:
        # A misspelt key also makes the right one seem missing, and the misspelling is what to tell of.
        problem = min(error.errors(), key=lambda each: each["type"] != "extra_forbidden")
    raise explain(problem, model, overrides, origin)


def parse_assignment(assignment: str) -> tuple[str, Any]:
    """Split `KEY=VALUE`. The value is TOML if it reads as TOML, and otherwise a bare string."""
    key, equals, text = assignment.partition("=")
    if not equals or not key.strip():
        raise InputError(f"--set {assignment}", "this is not KEY=VALUE.", "Write it as in rates.months=60.")
    try:
        return key.strip(), tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return key.strip(), text.strip()
    except RecursionError:
        raise too_deep(f"--set {key.strip()[:60]}") from None


def too_deep(place: str) -> InputError:
    cure = "Check the brackets, and the points in the names of settings."
    return InputError(place, f"the settings are nested more than {DEEPEST} levels deep.", cure)


def refuse_deep(value: Any, place: str, depth: int = 0) -> None:
    if depth > DEEPEST:
        raise too_deep(place)
    if isinstance(value, Mapping | list | tuple):
        for item in value.values() if isinstance(value, Mapping) else value:
            refuse_deep(item, place, depth + 1)


def _read_toml(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        # The parser's time grows with the square of a dotted key's length.
        if re.search(r"^[\[ \t]*+(?:[\w\"'-]++ *+\. *+){1000}", text, re.M):
            raise too_deep(path.name)
        written = tomllib.loads(re.sub(r"\r\n?", "\n", text))
        refuse_deep(written, path.name)
        return _remember_folder(written, path.parent)
    except RecursionError:
        raise too_deep(path.name) from None
    except OSError as error:
        raise InputError(str(path), f"{error.strerror}.", "Check the name and the folder.") from error
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        place = f"{path.name}, line {line}"
        raise InputError(place, "the text is not UTF-8.", "Save the file as UTF-8.") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(path.name, f"this is not valid TOML: {error}.", _toml_cure(text, error)) from error


def _toml_cure(text: str, error: tomllib.TOMLDecodeError) -> str:
    at = re.search(r"at line (\d+)", str(error))
    line = re.split(r"\r\n?|\n", text)[int(at[1]) - 1] if at else ""
    if "overwrite" in str(error) or "twice" in str(error):
        return "Give each setting and each [section] once."
    if re.search("[“”‘’]", line):
        return 'Use straight quotes ("), and not the curly ones that word processors put in.'
    if "\xa0" in line:
        return "Type the line's spaces again: one is a no-break space, as web pages put in."
    if "\\" in line:
        return "Write paths with forward slashes, or in single quotes."
    return 'Write each setting as name = value, with text in double quotes, as in weight = "v005".'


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
        # Copied, so that the caller's own sections stay as they were.
        inner = settings.get(section)
        settings[section] = dict(inner) if isinstance(inner, dict) else {}
        settings = settings[section]
    settings[last] = value
