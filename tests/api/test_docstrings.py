"""Each public function explains its arguments, with an example that runs."""

import doctest
import inspect
import re

import pytest

import fertreport

pytestmark = pytest.mark.own_workers
PUBLIC = [getattr(fertreport, name) for name in fertreport.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda each: each.__name__)
def test_every_argument_is_explained(function):
    explained = re.findall(r"^ +\**(\w+): ", inspect.getdoc(function), re.M)
    assert explained == list(inspect.signature(function).parameters)


@pytest.mark.parametrize(
    "public",
    [*FUNCTIONS, fertreport.BetaGeometric, fertreport.Wald, fertreport.PK1],
    ids=lambda each: each.__name__,
)
def test_the_example_runs(public, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(public.__doc__, {public.__name__: public}, "", None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted
    assert not failed
