import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

from tests.support import posix_only

pytestmark = posix_only


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def children_with(command, name):
    assert command.poll() is None
    children = psutil.Process(command.pid).children(recursive=True)
    try:
        lines = " ".join(word for child in children for word in child.cmdline())
    except psutil.NoSuchProcess:
        return None
    return children if name in lines else None


@pytest.mark.r
@pytest.mark.parametrize("working", ["r_bridge.worker", "LokyProcess"], ids=["checking", "rendering"])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_an_interrupted_run_leaves_earlier_output_and_no_process(run, demo_study, number, working):
    checks = "auto" if working == "r_bridge.worker" else "off"
    out = run(demo_study, "--only", "rates", "--by", "").out
    before = {path: path.read_bytes() for path in out.iterdir()}
    command = subprocess.Popen(
        [
            sys.executable,
            "-m",
            "fertreport",
            "run",
            demo_study,
            "--only",
            "rates",
            "--validate",
            checks,
            "--out",
            out,
        ],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    children = wait_until(lambda: children_with(command, working))
    # A terminal sends Ctrl-C to every process of the job.
    (os.killpg if number == signal.SIGINT else os.kill)(command.pid, number)
    said = command.communicate(timeout=120)[1]
    wait_until(lambda: all(map(is_gone, children)))
    assert {path: path.read_bytes() for path in out.iterdir() if path.is_file()} == before
    if number != signal.SIGKILL:
        assert command.returncode == 130
        assert "Traceback" not in said
        assert set(out.iterdir()) == set(before)


def test_even_the_first_worker_starts_deaf_to_ctrl_c():
    script = """
from signal import SIG_BLOCK, SIGINT, pthread_sigmask
from fertreport.executor.local import LocalBackend
backend = LocalBackend(1)
print(SIGINT in backend.submit(pthread_sigmask, SIG_BLOCK, [], heavy=False).result())
backend.close()
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("True\n", "")
