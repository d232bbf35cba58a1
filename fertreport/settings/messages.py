"""Pydantic's account of a bad setting, as a place, a cause and a cure."""

import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any, get_args, get_origin

from pydantic import BaseModel

from fertreport.errors import InputError, nearest, suggest

_PLAIN_WORDS = {
    "model_type": "It should be a section, or a table such as { key = value }.",
    "dict_type": "It should be a section, or a table such as { key = value }.",
    "tuple_type": "It should be a list in square brackets.",
    "string_type": "It should be text in double quotes.",
    "path_type": "It should be a file's path in double quotes.",
    "too_short": "It has too few values.",
    "too_long": "It has too many values.",
    "missing": "It has too few values.",
}


def explain(
    problem: Mapping[str, Any], model: type[BaseModel], overrides: Collection[str], origin: str
) -> InputError:
    unknown = problem["type"] == "extra_forbidden"
    names, section = _walk(model, problem["loc"][:-1] if unknown else problem["loc"])
    key = ".".join([*names, str(problem["loc"][-1])] if unknown else names)
    overridden = any(f"{given}.".startswith(f"{key}.") or key.startswith(f"{given}.") for given in overrides)
    place = f"setting {key}" if overridden else f"{origin}, setting {key}" if key else origin
    if unknown:
        return InputError(place, "there is no such setting.", _meant(problem["loc"][-1], section, model))
    if problem["type"] == "missing" and isinstance(problem["loc"][-1], str):
        return InputError(place, "this setting is needed.", "Add it beside the others in its section.")
    given = problem["input"]
    shown = "this" if isinstance(given, dict) else json.dumps(given, ensure_ascii=False, default=str)
    reason = problem["msg"].removeprefix("Value error, ").replace("Input should", "It should")
    cure = _PLAIN_WORDS.get(problem["type"], f"{reason[0].upper()}{reason[1:]}.")
    if problem["type"] == "literal_error" and (alike := nearest(str(given), re.findall("'(.*?)'", reason))):
        cure = f'Did you mean "{alike}"? {cure}'
    return InputError(place, f"{shown} cannot be used.", cure)


def _walk(model: type[BaseModel], location: Sequence[str | int]) -> tuple[list[str], type[BaseModel]]:
    """The keys that the user wrote, without the types that pydantic tried, and the last section."""
    names, own_key_next, is_section = [], False, True
    for part in location:
        if own_key_next:
            names.append(str(part))
            own_key_next = False
        elif is_section and (field := model.model_fields.get(str(part))):
            names.append(str(part))
            own_key_next = get_origin(field.annotation) is dict
            inner = _section(field.annotation)
            model, is_section = inner or model, inner is not None
    return names, model


def _section(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_section, get_args(annotation))), None)


def _meant(name: str, section: type[BaseModel], root: type[BaseModel]) -> str:
    everywhere = list(_all_keys(root))
    if name in root.model_fields and not _section(root.model_fields[name].annotation):
        return f'"{name}" belongs at the top of a study file, above the first [section].'
    elsewhere = [key for key in everywhere if key.endswith(f".{name}")]
    if elsewhere and name.lower() not in section.model_fields:
        return "Did you mean " + " or ".join(f'"{key}"' for key in elsewhere[:3]) + "?"
    return suggest(name, section.model_fields)


def _all_keys(model: type[BaseModel]) -> Iterator[str]:
    for name, field in model.model_fields.items():
        yield name
        if isinstance(field.annotation, type) and issubclass(field.annotation, BaseModel):
            yield from (f"{name}.{key}" for key in _all_keys(field.annotation))
