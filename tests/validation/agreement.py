"""Holds an analysis's outcome to R's own rows, and says what differs."""

from collections import Counter

from fertreport.report.english import ENGLISH
from fertreport.results.verdicts import AGREES
from fertreport.validation.recomputing import validate


def described(problems, most=25):
    kinds = Counter((each.verdict, each.key.measure, each.key.method, each.statistic) for each in problems)
    first_of_each = {(each.key.measure, each.statistic): each for each in reversed(problems)}
    lines = [
        f"{each.verdict}: {'|'.join(each.key)} {each.statistic}: python {each.python!r}, R {each.r!r} "
        + ENGLISH.phrase(each.reason)
        for each in list(first_of_each.values())[-most:]
    ]
    return "\n".join([f"{len(problems)} problems: {kinds.most_common(most)}", *lines])


def assert_r_agrees(job, analysis, outcome, session=None, source=None, births=None):
    validation = validate(job, {analysis: outcome}, session, source, births)
    problems = [each for each in validation.comparisons if each.verdict != AGREES]
    assert validation.comparisons
    assert not problems, described(problems)
    return validation
