from dataclasses import replace

import pytest

from tests.mutants.catalogue import all_mutants
from tests.mutants.runner import BROKEN, CAUGHT, MISSED, Runner

MUTANTS = all_mutants()
QUICK = [each for each in MUTANTS if each.quick]


@pytest.fixture(scope="module")
def runner(tmp_path_factory):
    return Runner(tmp_path_factory.mktemp("mutants"))


def test_every_mutant_still_applies_to_the_source():
    stale = []
    for mutant in MUTANTS:
        try:
            planted = mutant.planted()
            if mutant.file.endswith(".py"):
                compile(planted, mutant.file, "exec")
        except (LookupError, OSError, SyntaxError) as error:
            stale.append(f"{mutant}: {error}")
    assert not stale, "\n".join(stale)
    assert len(set(map(str, MUTANTS))) == len(MUTANTS) >= 40


@pytest.mark.r
@pytest.mark.parametrize("mutant", QUICK, ids=str)
def test_r_catches(runner, mutant):
    outcome, remark = runner.judge(mutant)
    assert outcome == CAUGHT, remark


@pytest.mark.r
@pytest.mark.parametrize(("line", "outcome"), [("pass", MISSED), ("raise SystemError", BROKEN)])
def test_neither_a_harmless_change_nor_a_crash_counts_as_caught(runner, line, outcome):
    change = {"file": "fertreport/version.py", "old": "__version__ =", "new": f"{line}\n__version__ ="}
    assert runner.judge(replace(QUICK[0], **change))[0] == outcome
