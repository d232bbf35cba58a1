"""What the chapters of standard tables know beyond their rows."""

from dataclasses import dataclass


@dataclass(frozen=True)
class StandardDetails:
    """`ages` are the youngest and the oldest within 15-49 that the sample has.

    `cohorts` are those of the age at marriage. `pregnancies` says that planning status counts them.
    """

    ages: tuple[int, int]
    ever_married: bool
    cohorts: tuple[str, ...] = ()
    pregnancies: bool = False


@dataclass(frozen=True)
class OwnDefinition:
    """An office's own indicator, as its study file states it."""

    name: str
    label: str
    is_share: bool
    expression: str
    among: str
    decimals: int


@dataclass(frozen=True)
class OwnDetails:
    definitions: tuple[OwnDefinition, ...]
    ever_married: bool
