"""What the chapter on data quality needs besides its rows."""

from dataclasses import dataclass

from fertreport.results.notes import Phrase
from fertreport.results.storable import Keyed
from fertreport.settings.marital import MaritalSettings


@dataclass(frozen=True)
class QualityDetails:
    """The ages in the data, those that each index uses, and the values of reported minus rebuilt age.

    `years` are those of the fieldwork. `reasons` words each term of the rows of records set aside.
    """

    ages: tuple[int, ...]
    whipple: tuple[int, ...]
    myers: tuple[int, ...]
    gaps: tuple[int, ...]
    rebuilding: MaritalSettings
    has_gauna: bool
    years: str
    reasons: Keyed[str, Phrase]
