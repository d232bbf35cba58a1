"""The answers behind the standard tables. Only those that the analyses asked for need are read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fertreport.data.answers import NON_NUMERIC, Question
from fertreport.data.survey import Survey
from fertreport.errors import InputError
from fertreport.estimators.arrays import Vector
from fertreport.readers.conditions import parse_amount, parse_condition
from fertreport.readers.domains import DomainPlan
from fertreport.readers.source import Source
from fertreport.readers.survey.layouts import Layout
from fertreport.readers.survey.questions.birth_columns import BirthColumns
from fertreport.readers.survey.questions.members import read_members
from fertreport.readers.survey.questions.own import OwnRule, own_rules
from fertreport.readers.survey.questions.programmes import RULES
from fertreport.readers.survey.questions.rules import FIRST_SPECIAL, Columns, Rule, Stated, StatedCategories
from fertreport.results.categories import MARITAL_STATUSES, WANTED, WISHES
from fertreport.results.notes import Note
from fertreport.settings.study import Study

Q = Question
OF_BIRTHS = (Q.ALIVE, Q.MONTHS_LIVED, Q.MONTHS_AGO, Q.INTERVAL, Q.BIRTH_WANTED)
YES_OR_NO = (Q.PREGNANT, Q.PREGNANCY_LOSS, Q.AMENORRHOEIC, Q.ABSTAINING, Q.PERIODS_STOPPED, Q.ALIVE)
CATEGORIES = {
    Q.MARITAL_STATUS: MARITAL_STATUSES,
    Q.WISH: WISHES,
    Q.PREGNANCY_WANTED: WANTED,
    Q.BIRTH_WANTED: WANTED,
}
NEEDED_BY = {
    "rates": (Q.PREGNANT, Q.EVER_BORN, Q.IDEAL_CHILDREN, Q.ALIVE, Q.MONTHS_LIVED),
    "history": (Q.EVER_BORN, Q.LIVING_CHILDREN, Q.ALIVE, Q.MONTHS_AGO, Q.INTERVAL),
    "nuptiality": (Q.MARITAL_STATUS, Q.AGE_AT_MARRIAGE),
    "childbearing": (
        *(Q.EVER_BORN, Q.PREGNANT, Q.PREGNANCY_LOSS),
        *(Q.AMENORRHOEIC, Q.ABSTAINING, Q.PERIODS_STOPPED, Q.MONTHS_AGO),
    ),
    "preferences": (
        *(Q.EVER_BORN, Q.LIVING_CHILDREN, Q.PREGNANT, Q.MONTHS_PREGNANT, Q.PREGNANCY_WANTED),
        *(Q.MARITAL_STATUS, Q.WISH, Q.IDEAL_CHILDREN, Q.ALIVE, Q.MONTHS_AGO, Q.BIRTH_WANTED),
    ),
}
# No true answer reaches these, so a cell that does holds a special code.
CEILINGS = {
    **dict.fromkeys((Q.AGE_AT_MARRIAGE, Q.EVER_BORN, Q.LIVING_CHILDREN, Q.IDEAL_CHILDREN), FIRST_SPECIAL),
    **dict.fromkeys((Q.MONTHS_LIVED, Q.MONTHS_AGO, Q.INTERVAL), 900),
    Q.MONTHS_PREGNANT: 12,
}


@dataclass(frozen=True)
class QuestionPlan:
    study: Study
    of_women: Mapping[Question, Rule]
    of_births: Mapping[Question, Rule]
    birth_columns: BirthColumns
    own: Mapping[str, OwnRule]
    wants_members: bool

    @property
    def columns(self) -> list[str]:
        """Those of the women's file."""
        rules: list[Rule] = [*self.of_women.values(), *self.own.values()]
        beside = self.birth_columns.beside(_names(self.of_births))
        return [*(name for rule in rules for name in rule.columns), *beside]

    def complete(self, survey: Survey, domains: DomainPlan, columns: Columns, layout: Layout) -> Survey:
        """The survey with its answers, its domains and its household members."""
        answers, notes = _answers(self.of_women, columns)
        births = survey.births
        if births is not None and self.of_births:
            in_order = self.birth_columns.read(_names(self.of_births), columns, births)
            of_births, more = _answers(self.of_births, in_order)
            births, notes = replace(births, answers=of_births), notes + more
        if domains.where and survey.all_women_factors:
            notes.append(Note("domains.factors"))
        survey = replace(
            survey,
            about=replace(survey.about, notes=(*survey.about.notes, *notes)),
            answers=answers,
            births=births,
            indicators={name: rule.read(columns) for name, rule in self.own.items()},
        )
        survey = domains.apply(survey, columns, layout.labels)
        # A condition on women says nothing of who else lives in their households.
        return (
            read_members(survey, self.study, columns) if self.wants_members and not domains.where else survey
        )


