from functools import partial

import pytest

from fertreport import pipeline


@pytest.fixture(autouse=True)
def _one_r_for_every_run(r_session, monkeypatch):
    """R and its packages take longer to start than most of these checks take."""
    monkeypatch.setattr(pipeline, "Recomputing", partial(pipeline.Recomputing, session=r_session))
