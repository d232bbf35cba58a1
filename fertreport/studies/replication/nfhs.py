"""Runs the three Indian study files on the user's NFHS-3 women's file."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from fertreport.analyses.base import Job
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.executor import Executor
from fertreport.readers import Source, open_source, read_dataset
from fertreport.results.groups import TOTAL, Group
from fertreport.settings.study import Study, load_study
from fertreport.studies.replication.printed import sheet
from fertreport.studies.replication.reanalysis import Reanalysis
from fertreport.studies.replication.settings import ReplicateSettings

_HERE = Path(__file__).parent
# A wheel holds the study files inside the package; a checkout holds them in reports/.
STUDIES = _HERE / "studies" if (_HERE / "studies").is_dir() else _HERE.parents[2] / "reports"
REGIONS, STATES, UTTAR_PRADESH = "nfhs3-six-regions", "nfhs3-eag-states", "nfhs3-uttar-pradesh"
INDIA = "India"
FIELDWORK_YEARS = (2005, 2006)
CURE = "Give the women's file of India's 2005-06 survey (IAIR52FL), with its states as they were coded."


@dataclass(frozen=True)
class Nfhs:
    regions: Reanalysis
    states: Reanalysis
    uttar_pradesh: Reanalysis

    @property
    def runs(self) -> tuple[Reanalysis, ...]:
        return self.regions, self.states, self.uttar_pradesh


def analyse_nfhs(path: Path, settings: ReplicateSettings, executor: Executor) -> Nfhs:
    overrides = {f"survey.{key}": getattr(settings.survey, key) for key in settings.survey.model_fields_set}
    overrides |= {"survey.file": path, "seed": settings.seed, "limits": settings.limits}
    # The papers give estimate ± z·SE.
    overrides["intervals"] = "normal"
    studies = {
        name: load_study(STUDIES / f"{name}.toml", overrides) for name in (REGIONS, STATES, UTTAR_PRADESH)
    }
    source = open_source(path, studies[REGIONS].survey)
    _refuse_other_surveys(path, source, studies[UTTAR_PRADESH])

    def run(name: str, wanted: list[str]) -> Reanalysis:
        study = studies[name]
        data = read_dataset(study, source)
        by, (chapter,) = data.groupings[1].by, study.report.chapters
        groups = {each: TOTAL if each == INDIA else Group(by, each) for each in wanted}
        return Reanalysis.of(f"nfhs_{chapter}", by, chapter, Job(study, data, executor), groups)

    return Nfhs(
        run(REGIONS, list(sheet("pasupuleti", 9))),
        run(STATES, [*sheet("verma", 3), INDIA]),
        run(UTTAR_PRADESH, list(sheet("maheshwari", "text"))),
    )


def women_interviewed(run: Reanalysis, group: str) -> int:
    return len(run.job.data.rows(run.groups[group]))


def _refuse_other_surveys(path: Path, source: Source, study: Study) -> None:
    """The study files name states by code, since labels are spelt in several ways. Other rounds of the
    survey give the same codes to other states, and would pass without a word.
    """
    (states,) = study.groups.values()
    if states.column not in source:
        raise InputError(path.name, f"there is no column {states.column} for the state.", CURE)
    data = read_dataset(study.model_copy(update={"by": ()}), source)
    year = 1900 + int(np.median(data.interview) - 1) // 12 if isinstance(data, Survey) else None
    if year not in FIELDWORK_YEARS:
        cause = f"its interviews are from {year}." if year else "this is not a survey of women."
        raise InputError(path.name, cause, CURE)
    found = source.read([states.column])[states.column].categories()
    codes = {code for merged in states.values.values() for code in merged}
    if absent := sorted(f"{code:g}" for code in codes if not found.positions([code])):
        cause = f"no woman has the state code {' or '.join(absent[:3])}."
        raise InputError(f"{path.name}, column {states.column}", cause, CURE)
    name, (code,) = next(iter(states.values.items()))
    label = found.names[found.positions([code])[0]]
    if not label.isdigit() and name.lower() not in label.lower():
        cause = f'code {code:g} is labelled "{label}", and in NFHS-3 it is {name}.'
        raise InputError(f"{path.name}, column {states.column}", cause, CURE)
