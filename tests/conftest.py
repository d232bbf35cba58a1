import gc
import os
from functools import cache
from itertools import cycle
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from threadpoolctl import threadpool_limits

from fertreport.cli.main import OBJECTS_BETWEEN_COLLECTIONS
from fertreport.executor import local
from fertreport.studies.simulation.demo_files import write_demo
from r_bridge import RSession, RUnavailable
from tests.support import Run

SHARED = Path(__file__).parents[2] / "shared"

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What is imported by now lives to the end, so the garbage collector need not look through it again."""
    gc.freeze()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # Two test processes fill two cores. More threads would only wait for each other.
    threadpool_limits(1)
    os.environ["OPENBLAS_NUM_THREADS"] = "1"


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """In CI a skipped test is a failure: it would hide a missing tool or data set."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"CI may not skip: {report.longrepr[2]}"
    return report


@cache
def r_problem():
    with RSession() as session:
        try:
            session.start()
        except RUnavailable as error:
            return str(error)
    return None


def pytest_runtest_setup(item):
    if item.get_closest_marker("r") and r_problem():
        pytest.skip(r_problem())


@pytest.fixture(scope="session")
def real_data():
    """Other people's surveys and schedules, which may not be shipped with the project."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the real surveys are not in ../shared/data")
    return SHARED / "data"


@pytest.fixture(scope="session")
def demo_study(tmp_path_factory):
    """The study file of a small made-up survey (about 2,200 women). Its files must not be changed."""
    return write_demo(tmp_path_factory.mktemp("demo"), seed=1, clusters_per_stratum=8)


@pytest.fixture(scope="session")
def r_session():
    with RSession() as session:
        yield session


class KeptWorker(local._Worker):
    """Outlives the run that it works for."""

    def stop(self, for_good=False):
        if not for_good:
            super().stop()


@pytest.fixture(scope="session")
def kept_workers():
    workers = [KeptWorker(), KeptWorker()]
    yield workers
    for worker in workers:
        worker.stop()


@pytest.fixture(scope="module", autouse=True)
def _runs_share_workers(request, kept_workers):
    """A worker takes longer to start than to write a short report."""
    with pytest.MonkeyPatch.context() as patch:
        if not request.node.get_closest_marker("own_workers"):
            patch.setattr(local, "_Worker", cycle(kept_workers).__next__)
        yield


@pytest.fixture
def run(tmp_path, capsys):
    """`fertreport run INPUT …` in this process. By default it writes data files only, without R."""

    def invoke(source, *arguments, out=None):
        return Run.of(["run", source, *arguments], out or tmp_path / "out", capsys)

    return invoke
