"""Earlier surveys, each reduced to its estimates before the next file is opened."""

from collections.abc import Sequence
from pathlib import Path

from fertreport.analyses import ANALYSES
from fertreport.analyses.earlier import EarlierSurvey
from fertreport.earlier.files import from_file
from fertreport.earlier.folders import from_folder
from fertreport.errors import InputError
from fertreport.results.measures.trends import HEADLINES
from fertreport.settings.study import Study


def read_earlier(study: Study, only: Sequence[str], out: Path | None = None) -> tuple[EarlierSurvey, ...]:
    """Those that the study names, if `only` lets trends run. `out` is the folder that will be written."""
    if only and "trends" not in only:
        return ()
    with_headlines = {each.analysis for each in HEADLINES.values()}
    analyses = [name for name in only or ANALYSES if name in with_headlines]
    surveys: list[EarlierSurvey] = []
    for path in study.earlier:
        if out and path.resolve() == out.resolve():
            cause = "this is also the output folder, so the run would replace it."
            raise InputError(f"earlier survey {path}", cause, "Choose another folder with --out.")
        name = _name(path, [each.name for each in surveys])
        try:
            if path.is_dir():
                surveys.append(from_folder(path, name))
            else:
                surveys.append(from_file(path, name, study, analyses, bool(only)))
        except InputError as error:
            place = error.place if path.name in error.place else f"{path.name}, {error.place}"
            raise InputError(f"earlier survey {place}", error.cause, error.cure) from error
    return tuple(surveys)


def _name(path: Path, taken: Sequence[str]) -> str:
    """The scenario of its rows. A spreadsheet must not take it for a formula."""
    own = path.resolve().name if path.is_dir() else path.stem
    name = " ".join(own.split()).lstrip("=@+- ") or "earlier"
    numbered = (f"{name} ({number})" for number in range(2, len(taken) + 2))
    return next(each for each in (name, *numbered) if each not in taken)
