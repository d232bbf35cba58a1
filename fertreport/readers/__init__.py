"""Files in, surveys and tables out."""

from importlib import import_module
from pkgutil import iter_modules

from fertreport.data.dataset import Dataset
from fertreport.errors import InputError
from fertreport.readers import tables
from fertreport.readers.files import open_source
from fertreport.readers.source import Source
from fertreport.readers.survey import read_survey
from fertreport.study import Study


def read_dataset(study: Study, source: Source | None = None) -> Dataset:
    """The study's data: a small table if its column names say so, and otherwise a survey."""
    if source is None:
        if study.survey.file is None:
            raise InputError(
                "setting survey.file", "no data file is named.", 'Add file = "…" under [survey].'
            )
        source = open_source(study.survey.file)
    if study.survey.interview_date is None:
        for module in iter_modules(tables.__path__):
            kind = import_module(f"{tables.__name__}.{module.name}")
            if kind.recognises(source):
                return kind.read(source, study)
    return read_survey(source, study)
