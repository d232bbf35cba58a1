"""What the chapter on data quality needs besides its rows."""

from dataclasses import dataclass

from fertreport.results.notes import Phrase
from fertreport.results.storable import Keyed
from fertreport.settings.marital import MaritalSettings


@dataclass(frozen=True)
class QualityDetails:
    """The ages in the data, those that each index uses, and the values of reported minus rebuilt age.

    `displaced` are the terms of the boundaries across which a test finds that births were moved.
    `reasons` words each term of the rows of records set aside.
    """

    ages: tuple[int, ...]
    whipple: tuple[int, ...]
    myers: tuple[int, ...]
    gaps: tuple[int, ...]
    rebuilding: MaritalSettings
    has_gauna: bool
    fieldwork: str
    birth_years: tuple[int, ...]
    displaced: tuple[str, ...]
    reasons: Keyed[str, Phrase]
