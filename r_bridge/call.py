"""What is sent to R, and the two ways that it can go wrong."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SCRIPTS = Path(__file__).parent / "scripts"

# Columns of equal length, which become a data.frame.
Table = Mapping[str, Any]


class Record(dict[str, Any]):
    """Becomes a named list, and so does every mapping inside it. A sequence of mixed kinds becomes a list."""


def is_vector(items: Sequence[Any]) -> bool:
    return all(isinstance(item, str) for item in items) or all(
        isinstance(item, int | float) for item in items
    )


@dataclass(frozen=True)
class RCall:
    """A function in a script, with arguments that are tables, records, vectors, scalars, paths or None.

    `script` is a file in `scripts/`, or a full path. The function must return a data.frame.
    `packages` are those it needs: without one of them the call is not made.
    """

    script: str
    function: str
    arguments: Mapping[str, Any]
    packages: tuple[str, ...] = ()


REASONS = {
    "switched_off": "validation was switched off",
    "no_r": "R is not installed",
    "no_rpy2": "rpy2 is not installed",
    "no_start": "rpy2 could not start R ({})",
    "no_package": "the R package {} is not installed",
    "stopped": "R stopped unexpectedly",
    "timeout": "R gave no answer within {} seconds",
    "closed": "R was closed",
}


class RUnavailable(Exception):
    """R or a package is not there, or R died or hung. `kind` is a key of `REASONS`."""

    def __init__(self, kind: str, detail: str = "") -> None:
        super().__init__(kind, detail)
        self.kind, self.detail = kind, detail

    def __str__(self) -> str:
        return REASONS[self.kind].format(self.detail)


class RError(Exception):
    """R ran and stopped with an error."""
