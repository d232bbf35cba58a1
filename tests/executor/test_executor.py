import os
import time

import pytest
from distributed import LocalCluster

import fertreport.executor
from fertreport.errors import InputError
from fertreport.executor import local, open_executor
from fertreport.executor.progress import Progress
from fertreport.settings.options import Options

pytestmark = pytest.mark.own_workers


def test_results_do_not_depend_on_where_the_work_is_done(run, demo_study, tmp_path, monkeypatch):
    monkeypatch.setattr(fertreport.executor, "WORTH_SPREADING_SECONDS", 0)

    def results(name, *arguments):
        done = run(demo_study, "--set", "characteristics=[]", *arguments, out=tmp_path / name)
        assert done.status == 0, done.stderr
        return (done.out / "results.csv").read_bytes()

    alone = results("alone", "--by", "v025", "--jobs", 1)
    assert results("spread", "--by", "v025", "--jobs", 2) == alone
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster:
        assert results("dask", "--by", "v025", "--scheduler", cluster.scheduler_address) == alone
        results("pages", "--scheduler", cluster.scheduler_address, "--only", "rates", "--format", "html")
        assert cluster.scheduler.n_tasks >= 6
    assert len(list((tmp_path / "pages").glob("v024/*.html"))) == 5


def test_a_worker_is_replaced_after_enough_heavy_work(monkeypatch):
    with open_executor(Options(jobs=1), Progress(quiet=True)) as executor:
        workers = [executor.submit_heavy(os.getpid).result() for _ in range(30)]
        monkeypatch.setattr(local, "HEAVY_SECONDS_PER_WORKER", 1e-6)
        workers.append(executor.submit_heavy(os.getpid).result())
    assert len(set(workers[:-1])) == 1
    assert workers[-1] not in (workers[0], os.getpid())


def test_an_urgent_task_goes_ahead_of_those_that_wait(tmp_path):
    def wait_for(gate):
        while not gate.exists():
            time.sleep(0.01)

    with open_executor(Options(jobs=1), Progress(quiet=True)) as executor:
        executor.submit_heavy(wait_for, tmp_path / "gate")
        first, second = (executor.submit_heavy(time.monotonic_ns) for _ in range(2))
        urgent = executor.submit_heavy(time.monotonic_ns, urgent=True)
        (tmp_path / "gate").touch()
        assert urgent.result() < first.result() < second.result()


def test_a_killed_worker_is_a_clear_error():
    with (
        open_executor(Options(jobs=1), Progress()) as executor,
        pytest.raises(InputError, match="was killed"),
    ):
        executor.submit_heavy(os._exit, 1).result()


def test_a_log_gets_plain_lines_and_quiet_gets_none(run, demo_study):
    arguments = (demo_study, "--only", "rates", "--by", "", "--format", "html")
    assert "Writing reports: 1 of 1\n" in run(*arguments).stderr
    quiet = run(*arguments, "--quiet")
    assert (quiet.status, quiet.stdout, quiet.stderr) == (0, "", "")
