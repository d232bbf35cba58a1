"""Reading a survey from data frames, and what it then tells."""

import pandas as pd

from fertreport.readers import frame_source, read_dataset
from fertreport.report.english import ENGLISH
from fertreport.settings.study import Study, check_settings


def survey_of(women, births=None, **settings):
    study = check_settings(Study, {}, {k.replace("__", "."): v for k, v in settings.items()}, "test")
    return read_dataset(
        study, frame_source(women), None if births is None else frame_source(births, "births")
    )


def notes(survey):
    return " ".join(map(ENGLISH.phrase, survey.about.notes))


def fact(survey, label):
    return {ENGLISH.phrase(name): ENGLISH.phrase(text) for name, text in survey.about.facts}[label]


def cautions(survey):
    return " ".join(map(ENGLISH.phrase, survey.about.cautions))


def set_aside(survey):
    return {ENGLISH.phrase(why): count for why, count in survey.about.set_aside.items()}


def fieldwork(survey):
    return ENGLISH.phrase(survey.about.fieldwork)


def long_births(women):
    births = pd.wide_to_long(women.filter(regex="caseid|^b"), ["b3", "b4"], "caseid", "bidx", "_")
    return births.dropna().reset_index()
