"""A map's regions, matched to the groups of one `by` column."""

from collections.abc import Mapping
from dataclasses import dataclass

from fertreport.results.storable import Numbers

# Rings of (x, y) points: outer ones anticlockwise, holes clockwise.
Outline = list[Numbers]


@dataclass(frozen=True, eq=False)
class Regions:
    """`matched` is keyed by group. `spare` are regions with no group; `undrawn`, groups with no region."""

    by: str
    matched: Mapping[str, Outline]
    spare: Mapping[str, Outline]
    undrawn: tuple[str, ...]
