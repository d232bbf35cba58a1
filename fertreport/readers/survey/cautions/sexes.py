"""Men among the rows, as a column of the respondent's sex shows them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fertreport.estimators.arrays import Integers, Mask
from fertreport.readers.column import Column, comparable
from fertreport.readers.source import Source, name_key
from fertreport.readers.survey.cautions.conditions import equality
from fertreport.readers.survey.sex_and_union import FEMALE, MALE, sex_words
from fertreport.results.notes import Note

_SEX = "(sex[eo]?|gender|g[eéê]nero|geschlecht)"
_OWN = "(r|resp|respondent|person|member|indiv|individual|ind|r[eé]pondant|enqu[eê]t[eé]|entrevistado)"
OWN_SEX = re.compile(
    rf"({_OWN}(_|'s_|’s_)?)?{_SEX}(_((of|du|del|de)_)?(the_)?(household_)?{_OWN})?|(is_?)?(fe)?male|gndr|hv104|hl4|[ad]sex|dem01"
)
# Behind the number of a question it may be anyone's. Among other words it may also mean intercourse.
NUMBERED_SEX, SEX_AMONG_WORDS = (
    re.compile(rf"[a-z]{{1,3}}\d+[a-z]?_?{_SEX}"),
    re.compile(rf"(.*_)?{_SEX}(_.*)?"),
)
# The sex of a child, of the head of the household, and so on, in a name or in a label.
OF_ANOTHER = re.compile(
    r"^v151$|^b4$|_\d+$|head|chef|jefe|hh|child|kid|baby|birth|sibling|interviewer|prefer"
)
MOST_READ, MATERIAL_SHARE = 4, 0.005


@dataclass(frozen=True, eq=False)
class Men:
    """`rows` are the men's, and None where the column does not say which of its codes is theirs."""

    column: Column
    rows: Mask | None

    def caution(self, chosen: Mask) -> Note | None:
        """None if the condition `where` has left the men out."""
        if self.rows is None:
            names = self.column.keep(chosen).kinds().names
            return (
                Note("cautions.sex_codes", column=self.column.name, values=names) if len(names) > 1 else None
            )
        if (count := int((self.rows & chosen).sum())) <= MATERIAL_SHARE * chosen.sum():
            return None
        others = self.column.keep(~self.rows).categories()
        sizes = np.bincount(others.codes[others.codes >= 0])
        condition = equality(self.column.name, [others.values[sizes.argmax()] if len(sizes) else "female"])
        return Note("cautions.men", column=self.column.name, count=count, condition=condition)


def sex_columns(source: Source) -> list[str]:
    """Those that their name, their label or their values' labels suggest."""
    named, labelled, hinted = [], [], []
    for name in filter(None, source.names):
        label, values = source.labels.get(name, ""), source.value_labels.get(name, {}).values()
        if _names_own_sex(name, label):
            named.append(name)
        elif 1 < len(values) < 6 and not OF_ANOTHER.search(name_key(name)):
            words = list(map(comparable, values))
            if any(map(MALE.fullmatch, words)) and any(map(FEMALE.fullmatch, words)):
                labelled += [] if OF_ANOTHER.search(label.casefold()) else [name]
        elif NUMBERED_SEX.fullmatch(key := name_key(name)) or SEX_AMONG_WORDS.fullmatch(key):
            hinted += [] if OF_ANOTHER.search(key) or OF_ANOTHER.search(label.casefold()) else [name]
    return [name for name in (*named, *labelled, *hinted) if source.names.count(name) == 1][:MOST_READ]


def find_men(columns: Mapping[str, Column], parity: Integers | None) -> Men | None:
    return next(filter(None, (_men_in(column, parity) for column in columns.values())), None)


def _names_own_sex(name: str, label: str) -> bool:
    if not (OWN_SEX.fullmatch(name_key(name)) or OWN_SEX.fullmatch(name_key(label))):
        return False
    return not OF_ANOTHER.search(label.casefold())


def _men_in(column: Column, parity: Integers | None) -> Men | None:
    found = column.kinds()
    if not 0 < len(found.names) < 6:
        return None
    # The sex of a last child is empty for the childless.
    if parity is not None and (parity == 0).any() and column.filled[parity == 0].mean() < 0.5:
        return None
    _, boy_words = sex_words(found.names)
    male = [at for at, name in enumerate(found.names) if boy_words.fullmatch(comparable(name))]
    own = _names_own_sex(column.name, column.label)
    if own and male:
        return Men(column, np.isin(found.codes, male))
    is_coded = NUMBERED_SEX.fullmatch(name_key(column.name)) and set(found.names) == {"1", "2"}
    if not (own or male or is_coded):
        return None
    sizes = np.bincount(found.codes + 1, minlength=len(found.names) + 1)[1:]
    common = np.flatnonzero(sizes > max(MATERIAL_SHARE * len(column), 1)).tolist()
    if len(common) < 2 or (not male and any(FEMALE.fullmatch(comparable(name)) for name in found.names)):
        return None
    if parity is not None:
        births = np.bincount(found.codes + 1, parity, len(sizes) + 1)[1:]
        suspects = [at for at in male or common if sizes[at] >= 20]
        if birthless := [at for at in suspects if births[at] / sizes[at] < 0.05 * parity.mean()]:
            # Among the codes of a child's sex, one for "no child" is birthless too.
            if male or len(common) == 2:
                return Men(column, np.isin(found.codes, birthless))
            return None
    return Men(column, None) if own else None
