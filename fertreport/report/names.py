"""Groups and columns as the reader sees them. `results.csv` keeps the file's own names."""

from collections.abc import Iterable, Mapping

from fertreport.document.wording import Wording
from fertreport.errors import suggest
from fertreport.results.groups import TOTAL, Breakdown, Group

# The two names that we give, which results.csv holds in English.
OUR_NAMES = {"(no value)": "report.names.no_value", "(in no listed group)": "report.names.not_listed"}


def group_name(group: Group, renamed: Mapping[str, str], say: Wording) -> str:
    """`renamed` is the setting `report.names`."""
    if group == TOTAL:
        return say("report.total")
    if whole := _renamed(group.name, renamed):
        return whole
    return " / ".join(_name(part, renamed, say) for part in _parts(group))


def breakdown_label(breakdown: Breakdown, renamed: Mapping[str, str], say: Wording) -> str:
    label = say.phrase(breakdown.label)
    return _capital(_renamed(breakdown.by, renamed) or _renamed(label, renamed) or label)


def unused_names(renamed: Mapping[str, str], breakdowns: Iterable[Breakdown], say: Wording) -> list[str]:
    """A warning for each entry of `report.names` that renames nothing."""
    known: list[str] = []
    for breakdown in breakdowns:
        parts = (part for group in breakdown.groups for part in _parts(group))
        known += (*breakdown.names, *parts, breakdown.by, say.phrase(breakdown.label))
    folded = {name.casefold() for name in known}
    return [
        f'setting report.names: no group or column is called "{name}". {suggest(name, known)}'
        for name in renamed
        if name.casefold() not in folded
    ]


def _parts(group: Group) -> list[str]:
    parts = group.name.split(" / ")
    return parts if len(parts) == group.by.count("*") + 1 else [group.name]


def _name(name: str, renamed: Mapping[str, str], say: Wording) -> str:
    return _renamed(name, renamed) or (say(OUR_NAMES[name]) if name in OUR_NAMES else _capital(name))


def _renamed(name: str, renamed: Mapping[str, str]) -> str | None:
    alike = (new for old, new in renamed.items() if old.casefold() == name.casefold())
    return renamed.get(name) or next(alike, None)


def _capital(name: str) -> str:
    """A name such as eThekwini has its capitals where it wants them."""
    return name[0].title() + name[1:] if name.partition(" ")[0].islower() else name