def plan_questions(
    source: Source,
    births_source: Source | None,
    layout: Layout,
    study: Study,
    only: Sequence[str],
    slots: Sequence[str],
) -> QuestionPlan:
    """`slots` holds the number of each birth that stands beside its mother, as its columns have it."""
    birth_columns = BirthColumns(source, births_source, tuple(slots))
    known = RULES.get(layout.programme.name, {}) if layout.programme else {}
    needed = {each for name in only or NEEDED_BY for each in NEEDED_BY.get(name, ())}
    rules = {}
    for question in (each for each in Question if each in needed):
        has = birth_columns.has if question in OF_BIRTHS else source.__contains__
        if (stated := getattr(study.survey.questions, question)) is None:
            rule = next((each for each in known.get(question, ()) if all(map(has, each.columns))), None)
        else:
            rule = _stated_rule(question, stated, study) if stated else None
            for name in (name for name in (rule.columns if rule else ()) if not has(name)):
                raise _no_column(question, name, births_source if question in OF_BIRTHS else None, source)
        if rule:
            rules[question] = rule
    if Q.IDEAL_CHILDREN not in rules:
        # Ages at death serve wanted fertility alone.
        rules.pop(Q.MONTHS_LIVED, None)
    return QuestionPlan(
        study,
        {question: rule for question, rule in rules.items() if question not in OF_BIRTHS},
        {question: rule for question, rule in rules.items() if question in OF_BIRTHS},
        birth_columns,
        own_rules(source, study) if not only or "indicators" in only else {},
        study.survey.members.file is not None and (not only or "rates" in only),
    )


def _stated_rule(question: Question, stated: str | Mapping[str, str], study: Study) -> Rule:
    place, missing = f"setting survey.questions.{question}", study.survey.missing
    if isinstance(stated, str):
        parse = parse_condition if question in YES_OR_NO else parse_amount
        unusable = NON_NUMERIC if question is Q.IDEAL_CHILDREN else np.nan
        return Stated(parse(stated, place), question in YES_OR_NO, missing, unusable)
    names = CATEGORIES[question]
    conditions = {
        names.index(name): Stated(parse_condition(text, f"{place}.{name}"), True, missing)
        for name, text in stated.items()
    }
    return StatedCategories(conditions, names.index("missing") if "missing" in names else np.nan)


def _no_column(question: Question, name: str, births: Source | None, women: Source) -> InputError:
    cure = "Correct the name, or remove the setting."
    if question in OF_BIRTHS and births is None:
        cure = "Write a birth's columns as a pattern in backticks, as in `alive_??` = 1."
    cause = f'{(births or women).path.name} has no column "{name}".'
    return InputError(f"setting survey.questions.{question}", cause, cure)


def _names(rules: Mapping[Question, Rule]) -> list[str]:
    return list(dict.fromkeys(name for rule in rules.values() for name in rule.columns))


def _answers(rules: Mapping[Question, Rule], columns: Columns) -> tuple[dict[Question, Vector], list[Note]]:
    """A question that nobody answered is dropped, with a note if its column is not simply empty."""
    answers, notes = {}, []
    for question, rule in rules.items():
        values = rule.read(columns).astype(np.float32)
        if question in CEILINGS:
            special = (values < 0) | (values >= CEILINGS[question])
            values[special] = NON_NUMERIC if question is Q.IDEAL_CHILDREN else np.nan
            values = np.floor(values)
        if np.isfinite(values).any():
            answers[question] = values
        elif columns[rule.columns[0]].filled.any():
            notes.append(Note("questions.unread", column=rule.columns[0], setting=question.value))
    return answers, notes
