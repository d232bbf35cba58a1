"""The `term` under which results.csv counts the records set aside for each reason.

Terms are data, which programs look up. They stay as they are when the wording or the language changes.
"""

from fertreport.results.notes import Phrase

_TERMS = {
    "survey.set_aside.not_interviewed": "Women who were not interviewed",
    "survey.set_aside.zero_weight": "Women with a weight of zero",
    "survey.set_aside.repeated_woman": "Rows that repeat an earlier woman, id and all",
    "survey.set_aside.no_interview_date": "Women with no date of interview",
    "survey.set_aside.no_birth_date": "Women with no date of birth",
    "survey.set_aside.born_after_interview": "Women whose birth is not before the interview",
    "survey.set_aside.no_mother": "Births with no mother in the women's file",
    "survey.set_aside.repeated_birth": "Rows that repeat an earlier birth, line number and all",
    "survey.set_aside.undated_birth": "Births with no date",
    "survey.set_aside.birth_before_mother": "Births dated before the mother's own birth",
    "survey.set_aside.birth_after_interview": "Births dated after the interview",
    "survey.set_aside.marriage_before_birth": "Dates of marriage before the woman's birth",
    "survey.set_aside.marriage_after_interview": "Dates of marriage after the interview",
    "survey.set_aside.cohabitation_before_birth": "Dates of cohabitation before the woman's birth",
    "survey.set_aside.cohabitation_after_interview": "Dates of cohabitation after the interview",
    "survey.set_aside.first_conception_before_birth": "Dates of first conception before the woman's birth",
    "survey.set_aside.first_conception_after_interview": "Dates of first conception after the interview",
    "tables.set_aside.totals": "rows that are totals of other rows",
}


def set_aside_term(reason: Phrase) -> str:
    """A reason that is not listed goes by the last part of its key."""
    if isinstance(reason, str):
        return reason
    return _TERMS.get(reason.key, reason.key.rpartition(".")[2])
