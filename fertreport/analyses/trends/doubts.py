"""Whether an "earlier" survey is one: of the same women and country, at an earlier date."""

import hashlib
from collections.abc import Iterator, Sequence
from itertools import combinations
from pathlib import Path

from fertreport.analyses.earlier import CarriedCodes, EarlierSurvey, Fieldwork
from fertreport.analyses.schedules import fieldwork_of
from fertreport.analyses.trends.matching import Matches, relabelled, spelling
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.results.months import month_span
from fertreport.results.notes import Note
from fertreport.settings.study import Study

CURE = "Give an earlier round of the survey."


def in_order(surveys: Sequence[EarlierSurvey], later: Survey) -> list[EarlierSurvey]:
    """From the earliest. One that cannot be an earlier survey is an error."""
    ours = fieldwork_of(later)
    for each in surveys:
        place, theirs = f"earlier survey {each.path.name}", each.fieldwork
        # Two rounds may share a pooled file, but not their dates as well.
        if (theirs is None or _overlap(ours, theirs)) and _is_same_file(each, later.about.files[0]):
            how = "was made from" if each.verdict else "is"
            raise InputError(place, f"this {how} the same file as the survey that it is compared with.", CURE)
        if theirs == ours:
            cause = f"its fieldwork ({month_span(*ours)}) is this survey's own, so it is not an earlier one."
            raise InputError(place, cause, f"{CURE} This may be a copy of the same survey.")
        if theirs and theirs.middle > ours.middle:
            cause = f"this is the later survey: its fieldwork was in {month_span(*theirs)}"
            cure = "Run the later survey, and give the other as the earlier one."
            raise InputError(place, f"{cause}, and the other's in {month_span(*ours)}.", cure)
        for carried in each.carried_codes:
            if carried.setting == "where":
                _refuse_moved_codes(carried, later, place)
    for one, other in combinations(surveys, 2):
        if one.path.resolve() == other.path.resolve():
            raise InputError(
                f"earlier survey {one.path.name}", "it is given twice.", "Give each survey once."
            )
    return sorted(surveys, key=lambda each: each.fieldwork.middle if each.fieldwork else 0)


def cautions(
    earlier: EarlierSurvey, later: Survey, study: Study, matches: Matches, then: str
) -> Iterator[Note]:
    def caution(key: str, **values: object) -> Note:
        return Note(f"trends.cautions.{key}", then=then, **values)

    if earlier.countries and later.countries and set(earlier.countries) != set(later.countries):
        yield caution("other_country", theirs=earlier.countries, ours=later.countries)
    elif matches.strangers and not (earlier.countries and later.countries):
        yield caution("no_names", labels=[each.label for each in matches.strangers])
    if earlier.fieldwork is None:
        yield caution("undated", folder=earlier.path.name)
    elif _overlap(earlier.fieldwork, fieldwork_of(later)):
        yield caution("overlap")
    ours, theirs = (" ".join(each.split()) for each in (study.where or "", earlier.where))
    if ours.casefold().replace(" ", "") != theirs.casefold().replace(" ", ""):
        yield caution("where", ours=ours, theirs=theirs)
    for carried in earlier.carried_codes:
        if carried.setting == "where" and relabelled(carried, later):
            yield caution("where_labels", condition=ours, column=carried.column)
    if earlier.verdict and earlier.verdict.key.endswith(("differs", "edited")):
        yield earlier.verdict
    yield from (caution("carried", text=each) for each in earlier.cautions)


def _overlap(one: Fieldwork, other: Fieldwork) -> bool:
    return one.first <= other.last and other.first <= one.last


def _is_same_file(earlier: EarlierSurvey, ours: Path) -> bool:
    if not ours.is_file():
        return False
    if earlier.verdict:
        return _digest(ours) in earlier.digests
    theirs = earlier.files[0]
    return theirs.stat().st_size == ours.stat().st_size and _digest(theirs) == _digest(ours)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _refuse_moved_codes(carried: CarriedCodes, later: Survey, place: str) -> None:
    """A label that the earlier file has under another code was not merely reworded."""
    known = set(map(spelling, carried.labels.values()))
    for ours, theirs in relabelled(carried, later).items():
        if spelling(ours) in known:
            cause = (
                f'the condition names codes of {carried.column}, but that of "{ours}" was "{theirs}" then.'
            )
            cure = "Write the condition with labels, or give the earlier survey a study file with its own."
            raise InputError(place, cause, cure)
