"""Survey programmes whose column names are known, so that their files need no settings."""

from dataclasses import dataclass, field
from typing import Any

from fertreport.readers.source import Source
from fertreport.settings.survey import SurveySettings

DHS_COLUMNS = {
    "id": "caseid",
    "weight": "v005",
    "interview_date": "v008",
    "birth_date": "v011",
    "cluster": "v021",
    "stratum": "v022",
    "marriage_date": "v509",
    "all_women_factor": "awfactt",
}
DHS_FACTORS = {
    **dict.fromkeys(("v025", "v102"), "awfactu"),
    **dict.fromkeys(("v024", "v101"), "awfactr"),
    "v106": "awfacte",
    "v190": "awfactw",
}
DHS_LABELS = {"v024": "Region", "v025": "Residence", "v106": "Education", "v190": "Wealth quintile"}


@dataclass(frozen=True)
class Layout:
    settings: SurveySettings
    name: str = ""
    by: tuple[str, ...] = ()
    labels: dict[str, str] = field(default_factory=dict)
    ever_married_marker: str | None = None


def recognise(source: Source, given: SurveySettings) -> Layout:
    """The user's settings, completed from the layout that the file follows, if it follows one."""
    # Other surveys use v008 for other things, so a study that names it otherwise is not DHS.
    own_dates = (given.interview_date or "v008").lower() != "v008" and "v005" not in source
    if own_dates or not all(name in source for name in ("v008", "v011")):
        return Layout(given)
    defaults: dict[str, Any] = {key: name for key, name in DHS_COLUMNS.items() if name in source}
    defaults["all_women_factor_by"] = {by: name for by, name in DHS_FACTORS.items() if name in source}
    if "v502" in source:
        defaults["currently_married"] = {"column": "v502", "values": [1]}
    births: dict[str, Any] = {}
    if given.births.file is None and source.matching("b3_??"):
        births["date"] = "b3_??"
        if source.matching("b4_??"):
            births["female"] = {"column": "b4_??", "values": [2]}
    chosen = given.model_dump(exclude_unset=True)
    settings = defaults | chosen | {"births": births | chosen.get("births", {})}
    return Layout(
        SurveySettings.model_validate(settings),
        "DHS women's recode",
        ("v024",) if "v024" in source else (),
        DHS_LABELS,
        "v020" if "v020" in source else None,
    )
