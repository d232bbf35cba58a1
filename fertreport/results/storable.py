"""Field types that let a frozen dataclass of details go to JSON and come back the same."""

from typing import Annotated, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import GetCoreSchemaHandler, GetPydanticSchema
from pydantic_core import CoreSchema, core_schema

from fertreport.results.groups import Group

Name = TypeVar("Name")
Value = TypeVar("Value")


def _array_schema(*_: Any) -> CoreSchema:
    to_lists = core_schema.plain_serializer_function_ser_schema(lambda array: array.tolist())
    return core_schema.no_info_plain_validator_function(
        lambda lists: np.array(lists, float), serialization=to_lists
    )


def _pairs_schema(source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
    """JSON's keys can only be text, so the mapping is kept as a list of pairs."""
    pairs = core_schema.list_schema(
        core_schema.tuple_schema(list(map(handler.generate_schema, source.__args__)))
    )
    to_pairs = core_schema.plain_serializer_function_ser_schema(
        lambda mapping: list(mapping.items()), return_schema=pairs
    )
    return core_schema.no_info_after_validator_function(dict, pairs, serialization=to_pairs)


Numbers: TypeAlias = Annotated[NDArray[np.floating[Any]], GetPydanticSchema(_array_schema)]
Keyed: TypeAlias = Annotated[dict[Name, Value], GetPydanticSchema(_pairs_schema)]
PerGroup: TypeAlias = Keyed[Group, Value]
