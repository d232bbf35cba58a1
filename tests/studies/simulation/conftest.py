import pytest

from tests.support import Run


@pytest.fixture
def simulate(tmp_path, capsys):
    """`fertreport simulate STUDY …`, with keyword arguments as settings."""

    def invoke(study, *arguments, **settings):
        assignments = [word for key, value in settings.items() for word in ("--set", f"{key}={value}")]
        return Run.of(["simulate", study, *arguments, *assignments], tmp_path, capsys)

    return invoke
