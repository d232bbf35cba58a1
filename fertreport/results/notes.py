"""Remarks about data and estimates, kept as a key of the wording and its values, in no language."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from pydantic_core import CoreSchema, core_schema


@dataclass(frozen=True, init=False)
class Note:
    """`Note("rates.notes.unknown_sex", count=3)`. A value is a number, a text, a note, or a list of those."""

    key: str
    values: tuple[tuple[str, Any], ...]

    def __init__(self, key: str, /, **values: Any) -> None:
        object.__setattr__(self, "key", key)
        object.__setattr__(self, "values", tuple((name, _plain(value)) for name, value in values.items()))

    @classmethod
    def __get_pydantic_core_schema__(cls, *_: Any) -> CoreSchema:
        serialization = core_schema.plain_serializer_function_ser_schema(_to_json)
        return core_schema.no_info_plain_validator_function(_read_note, serialization=serialization)


# A str is the user's own text, such as a label from the file. Ours is always a Note.
Phrase: TypeAlias = Note | str


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        return value.item()
    if value is None or isinstance(value, Note | str | int | float):
        return value
    if isinstance(value, Iterable) and not isinstance(value, Mapping):
        return tuple(map(_plain, value))
    raise TypeError(f"a note cannot hold a {type(value).__name__}")


def _to_json(value: Any) -> Any:
    if isinstance(value, Note):
        return {"key": value.key, "values": {name: _to_json(each) for name, each in value.values}}
    return list(map(_to_json, value)) if isinstance(value, tuple) else value


def _read_note(stored: Any) -> Note:
    if isinstance(stored, Note):
        return stored
    if not isinstance(stored, dict) or not isinstance(stored.get("values"), dict) or "key" not in stored:
        raise ValueError("a note needs a key and values")
    return Note(str(stored["key"]), **{name: _read_value(each) for name, each in stored["values"].items()})


def _read_value(stored: Any) -> Any:
    if isinstance(stored, list):
        return tuple(map(_read_value, stored))
    return _read_note(stored) if isinstance(stored, dict) else stored
