import pytest

from tests.readers.forms import small_survey


@pytest.fixture(scope="session")
def _women():
    return small_survey()


@pytest.fixture
def women(_women):
    """A made-up women's recode of some 350 rows, which a test may change."""
    return _women.copy()
