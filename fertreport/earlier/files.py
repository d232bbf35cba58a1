"""An earlier survey from its data file or its study file."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from fertreport.analyses import load_analysis
from fertreport.analyses.base import Job
from fertreport.analyses.earlier import CarriedCodes, EarlierSurvey
from fertreport.analyses.expectations import r_settings
from fertreport.analyses.schedules import covered_ages, fieldwork_of, recorded_rates, schedules_of
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.exposure import AgeGroups
from fertreport.readers import Source, open_source, read_dataset
from fertreport.readers.domains import read_condition
from fertreport.readers.survey.layouts import recognise
from fertreport.results.measures.trends import headline_rows
from fertreport.results.notes import Note
from fertreport.settings.rates import RatesSettings
from fertreport.settings.study import Study, is_study_file, load_study
from fertreport.settings.survey import SurveySettings
from r_bridge import Record

NUMBER = r"[0-9]+(?:\.[0-9]+)?"
OWN_STUDY = "Give the earlier survey a study file of its own."
# These say how one file is stored or dated, and nothing of another's.
NOT_CARRIED = {"file", "sheet", "encoding", "decimal", "date_order", "calendar", "members"}


def from_file(
    path: Path, name: str, later: Study, analyses: Sequence[str], is_selective: bool
) -> EarlierSurvey:
    """`analyses` are those whose headline indicators are wanted. `is_selective` means `only` was given."""
    study, is_bare = load_study(path), not is_study_file(path)
    if study.survey.file is None:
        raise InputError("setting survey.file", "no data file is named.", 'Add file = "…" under [survey].')
    source, notes = open_source(study.survey.file, study.survey), list[Note]()
    if is_bare:
        study = _as_the_later(study, later, source, notes)
    carried = {
        key: each for key, each in later.groups.items() if key not in study.groups and each.column in source
    }
    study = study.model_copy(update={"groups": study.groups | carried})
    shared = {key: getattr(later, key) for key in ("confidence", "intervals", "limits")}
    by = _groupings(study, later, source, is_selective)
    unused: dict[str, object] = {"characteristics": (), "indicators": {}, "earlier": ()}
    study = study.model_copy(update=shared | unused | {"by": by})

    only = [*analyses, "trends"]
    survey = read_dataset(study, source, only=only)
    if not isinstance(survey, Survey) or survey.births is None:
        cure = "Give a survey with birth histories. For a table, run it and give its output folder."
        raise InputError(path.name, "it has no birth histories.", cure)
    if (rates := recorded_rates(survey, study.rates)) is None:
        cause = "its birth histories do not hold every birth of the period of its rates."
        raise InputError(path.name, cause, "Give a file with whole birth histories.")
    study = study.model_copy(update={"rates": rates.model_copy(update={"life_table": None})})
    outcomes = {
        analysis.name: analysis.estimate(Job(study, survey))
        for analysis in map(load_analysis, analyses)
        if not analysis.needs(survey)
    }
    ages = AgeGroups.regular(*rates.ages, rates.width)
    choices = {
        "only": [*outcomes, "trends"],
        "by": [each.by for each in survey.groupings[1:]],
        "characteristics": [],
        "history_months": survey.history_months,
        "first_births_known": survey.first_births_known,
    }
    of_analyses = (caution for each in outcomes.values() for caution in each.cautions)
    return EarlierSurvey(
        name=name,
        path=path,
        files=(*survey.about.files, *(() if is_bare else (path,))),
        fieldwork=fieldwork_of(survey),
        rates=rates,
        ages=ages,
        covered=covered_ages(survey, rates, ages),
        schedules=schedules_of(survey, rates, ages, survey.groupings),
        headlines=headline_rows(row for each in outcomes.values() for row in each.results),
        where=study.where or "",
        countries=survey.countries,
        ever_married=bool(survey.all_women_factors),
        for_r=Record(settings=Record(r_settings(study), choices=choices)),
        survey=study.survey,
        notes=tuple(notes),
        cautions=tuple(dict.fromkeys((*survey.about.cautions, *of_analyses))),
        carried_codes=tuple(_codes(study, list(carried), is_bare, source)),
    )


def _as_the_later(study: Study, later: Study, source: Source, notes: list[Note]) -> Study:
    """A bare file takes the later study's window, ages and condition; with no layout, its columns too."""
    survey, file = study.survey, source.path.name
    if later.survey.interview_date and recognise(source, survey).programme is None:
        if later.survey.births.file:
            raise InputError(file, "nothing says which file holds its births.", OWN_STUDY)
        given = {key: getattr(later.survey, key) for key in later.survey.model_fields_set - NOT_CARRIED}
        survey = SurveySettings(file=survey.file).model_copy(update=given)
        notes.append(Note("trends.notes.carried_columns", file=file))
    try:
        condition = read_condition(later.where, "where", source)
    except InputError as error:
        cause = f'the condition "{later.where}" must hold in both surveys, but {error.cause}'
        raise InputError(file, cause, OWN_STUDY) from error
    if condition:
        notes.append(Note("trends.notes.carried_where", file=file, condition=condition.text))
    rates = RatesSettings(**later.rates.model_dump(include={"months", "width", "ages", "exposure"}))
    return study.model_copy(
        update={
            "survey": survey,
            "where": later.where,
            "rates": rates,
            "history": later.history.model_copy(update={"reference": {}}),
        }
    )


def _groupings(study: Study, later: Study, source: Source, is_selective: bool) -> tuple[str, ...]:
    """The later study's where the file has their columns, and its own or its layout's for the others."""

    def is_there(name: str) -> bool:
        return name in source or all(
            part.strip() in source or part.strip() in study.groups for part in name.split("*")
        )

    layout = recognise(source, study.survey)
    wanted = (*(later.by or ()), *(later.characteristics or ()))
    names = [*filter(is_there, wanted)]
    lacks_some = len(names) < len(wanted)
    if later.by is None or lacks_some:
        names += layout.by if study.by is None else study.by
    takes_usual = later.report.kind == "factsheet" or (later.by is None and not is_selective)
    if (later.characteristics is None and takes_usual) or lacks_some:
        names += layout.characteristics if study.characteristics is None else study.characteristics
    return tuple(dict.fromkeys(names))


def _codes(study: Study, carried: Sequence[str], is_bare: bool, source: Source) -> Iterator[CarriedCodes]:
    """Of the `carried` groups, and of a bare file's condition."""

    def labels(column: str) -> dict[float | str, str]:
        return dict(source.value_labels.get(source.find(column), {}))

    for name in carried:
        merged = study.groups[name]
        listed = (str(value) for values in merged.values.values() for value in values)
        codes = frozenset(float(each) for each in listed if re.fullmatch(NUMBER, each))
        yield CarriedCodes(name, merged.column, labels(merged.column), codes)
    if is_bare and (condition := read_condition(study.where, "where", source)):
        codes = frozenset(map(float, re.findall(rf"(?<![\w.]){NUMBER}", condition.text)))
        is_range = re.search(r"[<>]|\bbetween\b", condition.text, re.I)
        for column in condition.columns:
            yield CarriedCodes("where", column, labels(column), None if is_range else codes)
