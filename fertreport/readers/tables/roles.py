"""Which column of a small table plays which role."""

from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from typing import NamedTuple

from fertreport.errors import InputError
from fertreport.readers.formats.header import TABLE_COLUMNS
from fertreport.readers.source import Source, name_key
from fertreport.readers.vocabulary import order_of, role_of

# The names that need no interpreting.
PLAIN = (
    *("age", "women", "births", "daughters", "stratum", "population", "order", "rate", "year", "exposure"),
    *("months", "cycles", "count", "censored", "age_at_marriage"),
)


class Heads:
    """A column that bears a role's own name has that role, whatever the others are called."""

    def __init__(self, source: Source) -> None:
        self.source = source
        found = defaultdict(list)
        for name in source.names:
            if (
                role := role_of(name)
                if len(source.names) <= TABLE_COLUMNS or name_key(name) == "birthslyr"
                else None
            ):
                found[role].append(name)
        # The United Nations give each age group's first age beside its name.
        if len(found["age"]) == 2:
            found["age"] = [name for name in found["age"] if "start" not in name.lower()] or found["age"]
        self.candidates = {role: names for role, names in found.items() if names} | {
            role: [source.find(role)] for role in PLAIN if role in source
        }

    def __contains__(self, role: str) -> bool:
        return role in self.candidates

    def roles(self, *wanted: str) -> dict[str, str]:
        """The column for each of these roles that has one."""
        for role in filter(self.__contains__, wanted):
            if len(names := self.candidates[role]) > 1:
                listed = " and ".join(f'"{name}"' for name in names[:4])
                cure = f'Name the one to use "{role}". For several groups or years, put one below the other.'
                raise InputError(
                    self.source.path.name, f"the columns {listed} could each be the {role}.", cure
                )
        return {role: self.candidates[role][0] for role in wanted if role in self}

    @property
    def orders(self) -> dict[str, str]:
        """The order in each column, if the columns include the first two."""
        found = {name: order for name in self.source.names if (order := order_of(name))}
        # A row of ages from 15 up, or a lone column "1", is something else.
        return found if {"1", "2"} <= {order.rstrip("+") for order in found.values()} else {}


class OptionalColumn(NamedTuple):
    name: str
    holds: str
    mistaken_names: tuple[str, ...] = ()


def refuse_misnamed(file: str, optional: Sequence[OptionalColumn], spare_columns: Sequence[str]) -> None:
    """An optional column that went unnoticed would change the estimates without a word."""
    spare = {name_key(name): name for name in spare_columns}
    for name, holds, mistaken_names in optional:
        alike = [*get_close_matches(name, spare, cutoff=0.85), *filter(spare.__contains__, mistaken_names)]
        if alike:
            cause = f'there is a column "{spare[alike[0]]}", and none named "{name}".'
            raise InputError(file, cause, f'Remove it, or add a column "{name}" with {holds}.')
