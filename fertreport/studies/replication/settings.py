"""What `fertreport replicate` can be told."""

from pydantic import Field, field_validator

from fertreport.settings.study import CommonSettings
from fertreport.settings.survey import SurveySettings
from fertreport.studies.simulation.study import Samples


class ReplicateSettings(CommonSettings):
    """`survey` says how to read the NFHS-3 file, where its usual layout will not do."""

    samples: Samples = 2000
    draws: int = Field(default=20_000, ge=1_000, le=1_000_000)
    survey: SurveySettings = SurveySettings()

    @field_validator("confidence")
    @classmethod
    def _as_in_the_papers(cls, confidence: float) -> float:
        if confidence != 0.95:
            raise ValueError("leave it at 0.95, the level of the papers' intervals")
        return confidence
